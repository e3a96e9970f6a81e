#pragma once

#include <flowrel/control.hpp>
#include <flowrel/question.hpp>
#include <memory>

namespace flowrel::traffic {

/// What each line of traffic gets in one state.
struct Delivery {
  std::vector<Rational> amounts;  // in the units of the levels
  std::vector<bool> is_connected;
  /// Every state from this one up to the one asked about delivers the same amounts. With free routing these are the
  /// levels that one such routing loads.
  State used;
};

/// Divides what a state can carry among the lines. It serves one thread.
class Deliveries {
 public:
  /// The Control must outlive it.
  Deliveries(const Network& network, const Control& control);
  ~Deliveries();

  Delivery of(const State& levels, const Rational& factor, Sharing sharing);
  /// The most that can be delivered in all, however it is divided.
  Rational most_carried(const State& levels, const Rational& factor);

 private:
  struct Tools;
  std::unique_ptr<Tools> tools_;
};

}  // namespace flowrel::traffic
