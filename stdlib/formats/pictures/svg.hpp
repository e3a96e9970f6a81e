#pragma once

#include <flowrel/rational.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "stdlib/formats/pictures/geometry.hpp"

namespace flowrel::formats {

inline constexpr const char* kInk = "#222222";

struct TextStyle {
  double size = 12;
  double anchor = 0.5;  // the share of the text that lies before its place: 0, 0.5 or 1
  std::string_view colour = kInk;
  bool is_bold = false;
  bool is_upright = false;  // reads from the bottom up
};

/// The room that a line of text takes in Helvetica or Arial, erring on the large side.
Point text_size(std::string_view text, const TextStyle& style);
/// On one line, and cut with an ellipsis after `most` characters.
std::string shortened(std::string_view text, std::size_t most);
/// Three significant digits, or as many more as keep it from looking like 1.
std::string short_number(const Rational& number);
/// For placing a positive number, which may be too small for a double, on a logarithmic scale.
double log10_of(const Rational& number);

/// A picture that grows to hold what is drawn on it.
class Svg {
 public:
  /// `style` holds SVG attributes, and never a user's text.
  void line(Point start, Point end, std::string_view style);
  void rectangle(const Box& box, double corner_radius, std::string_view style);
  void curve(const Curve& curve, std::string_view style);
  void polyline(const std::vector<Point>& points, std::string_view style);
  void polygon(const std::vector<Point>& points, std::string_view style);
  /// `place` is level with the middle of the line.
  void text(Point place, std::string_view text, const TextStyle& style);
  /// What is drawn until `end_group` shows `tooltip` under the pointer.
  void begin_group(std::string_view tooltip);
  void end_group() { body_ += "</g>\n"; }
  /// Centred above all that is drawn so far.
  void heading(std::string_view title);

  [[nodiscard]] const Box& bounds() const { return bounds_; }
  [[nodiscard]] std::string document() const;

 private:
  std::string coordinates(Point point);
  void shape_of_points(const char* element, const std::vector<Point>& points, std::string_view style);

  std::string body_;
  Box bounds_;
};

/// SVG attributes for a line. `dashes` is such as "4 3", or empty.
std::string stroke_style(std::string_view colour, double width, std::string_view dashes = {},
                         std::string_view fill = "none");

}  // namespace flowrel::formats
