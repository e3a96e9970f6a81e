#pragma once

#include <string>
#include <vector>

#include "stdlib/formats/pictures/looks.hpp"
#include "stdlib/formats/pictures/svg.hpp"

namespace flowrel::formats {

inline constexpr TextStyle kNodeText{.size = 12};
inline constexpr TextStyle kLabelText{.size = 11};

/// A node's outline: a rectangle whose corners may be so round that it is a circle.
struct NodeShape {
  Box box;
  double radius = 0;

  [[nodiscard]] bool contains(Point point) const;
};

struct PlacedLabel {
  std::string text;
  Box box;
  bool is_caption = false;
  bool is_of_arc = false;  // in a large network, where its colour tells it from the nodes' names
  bool covers_line = false;
  std::optional<Point> leader{};  // the point on its arc that a thin line joins it to, where it could mean another
};

/// Where the arcs run and the labels stand, once the nodes have their places.
class Scene {
 public:
  /// With `has_dots` the nodes are too small to hold their names, which stand beside as many as there is room for.
  Scene(const Network& network, const Looks& looks, std::vector<NodeShape> shapes, bool has_dots,
        const Control& control);

  std::vector<NodeShape> nodes;
  std::map<std::size_t, Curve> arcs;  // by component, from outline to outline
  std::vector<PlacedLabel> labels;
  bool has_dots;
  std::size_t labels_on_lines = 0;
  std::size_t labels_left_out = 0;

 private:
  /// A place for a label, and the point of its arc or node that it is beside.
  struct Choice {
    Box box;
    std::optional<Point> anchor{};
    bool is_far = false;
  };
  static std::vector<Choice> places_on(const Curve& curve, Point size);
  static std::vector<Choice> places_along(const Curve& curve, double gap, Point size, Point inside);
  static std::vector<Choice> places_around(const Box& node, Point size);
  static void add_far_places(Point anchor, double clearance, Point size, std::vector<Choice>& choices);

  void place_captions(const Network& network, const Looks& looks);
  void place_arc_label(const ComponentLook& look, const Curve& curve, bool is_in_bundle, bool may_be_far);
  void name_dots(const Network& network, const Looks& looks, bool only_ends_of_labelled);
  void route_lanes(const Network& network, const Looks& looks, const std::vector<std::size_t>& pair);
  void route_between(const Network& network, const std::vector<std::size_t>& parallel, double spacing);
  void route_loops(const Network& network, NodeId node, const std::vector<std::size_t>& loops);
  [[nodiscard]] Curve clipped(const Curve& curve, NodeId from, NodeId to) const;
  /// False if there is no room, or none that covers at most `most_lines`.
  bool place_label(PlacedLabel label, const std::vector<Choice>& choices, std::ptrdiff_t most_lines = PTRDIFF_MAX);

  std::set<NodeId> named_dots_;
  PeriodicCheck checkpoint_;
};

}  // namespace flowrel::formats
