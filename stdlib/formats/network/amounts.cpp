#include "stdlib/formats/network/amounts.hpp"

#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

InputError wrong_sum(const Rational& sum, bool is_one_row) {
  const char* hint = "correct them, or pass normalize: true to rescale them";
  // Rescaling a sum that is far off would hide a column that was missed, or one that holds no probabilities.
  if ((sum - 1).abs() > Rational(1, 20)) {
    hint =
        "correct them; in a table with a column a level, check that each is headed like 2 or p2, and that no other "
        "column has a number as its heading; with a row a level, check that an arc's rows all have its name";
  }
  if (sum.is_zero()) hint = "give at least one capacity a probability";
  if ((sum - 100).abs() < 1)
    hint = "if they are percentages, write them with %, or pass normalize: true to rescale them";
  return InputError(
      fmt::format("the probabilities sum to {}, not 1 ({} {})", sum.to_string(), (1 - sum).abs().to_string(),
                  sum < 1 ? "short" : "too much"),
      !is_one_row ? hint
                  : "later rows of an arc repeat its name or leave its other cells empty; if a row is a whole arc that "
                    "works with that probability, pass capacity: fn(e) = updown(e.capacity, e.probability)");
}

}  // namespace

StatedCapacity distribution_of(const Levels& levels, bool normalize, bool is_one_row) {
  Rational sum;
  for (const Level& level : levels) sum += level.probability;
  if (sum != 1 && (!normalize || sum.sign() <= 0 || is_one_row)) throw wrong_sum(sum, is_one_row);
  std::vector<StatedOutcome> outcomes;
  outcomes.reserve(levels.size());
  for (const auto& [capacity, probability] : levels) {
    outcomes.push_back({capacity == unlimited_level() ? std::nullopt : std::optional(capacity),
                        sum == 1 ? probability : probability / sum});
  }
  return StatedCapacity(outcomes);
}

Levels stated_levels(const Data& data, const char* name) {
  if (auto levels = levels_of(data)) return std::move(*levels);
  throw InputError(fmt::format("its {} is {}", name, in_quotes(text_of(data))),
                   "write a number or a distribution such as {0: 0.1, 2: 0.9}, or pass capacity: to load");
}

Rational stated_amount(const Record& attributes, const char* name) {
  const Data* given = find_field(attributes, name);
  if (given == nullptr || text_of(*given).empty()) return 0;
  if (const auto number = number_of(*given)) return *number;
  throw InputError(fmt::format("its {} is {}, not a number", name, in_quotes(text_of(*given))),
                   fmt::format("correct it, or pass {}: with a number or a function of the edge", name));
}

}  // namespace flowrel::formats
