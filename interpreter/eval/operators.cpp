#include "interpreter/eval/operators.hpp"

#include <fmt/format.h>

#include <flowrel/errors.hpp>

#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/matching.hpp"

namespace flowrel {
namespace {

Rational power(const Rational& base, const Rational& exponent) {
  if (const auto small = exponent.to_int64(); small && *small != INT64_MIN) return base.pow(*small);
  // Only the sign and the parity of so large an exponent can matter: any base but 0, 1 and -1 passes the limit.
  return base.pow(exponent.sign() * ((exponent / 2).is_integer() ? INT64_MAX - 1 : INT64_MAX));
}

Rational finite_arithmetic(char symbol, const Rational& a, const Rational& b) {
  if (symbol == '^') return power(a, b);
  Rational result = symbol == '+' ? a + b : symbol == '-' ? a - b : symbol == '*' ? a * b : a / b;
  // The limit holds above and below the line, and a digit is 10/3 bits.
  constexpr std::size_t kMostBits = Rational::kMaxDigits * 10 / 3;
  if (!result.to_int64() && result.bit_size() > (result.is_integer() ? kMostBits : 2 * kMostBits)) {
    throw LimitError(fmt::format("the result passes the limit of {} digits in a number", Rational::kMaxDigits),
                     "shorten the operands with round(x, digits)");
  }
  return result;
}

Value infinite_arithmetic(char symbol, const Value& a, const Value& b) {
  const int left = a.number().sign();
  const int right = symbol == '-' ? -b.number().sign() : b.number().sign();
  if (symbol == '+' || symbol == '-') {
    if (!a.is_infinity() || !b.is_infinity() || left == right) return Value::infinity(a.is_infinity() ? left : right);
  } else if (symbol == '/' && a.is_number()) {
    return 0;
  } else if (left * right != 0 && (symbol == '*' || (symbol == '/' && b.is_number()))) {
    return Value::infinity(left * right);
  }
  throw InputError(fmt::format("{} {} {} has no value", brief_text(a), symbol, brief_text(b)));
}

Value joined_lists(const List& a, const List& b) {
  check_list_length(a.size() + b.size());
  std::vector<Value> items;
  items.reserve(a.size() + b.size());
  for (const List* part : {&a, &b}) part->for_each([&items](const Value& item) { items.push_back(item); });
  return items;
}

std::string arithmetic_hint(const Value& a, const Value& b) {
  if (a.is_string() || b.is_string())
    return R"(put a value in a string with "{x}", or read a number with number(text))";
  if (a.is_list() || b.is_list()) return "work item by item, as in [2 * x for x in xs]; repeat(x, n) repeats a value";
  if (a.is_function() || b.is_function()) return "call the function with its arguments in parentheses";
  return {};
}

Value list_item(const Value& list, const Value& key) {
  if (key.is_string()) {
    throw InputError(fmt::format("a list has no field '{}'", abbreviate(key.string())),
                     "index it with a number, as in xs[1]; its length is len(xs)");
  }
  if (!key.is_number() || !key.number().is_integer()) {
    throw InputError(fmt::format("an index must be a whole number, but it is {}", describe(key)));
  }
  const Rational& index = key.number();
  if (index.sign() <= 0) {
    throw InputError(fmt::format("there is no item {}: lists count from 1", brief_text(key)),
                     "the first item is xs[1], and the last is xs[len(xs)]");
  }
  const VectorList* vectors = VectorList::of(list);
  if ((vectors == nullptr || index > vectors->held()) && index > list.list().size()) {
    throw InputError(
        fmt::format("there is no item {}: the list has {}", brief_text(key), counted(list.list().size(), "item")));
  }
  return list.list().at(*index.to_int64() - 1);
}

}  // namespace

Value real_value(const real::Result& result) {
  return result.is_exact ? Value(result.value) : Value(result.value).as_approximate();
}

Value arithmetic(char symbol, const Value& a, const Value& b) {
  if (a.is_number() && b.is_number()) {
    const bool is_root = symbol == '^' && !b.number().is_integer();
    Value result = is_root ? real_value(real::power(a.number(), b.number()))
                           : Value(finite_arithmetic(symbol, a.number(), b.number()));
    if (a.is_approximate() || b.is_approximate()) result = result.as_approximate();
    return a.is_estimate() || b.is_estimate() ? result.as_estimate() : result;
  }
  if (a.is_numeric() && b.is_numeric()) return infinite_arithmetic(symbol, a, b);
  if (symbol == '+' && a.is_string() && b.is_string()) return a.string() + b.string();
  if (symbol == '+' && a.is_list() && b.is_list()) return joined_lists(a.list(), b.list());
  throw InputError(fmt::format("'{}' cannot take {} and {}", symbol, describe(a), describe(b)), arithmetic_hint(a, b));
}

std::strong_ordering order(const Value& a, const Value& b) {
  if (a.is_numeric() && b.is_numeric()) {
    if (a.kind() == b.kind()) return a.number() <=> b.number();
    return a.is_infinity() ? a.number().sign() <=> 0 : 0 <=> b.number().sign();
  }
  if (a.is_boolean() && b.is_boolean()) return a.number() <=> b.number();
  if (a.is_string() && b.is_string()) return a.string() <=> b.string();
  if (!a.is_list() || !b.is_list()) {
    throw InputError(fmt::format("{} and {} have no order", describe(a), describe(b)),
                     "numbers, strings and lists can each be compared with their own kind");
  }
  for (std::size_t place = 0; place < a.list().size() && place < b.list().size(); ++place) {
    if (const auto first = order(a.list().at(place), b.list().at(place)); std::is_neq(first)) return first;
  }
  return a.list().size() <=> b.list().size();
}

bool contains(const Value& collection, const Value& item) {
  if (collection.is_map()) {
    return !collection.map().entries_meant(item).empty() || collection.map().look_up(item) != nullptr;
  }
  if (collection.is_string() && item.is_string()) return collection.string().find(item.string()) != std::string::npos;
  if (!collection.is_list()) {
    throw InputError(fmt::format("cannot look for {} in {}", describe(item), describe(collection)),
                     "`in` looks for an item in a list, a key in a map, or a string in a string");
  }
  if (VectorList::of(collection) == nullptr) {
    const List& list = collection.list();
    for (std::size_t place = 0; place < list.size(); ++place) {
      if (is_meant_by(list.at(place), item)) return true;
    }
    return false;
  }
  bool found = false;
  collection.list().for_each([&](const Value& vector) { found = found || matches(vector, item); });
  return found;
}

bool holds(std::string_view symbol, const Value& a, const Value& b) {
  switch (symbol.front()) {
    case '=':
      return are_equal(a, b);
    case '!':
      return !are_equal(a, b);
    case '<':
      return symbol.size() == 1 ? std::is_lt(order(a, b)) : std::is_lteq(order(a, b));
    case '>':
      return symbol.size() == 1 ? std::is_gt(order(a, b)) : std::is_gteq(order(a, b));
    default:
      return contains(b, a) == (symbol == "in");
  }
}

Value element(const Value& collection, const Value& key) {
  if (collection.is_map()) return collection.map().at(key);
  if (!collection.is_list()) {
    throw InputError(fmt::format("cannot take {} from {}", brief_text(key), describe(collection)),
                     collection.is_network() ? "see components(g), nodes(g), arcs(g) and capacities(g)"
                                             : "only lists and maps have items");
  }
  if (!key.is_list()) return list_item(collection, key);
  std::vector<Value> picked;
  key.list().for_each([&](const Value& index) { picked.push_back(list_item(collection, index)); });
  return picked;
}

}  // namespace flowrel
