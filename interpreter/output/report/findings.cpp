// A study's record, which a model may have changed or made up, as checked C++ values.

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/cases.hpp>
#include <flowrel/flow.hpp>

#include "interpreter/eval/describe.hpp"
#include "interpreter/output/report/report.hpp"

namespace flowrel::report {
namespace {

bool has_field(const Argument& record, const char* name) { return record.map().find(name) != nullptr; }

Argument field_of(const Argument& record, const char* name) {
  if (!has_field(record, name))
    record.fail(fmt::format("the study has no '{}'", name), "pass what study(g, demand) gives for this network");
  return record.part(record.map().at(name), fmt::format("the study's '{}'", name));
}

Figure figure_in(const Argument& record, const char* name) { return Figure::of(field_of(record, name)); }

/// An arc goes with its ends, since a reader seldom knows it by its name alone.
std::string component_words(const Network& network, const DisplayNames& names, std::size_t index) {
  const Component& component = network.components()[index];
  const std::string& from = names.node(component.from);
  if (component.kind == Component::Kind::kSource) return "the supply at " + from;
  if (component.kind == Component::Kind::kNode) return "the node " + from;
  return fmt::format("{} ({} {} {})", component.name, from, component.is_undirected() ? "–" : "→",
                     names.node(component.to));
}

std::optional<Rational> demand_in(const Network& network, const Argument& study) {
  if (!has_field(study, "demand")) {
    if (network.cases() && network.cases()->set_demands()) return std::nullopt;
    return network.traffic() ? Rational(1) : network.declared_demand() * network.unit();
  }
  const Argument demand = field_of(study, "demand");
  if (demand.value().is_map()) return std::nullopt;
  if (!demand.value().is_list()) return demand.number();
  Rational total;
  for (const Argument& amount : demand.items()) total += amount.number();
  return total;
}

void read_ranking(const Argument& ranking, const DisplayNames& names, Findings& findings) {
  const Network& network = findings.network;
  for (const auto& [key, record] : ranking.map()) {
    const Argument name = ranking.part(key, "a name in the ranking");
    const Argument figures = ranking.part(record, "an entry of the ranking");
    const std::string words = network.find_risk(name.name()) ? "the risk " + name.name()
                                                             : component_words(network, names, name.component(network));
    const Figure improvement = figure_in(figures, "improvement");
    if (improvement.middle.sign() > 0)
      findings.ranking.push_back({key, words, improvement, figure_in(figures, "criticality")});
  }
  std::stable_sort(findings.ranking.begin(), findings.ranking.end(),
                   [](const auto& a, const auto& b) { return a.improvement.middle > b.improvement.middle; });
}

Findings::Failure failure_of(const Argument& scenario, const Network& network, const DisplayNames& names) {
  Findings::Failure failure{{}, {}, {}, {}, figure_in(scenario, "probability")};
  for (const auto& [key, level] : field_of(scenario, "levels").map()) {
    failure.levels.emplace_back(component_words(network, names, scenario.part(key, "a component").component(network)),
                                scenario.part(level, "a level").number());
  }
  for (const Argument& risk : field_of(scenario, "risks").items()) failure.risks.push_back(risk.name());
  if (const Value* flow = scenario.map().find("flow"); flow != nullptr && flow->is_number())
    failure.flow = flow->number();
  if (const Value* own = scenario.map().find("case"); own != nullptr && *own != Value(0))
    failure.in_case = shown_text(*own);
  return failure;
}

/// Narrows the bounds of a probability that is known to be no less than `least`.
Figure at_least(const Figure& figure, const Figure& least) {
  if (figure.is_estimate || least.is_estimate || figure.lower >= least.lower || figure.upper < least.lower)
    return figure;
  return {least.lower, figure.upper, (least.lower + figure.upper) / 2};
}

/// `is_each_served` says that the demand is met only if each customer gets all of its own.
void read_customers(const Argument& service, bool is_each_served, Findings& findings) {
  for (const auto& [key, record] : service.map()) {
    const Argument figures = service.part(record, "an entry of the service");
    const Figure served = at_least(figure_in(figures, "served"), is_each_served ? findings.reliability : Figure());
    findings.customers.push_back(
        {shown_text(key), at_least(figure_in(figures, "connected"), served), served, figure_in(figures, "shortfall")});
  }
  // Bounds that leave open whether anyone is ever short do not say who is served worst.
  const auto may_be_always_served = [](const auto& each) { return each.served.upper == 1; };
  if (findings.methods["service"] == "bounds" && !findings.reliability.is(1) &&
      std::ranges::all_of(findings.customers, may_be_always_served)) {
    findings.customers.clear();
    findings.methods["service"] = "none";
  }
  std::stable_sort(findings.customers.begin(), findings.customers.end(),
                   [](const auto& a, const auto& b) { return a.served.middle < b.served.middle; });
}

/// Whether each sink wants one unit, and each component carries either all of them or nothing.
bool counts_connections(const Network& network, const std::optional<Rational>& demand) {
  const Capacity all = std::ssize(network.sinks());
  const auto wants_one = [](const Sink& sink) { return sink.demand.value_or(1) == 1; };
  const auto is_all_or_nothing = [all](const Component& each) {
    return std::ranges::all_of(each.capacity,
                               [all](const Outcome& outcome) { return outcome.level == 0 || outcome.level == all; });
  };
  return network.unit() == 1 && demand == Rational(all) && std::ranges::all_of(network.sinks(), wants_one) &&
         std::ranges::all_of(network.components(), is_all_or_nothing);
}

}  // namespace

bool Findings::is_over_time() const {
  return !network.cases() || network.cases()->probabilities() == Cases::Probabilities::kEqual;
}

Findings findings_of(const Network& network, const Argument& study, const Control& control) {
  if (!study.value().is_map())
    study.expected("a result of study", "to give a demand, name it: report(g, path, demand: 50)");
  const DisplayNames names(network);
  Findings findings{.network = network,
                    .reliability = figure_in(study, "reliability"),
                    .shortfall = figure_in(study, "shortfall"),
                    .is_approximate = study.value().is_approximate()};
  findings.demand = demand_in(network, study);
  for (const auto& [part, method] : field_of(study, "methods").map())
    findings.methods[plain_text(part)] = plain_text(method);
  read_ranking(field_of(study, "ranking"), names, findings);
  for (const Argument& scenario : field_of(study, "failures").items())
    findings.failures.push_back(failure_of(scenario, network, names));
  const bool is_for_each_sink = network.sinks().size() <= 1 || !has_field(study, "demand");
  if (has_field(study, "service")) read_customers(field_of(study, "service"), is_for_each_sink, findings);
  if (has_field(study, "outages") && !field_of(study, "outages").map().empty()) {
    const Argument outages = field_of(study, "outages");
    findings.outages = {figure_in(outages, "frequency"), figure_in(outages, "duration")};
  }
  // A list of demands or a case would change what the sinks take.
  const bool is_plain = !network.traffic() && !network.cases() && !network.stores() &&
                        !(has_field(study, "demand") && field_of(study, "demand").value().is_list());
  findings.is_of_connection = is_plain && is_for_each_sink && counts_connections(network, findings.demand);
  if (findings.reliability.is(0) && is_plain)
    findings.most_flow = max_flow(network, network.max_state(), control) * network.unit();
  return findings;
}

}  // namespace flowrel::report
