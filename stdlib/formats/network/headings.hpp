#pragma once

#include <flowrel/rational.hpp>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace flowrel::formats {

inline constexpr int kHoursAYear = 8760;

struct TimeUnit {
  std::string_view name;
  Rational hours;
};

/// The words of a column's heading, such as "MTBF (h)" or "failuresPerYear", in lower case.
class Heading {
 public:
  using Words = std::initializer_list<std::string_view>;

  explicit Heading(std::string_view written);

  [[nodiscard]] bool has_word(Words words) const;
  /// Whether one of the parts is in the words when they are run together, as "forcedoutage" is in "Forced outage rate".
  [[nodiscard]] bool has_part(Words parts) const;
  /// Whether the words before any bracket, run together, are one of these.
  [[nodiscard]] bool is(Words names) const;
  [[nodiscard]] bool is_percent() const { return has_word({"%", "pct", "percent"}); }
  /// The units of time that it names, the shortest first.
  [[nodiscard]] std::vector<TimeUnit> time_units() const;
  /// Whether its numbers are for a length, or for several units of time, as in "per km" and "per 10 years".
  [[nodiscard]] bool is_scaled() const;

 private:
  std::vector<std::string> words_;  // % and / are words too
  std::string joined_;
  std::string name_;
};

}  // namespace flowrel::formats
