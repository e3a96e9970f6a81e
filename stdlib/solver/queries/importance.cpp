#include <flowrel/decisions.hpp>

#include "stdlib/solver/model/threads.hpp"
#include "stdlib/solver/queries/block_solver.hpp"
#include "stdlib/solver/queries/out_of_reach.hpp"

namespace flowrel {
namespace frontier {
namespace {

/// From the conditionals of a minimum or a sum, those of one of its two operands.
Conditionals through_operand(const Terms& terms, TermId combined, const Conditionals& given, TermId operand,
                             TermId other) {
  const Terms::Term& term = terms[combined];
  const RandomLevel& beside = terms[other].value;
  Conditionals result{{}, given.denominator * beside.denominator};
  for (const Capacity level : terms[operand].value.levels) {
    BigInt sum = 0;
    for (std::size_t i = 0; i < beside.size(); ++i) {
      const Capacity both = term.rule == Terms::Rule::kMinimum ? std::min(level, beside.levels[i])
                                                               : std::min(level + beside.levels[i], terms.cap());
      const auto place = std::lower_bound(term.value.levels.begin(), term.value.levels.end(), both);
      sum += beside.weights[i] * given.numerators[place - term.value.levels.begin()];
    }
    result.numerators.push_back(std::move(sum));
  }
  return result;
}

/// The probability of success, from any one part's conditionals.
Rational overall(const Conditionals& given, const RandomLevel& part) {
  BigInt sum = 0;
  for (std::size_t i = 0; i < part.size(); ++i) sum += part.weights[i] * given.numerators[i];
  return ratio(sum, given.denominator * part.denominator);
}

std::vector<Importance> importance_by_passes(const Network& network, Capacity demand, Control& control) {
  std::vector<Importance> result(network.components().size());
  Terms terms(network, demand, Terms::History::kKeep);
  const std::vector<Mesh> blocks = reduce_flow(flow_mesh(network, terms), terms, control);
  BlockSolver solver(network, terms, demand, Method::kAuto, control);

  // Within its own block, for each term that matters.
  std::vector<Conditionals> given(terms.size());
  std::vector<std::size_t> block_of(terms.size(), 0);
  std::vector<Rational> block_reliability;
  Rational whole = 1;
  for (const Mesh& block : blocks) {
    std::vector<Conditionals> parts = solver.conditionals(block);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      given[block.parts[i].term] = std::move(parts[i]);
      block_of[block.parts[i].term] = block_reliability.size();
    }
    const TermId any = block.parts.front().term;
    whole *= block_reliability.emplace_back(overall(given[any], terms[any].value));
  }
  solver.note(blocks);
  // No level of any component helps a network that fails with all of them at their highest.
  if (whole.is_zero() || whole == 1) return result;

  for (auto id = static_cast<TermId>(terms.size()); id-- > 0;) {
    const Terms::Term& term = terms[id];
    if (term.rule == Terms::Rule::kGiven || given[id].numerators.empty()) continue;
    control.check();
    given[term.left] = through_operand(terms, id, given[id], term.left, term.right);
    given[term.right] = through_operand(terms, id, given[id], term.right, term.left);
    block_of[term.left] = block_of[term.right] = block_of[id];
    given[id] = {};
  }

  // Reducing the long fractions can cost as much as the passes did.
  const Rational failure = 1 - whole;
  const std::size_t shares = result.size() * whole.bit_size() > 100'000 ? control.threads() : 1;
  for_each_index(shares, control.threads(), [&](std::size_t share) {
    for (std::size_t i = share; i < result.size(); i += shares) {
      const auto [numerators, denominator] = std::exchange(given[i], {});
      if (numerators.empty()) continue;
      control.check();
      const Rational others = whole / block_reliability[block_of[i]];
      result[i].birnbaum = ratio(numerators.back() - numerators.front(), denominator) * others;
      result[i].improvement = ratio(numerators.back(), denominator) * others - whole;
      result[i].criticality = result[i].improvement / failure;
    }
  });
  return result;
}

}  // namespace
}  // namespace frontier

std::vector<Importance> importance(const Network& network, Capacity demand, Control& control) {
  network.check_demand(demand);
  if (demand == 0) return std::vector<Importance>(network.components().size());
  try {
    return frontier::importance_by_passes(network, demand, control);
  } catch (const LimitError& limit) {
    throw out_of_reach(limit, network, demand, control);
  }
}

}  // namespace flowrel
