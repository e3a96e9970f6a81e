#include "stdlib/formats/pictures/scene.hpp"

#include <cstdint>
#include <tuple>
#include <utility>

namespace flowrel::formats {
namespace {

/// A parabola whose middle lies `bend` to the left of the straight line.
Curve bent_line(Point start, Point end, double bend) {
  const Point lift = (end - start).normal() * (bend * 4 / 3);
  return {{start, start + (end - start) * (1.0 / 3) + lift, start + (end - start) * (2.0 / 3) + lift, end}};
}

/// The box of that size which just clears `point` in the unit direction `side`.
Box box_beside(Point point, Point side, double gap, Point size) {
  return Box::around(point + side * (gap + (std::abs(side.x) * size.x + std::abs(side.y) * size.y) / 2), size);
}

std::vector<Box> places_on(const Curve& curve, Point size) {
  return {Box::around(curve.at(0.5), size), Box::around(curve.at(0.35), size), Box::around(curve.at(0.65), size)};
}

/// Best first: near the middle, and on the side that faces away from `inside`.
std::vector<Box> places_along(const Curve& curve, double gap, Point size, Point inside) {
  std::vector<Box> choices;
  const Point bulge = curve.at(0.5) - (curve.at(0) + curve.at(1)) * 0.5;
  const Point outward = bulge.length() > 1 ? bulge : curve.at(0.5) - inside;
  const double first_side = curve.direction(0.5).normal().dot(outward) < -1 ? -1 : 1;
  for (const double t : {0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82}) {
    for (const double side : {first_side, -first_side}) {
      choices.push_back(box_beside(curve.at(t), curve.direction(t).normal() * side, gap, size));
    }
  }
  const std::vector<Box> last_resort = places_on(curve, size);
  choices.insert(choices.end(), last_resort.begin(), last_resort.end());
  return choices;
}

std::vector<Box> places_around(const Box& node, Point size) {
  const Point reach = (node.size() + size) * 0.5 + Point{6, 5};
  std::vector<Box> choices;
  for (const Point side : {Point{0, 1},
                           {0, -1},
                           {-1, 0},
                           {1, 0},
                           {-0.6, 1},
                           {0.6, 1},
                           {-0.6, -1},
                           {0.6, -1},
                           {-1, 0.8},
                           {1, 0.8},
                           {-1, -0.8},
                           {1, -0.8}}) {
    choices.push_back(Box::around(node.centre() + Point{side.x * reach.x, side.y * reach.y}, size));
  }
  return choices;
}

}  // namespace

bool NodeShape::contains(Point point) const {
  const Point offset = point - box.centre();
  const Point beyond{std::max(std::abs(offset.x) - box.size().x / 2 + radius, 0.0),
                     std::max(std::abs(offset.y) - box.size().y / 2 + radius, 0.0)};
  return beyond.length() < radius;
}

Scene::Scene(const Network& network, const Looks& looks, std::vector<NodeShape> shapes, const Control& control)
    : nodes(std::move(shapes)), pulse_(control, 16) {
  std::map<std::pair<NodeId, NodeId>, std::vector<std::size_t>> by_ends;
  std::vector<std::size_t> labelled;
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    const Component& component = network.components()[i];
    if (component.kind != Component::Kind::kArc) continue;
    by_ends[std::minmax(component.from, component.to)].push_back(i);
    if (!looks.components[i].label.empty()) labelled.push_back(i);
  }
  for (const auto& [ends, parallel] : by_ends) {
    const bool has_labels = !looks.components[parallel[0]].label.empty();
    if (ends.first != ends.second) route_between(network, parallel, has_labels ? 26 : 12);
  }
  for (const auto& [ends, parallel] : by_ends) {
    if (ends.first == ends.second) route_loops(network, ends.first, parallel);
  }

  Box all;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    all.include(nodes[node].box);
    const std::string& caption = looks.nodes[node].caption;
    const Point size = text_size(caption, {.size = kLabelText.size, .is_bold = true});
    if (!caption.empty()) place_label({caption, {}, true}, places_around(nodes[node].box, size));
  }
  std::stable_sort(labelled.begin(), labelled.end(),
                   [&](std::size_t a, std::size_t b) { return looks.components[a].rank > looks.components[b].rank; });
  for (const std::size_t i : labelled) {
    const ComponentLook& look = looks.components[i];
    const double gap = 3.5 + look.width / 2 + (look.is_highlighted ? 2 : 0);
    const Point size = text_size(look.label, kLabelText);
    // Between parallel arcs, a label could belong to either, so it sits on its own.
    const Component& arc = network.components()[i];
    const bool is_in_bundle = arc.from != arc.to && by_ends[std::minmax(arc.from, arc.to)].size() > 2;
    place_label({look.label, {}},
                is_in_bundle ? places_on(arcs.at(i), size) : places_along(arcs.at(i), gap, size, all.centre()));
  }
}

/// Fans out the arcs between two nodes, and bends them all if that takes them past the nodes in between.
void Scene::route_between(const Network& network, const std::vector<std::size_t>& parallel, double spacing) {
  const Component& first = network.components()[parallel[0]];
  const auto fanned = [&](std::size_t k, double bend) {
    const double offset = (static_cast<double>(parallel.size() - 1) / 2 - static_cast<double>(k)) * spacing;
    return bent_line(nodes[first.from].box.centre(), nodes[first.to].box.centre(), bend + offset);
  };
  double best_bend = 0;
  std::size_t fewest = SIZE_MAX;
  for (const double bend : {0, 10, -10, 20, -20, 32, -32, 46, -46, 64, -64, 90, -90}) {
    std::size_t hits = 0;
    for (std::size_t k = 0; k < parallel.size(); ++k) {
      pulse_();
      const Curve curve = fanned(k, bend);
      const Box reach = curve.hull().grown(4);
      for (NodeId node = 0; node < std::ssize(nodes); ++node) {
        if (node == first.from || node == first.to || !reach.overlaps(nodes[node].box)) continue;
        hits += curve.meets(nodes[node].box.grown(3)) ? 1 : 0;
      }
    }
    if (hits < fewest) std::tie(best_bend, fewest) = std::pair(bend, hits);
    if (fewest == 0) break;
  }
  for (std::size_t k = 0; k < parallel.size(); ++k) {
    const Component& arc = network.components()[parallel[k]];
    const Curve curve = fanned(k, best_bend);
    arcs[parallel[k]] = clipped(arc.from == first.from ? curve : curve.part(1, 0), arc.from, arc.to);
  }
}

/// Loops go above their node, or below it if its arcs mostly leave upward.
void Scene::route_loops(const Network& network, NodeId node, const std::vector<std::size_t>& loops) {
  const Point centre = nodes[node].box.centre();
  double pull = 0;
  for (const Component& arc : network.components()) {
    if ((arc.from == node) != (arc.to == node))
      pull += (nodes[arc.from + arc.to - node].box.centre() - centre).unit().y;
  }
  for (std::size_t k = 0; k < loops.size(); ++k) {
    const double reach = 52 + 26 * static_cast<double>(k);
    const double rise = pull < 0 ? reach : -reach;
    arcs[loops[k]] = clipped(
        {{centre, centre + Point{-0.75 * reach, rise}, centre + Point{0.75 * reach, rise}, centre}}, node, node);
  }
}

Curve Scene::clipped(const Curve& curve, NodeId from, NodeId to) const {
  const auto leaves = [&curve](const NodeShape& shape, double inside, double step) {
    double outside = inside;
    while (outside >= 0 && outside <= 1 && shape.contains(curve.at(outside)))
      inside = std::exchange(outside, outside + step);
    for (int halving = 0; halving < 12; ++halving) {
      const double middle = (inside + outside) / 2;
      (shape.contains(curve.at(middle)) ? inside : outside) = middle;
    }
    return outside;
  };
  return curve.part(leaves(nodes[from], 0, 0.05), leaves(nodes[to], 1, -0.05));
}

/// Never over a node or a text. Of the other choices, it takes the first that covers the fewest lines and then has the
/// fewest near it, so that it is plain which arc it belongs to.
void Scene::place_label(PlacedLabel label, const std::vector<Box>& choices) {
  using Crowding = std::pair<std::ptrdiff_t, std::ptrdiff_t>;
  const auto lines_through = [this](const Box& box) {
    return std::count_if(arcs.begin(), arcs.end(), [&box](const auto& arc) { return arc.second.meets(box); });
  };
  std::optional<Crowding> least;
  for (const Box& choice : choices) {
    pulse_();
    const auto is_hit = [padded = choice.grown(3)](const auto& other) { return padded.overlaps(other.box); };
    if (std::any_of(nodes.begin(), nodes.end(), is_hit) || std::any_of(labels.begin(), labels.end(), is_hit)) continue;
    const Crowding crowding(lines_through(choice.grown(2)),
                            std::max<std::ptrdiff_t>(lines_through(choice.grown(8)), 1));
    if (!least || crowding < *least) std::tie(label.box, least) = std::pair(choice, crowding);
    if (least == Crowding(0, 1)) break;
  }
  if (!least) {
    ++labels_left_out;
    return;
  }
  label.covers_line = least->first > 0;
  labels_on_lines += label.covers_line ? 1 : 0;
  labels.push_back(std::move(label));
}

}  // namespace flowrel::formats
