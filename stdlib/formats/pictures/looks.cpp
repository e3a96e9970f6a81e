#include "stdlib/formats/pictures/looks.hpp"

#include <fmt/core.h>

#include "stdlib/formats/network/build_network.hpp"
#include "stdlib/formats/pictures/svg.hpp"
#include "stdlib/formats/writers/writers.hpp"

namespace flowrel::formats {
namespace {

constexpr const char* kPlainLine = "#555555";
constexpr const char* kFaintLine = "#b4b4b4";
constexpr const char* kHighlightLine = "#0060a8";
constexpr const char* kReducedLine = "#d55e00";
constexpr std::size_t kLongestName = 24;
/// In a larger network, only the marked components have labels unless more are asked for.
constexpr std::size_t kMostAllLabelled = 30;
constexpr std::size_t kLabelledShades = 10;

std::optional<ShadeRange> range_of_shades(const Drawing& drawing) {
  std::optional<ShadeRange> range;
  for (const auto& [component, value] : drawing.shades) {
    if (drawing.log_shades && value.sign() <= 0) continue;
    range = range ? ShadeRange{std::min(range->low, value), std::max(range->high, value)} : ShadeRange{value, value};
  }
  if (range && !drawing.log_shades) range->low = std::min(range->low, Rational());
  if (!range && !drawing.shades.empty()) range = ShadeRange{};
  return range;
}

double share_of(const Rational& value, const ShadeRange& range, bool is_log) {
  if (value.sign() <= 0 && (is_log || range.low == range.high)) return 0;
  if (range.low == range.high) return 1;
  const double decades = is_log ? log10_of(range.high / range.low) : 0;
  if (decades > 1e-9) return log10_of(value / range.low) / decades;
  return ((value - range.low) / (range.high - range.low)).to_double();
}

/// The shade above which a large network's components are labelled.
std::optional<Rational> labelling_threshold(const Drawing& drawing) {
  if (drawing.shades.size() <= kLabelledShades) return std::nullopt;
  std::vector<Rational> values;
  values.reserve(drawing.shades.size());
  for (const auto& [component, value] : drawing.shades) values.push_back(value);
  std::nth_element(values.begin(), values.begin() + kLabelledShades, values.end(), std::greater<>());
  return values[kLabelledShades];
}

void add_phrase(std::string& text, const std::string& phrase, const char* separator) {
  if (!phrase.empty()) text += (text.empty() ? "" : separator) + phrase;
}

ComponentLook look_of(const Network& network, std::size_t index, const Drawing& drawing,
                      const std::optional<ShadeRange>& range, const std::optional<Rational>& threshold) {
  const Component& component = network.components()[index];
  ComponentLook look{range ? kFaintLine : kPlainLine};
  std::string figures;
  bool is_marked = false;
  if (drawing.highlighted.contains(index)) {
    look = {.colour = kHighlightLine, .width = 2.6, .is_highlighted = true, .rank = 2};
    is_marked = true;
  }
  if (drawing.state) {
    const Capacity level = (*drawing.state)[index];
    figures = fmt::format("{}/{}", short_number(level), short_number(component.capacity.max()));
    look.is_dashed = level == 0;
    if (level < component.capacity.max()) {
      look.colour = kReducedLine;
      look.width = 2;
      look.rank += 1;
      is_marked = true;
    }
  } else if (drawing.labels == ArcLabels::kCapacities) {
    figures = short_number(component.capacity.max());
  }
  if (const auto shade = drawing.shades.find(index); shade != drawing.shades.end()) {
    const double share = share_of(shade->second, *range, drawing.log_shades);
    look.colour = shade_colour(share);
    look.width = 1.5 + 4 * share;
    look.rank += share;
    add_phrase(figures, short_number(shade->second), ", ");
    is_marked = is_marked || !threshold || shade->second > *threshold;
  }
  look.tooltip = component.name;
  add_phrase(look.tooltip, figures, ": ");
  const bool is_small = network.components().size() <= kMostAllLabelled;
  if (drawing.labels == ArcLabels::kAuto ? is_small || is_marked : drawing.labels != ArcLabels::kNone) {
    if (component.kind == Component::Kind::kArc) look.label = shortened(component.name, kLongestName);
    add_phrase(look.label, figures, ": ");
  }
  return look;
}

void add_dot_look(Record& attributes, const ComponentLook& look) {
  attributes.push_back({"color", look.is_highlighted ? std::string(kHighlightLine) : look.colour});
  attributes.push_back({"penwidth", fmt::format("{:.1f}", look.width)});
}

}  // namespace

Looks::Looks(const Network& network, const Drawing& drawing) : shade_range(range_of_shades(drawing)) {
  std::map<std::string_view, int> uses;
  for (const Node& node : network.nodes()) ++uses[node.label];
  for (const Node& node : network.nodes()) {
    const bool has_label = !node.label.empty() && node.label != node.name;
    const std::string full = has_label ? fmt::format("{} ({})", node.label, node.name) : node.name;
    const std::string& shown = has_label && uses[node.label] == 1 ? node.label : full;
    nodes.push_back({.text = shortened(shown, kLongestName), .outline = {.colour = kInk, .width = 1.1}});
    nodes.back().outline.tooltip = full;
  }
  for (const NodeId source : network.sources()) {
    nodes[source].caption = "source";
    nodes[source].fill = "#c9ebd5";
  }
  for (const Sink& sink : network.sinks()) {
    nodes[sink.node].caption = sink.demand ? "sink, demand " + short_number(*sink.demand) : "sink";
    nodes[sink.node].fill = "#dcd6f2";
  }
  const std::optional<Rational> threshold = labelling_threshold(drawing);
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    const ComponentLook& look = components.emplace_back(look_of(network, i, drawing, shade_range, threshold));
    if (network.components()[i].kind == Component::Kind::kArc) continue;
    NodeLook& node = nodes[network.components()[i].from];
    add_phrase(node.caption, look.label, "; ");
    if (!node.can_fail || look.rank > node.outline.rank) node.outline = look;
    node.can_fail = true;
  }
}

std::string shade_colour(double share) {
  static constexpr double kStops[3][3] = {{240, 205, 130}, {225, 100, 40}, {110, 10, 40}};
  const int from = share < 0.5 ? 0 : 1;
  const auto channel = [&](int i) {
    return std::lround(std::lerp(kStops[from][i], kStops[from + 1][i], std::clamp(2 * share - from, 0.0, 1.0)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2));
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
