#pragma once

#include <string>
#include <vector>

#include "stdlib/formats/pictures/drawing.hpp"

namespace flowrel::formats {

struct ComponentLook {
  std::string colour;
  double width = 1.3;
  bool is_dashed = false;
  bool is_highlighted = false;
  std::string label{};
  std::string tooltip{};
  double rank = 0;  // the higher, the more it matters that it is seen
};

struct NodeLook {
  std::string text;
  std::string caption{};  // its role, and the labels of its components
  std::string fill = "white";
  ComponentLook outline;
  bool can_fail = false;
};

/// The values at the two ends of the scale of shades.
struct ShadeRange {
  Rational low;
  Rational high;
};

/// The colours, widths and words that a Drawing asks for, whatever the layout and the file's format.
struct Looks {
  Looks(const Network& network, const Drawing& drawing);

  std::vector<NodeLook> nodes;
  std::vector<ComponentLook> components;
  std::optional<ShadeRange> shade_range;
};

inline constexpr const char* kHighlightGlow = "#a6d8f5";

/// From light to dark as `share` goes from 0 to 1, so that it reads in grey too.
std::string shade_colour(double share);

}  // namespace flowrel::formats
