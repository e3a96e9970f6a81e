// EPANET's input files: sections such as [PIPES], with a row an item and comments after a semicolon.

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "stdlib/formats/readers/epanet_operation.hpp"
#include "stdlib/formats/readers/foreign.hpp"
#include "stdlib/formats/readers/readers.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

/// The columns as EPANET heads them. A last one that ends in * takes the rest of the row as a list. The rows of any
/// other section, such as [CONTROLS], are sentences and are kept as text.
constexpr std::pair<std::string_view, std::string_view> kEpanetColumns[] = {
    {"junctions", "ID Elev Demand Pattern"},
    {"reservoirs", "ID Head Pattern"},
    {"tanks", "ID Elevation InitLevel MinLevel MaxLevel Diameter MinVol VolCurve Overflow"},
    {"pipes", "ID Node1 Node2 Length Diameter Roughness MinorLoss Status"},
    {"pumps", "ID Node1 Node2 Parameters*"},
    {"valves", "ID Node1 Node2 Diameter Type Setting MinorLoss"},
    {"demands", "Junction Demand Pattern Category"},
    {"status", "ID Status"},
    {"patterns", "ID Multipliers*"},
    {"curves", "ID X Y"},
    {"emitters", "Junction Coefficient"},
    {"leakage", "Pipe LeakArea LeakExpansion"},
    {"quality", "Node InitQual"},
    {"sources", "Node Type Quality Pattern"},
    {"mixing", "Tank Model Fraction"},
    {"tags", "Object ID Tag"},
    {"coordinates", "Node X Y"},
    {"vertices", "Link X Y"},
    {"labels", "X Y Label Anchor"}};

constexpr std::string_view kEpanetSentences =
    "title controls rules energy reactions report times options backdrop roughness end";

/// EPANET 2.2 and earlier know a section by its first letters, so that [PUMP] is [PUMPS].
std::optional<std::string_view> epanet_section(std::string_view name) {
  std::vector<std::string_view> known = split_words(kEpanetSentences);
  for (const auto& [section, columns] : kEpanetColumns) known.push_back(section);
  for (const std::string_view section : known) {
    if (section == name || (name.size() >= 4 && section.starts_with(name))) return section;
  }
  return std::nullopt;
}

class EpanetReader {
 public:
  explicit EpanetReader(Source& source) : source_(source), graph_(source.new_graph()) {}

  GraphData read() {
    split_sections();
    if (sections_.contains("conduits")) refuse_foreign_text(source_);
    if (!sections_.contains("junctions") && !sections_.contains("pipes")) {
      source_.fail(0, "the file has no section [JUNCTIONS] or [PIPES], so it is no EPANET network");
    }
    add_up_demands();
    for (const auto& [name, lines] : sections_) {
      List rows;
      for (const Line& line : lines) rows.push_back(row_of(name, line));
      graph_.tables.push_back({name, std::move(rows)});
    }
    for (const char* kind : {"junction", "reservoir", "tank"}) add_nodes(kind);
    place_nodes();
    const EpanetOperation operation(source_, sections_);
    for (const char* kind : {"pipe", "pump", "valve"}) add_links(kind, operation);
    if (!opened_later_.empty()) {
      source_.warn(0, "these links start closed, but controls or patterns switch them, so they count as open: " +
                          listed(opened_later_, 8));
    }
    return std::move(graph_);
  }

 private:
  using Line = EpanetLine;
  struct Demand {
    Rational total;
    std::string_view pattern;
  };

  void split_sections() {
    std::vector<Line>* section = nullptr;
    std::string_view rest = source_.text();
    for (std::size_t number = 1; !rest.empty(); ++number) {
      source_.checkpoint();
      const std::string_view whole = take_line(rest);
      const std::string_view text = trimmed(whole.substr(0, whole.find(';')));
      if (text.starts_with('[') && text.find(']') != std::string_view::npos) {
        const std::string name = lowercase(trimmed(text.substr(1, text.find(']') - 1)));
        if (name == "end") return;
        const std::optional<std::string_view> known = epanet_section(name);
        if (!known)
          source_.warn(number,
                       fmt::format("EPANET has no section {}, so it is no part of the network", in_quotes(text)));
        section = &sections_[std::string(known.value_or(name))];
      } else if (!text.empty() && section != nullptr) {
        section->push_back({number, text, split_quoted_words(text)});
      }
    }
  }

  /// A junction's rows in [DEMANDS] replace the demand in its own row, and the first gives it its pattern.
  void add_up_demands() {
    const auto section = sections_.find("demands");
    if (section == sections_.end()) return;
    for (const Line& line : section->second) {
      source_.checkpoint();
      const auto amount = line.words.size() > 1 ? parse_number(line.words[1]) : std::nullopt;
      if (!amount) source_.fail(line.number, "expected a junction and its demand");
      const std::string_view pattern = line.words.size() > 2 ? line.words[2] : "";
      demands_.try_emplace(line.words[0], Demand{0, pattern}).first->second.total += *amount;
    }
  }

  static bool is_pipe_status(std::string_view word) {
    const std::string status = lowercase(word);
    return status == "open" || status == "closed" || status == "cv";
  }

  /// A column that a row leaves out has its default where EPANET gives one, and is "" otherwise.
  Data row_of(std::string_view section, const Line& line) {
    source_.checkpoint();
    const auto* known = std::find_if(std::begin(kEpanetColumns), std::end(kEpanetColumns),
                                     [section](const auto& each) { return each.first == section; });
    if (known == std::end(kEpanetColumns)) return std::string(line.text);
    std::vector<std::string_view> words = line.words;
    // A pipe's status may stand in place of its minor loss.
    if (section == "pipes" && words.size() > 3 && words.size() < 8 && is_pipe_status(words.back())) {
      words.insert(words.end() - 1, 8 - words.size(), "");
    }
    std::string total;
    if (const auto listed = demands_.find(words[0]); section == "junctions" && listed != demands_.end()) {
      total = listed->second.total.to_string();
      words = {words[0], words.size() > 1 ? words[1] : "", total, listed->second.pattern};
    }
    Record record;
    for (const std::string_view column : split_words(known->second)) {
      const std::size_t place = record.size();
      if (column.ends_with('*')) {
        List rest;
        for (std::size_t i = place; i < words.size(); ++i) rest.push_back(infer_data(words[i]));
        record.push_back({std::string(column.substr(0, column.size() - 1)), std::move(rest)});
        break;
      }
      std::string_view word = place < words.size() ? words[place] : "";
      if (word.empty()) word = column == "Status" ? "Open" : column == "Demand" || column == "MinorLoss" ? "0" : "";
      const bool is_id = column == "ID" || column.starts_with("Node") || column == "Junction" || column == "Link" ||
                         column == "Pipe" || column == "Tank" || column == "Pattern";
      record.push_back({std::string(column), is_id ? id_data(word) : infer_data(word)});
    }
    return record;
  }

  /// The attributes of a node or a link: its row, and its `kind`.
  Record attributes_of(const std::string& kind, const Line& line) {
    Record record = std::move(*row_of(kind + 's', line).as<Record>());
    std::erase_if(record, [](const Field& field) { return field.data == Data(std::string()); });
    record.push_back({"kind", kind});
    return record;
  }

  void add_nodes(const std::string& kind) {
    for (const Line& line : sections_[kind + 's']) {
      source_.declare_node(graph_, std::string(line.words[0]), line.number).attributes = attributes_of(kind, line);
    }
  }

  void place_nodes() {
    for (const Line& line : sections_["coordinates"]) {
      const auto node = graph_.find_node(std::string(line.words[0]));
      if (!node || line.words.size() < 3 || find_field(graph_.nodes[*node].attributes, "x") != nullptr) continue;
      graph_.nodes[*node].attributes.push_back({"x", infer_data(line.words[1])});
      graph_.nodes[*node].attributes.push_back({"y", infer_data(line.words[2])});
    }
  }

  void add_links(const std::string& kind, const EpanetOperation& operation) {
    for (const Line& line : sections_[kind + 's']) {
      if (line.words.size() < 3) source_.fail(line.number, fmt::format("expected a {}'s id and its two nodes", kind));
      if (!link_ids_.insert(line.words[0]).second) {
        source_.fail(line.number, fmt::format("two links have the id {}", in_quotes(line.words[0])),
                     "give each pipe, pump and valve an id of its own");
      }
      EdgeData edge{.from = source_.declared_node(graph_, std::string(line.words[1]), line.number),
                    .to = source_.declared_node(graph_, std::string(line.words[2]), line.number),
                    .attributes = attributes_of(kind, line),
                    .line = line.number};
      set_operation(edge, kind, line, operation);
      graph_.add_edge(std::move(edge));
    }
  }

  void set_operation(EdgeData& edge, const std::string& kind, const Line& line, const EpanetOperation& operation) {
    const auto setting = [&edge](const char* name) {
      const Data* given = find_field(edge.attributes, name);
      return given != nullptr ? lowercase(text_of(*given)) : "";
    };
    const std::string_view id = line.words[0];
    const std::string own = setting("status");
    if (kind == "pipe" && !is_pipe_status(own)) {
      source_.fail(line.number, fmt::format("the status of the pipe {} is {}", in_quotes(id), in_quotes(own)),
                   "write Open, Closed or CV");
    }
    // A check valve takes no status.
    const LinkOperation link = own == "cv" ? LinkOperation() : operation.of_link(kind, line, own);
    // Valves that reduce or sustain pressure shut against reverse flow, unless they are held open.
    const bool is_pressure_valve = (setting("type") == "prv" || setting("type") == "psv") && !link.is_held_open;
    edge.directed = kind == "pump" || own == "cv" || is_pressure_valve;
    edge.is_closed = link.starts_closed && !link.can_open;
    if (link.starts_closed && link.can_open) opened_later_.push_back(in_quotes(id));
  }

  Source& source_;
  GraphData graph_;
  EpanetSections sections_;
  std::unordered_map<std::string_view, Demand> demands_;  // by junction
  std::unordered_set<std::string_view> link_ids_;
  std::vector<std::string> opened_later_;
};

}  // namespace

GraphData read_epanet(Source& source) { return EpanetReader(source).read(); }

}  // namespace flowrel::formats
