#include <algorithm>
#include <map>
#include <set>

#include "stdlib/formats/tables/rows.hpp"
#include "stdlib/formats/writers/writers.hpp"

namespace flowrel::formats {
namespace {

constexpr std::size_t kMostLevelColumns = 16;

using Cells = std::vector<std::string>;

std::string attribute_cell(const Record& attributes, const char* name) {
  const Data* data = find_field(attributes, name);
  if (data == nullptr) return "";
  return data->as<Number>() != nullptr ? text_of(*data) : csv_text_cell(text_of(*data));
}

class TableWriter {
 public:
  TableWriter(const GraphData& graph, char delimiter) : graph_(graph), delimiter_(delimiter) {
    for (const EdgeData& edge : graph.edges) {
      for (const Level& level : levels(edge)) capacities_.insert(level.capacity);
      for (const char* name : {attribute::kCost, attribute::kLead}) {
        if (find_field(edge.attributes, name) != nullptr) amounts_.insert(name);
      }
    }
    place_node_attributes();
  }

  std::string write() {
    const bool is_wide = capacities_.size() <= kMostLevelColumns;
    Cells header = {"name", "from", "to", "directed"};
    header.insert(header.end(), amounts_.begin(), amounts_.end());
    if (is_wide) {
      for (const Rational& capacity : capacities_) header.push_back("p" + capacity.to_string());
    } else {
      header.insert(header.end(), {"capacity", "probability"});
    }
    for (const auto& [heading, cells] : node_columns_) header.push_back(heading);
    add_row(header, header.size());
    for (std::size_t i = 0; i < graph_.edges.size(); ++i) add_arc(i, is_wide, header.size());
    // Without the mark, Excel takes UTF-8 for its own code page.
    return std::all_of(text_.begin(), text_.end(), is_ascii) ? text_ : "\uFEFF" + text_;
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
    Cells row = {attribute_cell(edge.attributes, attribute::kName), csv_text_cell(graph_.nodes[edge.from].id),
                 csv_text_cell(graph_.nodes[edge.to].id), *edge.directed ? "true" : "false"};
    for (const std::string& name : amounts_) {
      const std::string cell = attribute_cell(edge.attributes, name.c_str());
      row.push_back(cell.empty() ? "0" : cell);
    }
    const Cells shared = row;
    if (is_wide) {
      auto next = own.begin();
      for (const Rational& capacity : capacities_) {
        row.push_back(next != own.end() && next->capacity == capacity ? (next++)->probability.to_string() : "0");
      }
    } else {
      row.insert(row.end(), {own[0].capacity.to_string(), own[0].probability.to_string()});
    }
    for (const auto& [heading, cells] : node_columns_) row.push_back(cells.contains(index) ? cells.at(index) : "");
    add_row(row, width);
    for (std::size_t k = 1; !is_wide && k < own.size(); ++k) {
      row = shared;
      row.insert(row.end(), {own[k].capacity.to_string(), own[k].probability.to_string()});
      add_row(row, width);
    }
  }

  void add_row(const Cells& cells, std::size_t width) {
    for (std::size_t i = 0; i < width; ++i) {
      if (i < cells.size()) text_ += cells[i];
      text_ += i + 1 < width ? delimiter_ : '\n';
    }
  }

  const GraphData& graph_;
  char delimiter_;
  std::set<Rational> capacities_;
  std::set<std::string> amounts_;
  std::map<std::string, std::map<std::size_t, std::string>> node_columns_;  // by heading, then by arc
  std::string text_;
};

}  // namespace

std::string write_arc_table(const GraphData& graph, char delimiter) { return TableWriter(graph, delimiter).write(); }

}  // namespace flowrel::formats
