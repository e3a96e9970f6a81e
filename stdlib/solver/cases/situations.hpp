#pragma once

#include <deque>
#include <flowrel/cases.hpp>
#include <flowrel/question.hpp>

#include "stdlib/solver/model/flow_graph.hpp"
#include "stdlib/solver/model/random.hpp"

namespace flowrel {

/// The network's cases whose probabilities sum to 1, or one unchanged case if it has none.
std::span<const Case> cases_or_unchanged(const Network& network);
/// Whether the cases set the demands, and the measure is one that asks about those.
bool follows_demands_of_cases(const Question& question);
/// The demand of a question in one case: its own, unless the cases set the demands.
std::vector<DemandCase> demand_in(const Question& question, const Case& in);
/// A level that meets every demand, under any risks that leave a share.
Capacity level_that_is_enough(const Question& question);
/// The largest maximum flow of any case.
Capacity largest_flow_in_cases(const Network& network, const Control& control);
/// Of all but the probability, the tags and, unless asked for, the demands.
std::uint64_t hash_of_changes(const Case& in, bool with_demands);

/// A component's distribution in doubles, each within a few roundings of the true probability.
struct Odds {
  std::vector<Capacity> levels;
  std::vector<double> probabilities;
  Capacity highest = 0;  // before `fails`, so it may be impossible

  /// `fails` may be null.
  static Odds of(const Distribution& before, const Rational* fails);
  [[nodiscard]] Capacity level_at(double quantile) const;
  [[nodiscard]] Capacity draw(Random& random) const { return level_at(random.unit()); }
};

/// What is random in a case. The hours of a year mostly share one.
struct Profile {
  std::vector<const Odds*> odds;  // for each of the random components
  std::vector<double> risks;      // their probabilities
};

/// One possible case of the network with one possible case of the demand.
struct Situation {
  const Case* in;
  const DemandCase* asked;  // null if the cases set the demands
  double probability;
  std::size_t profile;
};

/// A question's situations, ready for work in doubles. A component is *random* if it is uncertain in some case, and the
/// others have a *set* level in each. The question must outlive this object.
class Situations {
 public:
  Situations(const Question& question, const Control& control);
  Situations(const Situations&) = delete;  // the profiles point into this object
  Situations& operator=(const Situations&) = delete;

  [[nodiscard]] const Question& question() const { return question_; }
  [[nodiscard]] const Network& network() const { return question_.network; }
  [[nodiscard]] const std::vector<Situation>& all() const { return all_; }
  [[nodiscard]] const std::vector<Profile>& profiles() const { return profiles_; }
  [[nodiscard]] const std::vector<std::size_t>& random_components() const { return random_; }
  /// The component's place among the random ones.
  [[nodiscard]] std::optional<std::size_t> random_place(std::size_t link) const;
  [[nodiscard]] bool can_risks_strike() const;

  /// The links whose levels a State gives. With sinks, it is the normal form, and its last links are an *outlet* for
  /// each sink, even a single one. With traffic there are just the components, and they join nothing.
  [[nodiscard]] const FlowGraph& graph() const { return graph_; }
  [[nodiscard]] std::size_t first_outlet() const { return graph_.links.size() - network().sinks().size(); }
  /// Gives every link that is not random its level, and returns the demand in whole units. The random ones are left as
  /// they are, unless `levels` was empty. With traffic the demand is 1.
  Capacity set_levels(const Situation& situation, State& levels) const;
  /// The largest of those demands. No level above it makes a difference to a flow.
  [[nodiscard]] Capacity largest_demand() const { return largest_demand_; }
  [[nodiscard]] bool are_demands_whole() const;

  /// Draws a situation by its probability.
  [[nodiscard]] std::size_t draw_situation(Random& random) const;
  /// Draws the random components' own levels, before any risk.
  void draw_levels(const Situation& situation, Random& random, State& levels) const;
  void draw_strikes(const Situation& situation, Random& random, std::vector<bool>& strikes) const;
  void apply_strikes(const std::vector<bool>& strikes, State& levels) const;

 private:
  void find_random_components();
  void make_graph();
  [[nodiscard]] Case random_part(const Case& in) const;
  Profile profile_of(const Case& in);

  const Question& question_;
  std::vector<Situation> all_;
  std::vector<double> running_total_;
  std::vector<Profile> profiles_;
  std::deque<Odds> odds_;  // the first are those of the unchanged random components
  std::vector<std::size_t> random_;
  std::vector<std::optional<std::size_t>> random_places_;
  FlowGraph graph_;
  std::vector<std::pair<std::size_t, Capacity>> unchanged_levels_;  // of the links that are not random
  Capacity largest_demand_ = 0;
};

/// The same network with no risks, and with a case for each outcome of the risks and of the `settled` components in
/// each of its cases. Nothing if that makes more than `most` cases.
std::optional<Network> with_outcomes_as_cases(const Network& network, const std::vector<std::size_t>& settled,
                                              std::size_t most, const Control& control);

}  // namespace flowrel
