#include "stdlib/solver/criteria/flow.hpp"

#include <flowrel/errors.hpp>
#include <flowrel/points.hpp>

#include "stdlib/solver/criteria/cut_finder.hpp"

namespace flowrel {
namespace {

/// Moves one flow from state to state.
class FlowJudge final : public Judge {
 public:
  FlowJudge(const FlowGraph& graph, const Control& control)
      : cuts_(graph), checkpoint_(control, cuts_.edges().searches_per_check()), flow_(graph, control) {}

  bool succeeds(const State& levels, Capacity demand) override {
    checkpoint_();
    if (move_flow_to(levels)) is_maximum_ = false;
    if (!is_maximum_ && flow_.value() < demand) is_maximum_ = flow_.augment(demand) < demand;
    return flow_.value() >= demand;
  }

  // First what every state of the box offers, since flow there splits nothing.
  bool succeeds_in_box(const State& low, const State& high, Capacity demand) override {
    flow_.restart(low);
    if (flow_.augment(demand) < demand) {
      for (std::size_t link = 0; link < high.size(); ++link) flow_.set_level(link, high[link]);
    }
    is_maximum_ = flow_.augment(demand) < demand;
    return !is_maximum_;
  }

  [[nodiscard]] Capacity carried() const override { return flow_.value(); }

  void used(State& levels) override {
    for (std::size_t link = 0; link < levels.size(); ++link) levels[link] = flow_.usage(link);
  }

  std::optional<Inequality> broken() override {
    flow_.source_side(side_);
    return cuts_.cut_between(side_, cuts_.edges().sink());
  }

  [[nodiscard]] bool can_go_back() const override { return true; }

  void remember() override {
    remembered_ = flow_.snapshot();
    was_maximum_ = is_maximum_;
  }

  void go_back() override {
    flow_.restore(remembered_);
    is_maximum_ = was_maximum_;
  }

 private:
  /// True if there may now be room for more flow.
  bool move_flow_to(const State& levels) {
    // Each link that loses flow costs a search or three, so past a few it is quicker to begin again.
    constexpr int kMostReroutes = 3;
    int reroutes = 0;
    bool raised = false;
    lowered_.clear();
    for (std::size_t link = 0; link < levels.size(); ++link) {
      if (levels[link] == flow_.level(link)) continue;
      if (levels[link] > flow_.level(link)) {
        flow_.set_level(link, levels[link]);
        raised = true;
        continue;
      }
      if (flow_.usage(link) > levels[link] && ++reroutes > kMostReroutes) {
        flow_.restart(levels);
        return true;
      }
      lowered_.push_back(link);
    }
    for (const std::size_t link : lowered_) flow_.set_level(link, levels[link]);
    return raised || reroutes > 0;
  }

  CutFinder cuts_;
  PeriodicCheck checkpoint_;
  Flow flow_;
  bool is_maximum_ = false;
  Flow::Snapshot remembered_;
  bool was_maximum_ = false;
  std::vector<std::size_t> lowered_;
  VertexSet side_;
};

}  // namespace

std::unique_ptr<Judge> FlowCriterion::judge(const Network& /*network*/, const FlowGraph& graph,
                                            const Control& control) const {
  return std::make_unique<FlowJudge>(graph, control);
}

std::vector<State> FlowCriterion::least_successes(const Network& network, Capacity demand, std::uint64_t most,
                                                  Control& control) const {
  const PointList points = d_mps({network, demand, budget()}, PathMethod::kAuto, control);
  if (points.size() > most) throw LimitError("the d-MPs are too many");
  return points.to_vector(control);
}

const Criterion& plain_flow() {
  static const FlowCriterion flow;
  return flow;
}

}  // namespace flowrel
