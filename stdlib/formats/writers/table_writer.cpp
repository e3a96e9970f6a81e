#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "stdlib/formats/network/traffic.hpp"
#include "stdlib/formats/tables/rows.hpp"
#include "stdlib/formats/writers/result_table.hpp"
#include "stdlib/formats/writers/writers.hpp"

namespace flowrel::formats {
namespace {

constexpr std::size_t kMostLevelColumns = 16;

using Cells = std::vector<std::string>;

/// Excel writes a longer number to CSV with fewer digits.
constexpr std::size_t kLongestShownNumber = 11;
/// Excel refuses a formula with a longer text.
constexpr std::size_t kLongestFormulaText = 255;

/// A formula whose value is that text. Spreadsheets show it as it is, where they would turn the text itself into a
/// number or a date.
std::string text_formula_cell(std::string_view text) { return csv_quoted('=' + csv_quoted(text)); }

/// Such as MAR1 or "Sept 2".
bool starts_with_month(std::string_view lower) {
  const std::string_view word(lower.begin(), std::find_if_not(lower.begin(), lower.end(), is_letter));
  static const std::vector<std::string_view> kMonths =
      split_words("january february march april may june july august september october november december");
  return word.size() >= 3 && std::any_of(kMonths.begin(), kMonths.end(),
                                         [word](std::string_view month) { return month.starts_with(word); });
}

std::string name_cell(std::string_view name) {
  const std::string lower = lowercase(name);
  const bool is_plain_whole = all_digits(name) && name.size() <= kLongestShownNumber && (name[0] != '0' || name == "0");
  const bool has_digit = std::any_of(name.begin(), name.end(), is_digit);
  const bool starts_like_number =
      !name.empty() && (is_digit(name[0]) || std::string_view(".,($").find(name[0]) != std::string_view::npos);
  const bool may_be_converted = lower == "true" || lower == "false" ||
                                (has_digit && !is_plain_whole && (starts_like_number || starts_with_month(lower)));
  return may_be_converted && name.size() <= kLongestFormulaText && trimmed(name) == name ? text_formula_cell(name)
                                                                                         : csv_text_cell(name);
}

std::string number_cell(const Rational& number) {
  constexpr std::size_t kDigitsBeforeExponent = 6;  // as in 1.23457E+11
  const std::string text = capacity_text(number);
  std::string digits = replace_all(text, ".", "");
  digits.erase(digits.find_last_not_of('0') + 1).erase(0, digits.find_first_not_of('0'));
  const bool survives = text.find('/') == std::string::npos &&
                        (text.size() <= kLongestShownNumber || digits.size() <= kDigitsBeforeExponent);
  return survives || text.size() > kLongestFormulaText ? text : text_formula_cell(text);
}

std::string attribute_cell(const Record& attributes, const char* name) {
  const Data* data = find_field(attributes, name);
  if (data == nullptr) return "";
  return data->as<Number>() != nullptr ? number_cell(*number_of(*data)) : name_cell(text_of(*data));
}

std::string joined_row(const Cells& cells, std::size_t width, char delimiter) {
  std::string row;
  for (std::size_t i = 0; i < width; ++i) {
    if (i < cells.size()) row += cells[i];
    row += i + 1 < width ? delimiter : '\n';
  }
  return row;
}

std::string finished_table(Cells header, const std::string& rows, char delimiter) {
  // Gnumeric guesses the delimiter from what follows the first quoted cell.
  const bool has_quotes = rows.find('"') != std::string::npos;
  for (std::string& cell : header) {
    if (has_quotes && !cell.starts_with('"')) cell = csv_quoted(cell);
  }
  const std::string text = joined_row(header, header.size(), delimiter) + rows;
  // Without the mark, Excel takes UTF-8 for its own code page.
  return std::all_of(text.begin(), text.end(), is_ascii) ? text : "\uFEFF" + text;
}

class TableWriter {
 public:
  TableWriter(const GraphData& graph, char delimiter) : graph_(graph), delimiter_(delimiter) {
    for (const EdgeData& edge : graph.edges) {
      for (const Level& level : levels(edge)) capacities_.insert(level.capacity);
      for (const char* name : {attribute::kCost, attribute::kLead, kDuplexAttribute}) {
        if (find_field(edge.attributes, name) != nullptr) amounts_.insert(name);
      }
    }
    place_node_attributes();
  }

  std::string write() {
    // A heading such as p1/3 is not read as a level.
    const auto suits_heading = [](const Rational& level) {
      return capacity_text(level).find('/') == std::string::npos;
    };
    const bool is_wide =
        capacities_.size() <= kMostLevelColumns && std::all_of(capacities_.begin(), capacities_.end(), suits_heading);
    Cells header = {"name", "from", "to", "directed"};
    header.insert(header.end(), amounts_.begin(), amounts_.end());
    if (is_wide) {
      for (const Rational& capacity : capacities_) header.push_back("p" + capacity_text(capacity));
    } else {
      header.insert(header.end(), {"capacity", "probability"});
    }
    for (const auto& [heading, cells] : node_columns_) header.push_back(heading);
    for (std::size_t i = 0; i < graph_.edges.size(); ++i) add_arc(i, is_wide, header.size());
    return finished_table(header, text_, delimiter_);
  }

 private:
  static Levels levels(const EdgeData& edge) { return *levels_of(*find_field(edge.attributes, attribute::kCapacity)); }

  /// A table has no rows for nodes, so a node's attributes go beside its first arc, in columns such as from_role.
  void place_node_attributes() {
    std::vector<bool> placed(graph_.nodes.size());
    for (std::size_t i = 0; i < graph_.edges.size(); ++i) {
      for (const auto& [prefix, node] :
           {std::pair("from_", graph_.edges[i].from), std::pair("to_", graph_.edges[i].to)}) {
        if (placed[node]) continue;
        placed[node] = true;
        const Record& attributes = graph_.nodes[node].attributes;
        for (const Field& field : attributes)
          node_columns_[prefix + field.name][i] = attribute_cell(attributes, field.name.c_str());
      }
    }
  }

  void add_arc(std::size_t index, bool is_wide, std::size_t width) {
    const EdgeData& edge = graph_.edges[index];
    const Levels own = levels(edge);
    Cells row = {attribute_cell(edge.attributes, attribute::kName), name_cell(graph_.nodes[edge.from].id),
                 name_cell(graph_.nodes[edge.to].id), *edge.directed ? "true" : "false"};
    for (const std::string& name : amounts_) {
      const std::string cell = attribute_cell(edge.attributes, name.c_str());
      row.push_back(cell.empty() ? "0" : cell);
    }
    const Cells shared = row;
    if (is_wide) {
      auto next = own.begin();
      for (const Rational& capacity : capacities_) {
        row.push_back(next != own.end() && next->capacity == capacity ? number_cell((next++)->probability) : "0");
      }
    } else {
      row.insert(row.end(), {number_cell(own[0].capacity), number_cell(own[0].probability)});
    }
    for (const auto& [heading, cells] : node_columns_) row.push_back(cells.contains(index) ? cells.at(index) : "");
    add_row(row, width);
    for (std::size_t k = 1; !is_wide && k < own.size(); ++k) {
      row = shared;
      row.insert(row.end(), {number_cell(own[k].capacity), number_cell(own[k].probability)});
      add_row(row, width);
    }
  }

  void add_row(const Cells& cells, std::size_t width) { text_ += joined_row(cells, width, delimiter_); }

  const GraphData& graph_;
  char delimiter_;
  std::set<Rational> capacities_;
  std::set<std::string> amounts_;
  std::map<std::string, std::map<std::size_t, std::string>> node_columns_;  // by heading, then by arc
  std::string text_;
};

}  // namespace

std::string write_arc_table(const GraphData& graph, char delimiter) { return TableWriter(graph, delimiter).write(); }

std::string write_result_table(const ResultTable& table, char delimiter, const Control& control) {
  PeriodicCheck checkpoint(control, 64);
  std::string rows;
  for (const List& row : table.rows) {
    checkpoint();
    Cells cells;
    for (const Data& cell : row)
      cells.push_back(cell.as<std::string>() != nullptr ? name_cell(text_of(cell)) : text_of(cell));
    rows += joined_row(cells, table.header.size(), delimiter);
  }
  Cells header;
  std::transform(table.header.begin(), table.header.end(), std::back_inserter(header), name_cell);
  return finished_table(header, rows, delimiter);
}

}  // namespace flowrel::formats
