#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <flowrel/network.hpp>

#include "interpreter/output/printer.hpp"
#include "interpreter/output/spelling.hpp"
#include "interpreter/output/table.hpp"

namespace flowrel {
namespace {

/// The most characters that a spreadsheet's cell holds.
constexpr std::size_t kLongestCell = 32'767;

/// Whether a spreadsheet would run the text as a formula, turn it into a date as it does 1/3 and 1-2, or drop the zeros
/// of 007.
bool needs_apostrophe(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \n");
  if (first != std::string_view::npos && std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos)
    return true;
  constexpr std::size_t kLongestDate = 7;
  if (text.find_first_not_of("0123456789/-") != std::string_view::npos) return false;
  return text.find_first_of("/-") != std::string_view::npos ? text.size() <= kLongestDate
                                                            : text.size() > 1 && text[0] == '0';
}

std::string csv_text(std::string_view text) {
  std::string cell = needs_apostrophe(text) ? "'" : "";
  for (const char c : harmless_text(text)) cell.append(c == '"' ? 2 : 1, c);
  // Semicolons and tabs split cells in some countries' spreadsheets, and what followed one could start a formula.
  return cell.find_first_of(",\";\t\n") == std::string::npos ? cell : '"' + cell + '"';
}

std::string csv_cell(const Value& value, Rounding rounding = Rounding::kNearest) {
  const auto show_number = [rounding](const Value& number) {
    return number.is_number() ? machine_number(number.number(), rounding) : number_text(number);
  };
  if (value.is_nothing()) return {};
  if (value.is_number()) return show_number(value);
  if (value.is_map() && value.map().is_interval()) {
    std::vector<std::string> fields;
    for (const Map::Entry& field : value.map())
      fields.push_back(literal_text(field.first) + ": " + csv_cell(field.second, rounding_of(value.map(), field)));
    return csv_text(fmt::format("{{{}}}", fmt::join(fields, ", ")));
  }
  return csv_text(value.is_string() ? value.string() : literal_text(value, show_number));
}

std::string csv_exact(const Value& value) {
  if (value.is_estimate()) return "estimate";
  if (value.is_approximate()) return "approximate";
  if (!value.is_number()) return {};
  const std::string fraction = value.number().to_fraction();
  if (fraction.size() >= kLongestCell) return {};
  return value.number().is_integer() ? fraction : csv_text(fraction);
}

/// Every row starts with its query. Results with the same columns share a header, and an empty line precedes a new one.
class CsvPrinter final : public Printer {
 public:
  explicit CsvPrinter(Stream& out) : out_(out) { out_.mark_unicode(); }

  void print(const std::string& label, const Value& value) override {
    if (value.is_nothing()) return;
    const bool is_collection = value.is_list() || value.is_map() || value.is_network();
    const std::string query = csv_text(is_collection ? label + inexact_suffix(value) : label);
    if (const VectorList* vectors = VectorList::of(value); vectors != nullptr && vectors->held() > 0) {
      write_vectors(query, *vectors);
    } else if (const std::optional<Table> table = tabulate(value)) {
      if (value.is_map() && has_sections(value.map(), *table)) return write_sections(label, value.map());
      write_table(query, with_intervals_spread(*table));
      if (value.is_network() && !value.network().risks().empty()) print(label + ".risks", network_risks(value));
      if (value.is_network() && value.network().traffic()) print(label + ".traffic", network_traffic(value));
      if (value.is_network() && value.network().stores()) print(label + ".stores", network_stores(value));
    } else if (value.is_list() && value.list().size() > 0) {
      start({"item", "value", "exact"});
      std::size_t place = 0;
      value.list().for_each([&](const Value& item) {
        out_ << fmt::format("{},{},{},{}\n", query, ++place, csv_cell(item), csv_exact(item));
      });
    } else {
      start({"value", "exact"});
      out_ << query << "," << csv_cell(value) << "," << csv_exact(value) << "\n";
    }
  }

 private:
  static std::vector<std::string> numbered_columns(std::size_t count) {
    std::vector<std::string> names;
    while (names.size() < count) names.push_back(std::to_string(names.size() + 1));
    return names;
  }

  void start(const std::vector<std::string>& columns) {
    std::string header = "query";
    for (const std::string& column : columns) header += ',' + csv_text(column);
    if (header != header_) out_ << (header_.empty() ? "" : "\n") << header << "\n";
    header_ = std::move(header);
  }

  void write_vectors(const std::string& query, const VectorList& vectors) {
    start(vectors.names().empty() ? numbered_columns(vectors.width()) : vectors.names());
    std::string line;
    vectors.for_each_vector([&](VectorList::Vector vector) {
      (line = query) += vector.empty() ? "" : ",";
      append_levels(line, vector, ",");
      out_ << (line += '\n');
    });
  }

  void write_sections(const std::string& label, const Map& map) {
    if (const Value rest = without_sections(map); !rest.map().empty()) print(label, rest);
    for (const Map::Entry& entry : map) {
      if (is_section(entry)) print(label + '.' + plain_text(entry.first), entry.second);
    }
  }

  void write_table(const std::string& query, const Table& table) {
    std::vector<std::string> columns = table.header;
    const bool is_plain_map = columns.empty() && table.has_keys;
    if (is_plain_map) {
      columns = {"key", "value", "exact"};
    } else if (columns.empty()) {
      std::size_t widest = 0;
      for (std::size_t row = 0; row < table.rows; ++row) widest = std::max(widest, table.row(row).size());
      columns = numbered_columns(widest);
    } else if (table.has_keys && columns.front().empty()) {
      columns.front() = "key";
    }
    start(columns);
    for (std::size_t row = 0; row < table.rows; ++row) {
      const std::vector<Value> cells = table.row(row);
      out_ << query;
      for (std::size_t column = 0; column < cells.size(); ++column) {
        out_ << "," << csv_cell(cells[column], table.rounding ? table.rounding(row, column) : Rounding::kNearest);
      }
      out_ << (is_plain_map ? ',' + csv_exact(cells[1]) : std::string(columns.size() - cells.size(), ',')) << "\n";
    }
  }

  Stream& out_;
  std::string header_;
};

}  // namespace

std::unique_ptr<Printer> make_csv_printer(Stream& out) { return std::make_unique<CsvPrinter>(out); }

}  // namespace flowrel
