// flowrel-mpi: the first process is the plain program, and the others do the jobs that it gives them.

#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>
#include <thread>

#include "interpreter/cli/console.hpp"
#include "interpreter/cli/program.hpp"
#include "interpreter/cli/signals.hpp"
#include "interpreter/mpi/process_sharer.hpp"
#include "stdlib/solver/bounds/swept_layer.hpp"
#include "stdlib/solver/likely/likeliest_states.hpp"
#include "stdlib/solver/order/plan_search.hpp"
#include "stdlib/solver/sampling/shared_estimate.hpp"
#include "stdlib/solver/simulation/jobs.hpp"

namespace flowrel::mpi {
namespace {

Status lead_processes(World& world, int count, const char* const* words) {
  // mpirun gives each process a terminal, even when its own output goes to a file.
  treat_output_as_file();
  const auto prepare = [&world](Control& control) {
    world.share_node(control);
    if (world.count() > 1) control.set_processes(&world);
    control.on_check([&world, first_thread = std::this_thread::get_id()] {
      if (std::this_thread::get_id() == first_thread) world.pass_on_interrupt();
    });
  };
  const Status status = run_program(count, words, {prepare, make_process_sharer(world)});
  exit_on_slow_interrupt(false);
  world.announce(Job::kEnd, {});
  return status;
}

void serve_jobs(World& world, int count, const char* const* words) {
  Options options;
  try {
    read_options(count, words, options);
  } catch (const Error&) {
    // The first process reports it, and ends the run.
  }
  Control control;
  world.share_node(control);
  if (options.threads) control.set_threads(*options.threads);
  if (options.memory_limit) control.set_memory_limit(*options.memory_limit);

  frontier::SweepServer sweeps(world, frontier::thin_own_part, control);
  likely::StatesServer states(world, control);
  Message orders;
  for (Job job = world.await_job(orders); job != Job::kEnd; job = world.await_job(orders)) {
    if (job == Job::kPlanSearch) frontier::PlanSearch::serve(world, orders, control);
    if (job == Job::kSweep) sweeps.serve(orders);
    if (job == Job::kSamples) sampling::serve_samples(world, orders, control);
    if (job == Job::kStates) states.serve(orders);
    if (job == Job::kSimulation) simulation::serve_simulation(world, orders, control);
    if (job == Job::kItems) serve_items(world, orders, control);
  }
}

/// For an error in the midst of the messages, where the others cannot be told. The launcher then ends them.
[[noreturn]] void abandon_run() {
  const Failure failure =
      std::current_exception() ? Failure::from_current_exception() : Failure(Status::kError, {{"internal error"}});
  std::fputs(fmt::format("error: {}\n", failure.what()).c_str(), stderr);
  std::_Exit(static_cast<int>(failure.status));
}

}  // namespace
}  // namespace flowrel::mpi

// NOLINTNEXTLINE(bugprone-exception-escape): what escapes goes to abandon_run
int main(int count, char** words) {
  using namespace flowrel;
  std::set_terminate(mpi::abandon_run);
  prepare_process();
  mpi::World world;
  if (world.own() == 0) {
    interrupt_on_termination();
    return static_cast<int>(mpi::lead_processes(world, count, words));
  }
  exit_on_slow_interrupt(false);
  mpi::serve_jobs(world, count, words);
  return 0;
}
