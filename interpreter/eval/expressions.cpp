#include <fmt/format.h>

#include <charconv>

#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/evaluator.hpp"
#include "interpreter/eval/matching.hpp"
#include "interpreter/eval/operators.hpp"

namespace flowrel {

using ast::Kind;

constexpr std::size_t kLargeWeight = 10'000;

Value Evaluator::evaluate(const ast::Node& node, const Scope& scope) {
  here_ = node.span;
  checkpoint_();
  switch (node.kind) {
    case Kind::kNumber:
      return number(node);
    case Kind::kInfinity:
      return Value::infinity();
    case Kind::kTrue:
    case Kind::kFalse:
      return Value::boolean(node.kind == Kind::kTrue);
    case Kind::kName:
      return variable(node, scope);
    case Kind::kString:
      return interpolate(node, scope);
    case Kind::kGroup:
    case Kind::kNamedArgument:
      return evaluate(node.back(), scope);
    case Kind::kList:
      return list(node, scope);
    case Kind::kMap:
      return map(node, scope);
    case Kind::kLambda:
      return function(node, scope);
    case Kind::kIf:
      return evaluate(node[condition(node[0], scope) ? 1 : 2], scope);
    case Kind::kOr:
    case Kind::kAnd: {
      const bool decisive = node.kind == Kind::kOr;
      for (const ast::Node& part : node.children) {
        if (condition(part, scope) == decisive) return Value::boolean(decisive);
      }
      return Value::boolean(!decisive);
    }
    case Kind::kNot:
      return Value::boolean(!condition(node[0], scope));
    case Kind::kComparison:
      return compare(node, scope);
    case Kind::kRange:
      return range(node, scope);
    case Kind::kPostfix:
      return postfix(node, scope);
    default:
      return calculate(node, scope);
  }
}

/// One of several children that are all evaluated. Under --check, those after an unsolved one are still checked.
Value Evaluator::operand(const ast::Node& parent, std::size_t place, const Scope& scope) {
  if (!settings_.check_only) return evaluate(parent[place], scope);
  Value value = evaluate_or_skip(parent[place], scope);
  if (value.kind() != Value::Kind::kUnsolved) return value;
  while (++place < parent.size()) {
    if (parent[place].kind != Kind::kOperator) evaluate_or_skip(parent[place], scope);
  }
  throw Unsolved();
}

Value Evaluator::number(const ast::Node& literal) {
  const std::string_view text = literal.text();
  std::int64_t whole = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), whole);
  if (error == std::errc() && end == text.data() + text.size()) return whole;
  auto known = literals_.find(text);
  if (known == literals_.end()) {
    control_.check();
    known = literals_.emplace(text, *Rational::parse(text)).first;
  }
  return known->second;
}

Value Evaluator::variable(const ast::Node& name, const Scope& scope) {
  const Value* value = scope.find(name.text(), name.span.source);
  if (value == nullptr && name.text() == "_" && !last_result.is_nothing()) value = &last_result;
  if (value == nullptr) fail_unknown(name, scope.names());
  if (value->kind() == Value::Kind::kUnsolved) throw Unsolved();
  // Comparing, hashing or printing a large value is one long step, so such steps each get a look at the Control.
  if (value->extent().weight > kLargeWeight) control_.check();
  return *value;
}

Value Evaluator::interpolate(const ast::Node& string, const Scope& scope) {
  JoinedText text;
  for (const ast::Node& part : string.children) {
    if (part.kind == Kind::kText) {
      text.add_text(part.text());
    } else if (part.kind == Kind::kEscape) {
      const char letter = part.text().back();
      text.add_text(letter == 'n' ? "\n" : letter == 't' ? "\t" : std::string_view(&letter, 1));
    } else {
      const Value value = evaluate(part, scope);
      here_ = string.span;
      text.add(value);
    }
  }
  return std::move(text).value();
}

Value Evaluator::list(const ast::Node& node, const Scope& scope) {
  std::vector<Value> items;
  if (node.is_comprehension()) {
    iterate(node[1], 0, scope, [&](const Scope& inner) {
      Value item = evaluate(node[0], inner);
      here_ = node.span;
      check_list_length(items.size() + 1);
      items.push_back(std::move(item));
    });
  } else {
    items.reserve(node.size());
    for (std::size_t place = 0; place < node.size(); ++place) items.push_back(operand(node, place, scope));
  }
  here_ = node.span;
  return items;
}

Value Evaluator::map(const ast::Node& node, const Scope& scope) {
  Map entries;
  const auto add = [&](const ast::Node& entry, const Scope& inner) {
    const Value key = operand(entry, 0, inner);
    if (key.is_function() || key.is_network()) fail(entry[0].span, describe(key) + " cannot be a key");
    Value value = operand(entry, 1, inner);
    here_ = entry.span;
    const std::vector<const Map::Entry*> earlier = entries.entries_meant(key);
    if (earlier.empty()) return void(entries.add(key, std::move(value)));
    if (earlier.front()->first != key) {
      fail(entry[0].span, fmt::format("the keys {} and {} are one", spelt_out(earlier.front()->first), spelt_out(key)),
           "a map has one value for each key; merge(a, b) lets the later one win");
    }
    fail(entry[0].span, fmt::format("the key {} is listed twice", brief_text(key)),
         key.is_number() ? "where two levels may meet, add their probabilities with tally([[level, p], ...])"
                         : "a map has one value for each key");
  };
  if (node.is_comprehension()) {
    iterate(node[1], 0, scope, [&](const Scope& inner) { add(node[0], inner); });
  } else {
    for (const ast::Node& entry : node.children) add(entry, scope);
  }
  return entries;
}

Value Evaluator::range(const ast::Node& node, const Scope& scope) {
  const auto end = [&](std::size_t place) {
    const Argument bound = argument(operand(node, place, scope), "each end of a range", node[place].span);
    if (!bound.value().is_number() || !bound.value().number().is_integer()) {
      bound.expected("a whole number", "for other steps, use range(first, last, step)");
    }
    return bound.value().number();
  };
  const Rational first = end(0);
  const Rational last = end(1);
  here_ = node.span;
  if (last - first > kLargeWeight) control_.check();
  return range_list(first, last);
}

Value Evaluator::apply(char symbol, const Value& a, const Value& b, Span place) {
  here_ = place;
  Value result = arithmetic(symbol, a, b);
  // Anything but small whole numbers can take long or much memory in a single step.
  if (!result.is_number() || !result.number().to_int64()) control_.check();
  return result;
}

Value Evaluator::calculate(const ast::Node& chain, const Scope& scope) {
  if (chain.kind == Kind::kSigned) {
    const Argument signless = argument(evaluate(chain[1], scope), "what follows a sign", chain[1].span);
    if (!signless.value().is_numeric()) signless.expected("a number");
    return apply(chain[0].text().front(), 0, signless.value(), chain.span);
  }
  Value result = operand(chain, 0, scope);
  if (chain.kind == Kind::kPower) return apply('^', result, evaluate(chain[1], scope), chain.span);
  for (std::size_t place = 2; place < chain.size(); place += 2) {
    const Span so_far{chain.span.source, chain.span.begin, chain[place].span.end};
    result = apply(chain[place - 1].text().front(), result, operand(chain, place, scope), so_far);
  }
  return result;
}

Value Evaluator::compare(const ast::Node& chain, const Scope& scope, std::string* why_false) {
  Value left = operand(chain, 0, scope);
  for (std::size_t place = 2; place < chain.size(); place += 2) {
    Value right = operand(chain, place, scope);
    here_ = {chain.span.source, chain[place - 2].span.begin, chain[place].span.end};
    if (!holds(chain[place - 1].text(), left, right)) {
      if (why_false != nullptr) *why_false = describe_sides(left, right);
      return Value::boolean(false);
    }
    left = std::move(right);
  }
  return Value::boolean(true);
}

Value Evaluator::postfix(const ast::Node& chain, const Scope& scope) {
  Value value = evaluate(chain[0], scope);
  for (std::size_t place = 1; place < chain.size(); ++place) {
    const ast::Node& suffix = chain[place];
    if (suffix.kind == Kind::kCall) {
      std::vector<Passed> arguments;
      arguments.reserve(suffix.size());
      for (std::size_t i = 0; i < suffix.size(); ++i) {
        const bool is_named = suffix[i].kind == Kind::kNamedArgument;
        arguments.push_back({operand(suffix, i, scope), suffix[i].span, is_named ? suffix[i][0].text() : ""});
      }
      value = call(value, std::move(arguments), {chain.span.source, chain.span.begin, suffix.span.end});
    } else {
      const Value key = suffix.kind == Kind::kField ? Value(std::string(suffix[0].text())) : evaluate(suffix[0], scope);
      here_ = suffix[0].span;
      value = element(value, key);
    }
  }
  return value;
}

bool Evaluator::condition(const ast::Node& node, const Scope& scope) {
  const Value value = evaluate(node, scope);
  if (const std::optional<bool> truth = value.said_truth()) return *truth;
  argument(value, "a condition", node.span)
      .expected("true or false", value.is_number() ? "compare it, as in x > 0" : "");
}

void Evaluator::bind(const ast::Node& target, const Value& value, Scope& scope) {
  here_ = target.span;
  if (target.kind == Kind::kName) return scope.bind(target.text(), value);
  const bool is_unsolved = value.kind() == Value::Kind::kUnsolved;
  if (!is_unsolved && (!value.is_list() || value.list().size() != target.size())) {
    fail(target.span, fmt::format("these names take a list of {}, but the value is {}", counted(target.size(), "item"),
                                  describe(value)));
  }
  for (std::size_t place = 0; place < target.size(); ++place) {
    bind(target[place], is_unsolved ? value : value.list().at(place), scope);
  }
}

void Evaluator::iterate(const ast::Node& clauses, std::size_t next, const Scope& scope, const Body& body) {
  if (next == clauses.size()) return body(scope);
  check_stack();
  const ast::Node& clause = clauses[next];
  if (clause.kind == Kind::kFilter) {
    if (condition(clause[0], scope)) iterate(clauses, next + 1, scope, body);
    return;
  }
  const auto visit = [&](const Value& item) {
    Scope inner = scope;
    bind(clause[0], item, inner);
    checkpoint_();
    iterate(clauses, next + 1, inner, body);
  };
  const Value items = evaluate(clause[1], scope);
  if (items.is_list()) return items.list().for_each(visit);
  if (!items.is_map()) {
    argument(items, "what a loop runs over", clause[1].span)
        .expected("a list or a map", items.is_number() ? "count with a range, as in 1..n" : "");
  }
  for (const Map::Entry& entry : items.map()) visit(entry.first);
}

}  // namespace flowrel
