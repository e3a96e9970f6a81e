// The arguments of `draw`.

#include <fmt/format.h>

#include <algorithm>

#include "interpreter/builtins/files/picture_readings.hpp"
#include "interpreter/builtins/queries/edits.hpp"
#include "interpreter/builtins/queries/traffic.hpp"
#include "interpreter/eval/amounts.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/matching.hpp"
#include "stdlib/formats/pictures/given_places.hpp"
#include "stdlib/formats/text/strings.hpp"
#include "stdlib/solver/model/display_names.hpp"

namespace flowrel {
namespace {

using FieldNames = std::initializer_list<std::string_view>;

/// The first of these fields that the record has, in any case, or null.
const Value* field_among(const Map& record, FieldNames names) {
  for (const std::string_view name : names) {
    for (const auto& [key, value] : record) {
      if (key.is_string() && !value.is_nothing() && formats::lowercase(key.string()) == name) return &value;
    }
  }
  return nullptr;
}

/// Collects the places of nodes, each a list [x, y] or a record with coordinates.
class PlaceReader {
 public:
  PlaceReader(const Argument& given, const Network& network)
      : given_(given), network_(network), plane_(network.nodes().size()), globe_(plane_) {
    const Value* listed = given.value().is_map() ? given.map().find("nodes") : &given.value();
    if (listed == nullptr || (given.value().is_map() && given.map().find("edges") == nullptr)) {
      for (const auto& [key, place] : given.map()) {
        const Argument name = given.part(key, "a node");
        const NodeId node = name.node(network);
        if (plane_[node] || globe_[node]) fail_named_twice(name);
        read(node, given.part(place, "a position"));
      }
      return;
    }
    if (!listed->is_list())
      given.expected("a map from nodes to [x, y], or records with coordinates", "read(path) gives those of a file");
    for (const Argument& record : given.part(*listed, "the nodes").items()) {
      if (record.map().empty()) continue;
      const Value* id = field_among(record.map(), {"id", "node", "name", "label"});
      // A table of places may well list more than this network holds.
      const Argument name = record.part(id != nullptr ? *id : record.map().begin()->second, "a node");
      if (const auto node = name.find_node(network)) read(*node, record);
    }
  }

  std::vector<formats::Point> places(const Call& call) {
    const auto missing_in = [](const formats::GivenPlaces& all) {
      return std::count_if(all.begin(), all.end(), [](const auto& place) { return !place; });
    };
    const bool is_on_globe = missing_in(globe_) <= missing_in(plane_);
    if (is_on_globe) formats::project(globe_);
    const formats::GivenPlaces& known = is_on_globe ? globe_ : plane_;
    const DisplayNames names(network_);
    std::vector<std::string> missing;
    for (NodeId node = 0; node < std::ssize(known); ++node) {
      if (!known[node]) missing.push_back(names.node(node));
    }
    if (missing.size() == known.size()) {
      given_.fail("no node of the network has a position",
                  "a record needs the node's `id`, and `longitude` and `latitude` or `x` and `y`");
    }
    if (!missing.empty()) {
      call.warn(fmt::format("{} without a position {} placed by the arcs alone: {}", counted(missing.size(), "node"),
                            missing.size() == 1 ? "is" : "are", name_list(missing)));
    }
    return formats::with_missing_placed(network_, known);
  }

 private:
  static formats::Point point_of(const Argument& place, const Value& x, const Value& y) {
    const auto coordinate = [&](const Value& value) {
      const Argument own = place.part(value, "a coordinate");
      if (own.number().abs() > kMaxCapacity) own.expected("at most 10^18 in size");
      return own.number().to_double();
    };
    return {coordinate(x), coordinate(y)};
  }

  void read(NodeId node, const Argument& place) {
    if (!place.value().is_map()) {
      if (!place.value().is_list() || place.list().size() != 2) place.expected("a list [x, y]");
      plane_[node] = point_of(place, place.list().at(0), place.list().at(1));
      return;
    }
    const auto point_in = [&](FieldNames across, FieldNames up) -> std::optional<formats::Point> {
      const Value* x = field_among(place.map(), across);
      const Value* y = field_among(place.map(), up);
      if (x == nullptr || y == nullptr || *x == Value("") || *y == Value("")) return std::nullopt;
      return point_of(place, *x, *y);
    };
    const Value* nested = field_among(place.map(), {"pos", "graphics"});
    if (nested != nullptr && (nested->is_map() || nested->is_list())) read(node, place.part(*nested, "a position"));
    if (const auto point = point_in({"longitude", "lon", "lng", "long"}, {"latitude", "lat"})) globe_[node] = point;
    if (const auto point = point_in({"x"}, {"y"})) plane_[node] = point;
  }

  const Argument& given_;
  const Network& network_;
  formats::GivenPlaces plane_;
  formats::GivenPlaces globe_;  // longitudes and latitudes
};

/// A list of numbers is a state, unless the components or risks have those numbers as names.
bool is_state_vector(const Argument& given, const Network& network) {
  const std::vector<Value> items = given.list().items();
  const auto is_name = [&](const Value& item) {
    return network.find_component(item.number().to_string()) || network.find_risk(item.number().to_string());
  };
  return std::all_of(items.begin(), items.end(), [](const Value& item) { return item.is_number(); }) &&
         !std::all_of(items.begin(), items.end(), is_name);
}

void read_highlight(const Argument& marked, const Network& network, formats::Drawing& drawing) {
  const auto mark = [&](const Argument& name) {
    if (const auto risk = find_risk(name, network)) {
      if (std::count(drawing.risks.begin(), drawing.risks.end(), *risk) == 0) drawing.risks.push_back(*risk);
    } else {
      drawing.highlighted.insert(name.component(network));
    }
  };
  if (marked.value().is_map()) {
    const Value* levels = marked.map().find("levels");
    const Value* risks = marked.map().find("risks");
    if (levels == nullptr || risks == nullptr) marked.expected("a list of components and risks, or a failure scenario");
    for (const Argument& risk : marked.part(*risks, "a scenario's risks").items()) mark(risk);
    const Argument lowered = marked.part(*levels, "a scenario's levels");
    if (lowered.map().empty()) return;
    State state = network.max_state();
    for (const auto& [name, level] : lowered.map())
      state[marked.part(name, "a component").component(network)] = read_level(marked.part(level, "a level"), network);
    marked.blamed([&] { network.check_state(state); });
    drawing.state = std::move(state);
  } else if (!marked.value().is_list()) {
    mark(marked);
  } else if (is_state_vector(marked, network)) {
    drawing.state = marked.state(network);
  } else {
    for (const Argument& name : marked.items()) mark(name);
  }
}

void read_shades(const Call& call, const Argument& shade, const Network& network, formats::Drawing& drawing) {
  FieldReader reader(call);
  if (is_interval_record(shade.value()) && !network.find_component("lower")) {
    drawing.other_shades.emplace_back("the network", reader.of(shade));
  } else {
    for (const auto& [key, value] : shade.map()) {
      const Argument name = shade.part(key, "a component");
      const formats::Reading reading = reader.of(shade.part(value, "a shade"));
      if (const auto risk = is_node(key) ? std::nullopt : find_risk(name, network)) {
        drawing.other_shades.emplace_back("risk " + network.risks()[*risk].name, reading);
      } else if (const auto node = name.find_component(network) ? std::nullopt : name.find_node(network)) {
        if (!drawing.node_shades.emplace(*node, reading).second) fail_named_twice(name);
      } else if (!drawing.shades.emplace(name.component(network), reading).second) {
        fail_named_twice(name);
      }
    }
  }
  drawing.shade_title = text_or(call["legend"], reader.title());
}

}  // namespace

formats::Drawing drawing_of(const Call& call, const Network& network) {
  using enum formats::ArcLabels;
  const std::string labels = call["labels"].choice({"auto", "names", "capacities", "none"});
  formats::Drawing drawing{.title = text_or(call["title"], ""),
                           .log_shades = call["log"].boolean(),
                           .labels = labels == "auto"    ? kAuto
                                     : labels == "names" ? kNames
                                     : labels == "none"  ? kNone
                                                         : kCapacities,
                           .layout = call["layout"].choice({"auto", "dot", "neato", "sfdp", "circo"})};
  if (call["highlight"].given()) read_highlight(call["highlight"], network, drawing);
  if (call["state"].given()) drawing.state = call["state"].state(network);
  if (const Argument given = call["positions"]; given.given())
    drawing.positions = PlaceReader(given, network).places(call);
  const Argument shade = call["shade"];
  if (shade.given() && shade.value() != Value::boolean(false)) read_shades(call, shade, network, drawing);
  if (!shade.given() && network.traffic() && !call["highlight"].given()) {
    const Value loads = loads_value(call, network, drawing.state.value_or(network.max_state()));
    read_shades(call, shade.part(loads, "the loads"), network, drawing);
  }
  return drawing;
}

}  // namespace flowrel
