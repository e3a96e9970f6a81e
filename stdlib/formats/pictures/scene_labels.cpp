// Where the labels of a scene stand.

#include <numbers>
#include <numeric>
#include <tuple>

#include "stdlib/formats/pictures/scene.hpp"

namespace flowrel::formats {
namespace {

/// More names of dots would bury the network in text.
constexpr std::size_t kMostNames = 60;

/// The box of that size which just clears `point` in the unit direction `side`.
Box box_beside(Point point, Point side, double gap, Point size) {
  return Box::around(point + side * (gap + (std::abs(side.x) * size.x + std::abs(side.y) * size.y) / 2), size);
}

}  // namespace

std::vector<Scene::Choice> Scene::places_on(const Curve& curve, Point size) {
  return {{Box::around(curve.at(0.5), size)}, {Box::around(curve.at(0.35), size)}, {Box::around(curve.at(0.65), size)}};
}

/// Best first: near the middle, and on the side that faces away from `inside`.
std::vector<Scene::Choice> Scene::places_along(const Curve& curve, double gap, Point size, Point inside) {
  std::vector<Choice> choices;
  const Point bulge = curve.at(0.5) - (curve.at(0) + curve.at(1)) * 0.5;
  const Point outward = bulge.length() > 1 ? bulge : curve.at(0.5) - inside;
  const double first_side = curve.direction(0.5).normal().dot(outward) < -1 ? -1 : 1;
  for (const double t : {0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82}) {
    for (const double side : {first_side, -first_side})
      choices.push_back({box_beside(curve.at(t), curve.direction(t).normal() * side, gap, size), curve.at(t)});
  }
  return choices;
}

std::vector<Scene::Choice> Scene::places_around(const Box& node, Point size) {
  constexpr std::array<Point, 12> kSides{{{0, 1},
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
                                          {1, -0.8}}};
  const Point reach = (node.size() + size) * 0.5 + Point{4, 3.5};
  std::vector<Choice> choices;
  choices.reserve(std::size(kSides));
  for (const Point side : kSides)
    choices.push_back({Box::around(node.centre() + Point{side.x * reach.x, side.y * reach.y}, size)});
  return choices;
}

void Scene::add_far_places(Point anchor, double clearance, Point size, std::vector<Choice>& choices) {
  constexpr int kDirections = 16;
  for (const double distance : {10, 22, 38, 60, 90, 130}) {
    for (int i = 0; i < kDirections; ++i) {
      const Point side = Point{1, 0}.rotated(2 * std::numbers::pi * i / kDirections);
      const Point corner = anchor + side * (clearance + distance);
      const Point outward{std::clamp(2 * side.x, -1.0, 1.0) * size.x, std::clamp(2 * side.y, -1.0, 1.0) * size.y};
      choices.push_back({Box::around(corner + outward * 0.5, size), anchor, true});
    }
  }
}

void Scene::place_captions(const Network& network, const Looks& looks) {
  // A power grid has dozens of sources and sinks. Their colours then say which they are, and the sources are named.
  constexpr std::ptrdiff_t kMostCaptionsOfDots = 12;
  const auto has_caption = [](const NodeLook& look) { return !look.caption.empty(); };
  const bool is_crowded =
      has_dots && std::count_if(looks.nodes.begin(), looks.nodes.end(), has_caption) > kMostCaptionsOfDots;
  for (NodeId node = 0; node < std::ssize(nodes); ++node) {
    const NodeLook& look = looks.nodes[node];
    if (is_crowded ? !network.is_source(node) || named_dots_.size() >= kMostNames : !has_caption(look)) continue;
    const std::string text = is_crowded ? look.text : has_dots ? look.text + ": " + look.caption : look.caption;
    const Point size = text_size(text, {.size = kLabelText.size, .is_bold = true});
    std::vector<Choice> choices = places_around(nodes[node].box.grown(has_dots ? 0 : 2), size);
    if (!looks.is_small) add_far_places(nodes[node].box.centre(), nodes[node].box.size().y / 2, size, choices);
    // A line to the middle of a node would cross out its name.
    for (Choice& choice : choices) {
      if (choice.anchor) choice.anchor = nodes[node].box.nearest_to(choice.box.centre());
    }
    labels_left_out += place_label({text, {}, true}, choices) ? 0 : 1;
    named_dots_.insert(node);
  }
}

void Scene::place_arc_label(const ComponentLook& look, const Curve& curve, bool is_in_bundle, bool may_be_far) {
  const Point size = text_size(look.label, kLabelText);
  Box all;
  for (const NodeShape& node : nodes) all.include(node.box);
  // Between parallel arcs, a label could belong to either, so it sits on its own.
  std::vector<Choice> choices;
  if (!is_in_bundle)
    choices = places_along(curve, (may_be_far ? 7 : 3.5) + look.width_from_glow(0) / 2, size, all.centre());
  if (may_be_far) {
    // A label that is longer than its arc is also beside that arc's neighbours.
    if ((curve.at(1) - curve.at(0)).length() < size.x) choices.clear();
    add_far_places(curve.at(0.45), 0, size, choices);
  } else {
    for (const Choice& last_resort : places_on(curve, size)) choices.push_back(last_resort);
  }
  labels_left_out += place_label({.text = look.label, .box = {}, .is_of_arc = may_be_far}, choices) ? 0 : 1;
}

/// The ends of the labelled arcs come first, and then the nodes with the most arcs.
void Scene::name_dots(const Network& network, const Looks& looks, bool only_ends_of_labelled) {
  std::vector<std::pair<double, int>> weights(nodes.size());
  for (std::size_t i = 0; i < network.components().size(); ++i) {
    for (const NodeId end : {network.components()[i].from, network.components()[i].to}) {
      if (!looks.components[i].label.empty())
        weights[end].first = std::max(weights[end].first, 1 + looks.components[i].rank);
      ++weights[end].second;
    }
  }
  std::vector<NodeId> order(nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](NodeId a, NodeId b) { return weights[a] > weights[b]; });
  for (const NodeId node : order) {
    if (named_dots_.size() >= kMostNames || (only_ends_of_labelled && weights[node].first == 0)) return;
    if (named_dots_.contains(node)) continue;
    const std::string& text = looks.nodes[node].text;
    std::vector<Choice> choices = places_around(nodes[node].box, text_size(text, kLabelText));
    // A name must not be as near to another dot as to its own.
    std::erase_if(choices, [&](const Choice& choice) {
      return std::any_of(nodes.begin(), nodes.end(), [&, reach = choice.box.grown(6)](const NodeShape& other) {
        return &other != &nodes[node] && reach.overlaps(other.box);
      });
    });
    if (place_label({text, {}}, choices, only_ends_of_labelled ? 2 : 1)) named_dots_.insert(node);
  }
}

/// Never over a node or a text. Of the other choices, it takes the first that covers the fewest lines and then has the
/// fewest near it, so that it is plain which arc it belongs to. Where that is still in doubt, it gets a leader.
bool Scene::place_label(PlacedLabel label, const std::vector<Choice>& choices, std::ptrdiff_t most_lines) {
  using Crowding = std::pair<std::ptrdiff_t, std::ptrdiff_t>;
  const auto lines_through = [this](const Box& box) {
    return std::count_if(arcs.begin(), arcs.end(), [&box](const auto& arc) { return arc.second.meets(box); });
  };
  std::optional<Crowding> least;
  for (const Choice& choice : choices) {
    checkpoint_();
    const Box padded = choice.box.grown(3);
    const auto is_hit = [&](const NodeShape& node) { return padded.overlaps(node.box); };
    const auto is_in_the_way = [&](const PlacedLabel& other) {
      return padded.overlaps(other.box) ||
             (other.leader && choice.box.meets_segment(*other.leader, other.box.nearest_to(*other.leader))) ||
             (choice.is_far && other.box.meets_segment(*choice.anchor, choice.box.nearest_to(*choice.anchor)));
    };
    if (std::any_of(nodes.begin(), nodes.end(), is_hit) || std::any_of(labels.begin(), labels.end(), is_in_the_way))
      continue;
    const Crowding crowding(lines_through(choice.box.grown(2)),
                            choice.is_far ? 1 : std::max<std::ptrdiff_t>(lines_through(choice.box.grown(8)), 1));
    if (!least || crowding < *least) {
      std::tie(label.box, least) = std::pair(choice.box, crowding);
      label.leader = choice.is_far || label.is_of_arc || crowding.second > 1 ? choice.anchor : std::nullopt;
    }
    if (least == Crowding(0, 1)) break;
  }
  if (!least || least->first > most_lines) return false;
  label.covers_line = least->first > 0;
  labels_on_lines += label.covers_line ? 1 : 0;
  labels.push_back(std::move(label));
  return true;
}

}  // namespace flowrel::formats
