#include "stdlib/formats/pictures/looks.hpp"

#include <fmt/format.h>

#include "stdlib/formats/network/build_network.hpp"
#include "stdlib/formats/pictures/svg.hpp"
#include "stdlib/formats/writers/writers.hpp"
#include "stdlib/solver/model/display_names.hpp"

namespace flowrel::formats {
namespace {

constexpr const char* kPlainLine = "#555555";
constexpr const char* kFaintLine = "#a0a0a0";
constexpr const char* kReducedLine = "#d55e00";
constexpr std::size_t kLongestName = 24;
/// In a larger network, only the marked components have labels unless more are asked for.
constexpr std::size_t kMostAllLabelled = 30;
constexpr std::size_t kLabelledShades = 10;

/// Light tints of Okabe and Ito's colours, which colour-blind readers can tell apart.
constexpr std::array kRiskGlows{"#f5c866", "#8fd0f5", "#7fd8bb", "#e8b0d0", "#f4ee8a", "#f0a888"};

using NamedReadings = std::vector<std::pair<std::string, Reading>>;

/// Those of the components and nodes, added to `all`, highest first.
NamedReadings all_readings(const Drawing& drawing, const DisplayNames& names, NamedReadings all) {
  for (const auto& [component, reading] : drawing.shades) all.emplace_back(names.component(component), reading);
  for (const auto& [node, reading] : drawing.node_shades) all.emplace_back(names.node(node), reading);
  std::stable_sort(all.begin(), all.end(),
                   [](const auto& a, const auto& b) { return a.second.value > b.second.value; });
  return all;
}

std::optional<ShadeRange> range_of_shades(const NamedReadings& readings, bool is_log) {
  std::optional<ShadeRange> range;
  for (const auto& [name, reading] : readings) {
    for (const Rational& value : {reading.low(), reading.high()}) {
      if (is_log && value.sign() <= 0) continue;
      range = {std::min(range ? range->low : value, value), std::max(range ? range->high : value, value), is_log};
    }
  }
  if (range && !is_log) range->low = std::min(range->low, Rational());
  if (!range && !readings.empty()) range = ShadeRange{0, 0, is_log};
  return range;
}

/// The few darkest components, which have labels even in a large network.
std::set<std::size_t> darkest_of(const Drawing& drawing, const std::optional<ShadeRange>& range) {
  constexpr double kFaintestLabelled = 0.01;  // of the scale; the eye cannot tell this from its end
  std::multimap<Rational, std::size_t, std::greater<>> by_value;
  for (const auto& [component, reading] : drawing.shades) by_value.emplace(reading.value, component);
  std::set<std::size_t> darkest;
  for (const auto& [value, component] : by_value) {
    if (by_value.size() <= kLabelledShades ||
        (darkest.size() < kLabelledShades && range->share(value) >= kFaintestLabelled))
      darkest.insert(component);
  }
  return darkest;
}

std::string short_amount(const Network& network, Capacity level) {
  return level == kUnlimited ? level_text(level) : short_number(level * network.unit());
}

void add_phrase(std::string& text, const std::string& phrase, const char* separator) {
  if (!phrase.empty()) text += (text.empty() ? "" : separator) + phrase;
}

/// `hit_by` has places in the drawing's list of risks.
ComponentLook look_of(const Network& network, std::size_t index, const Drawing& drawing,
                      const std::optional<ShadeRange>& range, bool is_among_darkest,
                      const std::vector<std::size_t>& hit_by, const DisplayNames& names) {
  const Component& component = network.components()[index];
  ComponentLook look{range ? kFaintLine : kPlainLine};
  std::string figures;
  bool is_marked = false;
  if (drawing.highlighted.contains(index)) {
    look = {.colour = kHighlightLine, .width = 2.6, .glows = {kHighlightGlow}, .rank = 2};
    is_marked = true;
  }
  if (!hit_by.empty() && !is_marked) look = {.colour = kInk, .width = 1.6, .rank = 2};
  is_marked = is_marked || !hit_by.empty();
  if (drawing.state) {
    const Capacity level = (*drawing.state)[index];
    figures = fmt::format("{}/{}", short_amount(network, level), short_amount(network, component.capacity.max()));
    look.is_dashed = level == 0;
    if (level < component.capacity.max()) {
      look.colour = kReducedLine;
      look.width = 2;
      look.rank += 1;
      is_marked = true;
    }
  } else if (drawing.labels == ArcLabels::kCapacities) {
    figures = short_amount(network, component.capacity.max());
  }
  if (const auto shade = drawing.shades.find(index); shade != drawing.shades.end()) {
    const double share = range->share(shade->second.value);
    look.colour = shade_colour(share);
    look.width = 1.5 + 4 * share;
    look.rank += share;
    // The scale's rows have the intervals in full.
    const Reading& reading = shade->second;
    add_phrase(figures, reading.is_estimate ? "≈" + short_number(reading.value) : reading.text(), ", ");
    is_marked = is_marked || is_among_darkest;
  }
  for (const std::size_t place : hit_by) {
    constexpr std::size_t kMostGlows = 3;  // more would hide the arcs nearby
    if (look.glows.size() < kMostGlows) look.glows.push_back(kRiskGlows[place % kRiskGlows.size()]);
    add_phrase(figures, shortened(network.risks()[drawing.risks[place]].name, kLongestName), ", ");
  }
  look.tooltip = names.component(index);
  add_phrase(look.tooltip, figures, ": ");
  const bool is_small = network.components().size() <= kMostAllLabelled;
  if (drawing.labels == ArcLabels::kAuto ? is_small || is_marked : drawing.labels != ArcLabels::kNone) {
    if (component.kind == Component::Kind::kArc) look.label = shortened(component.name, kLongestName);
    add_phrase(look.label, figures, ": ");
  }
  return look;
}

void add_dot_look(Record& attributes, const ComponentLook& look) {
  attributes.push_back({"color", look.glows.empty() ? look.colour : std::string(kHighlightLine)});
  attributes.push_back({"penwidth", fmt::format("{:.1f}", look.width)});
}

std::string risk_key_text(const Risk& risk) {
  return fmt::format("{}: probability {}{}", shortened(risk.name, 2 * kLongestName), short_number(risk.probability),
                     risk.leaves.is_zero() ? "" : ", leaves " + short_number(risk.leaves));
}

}  // namespace

Looks::Looks(const Network& network, const Drawing& drawing)
    : is_small(network.components().size() <= kMostAllLabelled) {
  const DisplayNames names(network);
  NamedReadings readings = all_readings(drawing, names, drawing.other_shades);
  // A risk often matters far more than any component, and would leave them all grey.
  const NamedReadings of_drawn = all_readings(drawing, names, {});
  shade_range = range_of_shades(of_drawn.empty() ? readings : of_drawn, drawing.log_shades);
  const auto has_interval = [](const auto& named) { return named.second.has_interval(); };
  const bool has_unnamed_arcs = !is_small && !drawing.shades.empty() && drawing.labels != ArcLabels::kNone;
  if (has_unnamed_arcs || !drawing.other_shades.empty() ||
      std::any_of(readings.begin(), readings.end(), has_interval)) {
    readings.resize(std::min(readings.size(), kLabelledShades));
    scale_rows = std::move(readings);
  }
  std::vector<std::vector<std::size_t>> hit_by(network.components().size());
  for (std::size_t place = 0; place < drawing.risks.size(); ++place) {
    const Risk& risk = network.risks()[drawing.risks[place]];
    for (const std::size_t hit : risk.hits) hit_by[hit].push_back(place);
    if (drawing.risks.size() <= kRiskGlows.size()) risk_key.emplace_back(risk_key_text(risk), kRiskGlows[place]);
  }
  for (NodeId node = 0; node < std::ssize(network.nodes()); ++node) {
    nodes.push_back({.text = shortened(names.node(node), kLongestName),
                     .outline = {.colour = kInk, .width = 1.1, .tooltip = names.node(node)}});
  }
  for (const NodeId source : network.sources()) {
    nodes[source].caption = "source";
    nodes[source].fill = "#c9ebd5";
  }
  for (const Sink& sink : network.sinks()) {
    nodes[sink.node].caption = sink.demand ? "sink, demand " + short_amount(network, *sink.demand) : "sink";
    nodes[sink.node].fill = "#dcd6f2";
  }
  for (const auto& [node, reading] : drawing.node_shades) {
    const double share = shade_range->share(reading.value);
    nodes[node].fill = shade_colour(share);
    nodes[node].has_dark_fill = share > 0.5;
    add_phrase(nodes[node].outline.tooltip, reading.text(), ": ");
    if (drawing.node_shades.size() <= kLabelledShades) add_phrase(nodes[node].caption, reading.text(), ": ");
  }
  const std::set<std::size_t> darkest = darkest_of(drawing, shade_range);
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    const ComponentLook& look =
        components.emplace_back(look_of(network, i, drawing, shade_range, darkest.contains(i), hit_by[i], names));
    if (network.components()[i].kind == Component::Kind::kArc) continue;
    NodeLook& node = nodes[network.components()[i].from];
    add_phrase(node.caption, look.label, "; ");
    if (!node.can_fail || look.rank > node.outline.rank) node.outline = look;
    node.can_fail = true;
  }
}

std::string shade_colour(double share) {
  return blended_colour({{{165, 165, 165}, {230, 105, 30}, {110, 10, 40}}}, share);
}

std::string network_dot(const Network& network, const Drawing& drawing) {
  using namespace std::string_literals;
  const Looks looks(network, drawing);
  GraphData graph = describe_network(network);
  graph.attributes = {{"rankdir", "LR"s}, {"overlap", "false"s}, {"fontname", "Helvetica"s}};
  if (drawing.layout != "auto") graph.attributes.push_back({"layout", drawing.layout});
  if (!drawing.title.empty())
    graph.attributes.insert(graph.attributes.end(), {{"label", drawing.title}, {"labelloc", "t"s}});
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    const NodeLook& look = looks.nodes[i];
    Record& attributes = graph.nodes[i].attributes;
    attributes.push_back({"style", look.outline.is_dashed ? "filled,dashed"s : "filled"s});
    attributes.push_back({"fillcolor", look.fill});
    if (look.can_fail) attributes.push_back({"shape", "box"s});
    if (network.is_sink(static_cast<NodeId>(i))) attributes.push_back({"peripheries", "2"s});
    if (!look.caption.empty()) attributes.push_back({"xlabel", look.caption});
    add_dot_look(attributes, look.outline);
  }
  auto edge = graph.edges.begin();
  for (std::size_t i = 0; i < looks.components.size(); ++i) {
    if (network.components()[i].kind != Component::Kind::kArc) continue;
    const ComponentLook& look = looks.components[i];
    Record& attributes = (edge++)->attributes;
    if (!look.label.empty()) attributes.push_back({attribute::kLabel, look.label});
    if (look.is_dashed) attributes.push_back({"style", "dashed"s});
    add_dot_look(attributes, look);
  }
  return write_dot(graph);
}

}  // namespace flowrel::formats
