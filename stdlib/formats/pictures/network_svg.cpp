#include <fmt/core.h>

#include <flowrel/errors.hpp>

#include "stdlib/formats/pictures/node_places.hpp"
#include "stdlib/formats/pictures/scene.hpp"

namespace flowrel::formats {
namespace {

constexpr double kSinkRing = 3;

/// A circle around a short name, and a capsule around a long one.
Point node_size(const NodeLook& look, bool is_sink) {
  const double width = text_size(look.text, kNodeText).x;
  const Point size = width <= 22 ? Point{28, 28} : Point{width + 14, 22};
  return is_sink ? size + Point{2 * kSinkRing, 2 * kSinkRing} : size;
}

/// Long enough for a usual pair of nodes with a usual label between them.
double usual_arc_length(const Looks& looks, const std::vector<Point>& sizes) {
  double nodes = 0;
  for (const Point size : sizes) nodes += size.x / static_cast<double>(sizes.size());
  double labels = 0;
  for (const ComponentLook& look : looks.components) labels += text_size(look.label, kLabelText).x;
  labels /= static_cast<double>(std::max<std::size_t>(looks.components.size(), 1));
  return (sizes.size() <= 12 ? 72 : sizes.size() <= 40 ? 46 : 36) + 0.8 * nodes + 0.8 * labels;
}

/// Spreads the nodes out until every label has a clear place, or more room stops helping.
Scene roomy_scene(const Network& network, const Drawing& drawing, const Looks& looks, const Control& control) {
  std::vector<Point> sizes;
  sizes.reserve(looks.nodes.size());
  for (NodeId node = 0; node < std::ssize(looks.nodes); ++node)
    sizes.push_back(node_size(looks.nodes[node], network.is_sink(node)));
  const std::vector<Point> places = place_nodes(network, drawing, sizes, usual_arc_length(looks, sizes), control);
  const auto faults = [](const Scene& scene) { return 3 * scene.labels_left_out + scene.labels_on_lines; };
  std::optional<Scene> best;
  for (const double growth : {1.0, 1.15, 1.3, 1.5, 1.8, 2.2}) {
    if (best && (faults(*best) == 0 || (growth > 1.5 && best->labels_left_out == 0))) break;
    std::vector<NodeShape> shapes;
    for (std::size_t node = 0; node < places.size(); ++node) {
      shapes.push_back(
          {Box::around(places[node] * growth, sizes[node]), looks.nodes[node].can_fail ? 4 : sizes[node].y / 2});
    }
    Scene scene(network, looks, std::move(shapes), control);
    if (!best || faults(scene) < faults(*best)) best = std::move(scene);
  }
  return std::move(*best);
}

std::string outline_style(const ComponentLook& look, std::string_view fill = "none") {
  return stroke_style(look.colour, look.width, look.is_dashed ? "5 4" : "", fill);
}

void draw_arc(Svg& svg, const Curve& curve, const ComponentLook& look, bool has_arrow) {
  svg.begin_group(look.tooltip);
  // The line stops inside its arrowhead, whose tip it would blunt.
  const double head = has_arrow ? 7 + 1.5 * look.width : 0;
  const Point tip = curve.at(1);
  double end = 1;
  while (end > 0.3 && (curve.at(end) - tip).length() < 0.8 * head) end -= 0.005;
  const Curve line = curve.part(0, end);
  if (look.is_highlighted) svg.curve(line, stroke_style(kHighlightGlow, look.width + 6));
  svg.curve(line, outline_style(look));
  if (has_arrow) {
    const Point back = (curve.at(end) - tip).unit() * head;
    const Point wing = back.normal() * (0.4 * head);
    svg.polygon({tip, tip + back + wing, tip + back - wing}, fmt::format("fill=\"{}\"", look.colour));
  }
  svg.end_group();
}

void draw_node(Svg& svg, const NodeShape& shape, const NodeLook& look, bool is_sink) {
  svg.begin_group(look.outline.tooltip);
  if (look.outline.is_highlighted)
    svg.rectangle(shape.box, shape.radius, stroke_style(kHighlightGlow, look.outline.width + 6));
  svg.rectangle(shape.box, shape.radius, outline_style(look.outline, look.fill));
  if (is_sink) svg.rectangle(shape.box.grown(-kSinkRing), shape.radius - kSinkRing, stroke_style(kInk, 0.8));
  svg.text(shape.box.centre(), look.text, kNodeText);
  svg.end_group();
}

void draw_shade_legend(Svg& svg, const Drawing& drawing, const ShadeRange& range) {
  constexpr int kSteps = 20;
  constexpr double kStep = 9;
  const Point start{svg.bounds().centre().x - kSteps * kStep / 2, svg.bounds().high.y + 26};
  for (int i = 0; i < kSteps; ++i) {
    // The steps overlap, or renderers would show hairlines between them.
    svg.rectangle({start + Point{i * kStep, -5}, start + Point{kSteps * kStep, 5}}, 0,
                  fmt::format("fill=\"{}\"", shade_colour(i / (kSteps - 1.0))));
  }
  svg.text(start - Point{6, 0}, short_number(range.low), {.size = 11, .anchor = 1});
  svg.text(start + Point{kSteps * kStep + 6, 0}, short_number(range.high), {.size = 11, .anchor = 0});
  const char* scale = !drawing.log_shades ? "" : drawing.shade_title.empty() ? "log scale" : " (log scale)";
  svg.text(start + Point{kSteps * kStep / 2, 17}, shortened(drawing.shade_title, 80) + scale, kLabelText);
}

}  // namespace

std::string network_svg(const Network& network, const Drawing& drawing, const Control& control,
                        std::vector<std::string>& warnings) {
  if (network.nodes().size() > kMostDrawnNodes || network.components().size() > kMostDrawnComponents) {
    throw LimitError(fmt::format("the network passes the limit on a picture: {} nodes and {} components",
                                 kMostDrawnNodes, kMostDrawnComponents),
                     "draw it to a .dot file, which has no limit");
  }
  const Looks looks(network, drawing);
  const Scene scene = roomy_scene(network, drawing, looks, control);
  if (scene.labels_left_out > 0) {
    warnings.push_back(fmt::format("the picture leaves out {} of its labels for lack of room", scene.labels_left_out));
  }

  Svg svg;
  std::multimap<double, std::size_t> by_rank;
  for (const auto& [component, curve] : scene.arcs) by_rank.emplace(looks.components[component].rank, component);
  for (const auto& [rank, i] : by_rank)
    draw_arc(svg, scene.arcs.at(i), looks.components[i], !network.components()[i].is_undirected());
  for (NodeId node = 0; node < std::ssize(scene.nodes); ++node)
    draw_node(svg, scene.nodes[node], looks.nodes[node], network.is_sink(node));
  for (const PlacedLabel& label : scene.labels) {
    if (label.covers_line) svg.rectangle(label.box.grown(1), 3, "fill=\"white\" fill-opacity=\"0.9\"");
    svg.text(label.box.centre(), label.text, {.size = kLabelText.size, .is_bold = label.is_caption});
  }
  if (looks.shade_range) draw_shade_legend(svg, drawing, *looks.shade_range);
  svg.heading(drawing.title);
  return svg.document();
}

}  // namespace flowrel::formats
