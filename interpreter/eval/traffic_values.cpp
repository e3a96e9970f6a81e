#include "interpreter/eval/traffic_values.hpp"

#include "interpreter/eval/describe.hpp"

namespace flowrel {

Rational read_traffic_amount(const Argument& given) {
  if (given.value().is_map()) {
    given.expected("a number",
                   "to make all traffic random, pass factors as the demand: reliability(g, {1: 0.7, 1.5: 0.3})");
  }
  return given.unsampled().number();
}

std::vector<ArcPath> read_paths(const Argument& given, const Network& network) {
  constexpr const char* kShape = R"(write them as lists of arcs, such as [["ab", "bc"], ["ac"]])";
  if (!given.value().is_list()) given.expected("a list of paths", kShape);
  std::vector<ArcPath> paths;
  for (const Argument& path : given.items()) {
    if (!path.value().is_list()) path.expected("a list of arcs", kShape);
    paths.emplace_back();
    for (const Argument& arc : path.items()) {
      if (!arc.find_component(network) && arc.find_node(network)) {
        arc.fail("a path lists arcs, but " + brief_text(arc.value()) + " is a node",
                 R"(name each arc, or give its two ends: [["a", "b"], ["b", "c"]] is one path)");
      }
      paths.back().push_back(arc.component(network));
    }
  }
  return paths;
}

const char* routing_name(Routing routing) { return routing == Routing::kFree ? "free" : "shortest"; }

Routing read_routing(const Argument& given) {
  return given.choice({"free", "shortest"}) == "free" ? Routing::kFree : Routing::kShortest;
}

Value traffic_value(const Network& network) {
  std::vector<Value> records;
  if (!network.traffic()) return records;
  const NameValues names(network);
  for (const TrafficLine& line : network.traffic()->lines) {
    Map record;
    record.add("name", Value::name(line.name));
    record.add("from", names.node(line.from));
    record.add("to", names.node(line.to));
    record.add("demand", line.demand);
    if (line.paths) {
      std::vector<Value> paths;
      for (const ArcPath& path : *line.paths) {
        std::vector<Value> arcs;
        for (const std::size_t arc : path) arcs.push_back(Value::name(network.components()[arc].name));
        paths.emplace_back(std::move(arcs));
      }
      record.add("paths", std::move(paths));
    }
    records.emplace_back(std::move(record));
  }
  return records;
}

}  // namespace flowrel
