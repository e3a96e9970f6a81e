#include "stdlib/solver/queries/gains.hpp"

#include <array>
#include <unordered_map>
#include <utility>

#include "stdlib/solver/model/threads.hpp"

namespace flowrel {
namespace {

/// Equal numbers share one product.
std::vector<Rational> all_times(std::vector<Rational> numbers, const Rational& factor, const Control& control) {
  if (factor == 1) return numbers;
  const auto hash = [](const Rational& number) { return number.hash(); };
  std::unordered_map<Rational, std::size_t, decltype(hash)> first_places;
  std::vector<std::size_t> first;
  first.reserve(numbers.size());
  for (const Rational& number : numbers) first.push_back(first_places.try_emplace(number, first.size()).first->second);
  for_each_index(numbers.size(), control.threads(), [&](std::size_t i) {
    control.check();
    if (first[i] == i) numbers[i] *= factor;
  });
  for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = numbers[first[i]];
  return numbers;
}

}  // namespace

void Gains::add(const TaskBlocks& blocks, std::vector<Answer> answers, const Rational& weight, const Control& control) {
  constexpr std::size_t kBitsWorthThreads = 100'000;  // reducing long fractions can cost as much as the passes did
  constexpr std::size_t kBlocksOfLongChain = 16;
  std::vector<Rational> of_block;
  std::vector<std::vector<Conditionals>> conditionals;
  Rational whole = 1;
  for (Answer& answer : answers) {
    control.check();
    whole *= of_block.emplace_back(answer.verdict.at_least(blocks.tasks().front().window.cap));
    conditionals.push_back(std::move(answer.conditionals));
  }
  // No possible level changes a verdict that is certain.
  if (whole.is_zero() || whole == 1) return;
  if (!unit_) unit_ = of_block.size() >= kBlocksOfLongChain && !weight.is_zero() ? weight * whole : 1;
  const Rational in_units = weight * whole / *unit_;
  std::vector<TaskBlocks::WithinBlock> inputs = blocks.trace_back(std::move(conditionals), control);
  const std::size_t shares = inputs.size() * whole.bit_size() > kBitsWorthThreads ? control.threads() : 1;
  std::vector<Rational> factors;
  factors.reserve(of_block.size());
  for (const Rational& own : of_block) factors.push_back(in_units / own);
  for_each_index(shares, control.threads(), [&](std::size_t share) {
    for (std::size_t i = share; i < inputs.size(); i += shares) {
      const auto [block, given] = std::exchange(inputs[i], {});
      if (given.numerators.empty()) continue;
      control.check();
      birnbaum_[i] += ratio(given.numerators.back() - given.numerators.front(), given.denominator) * factors[block];
      improvement_[i] += (given.at_highest() - of_block[block]) * factors[block];
    }
  });
}

void Gains::add_to(std::size_t coordinate, const Rational& birnbaum, const Rational& improvement) {
  birnbaum_[coordinate] += birnbaum / unit_.value_or(1);
  improvement_[coordinate] += improvement / unit_.value_or(1);
}

std::vector<Rational> Gains::measures(const Rational& loss, const Control& control) const {
  const Rational unit = unit_.value_or(1);
  const std::array all{all_times(birnbaum_, unit, control), all_times(improvement_, unit, control),
                       all_times(improvement_, loss.is_zero() ? 0 : unit / loss, control)};
  std::vector<Rational> numbers;
  for (std::size_t i = 0; i < birnbaum_.size(); ++i) numbers.insert(numbers.end(), {all[0][i], all[1][i], all[2][i]});
  return numbers;
}

}  // namespace flowrel
