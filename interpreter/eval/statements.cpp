#include <fmt/format.h>

#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/evaluator.hpp"
#include "interpreter/eval/failure.hpp"
#include "interpreter/eval/network_builder.hpp"

namespace flowrel {
namespace {

/// The text of an expression on one line, without its comments.
std::string one_line(std::string_view text) {
  std::string line;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!in_string && (text[i] == '#' || text[i] == '\n')) {
      i = text.find_first_not_of(" \t\r", text.find('\n', i) + 1) - 1;
      line = std::string(trim_blanks(line)) + ' ';
      continue;
    }
    if (text[i] == '"') in_string = !in_string;
    if (text[i] == '\\' && i + 1 < text.size()) line += text[i++];
    line += text[i];
  }
  return line;
}

}  // namespace

void Evaluator::execute(const ast::Node& statement, Scope& scope) {
  here_ = statement.span;
  if (builder_ != nullptr) return perform(statement, scope);
  if (last_call_was_late_) last_call_was_late_ = is_late();  // in the REPL each input has a limit of its own
  try {
    completes([&] { perform(statement, scope); });
  } catch (const LimitError& limit) {
    // The time may also run out between two of a loop's calls.
    const bool is_used_up = dynamic_cast<const TimeUsedUp*>(&limit) != nullptr || last_call_was_late_;
    if (limit.limit() != Limit::kTime || !is_used_up) throw;
    here_ = statement.span;
    calls_.clear();
    throw TimeUsedUp(control_.time_limit());
  }
  if (statement.kind != ast::Kind::kFor) listener_.statement_done(statement.span);
}

void Evaluator::perform(const ast::Node& node, Scope& scope) {
  using enum ast::Kind;
  switch (node.kind) {
    case kLet:
      return bind(node[0], evaluate_or_skip(node[1], scope), scope);
    case kFunction:
      return bind(node[0], function(node, scope), scope);
    case kNetwork: {
      Value value = Value::unsolved();
      completes([&] { value = node[1].kind == kParameters ? function(node, scope) : network(node, scope); });
      return bind(node[0], value, scope);
    }
    case kQuery:
      return query(node.size() == 2 ? &node[0] : nullptr, node.back(), scope);
    case kAssert:
      return check(node, scope);
    case kFor:
      return iterate(node[0], 0, scope, [&](const Scope& inner) { run_block(node[1], inner); });
    case kBlock:
      return run_block(node, scope);
    case kIf:
      if (node[1].kind != kBlock) return query(nullptr, node, scope);
      if (condition(node[0], scope)) return run_block(node[1], scope);
      if (node.size() == 3) perform(node[2], scope);
      return;
    case kArc:
    case kNode:
    case kSource:
    case kSink:
    case kRisk:
    case kTraffic:
    case kRouting:
    case kStore:
      checkpoint_();
      return builder_->add(node, scope);
    case kParam:
    case kImport:
      fail(node.span,
           fmt::format("{} belongs at the top level of a model", node.kind == kParam ? "a param" : "an import"),
           "move it out of the block");
    default:
      return query(nullptr, node, scope);
  }
}

void Evaluator::run_block(const ast::Node& block, Scope scope) {
  for (const ast::Node& statement : block.children) execute(statement, scope);
}

void Evaluator::query(const ast::Node* label, const ast::Node& expression, const Scope& scope) {
  if (builder_ != nullptr)
    fail(here_, "a query cannot stand inside a network", "move it below the network's closing brace");
  if (label != nullptr && label->kind != ast::Kind::kString) {
    fail(label->span, "a query's label is a string", "put it in quotes: query \"label\": ...");
  }
  const Value title = label != nullptr ? evaluate_or_skip(*label, scope) : one_line(expression.text());
  const Value value = evaluate_or_skip(expression, scope);
  here_ = expression.span;
  if (!settings_.check_only) listener_.result(title, value);
  if (!value.is_nothing()) last_result = value;
}

bool Evaluator::passes(const ast::Node& node, const Scope& scope, std::string& why_false) {
  if (node.kind == ast::Kind::kGroup) return passes(node[0], scope, why_false);
  if (node.kind == ast::Kind::kComparison) return compare(node, scope, &why_false).truth();
  if (node.kind == ast::Kind::kAnd) {
    for (const ast::Node& part : node.children) {
      if (!passes(part, scope, why_false)) return false;
    }
    return true;
  }
  const bool holds = condition(node, scope);
  here_ = node.span;
  return holds;
}

void Evaluator::check(const ast::Node& assertion, const Scope& scope) {
  std::string why_false;
  bool holds = true;
  completes([&] { holds = passes(assertion[0], scope, why_false); });
  if (holds) return;
  const Span failed = here_;
  const std::string message = assertion.size() == 2 ? ": " + shown_text(evaluate(assertion[1], scope)) : "";
  here_ = failed;
  throw AssertionFailed("assertion failed" + message, why_false);
}

Value Evaluator::network(const ast::Node& definition, const Scope& scope) {
  NetworkBuilder builder(*this);
  struct Restore {
    NetworkBuilder*& current;
    NetworkBuilder* outer;
    ~Restore() { current = outer; }
  } const restore{builder_, std::exchange(builder_, &builder)};
  run_block(definition.back(), scope);
  return builder.finish(definition[0].span);
}

}  // namespace flowrel
