// Office Open XML (ECMA-376): the workbook lists its sheets, and its relationships say where each part is.

#include "stdlib/formats/workbook/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <unordered_map>

#include "stdlib/formats/tables/matrix.hpp"
#include "stdlib/formats/tables/tables.hpp"
#include "stdlib/formats/text/xml.hpp"
#include "stdlib/formats/workbook/archive.hpp"
#include "stdlib/formats/workbook/sheet.hpp"

namespace flowrel::formats {
namespace {

/// How well a sheet suits the caller, from worst to best.
enum class SheetContent { kNothing, kNotes, kTable, kNetwork };

class WorkbookReader {
 public:
  explicit WorkbookReader(Source& source) : source_(source), archive_(source) {
    std::string workbook_path = "xl/workbook.xml";
    for (const Relationship& part : relationships_of("")) {
      if (part.type.ends_with("/officeDocument")) workbook_path = part.path;
    }
    std::unordered_map<std::string, std::string> paths_by_id;
    for (const Relationship& part : relationships_of(workbook_path)) {
      paths_by_id[part.id] = part.path;
      if (part.type.ends_with("/sharedStrings")) strings_path_ = part.path;
      if (part.type.ends_with("/styles")) styles_path_ = part.path;
    }
    const pugi::xml_document workbook = archive_.read_xml(workbook_path);
    conventions_ = {child_named(workbook.document_element(), "workbookPr").attribute("date1904").as_bool(),
                    child_named(workbook.document_element(), "calcPr").attribute("fullCalcOnLoad").as_bool()};
    for (const pugi::xml_node sheet : child_named(workbook.document_element(), "sheets").children()) {
      const pugi::xml_attribute id =
          sheet.find_attribute([](pugi::xml_attribute each) { return std::string_view(each.name()).ends_with(":id"); });
      names_.push_back(plain_workbook_text(sheet.attribute("name").value()));
      sheets_.push_back(
          {paths_by_id[id.value()], std::string_view(sheet.attribute("state").as_string("visible")) != "visible"});
    }
    if (sheets_.empty()) source.fail(0, "the workbook has no sheets", "open it in a spreadsheet and save it again");
  }

  SheetText read(bool wants_network) {
    const CellTexts texts(source_, archive_.read_xml(strings_path_).document_element(),
                          archive_.read_xml(styles_path_).document_element(), conventions_);
    if (source_.options().sheet) return sheet_text(source_.chosen_sheet(names_), texts);
    SheetText best;
    SheetContent best_content = SheetContent::kNothing;
    std::vector<std::string> rivals;
    for (std::size_t i = 0; i < sheets_.size(); ++i) {
      if (sheets_[i].is_hidden) continue;
      SheetText sheet = sheet_text(i, texts);
      const SheetContent content = content_of(sheet, wants_network);
      if (content > best_content) {
        best = std::move(sheet);
        best_content = content;
        rivals.clear();
      }
      if (content == best_content) rivals.push_back(in_quotes(names_[i]));
    }
    if (best_content == SheetContent::kNothing) source_.fail(0, "the workbook is empty");
    if (rivals.size() > 1) {
      source_.fail(0, "several sheets could be meant: " + listed(rivals),
                   "choose one with sheet:, by its name or its number");
    }
    return best;
  }

 private:
  struct Sheet {
    std::string path;
    bool is_hidden;
  };

  struct Relationship {
    std::string id;
    std::string type;
    std::string path;  // in the archive
  };

  /// The parts that a part refers to. The empty path stands for the whole archive.
  std::vector<Relationship> relationships_of(const std::filesystem::path& part) {
    const std::filesystem::path folder = part.parent_path();
    const pugi::xml_document list = archive_.read_xml(folder / "_rels" / (part.filename() += ".rels"));
    std::vector<Relationship> found;
    for (const pugi::xml_node each : list.document_element().children()) {
      const std::filesystem::path target = "/" / folder / each.attribute("Target").value();
      found.push_back(
          {each.attribute("Id").value(), each.attribute("Type").value(), target.lexically_normal().relative_path()});
    }
    return found;
  }

  SheetText sheet_text(std::size_t index, const CellTexts& texts) {
    Source sheet = source_.part("", source_.options(), fmt::format("{}[{}]", source_.name(), names_[index]));
    const pugi::xml_document document = archive_.read_xml(sheets_[index].path);
    if (!document.document_element()) sheet.fail(0, "the workbook is damaged: this sheet is missing from it");
    std::string text = sheet_as_text(sheet, document.document_element(), texts);
    return {sheet.name(), std::move(text), sheet.warnings()};
  }

  [[nodiscard]] SheetContent content_of(const SheetText& sheet, bool wants_network) const {
    if (sheet.text.empty()) return SheetContent::kNothing;
    ReadOptions options = source_.options();
    options.delimiter = kSheetDelimiter;
    const Source table = source_.part(sheet.text, std::move(options));
    const bool wants_matrix = source_.options().layout == Layout::kMatrix;
    if (wants_network && (is_labelled_matrix(table) || (!wants_matrix && has_arc_header(table))))
      return SheetContent::kNetwork;
    RowSplitter splitter(sheet.text, kSheetDelimiter);
    int wide_rows = 0;
    for (std::optional<Row> row; wide_rows < 2 && (row = splitter.next());) wide_rows += row->cells.size() > 1 ? 1 : 0;
    return wide_rows == 2 ? SheetContent::kTable : SheetContent::kNotes;
  }

  Source& source_;
  Archive archive_;
  std::vector<std::string> names_;
  std::vector<Sheet> sheets_;
  std::string strings_path_ = "xl/sharedStrings.xml";
  std::string styles_path_ = "xl/styles.xml";
  CellTexts::Conventions conventions_;
};

}  // namespace

SheetText read_sheet(Source& source, bool wants_network) { return WorkbookReader(source).read(wants_network); }

}  // namespace flowrel::formats
