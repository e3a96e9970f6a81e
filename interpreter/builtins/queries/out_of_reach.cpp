#include "interpreter/builtins/queries/out_of_reach.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "interpreter/builtins/queries/questions.hpp"
#include "interpreter/builtins/study/trial.hpp"
#include "interpreter/eval/amounts.hpp"

namespace flowrel {
namespace {

bool has_bounds(const Question& question) { return question.measure != Measure::kProbability || question.is_monotone; }

std::string calls_that_answer(const Question& question) {
  const std::string bounds = fmt::format("{} for guaranteed bounds", call_text("bounds", question));
  const std::string estimate = fmt::format("{} for a Monte Carlo estimate", call_text("estimate", question));
  if (question.measure == Measure::kMaxDemand) return "try " + bounds;
  return has_bounds(question) ? fmt::format("try {}, or {}", bounds, estimate) : "try " + estimate;
}

/// What a moment's work gives, whatever limit or interruption has ended the query. For a table of numbers it is the
/// one that they are about.
std::string bounds_of_a_moment(Question question, const Control& control) {
  constexpr double kMoment = 0.2;
  constexpr double kLongestSetUp = 0.6;  // a user who has pressed Ctrl-C is waiting
  constexpr std::size_t kSpareBytes = std::size_t{16} << 20U;
  // A user's event is not run again after it was interrupted.
  if (question.event) return {};
  if (question.measure == Measure::kImportance) question.measure = Measure::kReliability;
  if (question.measure == Measure::kSinkShortfalls || question.measure == Measure::kService ||
      question.measure == Measure::kShortfallImportance)
    question.measure = Measure::kExpectedShortfall;
  Control briefly = control.for_worker(control.threads());
  briefly.set_interrupt_flag(nullptr);
  briefly.set_time_limit(kLongestSetUp);
  // What the failed work freed is still counted against the process, and is there to be used again.
  briefly.set_memory_limit(std::max(control.memory_limit(), memory_in_use() + kSpareBytes));
  try {
    return so_far_text(question, bounds(question, {0, kMoment}, briefly));
  } catch (const LimitError&) {
    return {};
  }
}

std::string with_clause(const std::string& text, const std::string& clause) {
  return clause.empty() ? text : text + "; " + clause;
}

/// Listens for as long as it lives.
class OutOfReachWarning {
 public:
  OutOfReachWarning(Control& control, std::function<void(std::string_view)> listener) : control_(control) {
    control.on_out_of_reach(std::move(listener));
  }
  OutOfReachWarning(const OutOfReachWarning&) = delete;
  OutOfReachWarning& operator=(const OutOfReachWarning&) = delete;
  ~OutOfReachWarning() { control_.on_out_of_reach({}); }

 private:
  Control& control_;
};

}  // namespace

std::string so_far_text(const Question& question, const std::vector<Enclosure>& known) {
  constexpr std::int64_t kMostPlaces = 30;
  constexpr std::int64_t kPlacesIfExact = 12;
  if (known.size() != 1) return {};
  const Rational unit = unit_of_answer(question);
  const Enclosure only{known.front().lower * unit, known.front().upper * unit};
  const std::int64_t places =
      only.is_exact() ? kPlacesIfExact : std::clamp<std::int64_t>(3 - only.gap().decimal_exponent(), 0, kMostPlaces);
  const bool is_plain = question.measure == Measure::kReliability && question.demand.size() == 1 &&
                        question.demand.front().of_sinks.empty() && !question.budget && !question.network.traffic();
  const bool is_mean = question.measure == Measure::kExpectedShortfall || question.measure == Measure::kExpectedFlow;
  const std::string subject =
      is_plain  ? fmt::format("R({})", (question.demand.front().amount * question.network.unit()).to_string())
      : is_mean ? (question.measure == Measure::kExpectedFlow ? "the mean flow" : "the mean shortfall")
      : question.measure == Measure::kReliability ? "the reliability"
      : question.measure == Measure::kMaxDemand   ? "the demand"
                                                  : "the probability";
  return fmt::format("so far, {} <= {} <= {}", only.lower.rounded(places, Rounding::kDown).to_string(), subject,
                     only.upper.rounded(places, Rounding::kUp).to_string());
}

void with_bounds_to_fall_back_on(const Call& call, const Question& question, const std::function<void(Control&)>& work,
                                 const std::string& advice, const std::string& context) {
  Control& control = call.solve();
  if (Trial::includes(call)) {
    const OutOfReachWarning giving_up(control, [](std::string_view cause) { throw LimitError(std::string(cause)); });
    return work(control);
  }
  const std::optional<double> left_at_start = control.seconds_left();
  const auto start = Control::Clock::now();
  const auto hint = [&] { return advice.empty() ? calls_that_answer(question) : advice; };
  const auto known_so_far = [&] {
    const std::string known = bounds_of_a_moment(question, control);
    return known.empty() || context.empty() ? known : context + ", " + known;
  };
  bool has_warned = false;
  const OutOfReachWarning warning(control, [&](std::string_view cause) {
    if (std::exchange(has_warned, true)) return;
    call.warn(with_clause(with_clause("an exact answer is probably out of reach", std::string(cause)), known_so_far()),
              hint());
  });
  try {
    work(control);
  } catch (const LimitError& limit) {
    // The evaluator blames the earlier work, and bounds on the last query of a long loop are of no interest.
    if (limit.limit() == Limit::kTime && left_at_start && *left_at_start < control.time_limit() / 2) throw;
    throw LimitError(limit.limit(), with_clause(limit.what(), known_so_far()),
                     limit.hint().empty() ? hint() : limit.hint() + ", or " + hint());
  } catch (const Interrupted&) {
    // A query that had only just begun is one of many, and its bounds are of no interest.
    constexpr std::chrono::milliseconds kWorthBounds(300);
    const std::string so_far = Control::Clock::now() - start < kWorthBounds ? "" : known_so_far();
    if (so_far.empty()) throw;
    throw Interrupted(so_far);
  }
}

Value exact_answer(const Call& call, const Question& question, Method method) {
  std::vector<Rational> numbers;
  with_bounds_to_fall_back_on(call, question, [&](Control& control) {
    try {
      numbers = solve(question, control, method);
    } catch (const LimitError& limit) {
      // The default is never much slower than the method that was named, and often far quicker.
      if (method == Method::kAuto || method == Method::kFrontier) throw;
      throw LimitError(Limit::kNamedMethod, limit.what());
    }
  });
  if (question.measure == Measure::kMaxDemand) return Value::settled(numbers.front() * unit_of_answer(question));
  return shaped_answer(question, std::vector<Value>(numbers.begin(), numbers.end()), numbers);
}

}  // namespace flowrel
