#pragma once

#include <map>

#include "stdlib/solver/frontier/sweep/sweep.hpp"
#include "stdlib/solver/model/processes.hpp"

namespace flowrel::frontier {

/// What a state space is made from, so that every process can make the same one.
struct SpaceRecipe {
  const Shape& shape;
  const Plan& plan;
  StateKind kind;
  bool is_backward = false;  // only for tables, along a line

  [[nodiscard]] std::unique_ptr<StateSpace> make(const Control& control) const;
};

/// Leads a sweep that keeps no edges. A step that is worth the messages is taken by all processes, each of which then
/// holds the states whose hash falls to it. Any other step is taken by the first process alone.
class SharedSweep {
 public:
  /// The sweep's Control must have processes. The sweep, and what the recipe of its space refers to, must outlive this
  /// object.
  SharedSweep(Sweep& sweep, const SpaceRecipe& recipe);
  SharedSweep(const SharedSweep&) = delete;
  SharedSweep& operator=(const SharedSweep&) = delete;
  ~SharedSweep();

  /// After the last step, the first process has the whole layer. `outcomes_met` is as in AdvanceOptions, and leaves
  /// `share_met` of all the pairs of a parent and an outcome.
  SweptLevel step(std::vector<std::size_t> outcomes_met = {}, double share_met = 1);
  /// Brings all of a layer to the first process.
  void gather(int layer);

  /// Whether the last step was shared, and its layer not yet gathered.
  [[nodiscard]] bool has_spread_layer() const { return is_spread_[sweep_.steps_done() - 1]; }
  /// Lets all processes work on their parts of that layer: this one with `own`, and the others with their server's
  /// LayerWork, which reads what `write` has written.
  void work_on_layer(const std::function<void(MessageWriter&)>& write, const Team::Part& own);

 private:
  [[nodiscard]] bool is_worth_sharing(const Step& step, double share_met) const;

  Sweep& sweep_;
  SpaceRecipe recipe_;
  Processes& processes_;
  std::uint64_t number_;
  Message farewell_;  // made beforehand, since the destructor may run when memory has run out
  bool is_announced_ = false;
  std::vector<bool> is_spread_;  // for each layer
};

/// The parts of shared sweeps that a process other than the first holds.
class SweepServer {
 public:
  using LayerWork = std::function<void(MessageReader& orders, Sweep&, StateSpace&, Team&)>;

  SweepServer(Processes& processes, LayerWork layer_work, const Control& control);
  ~SweepServer();

  void serve(const Message& orders);

 private:
  struct Part;

  Processes& processes_;
  LayerWork layer_work_;
  const Control& control_;
  std::map<std::uint64_t, std::unique_ptr<Part>> parts_;
};

}  // namespace flowrel::frontier
