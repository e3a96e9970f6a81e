// Greedy choices and exchanges, by a guide.

#include <algorithm>

#include "stdlib/solver/queries/upgrade_guide.hpp"

namespace flowrel {
namespace {

class Proposals {
 public:
  Proposals(UpgradeGuide& guide, const std::vector<UpgradeOption>& options, const UpgradeTrials& trials,
            const std::optional<Rational>& budget, const std::function<void(const OptionSet&)>& propose)
      : guide_(guide), options_(options), trials_(trials), budget_(budget), propose_(propose) {}

  void run() {
    best_ = {{}, guide_.read({})};
    const std::vector<double> alone = best_.reading.gains;
    fill(best_, std::nullopt);
    if (!budget_) return;
    exchange();
    if (fill(thinned(alone), std::nullopt)) exchange();
    // One dear option may be worth more than many cheap ones.
    std::optional<std::size_t> largest;
    for (std::size_t i = 0; i < options_.size(); ++i) {
      if (can_add({}, i) && (!largest || alone[i] > alone[*largest])) largest = i;
    }
    if (largest && fill({{*largest}, guide_.read({*largest})}, std::nullopt)) exchange();
  }

 private:
  struct Candidate {
    OptionSet chosen;
    UpgradeGuide::Reading reading;
  };

  [[nodiscard]] bool can_add(const OptionSet& chosen, std::size_t option) const {
    return std::none_of(chosen.begin(), chosen.end(),
                        [&](std::size_t own) { return trials_.subject_of(own) == trials_.subject_of(option); }) &&
           (!budget_ || trials_.price_of(chosen) + price_of_option(options_[option]) <= *budget_);
  }
  [[nodiscard]] double worth(const std::vector<double>& gains, std::size_t option) const {
    return gains[option] / std::max(price_of_option(options_[option]).to_double(), 1e-100);
  }

  /// Adds what gains most for its price, for as long as anything does. Returns whether that gave a new best.
  bool fill(Candidate now, std::optional<std::size_t> barred) {
    for (bool has_won = false;;) {
      if (now.reading.loss < best_.reading.loss * (1 - 1e-9)) {
        best_ = now;
        propose_(now.chosen);
        has_won = true;
      }
      std::optional<std::size_t> next;
      for (std::size_t i = 0; i < options_.size(); ++i) {
        if (i == barred || now.reading.gains[i] <= 1e-12 * now.reading.loss || !can_add(now.chosen, i)) continue;
        if (!next || worth(now.reading.gains, i) > worth(now.reading.gains, *next)) next = i;
      }
      if (!next) return has_won;
      now.chosen.push_back(*next);
      now.reading = guide_.read(now.chosen);
    }
  }

  /// Drops each option in turn, and spends its price otherwise, until no such exchange gains.
  void exchange() {
    for (std::size_t tried = 0, place = 0; tried < best_.chosen.size(); ++tried, ++place) {
      OptionSet rest = best_.chosen;
      const std::size_t dropped = rest[place % rest.size()];
      std::erase(rest, dropped);
      if (fill({rest, guide_.read(rest)}, dropped)) tried = 0;
    }
  }

  /// Starts with an option for every subject, and drops those that are missed least. That finds options that help only
  /// together.
  Candidate thinned(const std::vector<double>& alone) {
    std::map<std::size_t, std::size_t> of_subjects;
    for (std::size_t i = 0; i < options_.size(); ++i) {
      if (!can_add({}, i)) continue;
      std::size_t& own = of_subjects.try_emplace(trials_.subject_of(i), i).first->second;
      if (worth(alone, i) > worth(alone, own)) own = i;
    }
    Candidate now;
    for (const auto& [subject, option] : of_subjects) now.chosen.push_back(option);
    for (now.reading = guide_.read(now.chosen); trials_.price_of(now.chosen) > budget_;
         now.reading = guide_.read(now.chosen)) {
      std::stable_sort(now.chosen.begin(), now.chosen.end(), [&](std::size_t a, std::size_t b) {
        return worth(now.reading.gains, a) > worth(now.reading.gains, b);
      });
      const Rational excess = trials_.price_of(now.chosen) - budget_.value_or(0);
      for (Rational dropped; 4 * dropped < excess; now.chosen.pop_back())
        dropped += price_of_option(options_[now.chosen.back()]);
    }
    return now;
  }

  UpgradeGuide& guide_;
  const std::vector<UpgradeOption>& options_;
  const UpgradeTrials& trials_;
  const std::optional<Rational>& budget_;
  const std::function<void(const OptionSet&)>& propose_;
  Candidate best_;
};

}  // namespace

void propose_upgrades(UpgradeGuide& guide, const std::vector<UpgradeOption>& options, const UpgradeTrials& trials,
                      const std::optional<Rational>& budget, const std::function<void(const OptionSet&)>& propose) {
  Proposals(guide, options, trials, budget, propose).run();
}

}  // namespace flowrel
