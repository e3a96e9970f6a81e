#pragma once

#include <algorithm>
#include <flowrel/question.hpp>
#include <vector>

#include "stdlib/solver/criteria/criterion.hpp"
#include "stdlib/solver/model/random.hpp"

namespace flowrel::sampling {

/// Which of a variable's outcomes, counted from the worst.
using Rank = std::uint32_t;
inline constexpr Rank kStruck = 0;
inline constexpr Rank kSpared = 1;

/// The first index whose running total reaches `unit`.
inline std::size_t index_of(const std::vector<double>& totals, double unit) {
  const std::size_t last = totals.size() - 1;
  if (last == 0 || unit > totals[last - 1]) return last;
  return std::lower_bound(totals.begin(), totals.end(), unit) - totals.begin();
}

/// One of the independent random inputs: a component's own level, or whether a risk strikes.
struct Variable {
  struct Hit {
    std::size_t risk = 0;        // a variable
    std::vector<Capacity> left;  // of each own level
  };

  std::size_t input = 0;  // the component, which is also its link; risks count on after the components
  std::vector<double> probability{};
  std::vector<double> at_most{};       // the running total; the last is 1
  std::vector<Capacity> levels{};      // none for a risk
  std::vector<Hit> hits{};             // on a component
  std::vector<std::size_t> targets{};  // the variables that a risk hits

  [[nodiscard]] bool is_risk() const { return levels.empty(); }
  [[nodiscard]] Rank top() const { return static_cast<Rank>(probability.size() - 1); }
  // Only a risk that is sure to strike, or sure not to, has an impossible outcome.
  [[nodiscard]] Rank worst_possible() const { return probability.front() > 0 ? 0 : 1; }
  [[nodiscard]] Rank best_possible() const { return probability.back() > 0 ? top() : top() - 1; }
  [[nodiscard]] Rank draw(Random& random) const { return static_cast<Rank>(index_of(at_most, random.unit())); }
};

/// One case of the demand.
struct Load {
  Capacity demand = 0;
  double rounding = 0;  // how far `demand` was rounded up
  double probability = 0;
  std::vector<Capacity> outlets{};  // what each sink takes; empty if there is only one
};

/// One outcome of everything that is random.
struct Sample {
  std::vector<Rank> ranks;  // of each variable
  std::size_t load = 0;
  State levels;  // of each link, under the risks that strike; it follows from the other two
};

/// A question, ready to be sampled. It refers to the question, which must outlive it.
struct Model {
  static constexpr std::size_t kCertain = ~std::size_t{0};

  /// `cases` takes the place of the question's demand. It is in decreasing order, and has no impossible case.
  Model(const Question& asked, const std::vector<DemandCase>& cases);

  [[nodiscard]] Sample sample_of(std::vector<Rank> ranks, std::size_t load) const;
  [[nodiscard]] Sample worst_sample() const;
  [[nodiscard]] Sample best_sample() const;
  /// Draws all of it afresh, from the true distribution.
  void draw(Random& random, Sample& sample) const;
  /// Sets the levels that follow from the ranks and the load.
  void update_levels(Sample& sample) const;
  void set_rank(Sample& sample, std::size_t variable, Rank rank) const;
  void set_load(Sample& sample, std::size_t load) const;
  [[nodiscard]] const Criterion::Traits& traits() const { return criterion->traits(); }
  [[nodiscard]] std::size_t first_outlet() const { return graph.links.size() - loads.front().outlets.size(); }

  const Question& question;
  std::shared_ptr<const Criterion> criterion;
  Capacity cap;  // no level above it makes a difference, so none is
  /// These are conditional on the cases given, so their probabilities sum to 1.
  std::vector<Load> loads;
  std::vector<double> load_totals;
  FlowGraph graph;
  std::vector<Variable> variables;       // the components', in order, and then the risks'
  std::vector<std::size_t> variable_of;  // for each link, or kCertain
  bool has_risks = false;
};

}  // namespace flowrel::sampling
