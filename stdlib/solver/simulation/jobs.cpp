#include "stdlib/solver/simulation/jobs.hpp"

#include <fmt/format.h>

namespace flowrel::simulation {

void share_job(const SimulationOptions& options, Control& control, const std::function<void(MessageWriter&)>& describe,
               const std::function<void(const Crew&)>& work) {
  if (control.processes() == nullptr) return work(Crew(control, options.seconds));
  MessageWriter write;
  write(options.period, options.relative, options.seconds.has_value(), options.seed, options.method, options.groups);
  write_time_limit(write, control);
  describe(write);
  Team::lead(Job::kSimulation, write.take(), control, [&](Team& team) {
    Control in_job = control;
    in_job.set_processes(nullptr);  // they are busy
    work(Crew(in_job, options.seconds, &team));
    control.take_notes_of(in_job);
    control.note("shared", fmt::format("samples on {} processes", team.count()));
  });
}

void serve_simulation(Processes& processes, const Message& orders, const Control& control) {
  Team::follow(processes, [&](Team& team) {
    MessageReader read(orders);
    SimulationOptions options;
    bool has_deadline = false;
    read(options.period, options.relative, has_deadline, options.seed, options.method, options.groups);
    Control limits = read_time_limit(read, control);
    // Only the first process's clock counts.
    const Crew crew(limits, has_deadline ? std::optional(0.0) : std::nullopt, &team);
    const auto task = read.next<Task>();
    const auto network = read.next<Network>();
    const auto repair = read.next<RepairTimes>();
    if (task == Task::kSimulate) return void(simulate_with(crew, network, repair, options));
    const auto better = read.next<Network>();
    const auto better_repair = read.next<RepairTimes>();
    credit_with(crew, {network, repair}, {better, better_repair}, read.next<std::size_t>(), options);
  });
}

}  // namespace flowrel::simulation
