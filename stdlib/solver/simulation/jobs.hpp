#pragma once

// Every process runs the whole simulation, whose plan depends on the network and the seed alone. Only the batches are
// divided, so the digits do not depend on the number of processes.

#include "stdlib/solver/simulation/series.hpp"

namespace flowrel::simulation {

enum class Task { kSimulate, kCredit };
/// The branches of a seed's random numbers.
enum Stream : std::uint64_t { kSearchStream, kTrialStream, kSampleStream };

void check_simulation(const Network& network, const RepairTimes& repair, const SimulationOptions& options);
/// These take what has been checked.
Simulation simulate_with(const Crew& crew, const Network& network, const RepairTimes& repair,
                         const SimulationOptions& options);
Estimate credit_with(const Crew& crew, const Repairable& present, const Repairable& better, std::size_t sink,
                     const SimulationOptions& options);

/// Does the work, together with any idle processes. `describe` writes its Task and that one's arguments for them.
void share_job(const SimulationOptions& options, Control& control, const std::function<void(MessageWriter&)>& describe,
               const std::function<void(const Crew&)>& work);
/// Another process's part in a Job::kSimulation.
void serve_simulation(Processes& processes, const Message& orders, const Control& control);

}  // namespace flowrel::simulation
