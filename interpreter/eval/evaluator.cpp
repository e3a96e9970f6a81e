// The evaluator's own state: where it is, what it has warned of, and how much stack is left.

#include "interpreter/eval/evaluator.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>

#include "interpreter/eval/describe.hpp"

namespace flowrel {
namespace {

/// Linux leaves at least 128 MiB free below the main stack, so it can grow this far once the limit allows. Calls use
/// 60 MiB of it, since AddressSanitizer cannot follow an exception through more than 64.
constexpr rlim_t kWantedStack = rlim_t{96} << 20U;
constexpr std::size_t kMostWarnings = 100;

std::uintptr_t stack_position() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

/// The lowest address at which a call may start. The rest is for the solver, the parser and printing.
std::uintptr_t find_stack_floor() {
  rlimit stack{};
  getrlimit(RLIMIT_STACK, &stack);
  return stack_position() - std::min(stack.rlim_cur, kWantedStack) / 8 * 5;
}

}  // namespace

void enlarge_stack() {
  rlimit stack{};
  if (getrlimit(RLIMIT_STACK, &stack) != 0 || stack.rlim_cur >= kWantedStack) return;
  stack.rlim_cur = std::min(kWantedStack, stack.rlim_max);
  setrlimit(RLIMIT_STACK, &stack);
}

Evaluator::Evaluator(Control& control, const Settings& settings, Listener& listener)
    : control_(control),
      settings_(settings),
      listener_(listener),
      pulse_(control, 64),
      stack_floor_(find_stack_floor()) {}

void Evaluator::check_stack() const {
  if (stack_position() > stack_floor_) return;
  throw LimitError(fmt::format("the call depth passes the limit that the stack allows, at {} calls", calls_.size()),
                   "check that the recursion ends, or use a comprehension");
}

void Evaluator::fail(Span place, const std::string& cause, const std::string& hint) {
  here_ = place;
  throw InputError(cause, hint);
}

void Evaluator::fail_unknown(const ast::Node& name, const std::vector<std::string>& known) {
  const std::string_view text = name.text();
  if (text == "_") fail(name.span, "there is no last result yet", "_ stands for the result of the last query");
  std::vector<std::string> candidates = known;
  candidates.insert(candidates.end(), {"true", "false", "inf"});
  const std::string_view rest = std::string_view(name.span.source->text).substr(name.span.end);
  std::string otherwise =
      fmt::format("define it with let, or write \"{}\" if it is a name or other text", abbreviate(text));
  if (name.span.source->name.starts_with("<-D"))
    otherwise = fmt::format("text needs quotes that the shell leaves alone: -D 'NAME=\"{}\"'", abbreviate(text));
  if (rest.starts_with('(')) otherwise = "in the REPL, :help lists the functions";
  if (text == "print" || text == "disp") otherwise = "show a value with query";
  if (text == "help" || text == "quit" || text == "exit")
    otherwise = "the REPL's commands start with a colon, as :help and :quit";
  fail(name.span, fmt::format("unknown name '{}'", abbreviate(text)), did_you_mean(text, candidates, otherwise));
}

Diagnostic Evaluator::diagnose(std::string message, std::string hint) const {
  Diagnostic diagnostic{std::move(message), std::move(hint), here_};
  for (auto frame = calls_.rbegin(); frame != calls_.rend(); ++frame) {
    if (diagnostic.span.in_library()) {
      diagnostic.span = frame->call;
    } else if (!frame->call.in_library()) {
      diagnostic.trace.push_back(*frame);
    }
  }
  return diagnostic;
}

void Evaluator::recover() {
  calls_.clear();
  here_ = {};
}

void Evaluator::warn(Span place, std::string message, std::string hint) {
  here_ = place;
  Diagnostic warning = diagnose(std::move(message), std::move(hint));
  const auto is_same = [&](const Diagnostic& old) {
    return old.span == warning.span && old.message == warning.message;
  };
  if (warned_.size() == kMostWarnings || std::any_of(warned_.begin(), warned_.end(), is_same)) return;
  warning.trace.clear();
  listener_.warning(warned_.emplace_back(std::move(warning)));
}

bool Evaluator::completes(const std::function<void()>& work) {
  const std::size_t depth = calls_.size();
  try {
    work();
    return true;
  } catch (const Unsolved&) {
    calls_.resize(depth);
    return false;
  }
}

Value Evaluator::evaluate_or_skip(const ast::Node& expression, const Scope& scope) {
  Value value = Value::unsolved();
  completes([&] { value = evaluate(expression, scope); });
  return value;
}

}  // namespace flowrel
