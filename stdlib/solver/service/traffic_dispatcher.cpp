#include <flowrel/errors.hpp>
#include <flowrel/traffic.hpp>
#include <numeric>

#include "stdlib/solver/service/dispatcher.hpp"
#include "stdlib/solver/traffic/deliveries.hpp"

namespace flowrel {
namespace {

class TrafficDispatcher final : public Dispatcher {
 public:
  TrafficDispatcher(const Situations& situations, const Control& control)
      : situations_(situations), control_(control) {}

  const Shares& share_out(const Situation& situation, const State& levels) override {
    enter(situation);
    traffic::Delivery delivery = deliveries_->of(levels, factor(), situations_.question().sharing);
    shares_ = {demands_, std::move(delivery.is_connected), std::move(delivery.used)};
    for (std::size_t line = 0; line < demands_.size(); ++line) shares_.lacks[line] -= delivery.amounts[line];
    return shares_;
  }

  double shortfall(const Situation& situation, const State& levels) override {
    enter(situation);
    levels_ = levels;
    return lack_in(levels_);
  }

  double shortfall_with(std::size_t component, Capacity level) override {
    State levels = levels_;
    levels[component] = level;
    return lack_in(levels);
  }

 private:
  [[nodiscard]] Rational factor() const {
    return situation_->asked != nullptr ? situation_->asked->amount : situation_->in->factor.value_or(1);
  }

  void enter(const Situation& situation) {
    if (situation_ == &situation) return;
    const auto changes_amounts = [](const Case& in) { return !in.demands.empty() || !in.capacities.empty(); };
    if (situation_ == nullptr || changes_amounts(*situation_->in) || changes_amounts(*situation.in)) {
      deliveries_.reset();
      // What a case lets fail is still there in the cases that follow.
      given_ =
          network_in(situations_.network(), {.capacities = situation.in->capacities, .demands = situation.in->demands});
      deliveries_ = std::make_unique<traffic::Deliveries>(given_, control_);
    }
    situation_ = &situation;
    demands_ = demands_of_customers(situations_, situation);
    total_ = std::accumulate(demands_.begin(), demands_.end(), Rational());
  }

  double lack_in(const State& levels) { return (total_ - deliveries_->most_carried(levels, factor())).to_double(); }

  const Situations& situations_;
  const Control& control_;
  const Situation* situation_ = nullptr;
  Network given_;
  std::unique_ptr<traffic::Deliveries> deliveries_;
  std::vector<Rational> demands_;
  Rational total_;
  Shares shares_;
  State levels_;
};

}  // namespace

void refuse_signed_shortfall_importance(const Question& question) {
  const std::shared_ptr<const Traffic>& traffic = question.network.traffic();
  if (question.measure != Measure::kShortfallImportance || !traffic || traffic->routing == Routing::kFree) return;
  throw InputError("on shortest paths a failure can help, so shortfall_importance can only be solved exactly",
                   R"(importance can be bounded and estimated, and so can with(g, routing: "free"))");
}

std::unique_ptr<Dispatcher> dispatcher_of_traffic(const Situations& situations, const Control& control) {
  return std::make_unique<TrafficDispatcher>(situations, control);
}

}  // namespace flowrel
