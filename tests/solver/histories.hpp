#pragma once

#include <flowrel/simulate.hpp>
#include <vector>

namespace flowrel::testing {

/// What `simulate` estimates, in the order of `listed`, from the probabilities of all histories of a tiny network. It
/// shares no code with the simulation: each flow is the least of all cuts. Efficiencies must be 1, 1/2 or 3/4.
std::vector<double> means_over_all_histories(const Network& network, const RepairTimes& repair, std::size_t period);
/// Short steps, shortfall, events and short periods, and then the first two for each sink.
std::vector<Estimate> listed(const Simulation& found);

}  // namespace flowrel::testing
