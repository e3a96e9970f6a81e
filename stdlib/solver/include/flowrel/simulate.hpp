#pragma once

// A network's cases as consecutive steps of equal length, through which components fail and are repaired, and stores
// fill and empty. docs/stores.md defines the model.

#include <flowrel/estimate.hpp>
#include <flowrel/stores.hpp>
#include <optional>
#include <vector>

namespace flowrel {

enum class SimulationMethod {
  kAuto,   // whichever a trial shows to be the quicker
  kPlain,  // whole histories from the first step to the last
  kRare,   // only the steps around a likely shortfall
};

struct SimulationOptions {
  std::size_t period = 24;  // in steps
  /// Sampling ends once each total's interval is no wider than this share of its lower end.
  Rational relative{1, 50};
  /// It also ends after this time. Without one, it gives up after a fixed amount of work.
  std::optional<double> seconds{};
  std::uint64_t seed = 1;
  SimulationMethod method = SimulationMethod::kAuto;
  /// Empty, or for each step a number from 0 up. The steps of each number get totals of their own.
  std::vector<std::size_t> groups{};
};

/// The mean repair time in steps of each component and then each risk. What has only one level may have 0.
using RepairTimes = std::vector<Rational>;

/// Means of totals over steps.
struct Losses {
  Estimate short_steps;
  Estimate shortfall;  // in the user's terms
};

struct Simulation {
  Losses total;
  Estimate events;            // runs of short steps
  Estimate short_periods;     // periods with a short step
  std::vector<Losses> sinks;  // when each shortfall is shared fairly
  std::vector<Losses> groups;
};

/// Throws InputError unless the network's cases can be steps.
void check_steps(const Network& network);
/// Throws InputError for a repair time that is missing, or too short for the availability that it goes with.
void check_repair_times(const Network& network, const RepairTimes& repair);

/// Unless `seconds` ends it, a seed gives the same result on any number of threads and processes.
Simulation simulate(const Network& network, const RepairTimes& repair, const SimulationOptions& options,
                    Control& control);

/// A network with the repair times of its components and risks.
struct Repairable {
  const Network& network;
  const RepairTimes& repair;
};

/// The largest whole amount, in the user's terms, that can be added to the demand of a sink of `better` in every step
/// without its mean shortfall passing that of `present`. Components of the same name get the same random numbers in
/// both. The options' `relative` is the width to which the difference of the shortfalls is found, over the present one.
Estimate simulated_credit(const Repairable& present, const Repairable& better, std::size_t sink,
                          const SimulationOptions& options, Control& control);

}  // namespace flowrel
