#pragma once

// From the arguments of `draw` and `plot` to what their pictures show.

#include <variant>

#include "interpreter/builtins/builtin.hpp"
#include "stdlib/formats/pictures/drawing.hpp"
#include "stdlib/formats/pictures/heat_map.hpp"
#include "stdlib/formats/pictures/plot.hpp"

namespace flowrel {

formats::Drawing drawing_of(const Call& call, const Network& network);
std::variant<formats::Plot, formats::HeatMap> chart_of(const Call& call);

inline std::string text_or(const Argument& given, const std::string& otherwise) {
  return given.given() ? given.string() : otherwise;
}

/// Whether this is a record with a number as its `lower` and its `upper`, such as `bounds` and `estimate` give.
bool is_interval_record(const Value& value);

/// Takes a number or an interval as it is, and from any other record the field that the argument `by` names.
class FieldReader {
 public:
  explicit FieldReader(const Call& call, const std::string& usual = "") : field_(text_or(call["by"], usual)) {}

  /// Whether `value` is a number, an interval, or a record to take one from.
  [[nodiscard]] bool fits(const Value& value) const;
  formats::Reading of(const Argument& given);
  /// What was measured, once a record has been seen.
  [[nodiscard]] const std::string& title() const { return title_; }

 private:
  /// Empty if the record has none to show.
  [[nodiscard]] std::string field_in(const Value& record) const;

  std::string field_;
  std::string title_;
};

}  // namespace flowrel
