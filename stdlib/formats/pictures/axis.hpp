#pragma once

#include <flowrel/rational.hpp>
#include <string>
#include <vector>

namespace flowrel::formats {

struct Tick {
  Rational value;
  std::string label;
};

/// The range of one axis and its round-numbered ticks. Both are exact, so that values that differ only in their
/// twentieth digit still get a readable axis.
class Axis {
 public:
  struct Wishes {
    bool is_log = false;    // then every value is positive
    bool is_whole = false;  // ticks only at whole numbers
    bool is_tight = false;  // ends at the data, and not at the ticks around it
    int most_ticks = 7;
  };

  Axis(Rational low, Rational high, const Wishes& wishes);

  /// Where a value lies, from 0 at the low end to 1 at the high end.
  [[nodiscard]] double share(const Rational& value) const;
  [[nodiscard]] const Rational& low() const { return low_; }
  [[nodiscard]] const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  void tick_evenly(const Wishes& wishes);
  void tick_by_decades(const Wishes& wishes);

  Rational low_;
  Rational high_;
  bool is_log_;
  std::vector<Tick> ticks_;
};

}  // namespace flowrel::formats
