#include "stdlib/solver/queries/upgrade_guide.hpp"

#include <numeric>

#include "stdlib/solver/cases/short_draws.hpp"
#include "stdlib/solver/queries/answer_bounds.hpp"
#include "stdlib/solver/service/connections.hpp"
#include "stdlib/solver/service/dispatcher.hpp"

namespace flowrel {
namespace {

/// The network with each new arc as a component that carries nothing, which its option then upgrades.
struct OptionsAsComponents {
  OptionsAsComponents(const Question& asked, const std::vector<UpgradeOption>& options)
      : network(asked.network), question(asked.on(network)) {
    for (const UpgradeOption& option : options) {
      if (const auto* added = std::get_if<NewArc>(&option)) {
        Arc arc = added->arc;
        arc.name = unused_name(network);
        arc.capacity = 0;
        upgrades.emplace_back(Upgrade{network.add_arc(std::move(arc)), added->arc.capacity});
      } else {
        upgrades.push_back(std::holds_alternative<Upgrade>(option) ? std::optional(std::get<Upgrade>(option))
                                                                   : std::nullopt);
      }
    }
  }

  /// As a case of its own, with no other change.
  [[nodiscard]] Case upgraded(const Upgrade& upgrade, const Case& in) const {
    Case own{.capacities = {{upgrade.component, upgrade.keeps_capacity
                                                    ? capacity_before_fails(network, in, upgrade.component)
                                                    : upgrade.capacity}}};
    if (const Rational* fails = find_change(in.fails, upgrade.component))
      own.fails = {{upgrade.component, *fails * upgrade.fails_factor}};
    return own;
  }

  Network network;
  Question question;
  std::vector<std::optional<Upgrade>> upgrades;  // nothing for a risk's option
};

std::vector<bool> rivals_of(const OptionSet& chosen, std::size_t options, const UpgradeTrials& trials) {
  std::vector<bool> is_rival(options, false);
  for (const std::size_t own : chosen) {
    for (std::size_t i = 0; i < options; ++i)
      is_rival[i] = is_rival[i] || (i != own && trials.subject_of(i) == trials.subject_of(own));
  }
  return is_rival;
}

class LaneGuide final : public ConnectionGuide {
 public:
  LaneGuide(const Question& question, const std::vector<UpgradeOption>& options, const UpgradeTrials& trials,
            Control& control)
      : all_(question, options), trials_(trials), control_(control) {
    constexpr std::size_t kMostStatesOfAllCases = 20'000'000;  // a pass then takes under a second
    const std::span<const Case> cases = cases_or_unchanged(all_.network);
    std::vector<std::size_t> changing;
    Network at_best = all_.network;
    is_whole_loss_ = only_connection_matters(all_.question);
    for (const std::optional<Upgrade>& upgrade : all_.upgrades) {
      changing.push_back(upgrade.value().component);
      if (upgrade->keeps_capacity || !is_whole_loss_) continue;
      at_best.set_capacity(upgrade->component, upgrade->capacity);
      is_whole_loss_ = only_connection_matters(all_.question.on(at_best));
      at_best.set_capacity(upgrade->component, 0);
    }
    connections_.emplace(all_.network, nodes_of_sinks(all_.network),
                         kMostStatesOfAllCases / std::max(cases.size(), CaseLanes::kCount), control, changing);
    for (std::size_t first = 0; has_diagram() && first < cases.size(); first += CaseLanes::kCount)
      add_batch(cases.subspan(first, std::min(CaseLanes::kCount, cases.size() - first)));
  }

  [[nodiscard]] bool has_diagram() const { return connections_->diagram() != nullptr; }
  [[nodiscard]] bool is_whole_loss() const override { return is_whole_loss_; }

  Enclosure loss(const UpgradeTrial& trial) override {
    double sum = 0;
    for (const Batch& batch : batches_) {
      for (const double own : pass(batch, trial, false).mean.of) sum += own;
    }
    return enclosure_of_doubles(sum, sum, CaseLanes::kRounding);
  }

  Reading read(const OptionSet& chosen) override {
    Reading reading{0, std::vector<double>(all_.upgrades.size(), 0)};
    const std::vector<bool> is_rival = rivals_of(chosen, all_.upgrades.size(), trials_);
    for (const Batch& batch : batches_) {
      const ConnectionLoss<CaseLanes> loss = pass(batch, {chosen}, true);
      for (std::size_t lane = 0; lane < CaseLanes::kCount; ++lane) {
        reading.loss += loss.mean.of[lane];
        for (std::size_t i = 0; i < is_rival.size(); ++i) {
          const double fewer_down = batch.odds[component_of(i)][0].of[lane] - batch.upgraded[i][0].of[lane];
          if (!is_rival[i]) reading.gains[i] += fewer_down * loss.birnbaum[component_of(i)].of[lane];
        }
      }
    }
    return reading;
  }

 private:
  struct Batch {
    LaneOdds odds;
    LaneOdds upgraded;               // for each option
    std::vector<CaseLanes> amounts;  // times the cases' probabilities
  };

  [[nodiscard]] std::size_t component_of(std::size_t option) const { return all_.upgrades[option].value().component; }

  void add_batch(std::span<const Case> cases) {
    Batch& batch = batches_.emplace_back(Batch{connections_->odds_of(cases), LaneOdds(all_.upgrades.size()),
                                               std::vector<CaseLanes>(all_.network.sinks().size())});
    for (std::size_t lane = 0; lane < cases.size(); ++lane) {
      const std::vector<Rational> amounts = mean_demands(all_.question, cases[lane]);
      for (std::size_t i = 0; i < amounts.size(); ++i)
        batch.amounts[i].of[lane] = (amounts[i] * cases[lane].probability).to_double();
      for (std::size_t i = 0; i < all_.upgrades.size(); ++i) {
        const Rational down =
            capacity_in(all_.network, all_.upgraded(all_.upgrades[i].value(), cases[lane]), component_of(i)).at_most(0);
        batch.upgraded[i][0].of[lane] = down.to_double();
        batch.upgraded[i][1].of[lane] = (1 - down).to_double();
      }
    }
  }

  ConnectionLoss<CaseLanes> pass(const Batch& batch, const UpgradeTrial& trial, bool wants_birnbaum) {
    control_.check();
    LaneOdds odds = batch.odds;
    for (const std::size_t option : trial.chosen) odds[component_of(option)] = batch.upgraded[option];
    for (const std::size_t option : trial.open) {
      std::array<CaseLanes, 2>& own = odds[component_of(option)];
      for (std::size_t lane = 0; lane < CaseLanes::kCount; ++lane) {
        own[0].of[lane] = std::min(own[0].of[lane], batch.upgraded[option][0].of[lane]);
        own[1].of[lane] = std::max(own[1].of[lane], batch.upgraded[option][1].of[lane]);
      }
    }
    return connection_loss(*connections_->diagram(), odds, batch.amounts, wants_birnbaum, control_);
  }

  OptionsAsComponents all_;
  const UpgradeTrials& trials_;
  const Control& control_;
  bool is_whole_loss_ = false;
  std::optional<Connections> connections_;
  std::vector<Batch> batches_;
};

class SampleGuide final : public UpgradeGuide {
 public:
  SampleGuide(const Question& question, const std::vector<UpgradeOption>& options, const UpgradeTrials& trials,
              double seconds, const Control& control)
      : all_(question, options),
        options_(options),
        trials_(trials),
        control_(control),
        situations_(all_.question, control),
        dispatcher_(Dispatcher::of(situations_, control)) {
    constexpr std::size_t kEnoughFailures = 20'000;
    constexpr std::size_t kMostDraws = 500'000;
    constexpr double kFrequentFailure = 0.1;  // from here up, plain samples meet enough failures
    std::optional<Cuts> cuts;
    if (!all_.network.traffic()) cuts.emplace(situations_, control);
    auto draws = cuts ? ShortDraws::of(situations_, *cuts, ShortDraws::Emphasis::kProbability, control) : nullptr;
    if (draws && (draws->total() > kFrequentFailure || draws->total() == 0 || situations_.can_risks_strike()))
      draws.reset();
    const auto end = Control::Clock::now() + std::chrono::duration<double>(seconds);
    for (std::size_t drawn = 0; drawn < kMostDraws && failures_.size() < kEnoughFailures && Control::Clock::now() < end;
         ++drawn) {
      Failure failure;
      const std::size_t index = draws ? draws->draw(random_, failure.own) : situations_.draw_situation(random_);
      failure.situation = &situations_.all()[index];
      if (draws) {
        failure.weight = 1 / std::max(draws->emphasis_of(index, failure.own), 1.0);
      } else {
        situations_.set_levels(*failure.situation, failure.own);
        situations_.draw_levels(*failure.situation, random_, failure.own);
      }
      situations_.draw_strikes(*failure.situation, random_, failure.strikes);
      if (loss_in(failure, failure.own, failure.strikes) == 0) continue;
      find_changes(failure);
      failures_.push_back(std::move(failure));
      if (failures_.size() % 256 == 0) control.check();
    }
  }

  Reading read(const OptionSet& chosen) override {
    Reading reading{0, std::vector<double>(options_.size(), 0)};
    const std::vector<bool> is_rival = rivals_of(chosen, options_.size(), trials_);
    std::vector<bool> is_chosen(options_.size(), false);
    for (const std::size_t option : chosen) is_chosen[option] = true;
    PeriodicCheck checkpoint(control_, 64);
    for (const Failure& failure : failures_) {
      checkpoint();
      State own = failure.own;
      std::vector<bool> strikes = failure.strikes;
      for (const auto& [option, level] : failure.changes) {
        if (is_chosen[option]) set(option, level, own, strikes);
      }
      const double loss = loss_in(failure, own, strikes);
      reading.loss += loss;
      const bool has_risks = !strikes.empty();
      for (const auto& [option, level] : failure.changes) {
        if (is_rival[option] || (loss == 0 && !is_chosen[option])) continue;
        const Capacity other = is_chosen[option] ? level_as_it_is(failure, option) : level;
        double other_loss = 0;
        if (has_risks) {
          set(option, other, own, strikes);
          other_loss = loss_in(failure, own, strikes);
          set(option, is_chosen[option] ? level : level_as_it_is(failure, option), own, strikes);
        } else {
          other_loss = loss_of(failure, dispatcher_->shortfall_with(all_.upgrades[option].value().component, other));
        }
        reading.gains[option] += is_chosen[option] ? other_loss - loss : loss - other_loss;
      }
    }
    return reading;
  }

 private:
  struct Failure {
    const Situation* situation = nullptr;
    double weight = 1;
    State own;
    std::vector<bool> strikes;
    Changes<Capacity> changes;  // by option: the other level that it gives. A risk has 0 if it strikes, and 1 if not.
  };

  [[nodiscard]] std::size_t risk_of(std::size_t option) const { return std::get<RiskChange>(options_[option]).risk; }
  [[nodiscard]] Capacity level_as_it_is(const Failure& failure, std::size_t option) const {
    return all_.upgrades[option]              ? failure.own[all_.upgrades[option].value().component]
           : failure.strikes[risk_of(option)] ? 0
                                              : 1;
  }
  void set(std::size_t option, Capacity level, State& own, std::vector<bool>& strikes) const {
    if (all_.upgrades[option]) {
      own[all_.upgrades[option].value().component] = level;
    } else {
      strikes[risk_of(option)] = level == 0;
    }
  }

  // Where only failure counts, a little of the shortfall leads a greedy choice to the options that help only together.
  [[nodiscard]] double loss_of(const Failure& failure, double shortfall) const {
    constexpr double kShareOfShortfall = 0.1;
    if (shortfall == 0 || all_.question.measure == Measure::kExpectedShortfall) return failure.weight * shortfall;
    return failure.weight *
           (1 + kShareOfShortfall * std::min(shortfall / static_cast<double>(situations_.largest_demand()), 1.0));
  }
  double loss_in(const Failure& failure, State levels, const std::vector<bool>& strikes) {
    situations_.apply_strikes(strikes, levels);
    return loss_of(failure, dispatcher_->shortfall(*failure.situation, levels));
  }

  void find_changes(Failure& failure) {
    const Profile& profile = situations_.profiles()[failure.situation->profile];
    const Random quantiles = random_.branch(failures_.size());
    for (std::size_t option = 0; option < options_.size(); ++option) {
      const Capacity as_it_is = level_as_it_is(failure, option);
      double quantile = quantiles.branch(trials_.subject_of(option)).unit();
      Capacity level = 0;
      if (const std::optional<Upgrade>& upgrade = all_.upgrades[option]) {
        if (const std::optional<std::size_t> place = situations_.random_place(upgrade->component)) {
          const Odds& odds = *profile.odds[*place];
          const auto rank = std::find(odds.levels.begin(), odds.levels.end(), as_it_is) - odds.levels.begin();
          quantile = std::accumulate(odds.probabilities.begin(), odds.probabilities.begin() + rank,
                                     quantile * odds.probabilities[rank]);
        }
        level = upgraded_odds(option, *failure.situation->in).level_at(quantile);
      } else {
        const double strikes = profile.risks[risk_of(option)];
        quantile = as_it_is == 0 ? quantile * strikes : strikes + quantile * (1 - strikes);
        level = quantile <= std::get<RiskChange>(options_[option]).probability.to_double() ? 0 : 1;
      }
      if (level != as_it_is) failure.changes.emplace_back(option, level);
    }
  }

  const Odds& upgraded_odds(std::size_t option, const Case& in) {
    const auto [place, is_new] = upgraded_odds_.try_emplace({&in, option});
    if (is_new) {
      const Case own = all_.upgraded(all_.upgrades[option].value(), in);
      place->second = Odds::of(own.capacities.front().second, own.fails.empty() ? nullptr : &own.fails.front().second);
    }
    return place->second;
  }

  OptionsAsComponents all_;
  const std::vector<UpgradeOption>& options_;
  const UpgradeTrials& trials_;
  const Control& control_;
  Situations situations_;
  std::unique_ptr<Dispatcher> dispatcher_;
  Random random_{1};
  std::vector<Failure> failures_;
  std::map<std::pair<const Case*, std::size_t>, Odds> upgraded_odds_;
};

}  // namespace

std::unique_ptr<ConnectionGuide> ConnectionGuide::of(const Question& question,
                                                     const std::vector<UpgradeOption>& options,
                                                     const UpgradeTrials& trials, Control& control) {
  if (question.measure != Measure::kExpectedShortfall || !question.network.risks().empty() ||
      !has_demand_for_each_sink(question))
    return nullptr;
  auto guide = std::make_unique<LaneGuide>(question, options, trials, control);
  return guide->has_diagram() ? std::move(guide) : nullptr;
}

std::unique_ptr<UpgradeGuide> sample_guide(const Question& question, const std::vector<UpgradeOption>& options,
                                           const UpgradeTrials& trials, double seconds, const Control& control) {
  if (question.event || (question.measure != Measure::kReliability && question.measure != Measure::kExpectedShortfall))
    return nullptr;
  return std::make_unique<SampleGuide>(question, options, trials, seconds, control);
}

}  // namespace flowrel
