#include "interpreter/builtins/stores/stores.hpp"

#include <fmt/format.h>

#include "interpreter/builtins/queries/edits.hpp"
#include "interpreter/builtins/queries/estimate.hpp"
#include "interpreter/builtins/queries/outages.hpp"
#include "interpreter/builtins/stores/step_groups.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/store_values.hpp"

namespace flowrel {
namespace {

RepairTimes read_steps_to_repair(const Argument& given, const Network& network, const Network* other = nullptr) {
  RepairTimes times = read_repair_times(given, network, other);
  given.blamed([&] { check_repair_times(network, times); });
  return times;
}

const Network& network_of_steps(const Argument& given) {
  given.blamed([&] { check_steps(given.network()); });
  return given.network();
}

SimulationOptions read_simulation_goal(const Call& call) {
  SimulationOptions options{.relative = call["relative"].number(),
                            .seed = static_cast<std::uint64_t>(call["seed"].whole(0))};
  if (options.relative.sign() <= 0) call["relative"].expected("above 0", "0.1 asks for about 5% either way");
  if (const std::optional<Rational> seconds = call["seconds"].limit()) options.seconds = seconds->to_double();
  return options;
}

Value losses_value(const Losses& losses) {
  return Value::record(
      {{"short_steps", estimate_value(losses.short_steps)}, {"shortfall", estimate_value(losses.shortfall)}});
}

void warn_if_too_wide(const Call& call, const Estimate& number, bool has_seen_loss) {
  if (!number.is_too_wide || (call["seconds"].limit() && has_seen_loss)) return;
  call.warn(has_seen_loss
                ? fmt::format("the interval is still wider than `relative` asks after {} samples", number.samples)
                : fmt::format("no step was short in {} samples, so only the upper ends say anything", number.samples),
            "allow more time with `seconds`");
}

Value call_simulate(Call& call) {
  const Network& network = network_of_steps(call["g"]);
  const RepairTimes repair = read_steps_to_repair(call["repair"], network);
  SimulationOptions options = read_simulation_goal(call);
  options.period = static_cast<std::size_t>(call["period"].whole(1, INT32_MAX));
  const std::string method = call.method();
  if (method != "auto") options.method = method == "plain" ? SimulationMethod::kPlain : SimulationMethod::kRare;
  const StepGroups groups(call["by"], network, options.period);
  options.groups = groups.of_steps();

  const Simulation found = simulate(network, repair, options, call.solve());
  warn_if_too_wide(call, found.events, !found.events.value.is_zero());
  Map result = losses_value(found.total).map();
  result.add("events", estimate_value(found.events));
  result.add("short_periods", estimate_value(found.short_periods));
  Map sinks;
  const NameValues names(network);
  for (std::size_t i = 0; i < found.sinks.size(); ++i)
    sinks.add(names.node(network.sinks()[i].node), losses_value(found.sinks[i]));
  result.add("sinks", std::move(sinks));
  std::vector<Value> of_groups;
  of_groups.reserve(found.groups.size());
  for (const Losses& losses : found.groups) of_groups.push_back(losses_value(losses));
  if (of_groups.empty()) return result;
  const Value tags = call["by"].value();
  result.add("tags", tags.is_list() ? tags : Value(std::vector{tags}));
  result.add("by", groups.nested(of_groups));
  return result;
}

}  // namespace

Network with_stores_given(const Network& network, const Argument& given) {
  constexpr const char* kShape = R"(write it as {"at": "north", "energy": 400, "power": 100})";
  if (!given.value().is_map())
    given.expected("a map from names to stores", R"(such as {"battery": {"at": "north", "energy": 400}})");
  Stores stores;
  for (const auto& [key, record] : given.map()) {
    Store& store = stores.listed.emplace_back(Store{given.part(key, "a store's name").name()});
    const std::string subject = "the store '" + abbreviate(store.name) + "'";
    const Fields fields(given.part(record, subject), subject, {"at", "energy", "power", "efficiency", "start"}, kShape);
    store.at = fields["at"].node(network);
    read_store_amount("energy", fields["energy"], store);
    for (const char* word : {"power", "efficiency", "start"}) {
      if (fields.has(word)) read_store_amount(word, fields[word], store);
    }
  }
  return given.blamed([&] { return network.with_stores(std::make_shared<const Stores>(std::move(stores))); });
}

Value simulated_credit_of(const Call& call, std::size_t sink) {
  const Network& present = network_of_steps(call["g"]);
  const Network& better = network_of_steps(call["better"]);
  const RepairTimes present_repair = read_steps_to_repair(call["repair"], present, &better);
  const RepairTimes better_repair = read_steps_to_repair(call["repair"], better, &present);
  const SimulationOptions options = read_simulation_goal(call);
  const Estimate credit =
      simulated_credit({present, present_repair}, {better, better_repair}, sink, options, call.solve());
  warn_if_too_wide(call, credit, true);
  return estimate_value(credit);
}

BuiltinGroup store_builtins() {
  return {
      "Stores and time",
      {{"stores(g)", "The map from each store's name to its at, energy, power, efficiency and start.",
        R"(stores(with(bridge(1), stores: {"tank": {"at": "t", "energy": 5}})).tank.start == 0)",
        [](Call& call) { return stores_value(call["g"].network()); }},
       {R"(simulate(g, repair?, period = 24, relative = 0.02, seconds?, seed = 1, method = "auto", by?))",
        "Follows the network and its stores through its cases, as consecutive steps of equal length. `repair` is the "
        "mean number of steps that a component or a risk takes to be restored: one number, or a map by name. The "
        "result "
        "has an estimate of each of these totals: `short_steps` (LOLH), `shortfall` (EUE), `events`, which are runs of "
        "short steps, and `short_periods`, which are blocks of `period` steps with a short one (LOLE). Under `sinks` "
        "it "
        "has the first two for each sink, shared fairly. `by` names a tag or a list of tags, such as [\"month\", "
        "\"hour\"], and adds the first two for each of their values, which `plot` shows. Sampling ends when each "
        "total's 95% interval is no wider than `relative` times its lower end, or after `seconds`. \"plain\" simulates "
        "whole histories, \"rare\" only the steps around a likely shortfall, and \"auto\" chooses by a trial.",
        R"(let g = with(series(1, updown(2, 0.9)), cases: [{"demand": 1}, {"demand": 1}], )"
        R"(stores: {"tank": {"at": "v[1]", "energy": 1}}); abs(simulate(g, 5).short_steps.value - 0.18) < 0.01)",
        call_simulate,
        {"auto", "plain", "rare"}}}};
}

}  // namespace flowrel
