// `best_upgrades`: from its records to the solver's options, and from the plan to a network.

#include "interpreter/builtins/queries/upgrades.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <flowrel/cases.hpp>
#include <flowrel/decisions.hpp>
#include <flowrel/estimate.hpp>

#include "interpreter/builtins/queries/edits.hpp"
#include "interpreter/builtins/queries/out_of_reach.hpp"
#include "interpreter/eval/amounts.hpp"
#include "interpreter/eval/describe.hpp"
#include "stdlib/solver/model/display_names.hpp"

namespace flowrel {
namespace {

/// The options of a call, with the names by which its result lists them.
class OptionList {
 public:
  OptionList(const Network& network, const Argument& given) : original_(network), network_(network) {
    for (const Argument& item : given.items()) read(item);
    assert(network_.unit() == network.unit());
    const DisplayNames shown(network_);
    const NameValues names(network_);
    for (std::size_t i = 0; i < options_.size(); ++i) {
      if (!names_[i].string().empty()) continue;
      if (const auto* added = std::get_if<NewArc>(&options_[i])) {
        names_[i] = shown.ends(added->arc.from, added->arc.to, added->arc.direction);
      } else if (const auto* upgrade = std::get_if<Upgrade>(&options_[i])) {
        names_[i] = names.listed_component(upgrade->component);
      }
    }
  }

  /// The network as it is, but with the new nodes that the options' arcs end at.
  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] const std::vector<UpgradeOption>& options() const { return options_; }
  [[nodiscard]] const Value& name_of(std::size_t option) const { return names_[option]; }

  /// A new node that only one arc ends at carries nothing, so its name was most likely meant as an old one.
  void warn_of_dead_ends(const Call& call) const {
    std::vector<int> degree(network_.nodes().size());
    for (const UpgradeOption& option : options_) {
      if (const auto* added = std::get_if<NewArc>(&option)) {
        for (const NodeId end : {added->arc.from, added->arc.to}) ++degree[end];
      }
    }
    for (std::size_t node = original_.nodes().size(); node < degree.size(); ++node) {
      if (degree[node] > 1) continue;
      call.warn(fmt::format("the node '{}' is new and only one option ends at it, so it may be a typo",
                            network_.nodes()[node].name),
                "nodes(g) lists the nodes");
    }
  }

  [[nodiscard]] Network upgraded(std::vector<std::size_t> chosen) const {
    Network network = original_.with_cases(upgraded_cases(original_, options_, chosen));
    std::vector<Risk> risks = network.risks();
    // An arc without a name takes a free one, so those with names go in first.
    std::stable_partition(chosen.begin(), chosen.end(), [this](std::size_t i) {
      return std::holds_alternative<NewArc>(options_[i]) && !std::get<NewArc>(options_[i]).arc.name.empty();
    });
    for (const std::size_t i : chosen) {
      if (const auto* upgrade = std::get_if<Upgrade>(&options_[i])) {
        if (!upgrade->keeps_capacity) network.set_capacity(upgrade->component, upgrade->capacity);
      } else if (const auto* change = std::get_if<RiskChange>(&options_[i])) {
        risks[change->risk].probability = change->probability;
      } else {
        network.add_arc(read_arc(arc_records_.at(i), network));
      }
    }
    return network.with_risks(std::move(risks));
  }

 private:
  static Fields fields_of(const Argument& item) {
    const auto has = [&](const char* key) { return item.value().is_map() && item.map().find(key) != nullptr; };
    if (has("add")) {
      return {item,
              "an option",
              {"add", "price", "name"},
              R"(write it as {"add": {"from": "u", "to": "v", "capacity": updown(3, 0.99)}, "price": 10})"};
    }
    if (has("risk")) {
      return {item,
              "an option",
              {"risk", "probability", "price", "name"},
              R"(write it as {"risk": "dig", "probability": 0.001, "price": 10})"};
    }
    return {item,
            "an option",
            {"component", "capacity", "fails", "price", "name", "add", "risk"},
            R"(write it as {"component": "a1", "capacity": updown(3, 0.99), "price": 10}, or with "add" or "risk")"};
  }

  void read(const Argument& item) {
    const Fields fields = fields_of(item);
    const Rational price = fields["price"].number();
    if (price < 0) fields["price"].expected("0 or more");
    std::string name;  // if it stays empty, the constructor finds one
    if (fields.has("add")) {
      name = read_new_arc(fields["add"], price);
    } else if (fields.has("risk")) {
      const std::size_t risk = read_risk(fields["risk"], network_);
      options_.emplace_back(RiskChange{risk, fields["probability"].probability(), price});
      name = network_.risks()[risk].name;
    } else {
      options_.emplace_back(read_upgrade(fields, price));
    }
    names_.push_back(Value::name(fields.has("name") ? fields["name"].name() : name));
  }

  Upgrade read_upgrade(const Fields& fields, const Rational& price) {
    Upgrade upgrade{fields["component"].component(network_), {}, price};
    upgrade.keeps_capacity = fields.has("fails") && !fields.has("capacity");
    if (!upgrade.keeps_capacity) upgrade.capacity = admit_capacity(fields["capacity"], network_);
    if (!fields.has("fails")) return upgrade;
    const auto has_fails = [](const Case& in) { return !in.fails.empty(); };
    if (!network_.cases() || std::ranges::none_of(network_.cases()->listed(), has_fails)) {
      fields["fails"].fail(R"(an option's "fails" is a factor on that of the cases, but no case has one)",
                           R"(give the component a new "capacity", such as updown(3, 0.999))");
    }
    upgrade.fails_factor = fields["fails"].number();
    if (upgrade.fails_factor < 0 || upgrade.fails_factor > 1) fields["fails"].expected("a factor from 0 to 1");
    return upgrade;
  }

  /// Returns the arc's name, which is empty if it was given none.
  std::string read_new_arc(const Argument& record, const Rational& price) {
    Arc arc = read_arc(record, network_);
    if (record.map().find("name") == nullptr) arc.name.clear();
    if (network_.find_component(arc.name) || network_.find_risk(arc.name)) {
      record.fail(fmt::format("the name '{}' of a new arc is taken", arc.name),
                  R"(give it a name of its own, or change the old one with "component")");
    }
    if (arc.cost < 0 || arc.lead < 0) record.fail("the cost or the lead of a new arc is negative", "use 0 or more");
    arc_records_.emplace(options_.size(), record);
    options_.emplace_back(NewArc{arc, price});
    return arc.name;
  }

  const Network& original_;
  Network network_;
  std::vector<UpgradeOption> options_;
  std::vector<Value> names_;
  std::map<std::size_t, Argument> arc_records_;  // by option
};

[[noreturn]] void fail_to_reach(const Call& call, const UpgradeGoal& goal) {
  const std::string sets =
      goal.budget ? "no set of options within the budget of " + brief_text(*goal.budget) : "no set of options";
  const std::string target = brief_text(call["target"].value());
  call["target"].fail(goal.gap.is_zero() ? fmt::format("{} reaches the target of {}", sets, target)
                                         : fmt::format("{} is known to reach the target of {}, and none passes it by "
                                                       "more than the gap",
                                                       sets, target),
                      "leave out `target` to see the best that can be had");
}

/// For a plan whose bounds say little.
Value estimate_of_plan(const Question& question, const Rational& unit, Control& control) {
  constexpr std::uint64_t kSamples = 5000;
  const Estimate found = estimate(question, {.samples = kSamples}, control).front();
  Map record(Map::Style::kEstimate);
  record.add("value", found.value * unit);
  record.add("lower", found.lower * unit);
  record.add("upper", found.upper * unit);
  record.add("samples", found.samples);
  return record;
}

/// With `as_bounds` even an exact number is a record.
Value plan_number(const Enclosure& known, const Rational& unit, bool as_bounds) {
  if (known.is_exact() && !as_bounds) return known.lower * unit;
  Map interval(Map::Style::kBounds);
  interval.add("lower", known.lower * unit);
  interval.add("upper", known.upper * unit);
  return interval;
}

}  // namespace

const Network& network_for_options(const Call& call) {
  const Network& network = call["g"].network();
  Network refined = network;
  const auto admit_capacity_of = [&](const Argument& option, const Value* record) {
    const Value* capacity = record != nullptr && record->is_map() ? record->map().find("capacity") : nullptr;
    if (capacity != nullptr) admit_capacity(option.part(*capacity, "the \"capacity\" of an option"), refined);
  };
  for (const Argument& option : call["options"].items()) {
    admit_capacity_of(option, &option.value());
    if (option.value().is_map()) admit_capacity_of(option, option.map().find("add"));
  }
  check_shares_stay(call["options"], network, refined);
  return call.keep(std::move(refined));
}

Value best_upgrades_of(const Call& call, const Question& question) {
  const OptionList list(question.network, call["options"]);
  list.warn_of_dead_ends(call);
  UpgradeGoal goal{call["budget"].limit()};
  const bool is_shortfall = question.measure == Measure::kExpectedShortfall;
  const Rational unit = is_shortfall ? question.network.unit() : 1;
  if (call["target"].given())
    goal.target = is_shortfall ? read_amount(call["target"]) / unit : call["target"].probability();
  if (call["gap"].given()) goal.gap = is_shortfall ? read_amount(call["gap"]) / unit : call["gap"].share();
  if (const auto seconds = call["seconds"].limit()) goal.seconds = seconds->to_double();
  std::optional<UpgradePlan> plan;
  with_bounds_to_fall_back_on(
      call, question,
      [&](Control& control) { plan = plan_upgrades(question.on(list.network()), list.options(), goal, control); },
      goal.gap.is_zero()
          ? "add `gap: 1e-3` to choose from bounds or `seconds: 20` for the best set by then, or offer fewer options"
          : "ask for a wider `gap:`, or offer fewer options",
      "no set is chosen yet, and for the network without upgrades");
  if (!plan) fail_to_reach(call, goal);

  std::vector<Value> chosen;
  for (const std::size_t i : plan->chosen) chosen.push_back(list.name_of(i));
  Network upgraded = list.upgraded(plan->chosen);
  if (question.demand.size() == 1 && !question.demand.front().of_sinks.empty())
    upgraded = upgraded.with_demands(question.demand.front().of_sinks);
  Map result;
  result.add("chosen", chosen);
  result.add("price", plan->price);
  result.add(is_shortfall ? "shortfall" : "reliability",
             plan_number(is_shortfall ? plan->shortfall : plan->reliability, unit, call["gap"].given()));
  if (call["gap"].given()) result.add("gap", goal.gap * unit);
  if (plan->bound) {
    const Enclosure& known = is_shortfall ? plan->shortfall : plan->reliability;
    if (10 * known.gap() > (is_shortfall ? known.lower : 1 - known.upper) && !question.network.traffic())
      result.add("estimate", estimate_of_plan(question.on(upgraded), unit, call.control()));
    result.add("proved", Value::boolean(plan->is_proved));
    result.add("bound", *plan->bound * (goal.target ? 1 : unit));
  }
  settle_unit(upgraded);
  warn_if_shares_change(call, question.network, upgraded);
  result.add("network", std::move(upgraded));
  return result;
}

}  // namespace flowrel
