#include "interpreter/builtins/files/result_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "interpreter/eval/describe.hpp"
#include "interpreter/output/spelling.hpp"
#include "interpreter/output/table.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/formats/writers/result_table.hpp"

namespace flowrel {
namespace {

using ValueRows = std::vector<std::vector<Value>>;

bool holds_interval(const Value& value) { return value.is_map() && value.map().is_interval(); }
bool names_arc(const Value& value) { return value.as_name() != nullptr && value.as_name()->ends.size() == 2; }
const std::string& shown_name(const Name& name) { return name.shown.empty() ? name.text : name.shown; }

/// A list or a map inside one cell, such as "north (s -- a): 0, flood". An arc has its ends after it.
std::string text_in_cell(const Value& value) {
  std::vector<std::string> items;
  if (names_arc(value)) {
    const Name& arc = *value.as_name();
    return fmt::format("{} ({} {} {})", arc.text, shown_name(arc.ends[0]), arc.is_two_way ? "--" : "->",
                       shown_name(arc.ends[1]));
  }
  const auto inner = [](const Value& item) {
    return item.is_list() || item.is_map() ? fmt::format("[{}]", text_in_cell(item)) : text_in_cell(item);
  };
  if (value.is_list()) {
    value.list().for_each([&](const Value& item) { items.push_back(inner(item)); });
  } else if (value.is_map()) {
    for (const auto& [key, item] : value.map()) items.push_back(fmt::format("{}: {}", inner(key), inner(item)));
  } else {
    return shown_text(value);
  }
  return fmt::format("{}", fmt::join(items, ", "));
}

formats::Data cell_of(const Value& value, Rounding rounding = Rounding::kNearest) {
  if (value.is_nothing()) return {};
  if (value.is_boolean()) return value.truth();
  if (value.is_infinity()) return formats::infinite_data(value.number().sign());
  if (value.is_number()) return formats::Number{value.number(), machine_number(value.number(), rounding)};
  return value.is_string() ? value.string() : text_in_cell(value);
}

/// Makes the columns of a spreadsheet from those of a table of values.
class ColumnSpreader {
 public:
  ColumnSpreader(const ValueRows& rows, formats::ResultTable& table, const Control& control)
      : rows_(rows), table_(table), checkpoint_(control, 64) {
    table.rows.resize(rows.size());
  }

  void add_columns(const std::string& heading, std::size_t column, const Table& layout) {
    column_ = column;
    if (any_cell(holds_interval)) return add_interval(heading);
    add(heading, [&](const Value& value, std::size_t row) {
      return cell_of(value, layout.rounding ? layout.rounding(row, column) : Rounding::kNearest);
    });
    const auto has_label = [](const Value& value) {
      return value.is_string() && !names_arc(value) && value.shown() != value.string();
    };
    const std::string prefix = column == 0 ? "" : heading + '.';
    if (any_cell(has_label))
      add(prefix + "label",
          [&](const Value& value, std::size_t) { return cell_of(has_label(value) ? value.shown() : ""); });
    if (any_cell(names_arc)) add_ends(prefix);
  }

  /// A spreadsheet has no mark for a number that is not exact.
  void add_accuracy() {
    const auto remark = [this](std::size_t row) { return inexact_remark(Value(rows_[row])); };
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      checkpoint_();
      if (!remark(row).empty())
        return add("accuracy", [&](const Value&, std::size_t each) { return cell_of(remark(each)); });
    }
  }

 private:
  [[nodiscard]] Value at(std::size_t row) const { return column_ < rows_[row].size() ? rows_[row][column_] : Value(); }

  template <class Predicate>
  bool any_cell(Predicate predicate) {
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      checkpoint_();
      if (predicate(at(row))) return true;
    }
    return false;
  }

  void add(std::string heading, const std::function<formats::Data(const Value&, std::size_t row)>& cell) {
    table_.header.push_back(std::move(heading));
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      checkpoint_();
      table_.rows[row].push_back(cell(at(row), row));
    }
  }

  /// The column itself keeps what is exact, and the values of estimates.
  void add_interval(const std::string& heading) {
    const auto part = [](const char* name, Rounding rounding) {
      return [=](const Value& value, std::size_t) {
        const Value* inside = holds_interval(value) ? value.map().find(name) : nullptr;
        if (inside != nullptr) return cell_of(*inside, rounding);
        return !holds_interval(value) && (value.is_numeric() || rounding == Rounding::kNearest)
                   ? cell_of(value, rounding)
                   : formats::Data();
      };
    };
    if (any_cell([](const Value& value) { return !holds_interval(value) || value.map().find("value") != nullptr; }))
      add(heading, part("value", Rounding::kNearest));
    add(heading + ".lower", part("lower", Rounding::kDown));
    add(heading + ".upper", part("upper", Rounding::kUp));
  }

  void add_ends(const std::string& prefix) {
    const auto add_end = [&](const char* heading, std::size_t end, bool is_label) {
      add(prefix + heading, [=](const Value& value, std::size_t) {
        if (!names_arc(value)) return formats::Data();
        const Name& node = value.as_name()->ends[end];
        return formats::Data(is_label ? shown_name(node) : node.text);
      });
    };
    add_end("from", 0, false);
    add_end("to", 1, false);
    const auto has_label = [](const Name& node) { return shown_name(node) != node.text; };
    if (any_cell([&](const Value& value) {
          return names_arc(value) && std::ranges::any_of(value.as_name()->ends, has_label);
        })) {
      add_end("from_label", 0, true);
      add_end("to_label", 1, true);
    }
  }

  const ValueRows& rows_;
  formats::ResultTable& table_;
  PeriodicCheck checkpoint_;
  std::size_t column_ = 0;
};

/// Plain text in the first column stands for the component of that name, if there is one.
void recognise_components(ValueRows& rows, const Network& network) {
  const NameValues names(network);
  for (std::vector<Value>& row : rows) {
    if (row.empty() || !row[0].is_string() || row[0].as_name() != nullptr) continue;
    if (const auto component = network.find_component(row[0].string())) row[0] = names.component(*component);
  }
}

formats::ResultTable result_table(std::string name, const Value& value, const Network* network,
                                  const Control& control) {
  const auto list_of_items = [&value] {
    const List& list = value.list();
    return Table{{"value"}, false, list.size(), [&list](std::size_t row) { return std::vector{list.at(row)}; }};
  };
  const std::optional<Table> tabulated = tabulate(value);
  const Table layout = tabulated         ? *tabulated
                       : value.is_list() ? list_of_items()
                                         : Table{{"name", "value"}, true, 0, {}};
  PeriodicCheck checkpoint(control, 64);
  ValueRows rows;
  std::vector<std::string> header = layout.header;
  if (header.empty() && layout.has_keys) header = {"", "value"};
  for (std::size_t row = 0; row < layout.rows; ++row) {
    checkpoint();
    rows.push_back(layout.row(row));
    while (header.size() < rows.back().size()) header.push_back(fmt::format("column{}", header.size() + 1));
  }
  if (network != nullptr) recognise_components(rows, *network);
  if (layout.has_keys && header[0].empty())
    header[0] = std::count(header.begin(), header.end(), "name") == 0 ? "name" : "key";
  formats::ResultTable table{std::move(name)};
  ColumnSpreader spreader(rows, table, control);
  for (std::size_t column = 0; column < header.size(); ++column) spreader.add_columns(header[column], column, layout);
  spreader.add_accuracy();
  return table;
}

/// One table, or for a record that holds tables, as a study does, a summary and then each of those.
std::vector<formats::ResultTable> result_tables(const Value& value, const Network* network, const Control& control) {
  const std::optional<Table> whole = tabulate(value);
  if (!whole || !value.is_map() || !has_sections(value.map(), *whole))
    return {result_table("results", value, network, control)};
  Map summary;
  std::vector<formats::ResultTable> tables;
  for (const auto& [key, part] : value.map()) {
    const auto is_figure = [](const Map::Entry& entry) {
      return entry.second.extent().depth == 0 || holds_interval(entry.second);
    };
    if (part.is_map() && !holds_interval(part) && std::all_of(part.map().begin(), part.map().end(), is_figure)) {
      for (const auto& [name, figure] : part.map())
        summary.add(fmt::format("{}.{}", plain_text(key), plain_text(name)), figure);
    } else if (is_section({key, part})) {
      tables.push_back(result_table(plain_text(key), part, network, control));
    } else {
      summary.add(key, part);
    }
  }
  if (!summary.empty()) tables.insert(tables.begin(), result_table("summary", summary, nullptr, control));
  return tables;
}

}  // namespace

std::string result_file_content(const Argument& results, const Argument& path, const Argument& network,
                                const Control& control) {
  if (!results.value().is_list() && !results.value().is_map())
    results.expected("a network, or a list or a map of results", "a single result can be put in a map: {\"R\": r}");
  const std::string ending = formats::file_ending(path.string());
  if (ending != ".csv" && ending != ".tsv" && ending != ".xlsx")
    path.expected("a name that ends in .csv, .tsv or .xlsx, for results", "--format json writes any result as JSON");
  const std::vector<formats::ResultTable> tables =
      result_tables(results.value(), network.given() ? &network.network() : nullptr, control);
  if (ending == ".xlsx") return formats::write_workbook(tables, control);
  if (tables.size() > 1) {
    std::vector<std::string> names;
    names.reserve(tables.size());
    for (const formats::ResultTable& table : tables) names.push_back(table.name);
    results.fail(
        fmt::format("these results are several tables, {}, and a {} file holds one", formats::listed(names), ending),
        "save them as .xlsx, which has a sheet for each, or save one field of them");
  }
  return formats::write_result_table(tables[0], ending == ".csv" ? ',' : '\t', control);
}

}  // namespace flowrel
