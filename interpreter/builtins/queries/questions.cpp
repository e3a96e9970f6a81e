#include "interpreter/builtins/queries/questions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "interpreter/builtins/queries/traffic.hpp"
#include "interpreter/eval/amounts.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/failure.hpp"
#include "interpreter/eval/function.hpp"
#include "interpreter/eval/operators.hpp"
#include "stdlib/solver/cases/situations.hpp"
#include "stdlib/solver/model/answer_scales.hpp"

namespace flowrel {
namespace {

struct MeasureEntry {
  Measure measure;
  std::string_view name;
  /// Those after the network. The first may come by position in `bounds` and `estimate` too.
  std::vector<std::string_view> parameters;
};

const std::vector<MeasureEntry>& measures() {
  static const std::vector<MeasureEntry> all{
      {Measure::kReliability, "reliability", {"demand", "budget"}},
      {Measure::kImportance, "importance", {"demand", "budget", "event", "monotone"}},
      {Measure::kExpectedShortfall, "expected_shortfall", {"demand"}},
      {Measure::kExpectedFlow, "expected_flow", {}},
      {Measure::kSinkShortfalls, "sink_shortfalls", {"demand", "priority"}},
      {Measure::kService, "service", {"demand", "share"}},
      {Measure::kShortfallImportance, "shortfall_importance", {"demand"}},
      {Measure::kMaxDemand, "max_demand", {"target", "step"}},
      {Measure::kConnectivity, "connectivity", {"terminals"}},
      {Measure::kQuickestReliability, "quickest_reliability", {"d", "time", "rate", "budget"}},
      {Measure::kProbability, "probability", {"event", "monotone"}},
      // No measure of the solver: it is put together from this question and its importance.
      {Measure::kReliability, "outages", {"demand", "repair"}},
  };
  return all;
}

const MeasureEntry& entry_of(Measure measure) {
  return *std::find_if(measures().begin(), measures().end(),
                       [&](const MeasureEntry& entry) { return entry.measure == measure; });
}

/// One path takes it all, so it is one number however many sinks there are.
DemandCase read_amount_to_send(const Argument& given, const Network& network) {
  return {read_rounded_up(given, network)};
}

/// A number, a list with one demand for each sink, or, left out, the declared demands.
DemandCase read_demand_case(const Argument& given, const Network& network) {
  if (network.traffic()) return {read_factor(given)};
  if (!given.given()) return {network.declared_demand()};
  if (given.value().is_list()) {
    DemandCase demand;
    for (const Argument& amount : given.items()) demand.of_sinks.push_back(read_rounded_up(amount, network));
    if (demand.of_sinks.size() != network.sinks().size())
      given.blamed([&] { return network.with_demands(demand.of_sinks); });
    demand.amount = std::accumulate(demand.of_sinks.begin(), demand.of_sinks.end(), Rational());
    return demand;
  }
  if (!given.value().is_numeric()) given.expected("a number, or a list with one for each sink");
  const Capacity whole = read_rounded_up(given, network);
  if (network.sinks().size() > 1) given.blamed([&] { network.check_demand(whole); });
  return {given.number() / network.unit()};
}

std::vector<DemandCase> read_demand(const Argument& given,
                                    const std::function<DemandCase(const Argument&)>& read_case) {
  if (!given.value().is_map()) return {read_case(given)};
  if (!given.map().empty() && given.map().begin()->first.is_string()) {
    given.fail("as a demand, a map gives the probability of each amount, but this one has names for keys",
               "give a list with one demand for each sink, or set them first with with(g, sink: {\"t\": 2})");
  }
  std::vector<DemandCase> cases;
  Rational sum;
  for (const auto& [amount, probability] : given.map()) {
    DemandCase& demand = cases.emplace_back(read_case(given.part(amount, "a demand")));
    sum += demand.probability =
        given.part(probability, "the probability of the demand " + brief_text(amount)).probability();
  }
  if (sum != 1) {
    given.fail(fmt::format("the probabilities of the demands sum to {}, not 1 ({} {})", brief_text(sum),
                           brief_text((1 - sum).abs()), sum < 1 ? "short" : "too much"),
               "correct them, or rescale them with normalize(...)");
  }
  return cases;
}

std::vector<NodeId> read_nodes(const Argument& given, const Network& network) {
  std::vector<NodeId> nodes;
  for (const Argument& item : given.items()) nodes.push_back(item.node(network));
  return nodes;
}

std::vector<NodeId> read_terminals(const Argument& given, const Network& network) {
  std::vector<NodeId> terminals;
  if (!given.given()) {
    for (const Sink& sink : network.sinks()) terminals.push_back(sink.node);
  } else if (given.value() == Value("all")) {
    terminals.resize(network.nodes().size());
    std::iota(terminals.begin(), terminals.end(), 0);
  } else if (given.value().is_list()) {
    terminals = read_nodes(given, network);
  } else {
    given.expected(R"(a list of nodes, or "all")", R"(write one terminal as a list too, such as ["t"])");
  }
  return terminals;
}

void read_parameter(const Call& call, std::string_view parameter, const Argument& given, Question& question) {
  const Network& network = question.network;
  const bool is_needed = parameter == "target" || parameter == "d" || parameter == "time" || parameter == "event";
  if (is_needed && !given.given())
    throw InputError(fmt::format("{} needs the argument '{}'", entry_of(question.measure).name, parameter));
  if (parameter == "demand" && network.cases() && network.cases()->set_demands()) {
    if (given.given())
      given.fail("a demand is given, but the cases set the demands", "leave it out, or change it in the cases");
  } else if (parameter == "demand") {
    question.demand = read_demand(given, [&](const Argument& each) { return read_demand_case(each, network); });
  } else if (parameter == "d") {
    question.demand = read_demand(given, [&](const Argument& each) { return read_amount_to_send(each, network); });
  } else if (parameter == "step") {
    if (given.given()) question.demand = {{read_step(given, network)}};
  } else if (parameter == "budget") {
    question.budget = read_budget(call, given, network);
  } else if (parameter == "time") {
    question.time = given.limit();
  } else if (parameter == "terminals") {
    question.terminals = read_terminals(given, network);
  } else if (parameter == "target") {
    question.target = given.probability();
    if (question.target.is_zero())
      given.fail("every demand meets a target of 0", "give a probability above 0, such as 0.99");
  } else if (parameter == "event") {
    static_cast<void>(given.function());
    question.event = [&call, &network, given](const State& state) {
      try {
        return given.part(call.invoke(given.value(), {amounts_value(network, state)}), "what the event returns")
            .boolean();
      } catch (const TimeUsedUp&) {
        call.control().check_stop();  // the many calls of an event are one query's work, and no loop of the user's
        throw;
      }
    };
  } else if (given.given()) {
    if (parameter == "priority") question.priority = read_nodes(given, network);
    if (parameter == "share" && given.choice({"fair", "priority"}) == "priority") question.sharing = Sharing::kPriority;
    if (parameter == "rate") question.rate = given.whole(1, kMaxCapacity);
    if (parameter == "monotone") question.is_monotone = given.boolean();
  }
}

Question read_parameters(const Call& call, const MeasureEntry& entry, const Network& network,
                         const std::function<Argument(std::string_view)>& argument) {
  const bool has_demand = !entry.parameters.empty() && entry.parameters.front() == "demand";
  if (entry.measure == Measure::kImportance && call["event"].given()) {
    if (call["budget"].limit()) call["budget"].fail("an event takes no budget", "test the cost inside the event");
    return read_event_in_place_of_demand(call, entry.measure, network);
  }
  if (entry.measure == Measure::kQuickestReliability) whole_network(call, "a quickest path");
  Question question{has_demand ? network_for_amounts(call, argument("demand"), network) : network, entry.measure};
  for (const std::string_view parameter : entry.parameters) {
    if (parameter != "event" || !has_demand) read_parameter(call, parameter, argument(parameter), question);
  }
  if (has_demand) warn_if_traffic_never_fits(call, question);
  return question;
}

const MeasureEntry& measure_named_by(const Argument& of) {
  std::vector<std::string_view> names;
  for (const MeasureEntry& entry : measures()) {
    const bool is_it = of.value().is_function() ? of.function().native && of.function().name == entry.name
                                                : of.value() == Value(std::string(entry.name));
    if (is_it) return entry;
    names.push_back(entry.name);
  }
  of.expected("a measure", fmt::format("the measures are {}", fmt::join(names, ", ")));
}

/// A number, or a record of bounds or of an estimate.
Value scaled(const Value& answer, const Rational& unit) {
  if (unit == 1) return answer;
  if (!answer.is_map()) return arithmetic('*', answer, unit);
  Map record(answer.map().style());
  for (const auto& [key, number] : answer.map())
    record.add(key, key == Value("samples") ? number : scaled(number, unit));
  return record;
}

void collect_fractions(const Value& amounts, std::vector<Value>& fractions) {
  if (amounts.is_number() && !amounts.number().is_integer()) fractions.push_back(amounts);
  if (!amounts.is_list() || amounts.list().is_settled()) return;
  amounts.list().for_each([&fractions](const Value& item) { collect_fractions(item, fractions); });
}

}  // namespace

const Network& network_for_amounts(const Call& call, const Argument& given, const Network& network) {
  std::vector<Value> fractions;
  if (given.value().is_list()) collect_fractions(given.value(), fractions);
  if (given.value().is_map()) {
    for (const Map::Entry& entry : given.map()) {
      if (entry.first.is_list()) collect_fractions(entry.first, fractions);
    }
  }
  if (fractions.empty()) return network;
  Network refined = network;
  for (const Value& amount : fractions)
    given.blamed([&] { admit(refined, read_amount(given.part(amount, "an amount"))); });
  check_shares_stay(given, network, refined);
  return call.keep(std::move(refined));
}

const Network& network_for_states(const Call& call, const Argument& given) {
  const Network& network = call["g"].network();
  return network.unit() == 1 ? network : network_for_amounts(call, given, network);
}

const Network& whole_network(const Call& call, std::string_view what) {
  const Argument g = call["g"];
  g.blamed([&] { require_whole(g.network(), what); });
  return g.network();
}

std::optional<Rational> read_budget(const Call& call, const Argument& given, const Network& network) {
  std::optional<Rational> budget = given.limit();
  if (budget) given.blamed([&] { require_whole(network, "a budget"); });
  const std::vector<Component>& components = network.components();
  if (budget &&
      std::all_of(components.begin(), components.end(), [](const Component& each) { return each.cost.is_zero(); })) {
    call.warn("the budget has no effect, since no component of this network has a cost",
              "write `cost 2` after an arc, or pass `cost:` to load");
  }
  return budget;
}

Question read_question(const Call& call, Measure measure) { return read_question(call, measure, call["g"].network()); }

Question read_question(const Call& call, Measure measure, const Network& network) {
  return read_parameters(call, entry_of(measure), network, [&](std::string_view parameter) { return call[parameter]; });
}

Question read_event_in_place_of_demand(const Call& call, Measure measure, const Network& network) {
  if (call["demand"].given())
    call["demand"].fail("an event takes the place of the demand", "leave the demand out, and test it inside the event");
  Question question{.network = network, .measure = measure, .is_monotone = true};
  for (const char* parameter : {"event", "monotone"}) read_parameter(call, parameter, call[parameter], question);
  if (question.is_monotone) return question;
  call["monotone"].fail("this needs a monotone event: one that raising a level never makes false",
                        "only probability(g, event) takes any event");
}

Question read_question_of(const Call& call) {
  const MeasureEntry& entry = call["of"].given() ? measure_named_by(call["of"]) : entry_of(Measure::kReliability);
  const auto takes = [&](std::string_view parameter) {
    return std::find(entry.parameters.begin(), entry.parameters.end(), parameter) != entry.parameters.end();
  };
  // What stands in the place of the demand is the measure's first argument, unless that is given by its own name.
  const bool fills_first = !entry.parameters.empty() && !takes("demand") && !call[entry.parameters.front()].given();
  for (const MeasureEntry& other : measures()) {
    for (const std::string_view parameter : other.parameters) {
      const Argument given = call[parameter];
      if (!given.given() || given.value().is_infinity() || takes(parameter) || (parameter == "demand" && fills_first))
        continue;
      if (parameter == "demand") given.fail(fmt::format("{} takes no demand", entry.name), "leave the demand out");
      given.fail(fmt::format("{} has no argument '{}'", entry.name, parameter),
                 fmt::format("it goes with another measure, such as `of: {}`", other.name));
    }
  }
  return read_parameters(call, entry, call["g"].network(), [&](std::string_view parameter) {
    return call[fills_first && parameter == entry.parameters.front() ? "demand" : parameter];
  });
}

Rational unit_of_answer(const Question& question, std::size_t place) {
  const Measure measure = question.measure;
  const bool is_amount =
      measure == Measure::kExpectedShortfall || measure == Measure::kExpectedFlow ||
      measure == Measure::kSinkShortfalls || (measure == Measure::kMaxDemand && !question.network.traffic()) ||
      (measure == Measure::kShortfallImportance && place % 3 != 2) || (measure == Measure::kService && place % 3 == 2);
  return is_amount ? question.network.unit() : 1;
}

Value shaped_answer(const Question& question, std::vector<Value> numbers, const std::vector<Rational>& ranks) {
  for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = scaled(numbers[i], unit_of_answer(question, i));
  const Network& network = question.network;
  const bool has_names = is_importance(question.measure) || question.measure == Measure::kService ||
                         question.measure == Measure::kSinkShortfalls;
  if (!has_names) return numbers.front();
  const NameValues names(network);
  Map result;
  if (question.measure == Measure::kSinkShortfalls) {
    for (std::size_t i = 0; i < numbers.size(); ++i) result.add(names.node(network.sinks()[i].node), numbers[i]);
    return result;
  }
  for (std::size_t i = 0; question.measure == Measure::kService && i < numbers.size(); i += 3) {
    result.add(network.traffic() ? Value(customer_name(network, i / 3)) : names.node(network.sinks()[i / 3].node),
               Value::record({{"connected", numbers[i]}, {"served", numbers[i + 1]}, {"shortfall", numbers[i + 2]}}));
  }
  if (question.measure == Measure::kService) return result;
  const std::size_t ranking = question.measure == Measure::kShortfallImportance ? 1 : 0;
  std::vector<std::size_t> ranked(numbers.size() / 3);
  std::iota(ranked.begin(), ranked.end(), 0);
  std::stable_sort(ranked.begin(), ranked.end(),
                   [&](std::size_t a, std::size_t b) { return ranks[3 * a + ranking] > ranks[3 * b + ranking]; });
  const std::size_t components = network.components().size();
  for (const std::size_t i : ranked) {
    result.add(
        i < components ? names.component(i) : Value::name(network.risks()[i - components].name),
        Value::record(
            {{"birnbaum", numbers[3 * i]}, {"improvement", numbers[3 * i + 1]}, {"criticality", numbers[3 * i + 2]}}));
  }
  return result;
}

std::string call_text(std::string_view verb, const Question& question) {
  const MeasureEntry& entry = entry_of(question.measure);
  std::string text = fmt::format("{}(g", verb);
  if (question.event && question.measure != Measure::kProbability) {
    return text + (question.measure == Measure::kImportance ? ", of: importance, event: event)"
                                                            : ", event, of: probability, monotone: true)");
  }
  const bool has_factor_of_one = question.network.traffic() && question.measure != Measure::kMaxDemand &&
                                 question.demand.size() == 1 && question.demand.front().amount == 1;
  if (!entry.parameters.empty() && !follows_demands_of_cases(question) && !has_factor_of_one)
    text += fmt::format(", {}", entry.parameters.front());
  if (question.measure != Measure::kReliability) text += fmt::format(", of: {}", entry.name);
  if (question.measure == Measure::kQuickestReliability) text += ", time: t";
  if (question.rate) text += ", rate: r";
  if (question.budget) text += ", budget: b";
  if (question.sharing == Sharing::kPriority) text += ", share: \"priority\"";
  if (!question.priority.empty()) text += ", priority: sinks";
  if (question.event && question.is_monotone) text += ", monotone: true";
  return text + ')';
}

}  // namespace flowrel
