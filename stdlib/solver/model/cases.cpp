#include <flowrel/cases.hpp>

#include <fmt/format.h>

#include <flowrel/errors.hpp>
#include <flowrel/traffic.hpp>
#include <map>

namespace flowrel {
namespace {

[[noreturn]] void fail_in_case(std::size_t index, const std::string& cause, std::string hint = {}) {
  throw InputError(fmt::format("case {}: {}", index + 1, cause), std::move(hint));
}

template <class Value>
void put_in_order(Changes<Value>& changes, std::size_t index, const char* what) {
  const auto is_before = [](const auto& a, const auto& b) { return a.first < b.first; };
  if (!std::is_sorted(changes.begin(), changes.end(), is_before)) std::sort(changes.begin(), changes.end(), is_before);
  if (std::adjacent_find(changes.begin(), changes.end(), std::not_fn(is_before)) != changes.end())
    fail_in_case(index, fmt::format("it gives {} twice", what), "give each once");
}

void check_case(Case& each, std::size_t index) {
  put_in_order(each.capacities, index, "a component's capacity");
  put_in_order(each.fails, index, "the probability that a component fails");
  put_in_order(each.demands, index, "a demand");
  put_in_order(each.risks, index, "a risk's probability");
  const auto is_no_probability = [](const Rational& number) { return number.sign() < 0 || number > 1; };
  const auto any = [](const Changes<Rational>& changes, const auto& is_wrong) {
    return std::any_of(changes.begin(), changes.end(), [&](const auto& change) { return is_wrong(change.second); });
  };
  if (is_no_probability(each.probability) || any(each.fails, is_no_probability) || any(each.risks, is_no_probability))
    fail_in_case(index, "a probability is negative or above 1", "a probability lies between 0 and 1");
  if (each.factor.value_or(0).sign() < 0 || any(each.demands, [](const Rational& amount) { return amount.sign() < 0; }))
    fail_in_case(index, "a demand is negative", "use a number from 0 up");
}

/// For each place in one network, the place of that name in another, if it has one.
using NewPlaces = std::vector<std::optional<std::size_t>>;

bool keeps_places(const NewPlaces& places) {
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (places[i] != i) return false;
  }
  return true;
}

template <class Value>
void move_to(const NewPlaces& places, Changes<Value>& changes) {
  std::erase_if(changes, [&](const auto& change) { return !places[change.first]; });
  for (auto& change : changes) change.first = places[change.first].value_or(0);
}

NewPlaces new_places_of_customers(const Network& from, const Network& to) {
  NewPlaces places(customer_count(from));
  if ((from.traffic() == nullptr) != (to.traffic() == nullptr)) return places;
  // The one new sink of a network that had one takes that one's demand.
  if (from.sinks().size() == 1 && to.sinks().size() == 1) return {0};
  std::unordered_map<std::string, std::size_t> named;
  for (std::size_t i = 0; i < customer_count(to); ++i) named.emplace(customer_name(to, i), i);
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (const auto found = named.find(customer_name(from, i)); found != named.end()) places[i] = found->second;
  }
  return places;
}

Capacity rescaled(Capacity level, const Rational& scale) {
  const Rational amount = scale * level;
  if (!amount.is_integer()) throw InputError("an amount in a case is no whole number of the network's units");
  if (amount > kMaxCapacity) throw LimitError("an amount in a case passes the limit of 10^18", "use a larger unit");
  return amount.to_int64().value_or(0);
}

void change_amounts(std::vector<Case>& cases, bool has_sinks, const std::function<Capacity(Capacity)>& change) {
  std::unordered_map<Capacity, Distribution> certain;  // so that the cases go on sharing them
  const auto changed = [&](const Distribution& capacity) {
    std::vector<Outcome> outcomes(capacity.begin(), capacity.end());
    for (Outcome& outcome : outcomes) outcome.level = outcome.level == kUnlimited ? kUnlimited : change(outcome.level);
    return Distribution::merged(std::move(outcomes));
  };
  for (Case& each : cases) {
    for (auto& [component, capacity] : each.capacities) {
      if (!capacity.is_certain()) {
        capacity = changed(capacity);
        continue;
      }
      auto known = certain.find(capacity.max());
      if (known == certain.end()) known = certain.emplace(capacity.max(), changed(capacity)).first;
      capacity = known->second;
    }
    for (auto& [customer, amount] : each.demands) {
      if (has_sinks) amount = change(amount.to_int64().value_or(0));
    }
  }
}

}  // namespace

const Tag* Case::find_tag(const std::string& name) const {
  const auto found = std::find_if(tags.begin(), tags.end(), [&](const auto& tag) { return tag.first == name; });
  return found == tags.end() ? nullptr : &found->second;
}

Cases::Cases(std::vector<Case> cases, Probabilities probabilities)
    : all_(std::move(cases)), listed_(all_.size()), probabilities_(probabilities) {
  if (all_.empty()) throw InputError("there are no cases", "give at least one");
  const Rational equal_share = Rational(1) / listed_;
  Rational total;
  for (std::size_t i = 0; i < listed_; ++i) {
    Case& each = all_[i];
    if (probabilities == Probabilities::kEqual) each.probability = equal_share;
    check_case(each, i);
    total += each.probability;
    set_demands_ = set_demands_ || !each.demands.empty() || each.factor;
  }
  if (total > 1) {
    throw InputError(
        fmt::format("the probabilities of the cases sum to more than 1, by {:.6g}", (total - 1).to_double()),
        "exactly one case holds, so divide each probability by their sum");
  }
  if (total < 1) all_.push_back({1 - total});
}

void Cases::check_against(const Network& network) const {
  const auto fit = [](const auto& changes, std::size_t count) {
    return changes.empty() || changes.back().first < count;
  };
  const std::vector<Component>& components = network.components();
  Capacity unchanged_total = 0;
  for (const Component& component : components) unchanged_total += component.capacity.finite_max();
  for (std::size_t i = 0; i < listed_; ++i) {
    const Case& each = all_[i];
    if (!fit(each.capacities, components.size()) || !fit(each.fails, components.size()) ||
        !fit(each.risks, network.risks().size()) || !fit(each.demands, customer_count(network))) {
      fail_in_case(i, "it names a component, risk or customer that is not in the network");
    }
    if (each.factor && !network.traffic()) fail_in_case(i, "it has a factor, but the network has no traffic");
    const auto add = [&](Capacity& total, Capacity amount, const char* what) {
      total += amount;
      if (total <= kMaxCapacity) return;
      throw LimitError(fmt::format("case {}: the {} together pass the limit of 10^18", i + 1, what),
                       "use a larger unit");
    };
    Capacity total = unchanged_total;
    for (const auto& [component, capacity] : each.capacities) total -= components[component].capacity.finite_max();
    for (const auto& [component, capacity] : each.capacities) add(total, capacity.finite_max(), "capacities");
    if (network.traffic()) continue;
    total = 0;
    for (const auto& [sink, amount] : each.demands) {
      if (!amount.is_integer()) fail_in_case(i, "a sink's demand is no whole number of the network's units");
      add(total, std::min(amount.to_int64().value_or(kUnlimited), kUnlimited), "demands");
    }
  }
}

Network Network::with_cases(std::shared_ptr<const Cases> cases) const {
  if (cases) cases->check_against(*this);
  Network copy = *this;
  copy.cases_ = std::move(cases);
  return copy;
}

std::size_t customer_count(const Network& network) {
  return network.traffic() ? network.traffic()->lines.size() : network.sinks().size();
}

const std::string& customer_name(const Network& network, std::size_t customer) {
  return network.traffic() ? network.traffic()->lines[customer].name
                           : network.nodes()[network.sinks()[customer].node].name;
}

const Distribution& capacity_before_fails(const Network& network, const Case& in, std::size_t component) {
  const Distribution* own = find_change(in.capacities, component);
  return own != nullptr ? *own : network.components()[component].capacity;
}

const Rational& probability_of_risk_in(const Network& network, const Case& in, std::size_t risk) {
  const Rational* own = find_change(in.risks, risk);
  return own != nullptr ? *own : network.risks()[risk].probability;
}

Distribution input_in(const Network& network, const Case& in, std::size_t input) {
  if (input < network.components().size()) return capacity_in(network, in, input);
  const Rational& strikes = probability_of_risk_in(network, in, input - network.components().size());
  return Distribution({{0, strikes}, {1, 1 - strikes}});
}

Distribution capacity_in(const Network& network, const Case& in, std::size_t component) {
  const Distribution& before = capacity_before_fails(network, in, component);
  const Rational* fails = find_change(in.fails, component);
  if (fails == nullptr || fails->is_zero()) return before;
  const Rational holds = 1 - *fails;
  std::vector<Outcome> outcomes{{0, *fails}};
  for (const auto& [level, probability] : before) outcomes.push_back({level, probability * holds});
  return Distribution::merged(std::move(outcomes));
}

Network network_in(const Network& network, const Case& in) {
  Network given = network.with_cases(nullptr);
  // Emptied first, so that the total of the capacities never passes that of the case.
  const Distribution nothing;
  for (const auto& [component, capacity] : in.capacities) given.set_capacity(component, nothing);
  for (const auto& [component, capacity] : in.capacities) given.set_capacity(component, capacity);
  for (const auto& [component, fails] : in.fails) given.set_capacity(component, capacity_in(network, in, component));
  if (!in.risks.empty()) {
    std::vector<Risk> risks = given.risks();
    for (const auto& [risk, probability] : in.risks) risks[risk].probability = probability;
    given = given.with_risks(std::move(risks));
  }
  if (in.demands.empty() && !in.factor) return given;
  if (!given.traffic()) {
    std::vector<Sink> sinks = given.sinks();
    for (const auto& [sink, amount] : in.demands) sinks[sink].demand = amount.to_int64();
    return given.with_sinks(sinks);
  }
  Traffic traffic = *given.traffic();
  for (const auto& [line, amount] : in.demands) traffic.lines[line].demand = amount;
  for (TrafficLine& line : traffic.lines) line.demand *= in.factor.value_or(1);
  return given.with_traffic(std::make_shared<const Traffic>(std::move(traffic)));
}

Rational mean_over_cases(const Network& network, const std::function<Rational(const Network&)>& in_case) {
  Rational mean;
  for (const Case& in : network.cases()->all()) {
    if (!in.probability.is_zero()) mean += in.probability * in_case(network_in(network, in));
  }
  return mean;
}

std::shared_ptr<const Cases> carried_cases(const Network& from, const Network& to) {
  if (!from.cases()) return nullptr;
  NewPlaces components;
  for (const Component& component : from.components()) components.push_back(to.find_component(component.name));
  NewPlaces risks;
  for (const Risk& risk : from.risks()) risks.push_back(to.find_risk(risk.name));
  const NewPlaces customers = new_places_of_customers(from, to);
  const Rational scale = from.unit() / to.unit();
  if (keeps_places(components) && keeps_places(risks) && keeps_places(customers) && scale == 1) return from.cases();
  std::vector<Case> cases(from.cases()->listed().begin(), from.cases()->listed().end());
  for (Case& each : cases) {
    move_to(components, each.capacities);
    move_to(components, each.fails);
    move_to(risks, each.risks);
    move_to(customers, each.demands);
    if (!to.traffic()) each.factor.reset();
  }
  if (scale != 1) change_amounts(cases, !to.traffic(), [&](Capacity amount) { return rescaled(amount, scale); });
  return std::make_shared<const Cases>(std::move(cases), from.cases()->probabilities());
}

std::shared_ptr<const Cases> cases_with_amounts(const Network& network,
                                                const std::function<Capacity(Capacity)>& change) {
  if (!network.cases()) return nullptr;
  std::vector<Case> cases(network.cases()->listed().begin(), network.cases()->listed().end());
  change_amounts(cases, !network.traffic(), change);
  return std::make_shared<const Cases>(std::move(cases), network.cases()->probabilities());
}

std::vector<std::pair<Tag, Network>> group_cases(const Network& network, const std::string& tag) {
  if (!network.cases()) return {};
  std::map<Tag, std::size_t> places;
  std::vector<std::pair<Tag, std::vector<Case>>> groups;
  for (const Case& each : network.cases()->listed()) {
    const Tag* value = each.find_tag(tag);
    if (value == nullptr) continue;
    const auto [place, is_new] = places.try_emplace(*value, groups.size());
    if (is_new) groups.emplace_back(*value, std::vector<Case>());
    groups[place->second].second.push_back(each);
  }
  std::vector<std::pair<Tag, Network>> networks;
  for (auto& [value, cases] : groups) {
    Rational total;
    for (const Case& each : cases) total += each.probability;
    if (total.is_zero()) continue;
    for (Case& each : cases) each.probability /= total;
    networks.emplace_back(
        value, network.with_cases(std::make_shared<const Cases>(std::move(cases), network.cases()->probabilities())));
  }
  return networks;
}

}  // namespace flowrel
