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

}  // namespace

bool NodeShape::contains(Point point) const {
  const Point offset = point - box.centre();
  const Point beyond{std::max(std::abs(offset.x) - box.size().x / 2 + radius, 0.0),
                     std::max(std::abs(offset.y) - box.size().y / 2 + radius, 0.0)};
  return beyond.length() < radius;
}

Scene::Scene(const Network& network, const Looks& looks, std::vector<NodeShape> shapes, bool has_dots,
             const Control& control)
    : nodes(std::move(shapes)), has_dots(has_dots), checkpoint_(control, 16) {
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
    if (ends.first == ends.second) continue;
    route_between(network, parallel, has_dots ? 5 : has_labels && looks.is_small ? 26 : 12);
    if (parallel.size() == 2 && !looks.is_small) route_lanes(network, looks, parallel);
  }
  for (const auto& [ends, parallel] : by_ends) {
    if (ends.first == ends.second) route_loops(network, ends.first, parallel);
  }

  place_captions(network, looks);
  std::stable_sort(labelled.begin(), labelled.end(),
                   [&](std::size_t a, std::size_t b) { return looks.components[a].rank > looks.components[b].rank; });
  for (const std::size_t i : labelled) {
    const Component& arc = network.components()[i];
    const bool is_in_bundle = arc.from != arc.to && by_ends[std::minmax(arc.from, arc.to)].size() > 2;
    place_arc_label(looks.components[i], arcs.at(i), is_in_bundle && looks.is_small, !looks.is_small);
  }
  if (!has_dots) return;
  name_dots(network, looks, true);
  name_dots(network, looks, false);
}

/// Turns two arcs between the same nodes into the two lanes of a road, which do not meet at their ends.
void Scene::route_lanes(const Network& network, const Looks& looks, const std::vector<std::size_t>& pair) {
  const Component& first = network.components()[pair[0]];
  const Point start = nodes[first.from].box.centre();
  const Point end = nodes[first.to].box.centre();
  const Point middle = (arcs.at(pair[0]).at(0.5) + arcs.at(pair[1]).at(0.5)) * 0.5;
  const double bend = (middle - start).dot((end - start).normal());
  for (const std::size_t i : pair) {
    const double offset = (has_dots ? 0.8 : 1.8) + looks.components[i].width / 2;
    const Point shift = (end - start).normal() * (i == pair[0] ? -offset : offset);
    const Curve lane = bent_line(start + shift, end + shift, bend);
    const Component& arc = network.components()[i];
    arcs[i] = clipped(arc.from == first.from ? lane : lane.part(1, 0), arc.from, arc.to);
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
    // Among dots, a wide detour confuses more than passing over one does.
    if (has_dots && std::abs(bend) > 10) break;
    std::size_t hits = 0;
    for (std::size_t k = 0; k < parallel.size(); ++k) {
      checkpoint_();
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
    const double reach = (has_dots ? 24 : 52) + 26 * static_cast<double>(k);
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

}  // namespace flowrel::formats
