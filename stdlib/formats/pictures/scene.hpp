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
  bool covers_line = false;
};

/// Where the arcs run and the labels stand, once the nodes have their places.
class Scene {
 public:
  Scene(const Network& network, const Looks& looks, std::vector<NodeShape> shapes, const Control& control);

  std::vector<NodeShape> nodes;
  std::map<std::size_t, Curve> arcs;  // by component, from outline to outline
  std::vector<PlacedLabel> labels;
  std::size_t labels_on_lines = 0;
  std::size_t labels_left_out = 0;

 private:
  void route_between(const Network& network, const std::vector<std::size_t>& parallel, double spacing);
  void route_loops(const Network& network, NodeId node, const std::vector<std::size_t>& loops);
  [[nodiscard]] Curve clipped(const Curve& curve, NodeId from, NodeId to) const;
  void place_label(PlacedLabel label, const std::vector<Box>& choices);

  Pulse pulse_;
};

}  // namespace flowrel::formats
