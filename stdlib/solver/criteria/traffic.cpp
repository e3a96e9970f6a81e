#include <algorithm>
#include <cassert>
#include <list>
#include <mutex>

#include "stdlib/solver/criteria/criterion.hpp"
#include "stdlib/solver/traffic/carrier.hpp"

namespace flowrel {
namespace {

class TrafficJudge final : public Judge {
 public:
  TrafficJudge(std::shared_ptr<traffic::Carriers> carriers, const std::vector<Rational>& factors,
               const Control& control)
      : carriers_(std::move(carriers)), factors_(factors), control_(control), of_factor_(factors.size()) {}

  bool succeeds(const State& levels, Capacity demand) override { return carrier_for(demand).fits(levels); }
  Rational shortfall(const State& levels, Capacity demand) override { return carrier_for(demand).shortfall(levels); }
  void used(State& levels) override { last_->used(levels); }

  // A demand is only a factor's place, so no one inequality serves several.
  std::optional<Inequality> broken() override {
    const traffic::LengthBound* bound = last_->broken();
    if (bound == nullptr || factors_.size() > 1) return std::nullopt;
    Inequality inequality{.offset = bound->needed};
    for (std::size_t link = 0; link < bound->weights.size(); ++link) {
      if (bound->weights[link] > 0) inequality.terms.push_back({link, bound->weights[link]});
    }
    return inequality;
  }

 private:
  traffic::Carrier& carrier_for(Capacity demand) {
    std::unique_ptr<traffic::Carrier>& carrier = of_factor_.at(demand - 1);
    if (!carrier) carrier = carriers_->at(factors_[demand - 1], control_);
    return *(last_ = carrier.get());
  }

  std::shared_ptr<traffic::Carriers> carriers_;
  const std::vector<Rational>& factors_;
  const Control& control_;
  std::vector<std::unique_ptr<traffic::Carrier>> of_factor_;
  traffic::Carrier* last_ = nullptr;
};

/// A factor may be any fraction, so its whole demand is its place among the question's factors, from 1 up.
class AllTraffic final : public Criterion {
 public:
  explicit AllTraffic(const Question& question)
      : Criterion({.is_monotone = question.network.traffic()->routing == Routing::kFree, .is_traffic = true}) {
    for (const DemandCase& demand : question.demand) factors_.push_back(demand.amount);
    if (factors_.empty()) factors_.emplace_back(1);
    std::sort(factors_.begin(), factors_.end());
    factors_.erase(std::unique(factors_.begin(), factors_.end()), factors_.end());
  }

  [[nodiscard]] Capacity whole_demand(const Rational& amount) const override {
    const auto place = std::lower_bound(factors_.begin(), factors_.end(), amount);
    assert(place != factors_.end() && *place == amount);
    return 1 + (place - factors_.begin());
  }
  [[nodiscard]] Rational amount_of(Capacity demand) const override { return factors_.at(demand - 1); }

  [[nodiscard]] std::unique_ptr<Judge> judge(const Network& network, const FlowGraph& /*graph*/,
                                             const Control& control) const override {
    constexpr std::size_t kMostVariants = 4;
    const std::lock_guard lock(mutex_);
    const auto known =
        std::find_if(variants_.begin(), variants_.end(), [&](const auto& each) { return each->serves(network); });
    if (known == variants_.end()) {
      variants_.push_front(std::make_shared<traffic::Carriers>(network));
    } else {
      variants_.splice(variants_.begin(), variants_, known);
    }
    if (variants_.size() > kMostVariants) variants_.pop_back();
    return std::make_unique<TrafficJudge>(variants_.front(), factors_, control);
  }

  // Measured on backbones, where the states that need rerouting take most of the time.
  [[nodiscard]] double work_of_box(std::size_t links) const override {
    const auto size = static_cast<double>(links + 8);
    return (traits().is_monotone ? 2e-9 : 1e-8) * size * size + 1e-6;
  }

 private:
  std::vector<Rational> factors_;
  mutable std::mutex mutex_;
  /// The judges of one network share what they find. The latest network comes first.
  mutable std::list<std::shared_ptr<traffic::Carriers>> variants_;
};

}  // namespace

std::unique_ptr<const Criterion> all_traffic(const Question& question) {
  return std::make_unique<AllTraffic>(question);
}

}  // namespace flowrel
