// A MATPOWER case: buses are the nodes, and branches and DC lines the edges.

#include <fmt/format.h>

#include <algorithm>

#include "stdlib/formats/readers/matlab_script.hpp"

namespace flowrel::formats {
namespace {

/// As case files head them, followed by the columns that a solved case has.
constexpr std::pair<std::string_view, std::string_view> kMatpowerColumns[] = {
    {"bus", "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin lam_P lam_Q mu_Vmax mu_Vmin"},
    {"gen",
     "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin Pc1 Pc2 Qc1min Qc1max Qc2min Qc2max ramp_agc ramp_10 ramp_30 "
     "ramp_q apf mu_Pmax mu_Pmin mu_Qmax mu_Qmin"},
    {"branch",
     "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax Pf Qf Pt Qt mu_Sf mu_St mu_angmin mu_angmax"},
    {"dcline",
     "fbus tbus status Pf Pt Qf Qt Vf Vt Pmin Pmax QminF QmaxF QminT QmaxT loss0 loss1 mu_Pmin mu_Pmax mu_QminF "
     "mu_QmaxF mu_QminT mu_QmaxT"},
    {"gencost", "model startup shutdown n"},
    {"dclinecost", "model startup shutdown n"},
    {"areas", "area refbus"}};

constexpr int kIsolatedBusType = 4;

const MatlabVariable* matpower_table(const std::vector<MatlabVariable>& variables, std::string_view name) {
  const auto found = std::find_if(variables.begin(), variables.end(),
                                  [name](const MatlabVariable& each) { return each.name == name && each.is_array; });
  return found == variables.end() ? nullptr : &*found;
}

class MatpowerReader {
 public:
  MatpowerReader(Source& source, const std::vector<MatlabVariable>& variables)
      : source_(source), variables_(variables), graph_(source.new_graph()) {}

  GraphData read() {
    for (const MatlabVariable& variable : variables_) {
      check_changes(variable);
      if ((variable.name == "branchdc" || variable.name == "dcbranch") && !variable.rows.empty())
        source_.warn(variable.line,
                     fmt::format("the DC grid in {} is no part of the network", in_quotes(variable.name)));
      graph_.tables.push_back(
          {variable.name, variable.is_array ? table(variable) : matlab_value(variable.rows[0].cells[0])});
    }
    for_each_row("bus", [this](const Record& bus, std::size_t line) { add_bus(bus, line); });
    name_buses();
    for_each_row("branch", [this](const Record& branch, std::size_t line) { add_branch(branch, line); });
    for_each_row("dcline", [this](const Record& dc_line, std::size_t line) { add_dc_line(dc_line, line); });
    add_switches();
    return std::move(graph_);
  }

 private:
  /// Cases of distribution grids end with code that converts their impedances and loads to other units.
  void check_changes(const MatlabVariable& variable) {
    if (variable.name == "mpc" && variable.line > matpower_table(variables_, "bus")->line) {
      source_.warn(variable.line, "no code is run, so this change to the case is left out");
    }
    for (const auto& [line, target] : variable.changes) {
      const auto mentions = [&changed = target](const char* part) { return changed.find(part) != std::string::npos; };
      const bool is_of_impedance = (mentions("BR_R") || mentions("BR_X")) && !mentions("RATE") && !mentions("STATUS");
      if ((variable.name == "branch" || variable.name == "dcline") && !is_of_impedance) {
        source_.fail(line, fmt::format("this statement changes {}, but no code is run", in_quotes(target)),
                     "write the finished case in MATPOWER, with savecase('plain.m', loadcase('this file'))");
      }
      source_.warn(
          line, fmt::format("no code is run, so {} keeps the values that are written in its table", in_quotes(target)));
    }
  }

  /// Version 1 has fewer columns before those of a solved case. It need not state its version.
  [[nodiscard]] bool is_version_1() const {
    const auto width = [this](std::string_view name) {
      const MatlabVariable* table = matpower_table(variables_, name);
      return table == nullptr || table->rows.empty() ? 0 : table->rows[0].cells.size();
    };
    for (const MatlabVariable& variable : variables_) {
      if (variable.name == "version" && !variable.is_array)
        return text_of(matlab_value(variable.rows[0].cells[0])) == "1";
    }
    constexpr std::size_t kGenColumnsOfVersion2 = 21;
    constexpr std::size_t kBranchColumnsOfVersion2 = 13;
    return width("gen") < kGenColumnsOfVersion2 && width("branch") != kBranchColumnsOfVersion2;
  }

  /// A record a row; a list a row where the columns have no names, or just its cell where there is one.
  Data table(const MatlabVariable& variable) {
    std::vector<std::string_view> names(variable.column_names.begin(), variable.column_names.end());
    for (const auto& [name, columns] : kMatpowerColumns) {
      if (name == variable.name) names = split_words(columns);
    }
    if (is_version_1()) {
      const auto drop = [&names](std::string_view first, std::string_view last) {
        names.erase(std::find(names.begin(), names.end(), first), std::find(names.begin(), names.end(), last) + 1);
      };
      if (variable.name == "branch") drop("angmin", "angmax");
      if (variable.name == "gen") drop("Pc1", "apf");
    }
    // The number of coefficients differs from row to row.
    const bool is_of_costs = variable.name.ends_with("cost");
    List rows;
    for (const Row& row : variable.rows) {
      source_.checkpoint();
      if (row.cells.size() != variable.rows[0].cells.size() && !is_of_costs && !names.empty()) {
        source_.fail(row.line, fmt::format("this row of {} has {} values, but the first has {}",
                                           in_quotes(variable.name), row.cells.size(), variable.rows[0].cells.size()));
      }
      Record record;
      List rest;
      for (std::size_t i = 0; i < row.cells.size(); ++i) {
        Data value = matlab_value(row.cells[i]);
        if (names.empty() || (is_of_costs && i >= names.size())) {
          rest.push_back(std::move(value));
        } else {
          record.push_back(
              {i < names.size() ? std::string(names[i]) : fmt::format("column{}", i + 1), std::move(value)});
        }
      }
      if (names.empty()) {
        rows.push_back(rest.size() == 1 ? rest[0] : Data(rest));
        continue;
      }
      if (is_of_costs) record.push_back({"parameters", std::move(rest)});
      rows.emplace_back(std::move(record));
    }
    return rows;
  }

  template <class Visit>
  void for_each_row(std::string_view name, Visit visit) {
    const MatlabVariable* variable = matpower_table(variables_, name);
    if (variable == nullptr) return;
    const List& records = *graph_.tables[variable - variables_.data()].data.as<List>();
    for (std::size_t i = 0; i < records.size(); ++i) {
      source_.checkpoint();
      visit(*records[i].as<Record>(), variable->rows[i].line);
    }
  }

  /// A short row leaves out its last columns; `otherwise` stands for those that may be left out.
  Rational number_in(const Record& row, const char* column, std::size_t line,
                     std::optional<Rational> otherwise = {}) const {
    const Data* given = find_field(row, column);
    if (given == nullptr && otherwise) return *otherwise;
    if (given == nullptr) source_.fail(line, fmt::format("this row has no value for {}", column));
    if (const auto* number = given->as<Number>()) return number->value;
    source_.fail(line, fmt::format("{} must be a number, not {}", column, in_quotes(text_of(*given))),
                 "no code is run, so write its value");
  }

  void add_bus(const Record& bus, std::size_t line) {
    source_.declare_node(graph_, number_in(bus, "bus_i", line).to_string(), line).attributes = bus;
    is_isolated_.push_back(number_in(bus, "type", line, 1) == kIsolatedBusType);
  }

  void name_buses() {
    const MatlabVariable* names = matpower_table(variables_, "bus_name");
    if (names == nullptr || names->rows.size() != graph_.nodes.size()) return;
    for (std::size_t i = 0; i < graph_.nodes.size(); ++i) {
      const std::string name = text_of(matlab_value(names->rows[i].cells[0]));
      graph_.nodes[i].attributes.push_back({attribute::kLabel, std::string(trimmed(name))});
    }
  }

  EdgeData edge_of(const Record& row, const char* kind, std::size_t line) const {
    EdgeData edge{.from = source_.declared_node(graph_, number_in(row, "fbus", line).to_string(), line),
                  .to = source_.declared_node(graph_, number_in(row, "tbus", line).to_string(), line),
                  .directed = false,
                  .attributes = row,
                  .line = line};
    edge.attributes.push_back({"kind", std::string(kind)});
    edge.is_closed = number_in(row, "status", line, 1).sign() <= 0 || is_isolated_[edge.from] || is_isolated_[edge.to];
    return edge;
  }

  void add_branch(const Record& branch, std::size_t line) {
    EdgeData edge = edge_of(branch, "branch", line);
    for (Field& field : edge.attributes) {
      if (field.name.starts_with("rate") && number_of(field.data) == Rational(0)) field.data = infinite_data();
    }
    if (const Data* rating = find_field(edge.attributes, "rateA")) {
      edge.attributes.push_back({attribute::kCapacity, Data(*rating)});
    }
    graph_.add_edge(std::move(edge));
  }

  /// Its flow lies between Pmin and Pmax, and is negative towards its first bus.
  void add_dc_line(const Record& dc_line, std::size_t line) {
    EdgeData edge = edge_of(dc_line, "dcline", line);
    const Rational forward = number_in(dc_line, "Pmax", line);
    const Rational backward = -number_in(dc_line, "Pmin", line);
    edge.directed = forward.sign() <= 0 || backward.sign() <= 0;
    if (forward.sign() <= 0 && backward.sign() > 0) std::swap(edge.from, edge.to);
    const Rational limit = *edge.directed ? std::max(forward, backward) : std::min(forward, backward);
    if (!*edge.directed && forward != backward) {
      source_.warn(line, fmt::format("this DC line has a different limit each way; its capacity is the smaller, {}",
                                     capacity_text(limit)));
    }
    edge.attributes.push_back({attribute::kCapacity, capacity_data(limit)});
    graph_.add_edge(std::move(edge));
  }

  /// The table of PowerModels. A switch whose `state` is 0 is open, and so carries nothing.
  void add_switches() {
    const MatlabVariable* switches = matpower_table(variables_, "switch");
    if (switches == nullptr) return;
    const std::vector<std::string_view> names = split_words("fbus tbus psw qsw state thermal_rating status");
    for (const Row& row : switches->rows) {
      source_.checkpoint();
      Record record;
      for (std::size_t i = 0; i < std::min(names.size(), row.cells.size()); ++i)
        record.push_back({std::string(names[i]), matlab_value(row.cells[i])});
      EdgeData edge = edge_of(record, "switch", row.line);
      edge.is_closed = edge.is_closed || number_in(record, "state", row.line).is_zero();
      const Rational rating = number_in(record, "thermal_rating", row.line, 0);
      // Also under a branch's name for it, so that one function serves for both.
      for (const char* name : {"rateA", attribute::kCapacity})
        edge.attributes.push_back({name, rating.is_zero() ? infinite_data() : capacity_data(rating)});
      graph_.add_edge(std::move(edge));
    }
  }

  Source& source_;
  const std::vector<MatlabVariable>& variables_;
  GraphData graph_;
  std::vector<bool> is_isolated_;
};

}  // namespace

bool is_matpower_case(const std::vector<MatlabVariable>& variables) {
  return matpower_table(variables, "bus") != nullptr && matpower_table(variables, "branch") != nullptr;
}

GraphData graph_of_matpower_case(Source& source, const std::vector<MatlabVariable>& variables) {
  return MatpowerReader(source, variables).read();
}

}  // namespace flowrel::formats
