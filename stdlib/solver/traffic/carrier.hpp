#pragma once

#include <flowrel/control.hpp>
#include <memory>

#include "stdlib/solver/traffic/length_bound.hpp"

namespace flowrel::traffic {

/// Says of one state after another whether it carries a network's traffic, at one factor. Every answer is exact. It
/// serves one thread, and is quickest when a state is one of the last few with something more lowered.
class Carrier {
 public:
  Carrier() = default;
  Carrier(const Carrier&) = delete;
  Carrier& operator=(const Carrier&) = delete;
  virtual ~Carrier() = default;

  virtual bool fits(const State& levels) = 0;
  /// The total of the amounts, less the most that the state can carry with no line above its amount.
  virtual Rational shortfall(const State& levels) = 0;

  /// Roughly what the calls of `fits` have taken, in seconds of one core. It is counted, and not read from the clock.
  [[nodiscard]] virtual double work() const = 0;

  // These concern the last call of `fits`.

  /// After a success: levels from which up to that state all states fit.
  virtual void used(State& levels) const = 0;
  /// After a failure: a bound that every success meets and that state does not, or null if none is known.
  [[nodiscard]] virtual const LengthBound* broken() const = 0;
};

/// Makes the carriers of one network. Those of one factor share what they find. All threads may use it at once.
class Carriers {
 public:
  explicit Carriers(const Network& network);
  ~Carriers();

  /// Whether the carriers serve that network too, which may differ in its probabilities.
  [[nodiscard]] bool serves(const Network& network) const;
  /// This object and the Control must outlive the carrier.
  std::unique_ptr<Carrier> at(const Rational& factor, const Control& control);

 private:
  struct Shared;
  std::unique_ptr<Shared> shared_;
};

/// Throws unless the factor is at least 0 and leaves the traffic within the limit of capacities.
void check_factor(const Network& network, const Rational& factor);

}  // namespace flowrel::traffic
