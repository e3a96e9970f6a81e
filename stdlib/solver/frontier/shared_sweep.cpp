#include "stdlib/solver/frontier/shared_sweep.hpp"

#include <cassert>

#include "stdlib/solver/frontier/cut_tables/cut_space.hpp"
#include "stdlib/solver/frontier/partitions/partition_space.hpp"
#include "stdlib/solver/frontier/sweep/moving_states.hpp"
#include "stdlib/solver/model/platform.hpp"

namespace flowrel::frontier {
namespace {

enum class SweepOrder { kFirstStep, kStep, kWorkOnLayer, kGather, kForget };

/// Parents that the first process holds are dealt out in turn, a run of lanes at a time. Every process needs all the
/// states of a branch, since they are the step's outcomes.
SweptLevel take_step_together(Sweep& sweep, bool parents_are_spread, const std::vector<std::size_t>& outcomes_met,
                              Team& team) {
  assert(!parents_are_spread || outcomes_met.empty());
  const Step& step = sweep.next_step();
  const auto in_turn = [&](std::size_t state) { return state / kLanes % team.count(); };
  const auto to_all = [](std::size_t /*state*/) { return kEveryProcess; };
  if (!parents_are_spread) move_states(sweep.own_part(step.previous), in_turn, team, sweep.control());
  if (step.branch != kNone) move_states(sweep.own_part(step.branch), to_all, team, sweep.control());
  std::vector<std::size_t> met_by_own;
  for (std::size_t run = team.own(); run < outcomes_met.size(); run += team.count())
    met_by_own.push_back(outcomes_met[run]);
  return sweep.step_with(team, std::move(met_by_own));
}

/// Those of the layers that the next step takes. The others cannot work them out, since bounds round them.
template <class Carry>
void carry_denominators(Carry& carry, Sweep& sweep) {
  for (const int layer : {sweep.next_step().previous, sweep.next_step().branch}) {
    if (layer != kNone) carry(sweep.denominator_of(layer));
  }
}

template <class Carry, class AnyShape, class AnyPlan>
void carry_shape_and_plan(Carry& carry, AnyShape& shape, AnyPlan& plan) {
  carry_shape(carry, shape);
  carry(plan.width, plan.open_risks, plan.table_bits);
  for (auto& step : carry.sized(plan.steps)) carry(step.previous, step.input, step.branch);
}

}  // namespace

std::unique_ptr<StateSpace> SpaceRecipe::make(const Control& control) const {
  if (kind == StateKind::kPartition) return make_partition_space(shape, plan);
  if (is_backward) return std::make_unique<CutSpace>(CutSpace::backward(shape, plan, control));
  return std::make_unique<CutSpace>(shape, plan, control);
}

SharedSweep::SharedSweep(Sweep& sweep, const SpaceRecipe& recipe)
    : sweep_(sweep),
      recipe_(recipe),
      processes_(*sweep.control().processes()),
      number_(++processes_.shared.sweeps),
      farewell_(MessageWriter()(SweepOrder::kForget, number_).take()),
      is_spread_(sweep.step_count()) {}

SharedSweep::~SharedSweep() {
  if (is_announced_) processes_.announce(Job::kSweep, farewell_);
}

bool SharedSweep::is_worth_sharing(const Step& step, double share_met) const {
  // In seconds. Waking the processes and a step's few exchanges take about a millisecond.
  constexpr double kWorkWorthMessages = 0.004;
  return step.previous != kNone && sweep_.states_in(step.previous) >= kLanes * processes_.count() &&
         sweep_.work_of_next_step() * share_met >= kWorkWorthMessages;
}

void SharedSweep::gather(int layer) {
  if (layer == kNone || !is_spread_[layer]) return;
  Team::lead(Job::kSweep, MessageWriter()(SweepOrder::kGather, number_, layer).take(), sweep_.control(),
             [&](Team& team) { move_states_to_first(sweep_.own_part(layer), team, sweep_.control()); });
  sweep_.holds_all_of(layer);
  is_spread_[layer] = false;
}

void SharedSweep::work_on_layer(const std::function<void(MessageWriter&)>& write, const Team::Part& own) {
  assert(has_spread_layer());
  MessageWriter orders;
  write(orders(SweepOrder::kWorkOnLayer, number_));
  Team::lead(Job::kSweep, orders.take(), sweep_.control(), [&](Team& team) {
    own(team);
    sweep_.count_states(team);
    processes_.shared.bytes += team.bytes_sent();
  });
}

SweptLevel SharedSweep::step(std::vector<std::size_t> outcomes_met, double share_met) {
  const int index = sweep_.steps_done();
  const Step step = sweep_.next_step();
  if (!is_worth_sharing(step, share_met)) {
    gather(step.previous);
    gather(step.branch);
    return sweep_.step(std::move(outcomes_met));
  }
  const bool parents_are_spread = is_spread_[step.previous];
  MessageWriter write;
  write(is_announced_ ? SweepOrder::kStep : SweepOrder::kFirstStep, number_, index, parents_are_spread, outcomes_met);
  if (!is_announced_) {
    carry_shape_and_plan(write, recipe_.shape, recipe_.plan);
    write(recipe_.kind, recipe_.is_backward, sweep_.probabilities().copy_inputs());
  }
  carry_denominators(write, sweep_);
  is_announced_ = true;
  SweptLevel level;
  Team::lead(Job::kSweep, write.take(), sweep_.control(), [&](Team& team) {
    level = take_step_together(sweep_, parents_are_spread, outcomes_met, team);
    processes_.shared.bytes += team.bytes_sent();
  });
  is_spread_[index] = true;
  ++processes_.shared.steps;
  processes_.shared.states += level.children;
  if (sweep_.is_done()) gather(index);
  return level;
}

struct SweepServer::Part {
  Part(MessageReader& read, const Control& control) {
    carry_shape_and_plan(read, shape, plan);
    SpaceRecipe recipe{shape, plan, {}};
    read(recipe.kind, recipe.is_backward, inputs);
    space = recipe.make(control);
    probabilities = std::make_unique<LevelProbabilities>(inputs);
    sweep = std::make_unique<Sweep>(*space, probabilities.get(), Sweep::Keeps::kNoEdges, control);
  }

  Shape shape;
  Plan plan;
  std::vector<RandomLevel> inputs;
  std::unique_ptr<LevelProbabilities> probabilities;
  std::unique_ptr<StateSpace> space;
  std::unique_ptr<Sweep> sweep;
};

SweepServer::SweepServer(Processes& processes, LayerWork layer_work, const Control& control)
    : processes_(processes), layer_work_(std::move(layer_work)), control_(control) {}

SweepServer::~SweepServer() = default;

void SweepServer::serve(const Message& orders) {
  MessageReader read(orders);
  const auto order = read.next<SweepOrder>();
  const auto number = read.next<std::uint64_t>();
  if (order == SweepOrder::kForget) {
    parts_.erase(number);
    return platform::release_freed_memory();
  }
  Team::follow(processes_, [&](Team& team) {
    if (order == SweepOrder::kWorkOnLayer) {
      const Part& part = *parts_.at(number);
      layer_work_(read, *part.sweep, *part.space, team);
      return part.sweep->count_states(team);
    }
    const auto index = read.next<int>();
    if (order == SweepOrder::kGather)
      return move_states_to_first(parts_.at(number)->sweep->own_part(index), team, control_);
    const auto parents_are_spread = read.next<bool>();
    const auto outcomes_met = read.next<std::vector<std::size_t>>();
    if (order == SweepOrder::kFirstStep) parts_[number] = std::make_unique<Part>(read, control_);
    Sweep& sweep = *parts_.at(number)->sweep;
    while (sweep.steps_done() < index) sweep.skip_step();
    carry_denominators(read, sweep);
    take_step_together(sweep, parents_are_spread, outcomes_met, team);
  });
}

}  // namespace flowrel::frontier
