#include "stdlib/solver/service/dispatcher.hpp"

#include <flowrel/traffic.hpp>
#include <numeric>

#include "stdlib/solver/flow/serving_order.hpp"
#include "stdlib/solver/service/sink_shares.hpp"
#include "stdlib/solver/structure/digraph.hpp"

namespace flowrel {
namespace {

class SinkDispatcher final : public Dispatcher {
 public:
  SinkDispatcher(const Situations& situations, const Control& control)
      : graph_(situations.graph()),
        first_outlet_(situations.first_outlet()),
        is_fair_(situations.question().measure == Measure::kService && situations.question().sharing == Sharing::kFair),
        order_(serving_order(situations.network(), situations.question().priority)),
        edges_(graph_),
        sink_shares_(graph_, order_.size(), control),
        flow_(graph_, control) {}

  const Shares& share_out(const Situation& situation, const State& levels) override {
    shares_.lacks = is_fair_ ? sink_shares_.fairly(levels) : sink_shares_.in_order(levels, order_);
    shares_.used = sink_shares_.used();
    if (order_.size() == 1 && situation.asked != nullptr && !shares_.lacks.front().is_zero())
      shares_.lacks.front() -= levels.back() - situation.asked->amount;
    find_connections(levels);
    return shares_;
  }

  double shortfall(const Situation& situation, const State& levels) override {
    const auto outlets = levels.begin() + static_cast<std::ptrdiff_t>(first_outlet_);
    if (situation.asked == nullptr) {
      whole_demand_ = std::accumulate(outlets, levels.end(), Capacity{0});
      rounding_ = 0;
    } else if (situation.asked != asked_) {
      asked_ = situation.asked;
      whole_demand_ = asked_->amount.ceil().to_int64().value_or(kMaxCapacity);
      rounding_ = (whole_demand_ - asked_->amount).to_double();
    }
    flow_.restart(levels);
    is_surveyed_ = false;
    return lack_after_augmenting();
  }

  double shortfall_with(std::size_t component, Capacity level) override {
    if (!std::exchange(is_surveyed_, true)) {
      surveyed_ = flow_.snapshot();
      flow_.source_side(near_);
      flow_.sink_side(far_);
    }
    const bool can_matter = level > flow_.level(component)
                                ? flow_.value() < whole_demand_ && flow_.joins(component, near_, far_)
                                : flow_.usage(component) > level;
    if (!can_matter) return lack_now();
    flow_.set_level(component, level);
    const double lack = lack_after_augmenting();
    flow_.restore(surveyed_);
    return lack;
  }

 private:
  [[nodiscard]] double lack_now() const {
    return flow_.value() >= whole_demand_ ? 0 : static_cast<double>(whole_demand_ - flow_.value()) - rounding_;
  }
  double lack_after_augmenting() {
    flow_.augment(whole_demand_);
    return lack_now();
  }

  /// A sink that gets nothing may still be connected, and the witness then needs a path to it.
  void find_connections(const State& levels) {
    reached_by_.assign(graph_.vertex_count, nullptr);
    queue_.assign(1, graph_.source);
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      for (const Edge& edge : edges_.out(queue_[next])) {
        if (levels[edge.link] == 0 || edge.head == graph_.source || reached_by_[edge.head] != nullptr) continue;
        reached_by_[edge.head] = &edge;
        queue_.push_back(edge.head);
      }
    }
    shares_.is_connected.clear();
    for (std::size_t sink = 0; sink < order_.size(); ++sink) {
      const Edge* edge = reached_by_[graph_.links[first_outlet_ + sink].tail];
      shares_.is_connected.push_back(edge != nullptr);
      if (shares_.lacks[sink] <= levels[first_outlet_ + sink] - 1) continue;
      for (; edge != nullptr; edge = reached_by_[edge->tail]) {
        if (edge->link < shares_.used.size())
          shares_.used[edge->link] = std::max<Capacity>(shares_.used[edge->link], 1);
      }
    }
  }

  const FlowGraph& graph_;
  std::size_t first_outlet_;
  bool is_fair_;
  std::vector<std::size_t> order_;
  Digraph edges_;
  SinkShares sink_shares_;
  Flow flow_;
  VertexSet near_;
  VertexSet far_;

  Shares shares_;
  std::vector<const Edge*> reached_by_;
  std::vector<NodeId> queue_;

  const DemandCase* asked_ = nullptr;
  Capacity whole_demand_ = 0;
  double rounding_ = 0;  // how far the demand was rounded up
  bool is_surveyed_ = false;
  Flow::Snapshot surveyed_;
};

}  // namespace

std::unique_ptr<Dispatcher> Dispatcher::of(const Situations& situations, const Control& control) {
  if (situations.network().traffic()) return dispatcher_of_traffic(situations, control);
  return std::make_unique<SinkDispatcher>(situations, control);
}

std::vector<Rational> demands_of_customers(const Situations& situations, const Situation& situation) {
  const Network& network = situations.network();
  if (network.traffic()) {
    const Rational factor =
        (situation.asked != nullptr ? situation.asked->amount : situation.in->factor.value_or(1)) / network.unit();
    std::vector<Rational> demands;
    for (const TrafficLine& line : network.traffic()->lines) {
      const Rational* own = find_change(situation.in->demands, demands.size());
      demands.push_back((own != nullptr ? *own : line.demand) * factor);
    }
    return demands;
  }
  if (network.sinks().size() == 1 && situation.asked != nullptr) return {situation.asked->amount};
  State levels;
  situations.set_levels(situation, levels);
  return {levels.begin() + static_cast<std::ptrdiff_t>(situations.first_outlet()), levels.end()};
}

}  // namespace flowrel
