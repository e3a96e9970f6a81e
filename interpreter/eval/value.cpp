#include "interpreter/eval/value.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/errors.hpp>
#include <flowrel/network.hpp>

#include "interpreter/eval/function.hpp"
#include "interpreter/eval/limits.hpp"
#include "interpreter/eval/matching.hpp"

namespace flowrel {
namespace {

constexpr auto kHashStep = static_cast<std::size_t>(0x9E3779B97F4A7C15ULL);

bool equal_lists(const List& a, const List& b) {
  if (a.size() != b.size()) return false;
  for (std::size_t place = 0; place < a.size(); ++place) {
    if (a.at(place) != b.at(place)) return false;
  }
  return true;
}

bool equal_maps(const Map& a, const Map& b) {
  return a.size() == b.size() && std::all_of(a.begin(), a.end(), [&b](const Map::Entry& entry) {
           const Value* other = b.find(entry.first);
           return other != nullptr && *other == entry.second;
         });
}

Map levels_map(const Distribution& distribution) {
  Map map;
  for (const auto& [level, probability] : distribution) map.add(Value::level(level), probability);
  return map;
}

}  // namespace

void Extent::include(const Extent& part) {
  depth = std::max(depth, part.depth + 1);
  weight += part.weight;
  has_estimate = has_estimate || part.has_estimate;
  has_approximation = has_approximation || part.has_approximation;
  has_aliases = has_aliases || part.has_aliases;
  if (depth > limits::kValueDepth) {
    throw LimitError(fmt::format("the value passes the limit of {} levels of nesting", limits::kValueDepth),
                     "keep the items in one flat list");
  }
  if (weight > limits::kValueWeight) {
    throw LimitError(fmt::format("the value passes the limit of {} values inside one value", limits::kValueWeight),
                     "loop over the items instead of collecting them");
  }
}

void check_string_length(std::size_t bytes) {
  if (bytes <= limits::kStringLength) return;
  throw LimitError(fmt::format("the string passes the limit of {} bytes", limits::kStringLength));
}

Value::Value(std::string text) : Value(Kind::kString, std::make_shared<const std::string>(std::move(text))) {
  check_string_length(string().size());
}
Value::Value(Map map) : kind_(Kind::kMap) {
  map.settle_if_certain();
  object_ = std::make_shared<const Map>(std::move(map));
}
Value::Value(Network network) : Value(Kind::kNetwork, std::make_shared<const Network>(std::move(network))) {}
Value::Value(const Distribution& distribution) : Value(levels_map(distribution)) {}

Value Value::boolean(bool truth) {
  Value value(truth ? 1 : 0);
  value.kind_ = Kind::kBoolean;
  return value;
}

Value Value::infinity(int sign) {
  Value value(sign);
  value.kind_ = Kind::kInfinity;
  return value;
}

Value Value::record(std::initializer_list<std::pair<const char*, Value>> fields) {
  Map map;
  for (const auto& [name, value] : fields) map.add(name, value);
  return map;
}

Value Value::with_parts(Value (*change)(const Value&)) const {
  if (is_map()) return map().with_values(change);
  if (list().is_settled()) return *this;
  std::vector<Value> items = list().items();
  std::transform(items.begin(), items.end(), items.begin(), change);
  return items;
}

Value Value::as_estimate() const {
  if (is_list() || is_map())
    return with_parts([](const Value& part) { return part.settled_ ? part : part.as_estimate(); });
  Value marked = *this;
  marked.estimate_ = is_number();
  marked.settled_ = false;
  return marked;
}

Value Value::name(Name name) {
  if (name.shown == name.text) name.shown.clear();
  if (name.of == Name::Of::kText && name.shown.empty()) return std::move(name.text);
  Value value(Kind::kString, std::make_shared<const Name>(std::move(name)));
  value.holds_name_ = true;
  return value;
}

Value Value::as_cell() const {
  Value cell = *this;
  cell.is_cell_ = is_string() || is_numeric() || is_boolean();
  cell.said_truth_ = truth_spelt_by(*this);
  return cell;
}

Value Value::settled(Rational number) {
  Value value(std::move(number));
  value.settled_ = true;
  return value;
}

Value Value::as_approximate() const {
  if (is_list() || is_map()) return with_parts([](const Value& part) { return part.as_approximate(); });
  Value marked = *this;
  marked.approximate_ = is_network() || (is_number() && (!settled_ || estimate_));
  return marked;
}

Extent Value::extent() const {
  switch (kind_) {
    case Kind::kList:
      return list().extent();
    case Kind::kMap:
      return map().extent();
    case Kind::kFunction:
      return {function().scope.depth() + 1, 1, false};
    case Kind::kString:
      return {.weight = 1 + string().size() / 64, .has_aliases = is_name() || said_truth_.has_value()};
    default:
      return {0, 1, estimate_, approximate_, said_truth_.has_value()};
  }
}

std::size_t Value::hash() const {
  std::size_t hash = 0;
  switch (kind_) {
    case Kind::kString:
      return std::hash<std::string>{}(string());
    case Kind::kList:
      list().for_each([&hash](const Value& item) { hash = (hash ^ hash >> 29U) * kHashStep + item.hash() + 1; });
      return hash;
    case Kind::kMap:
      for (const auto& [key, value] : map()) hash += (key.hash() * kHashStep + 1) * (value.hash() * 2 + 1);
      return hash;
    default:
      return number_.hash();
  }
}

bool Value::operator==(const Value& other) const {
  if (kind_ != other.kind_) return false;
  if (object_ == other.object_) return number_ == other.number_;
  switch (kind_) {
    case Kind::kString:
      return string() == other.string();
    case Kind::kList:
      return equal_lists(list(), other.list());
    case Kind::kMap:
      return equal_maps(map(), other.map());
    case Kind::kNetwork:
      return network() == other.network();
    default:
      return false;
  }
}

}  // namespace flowrel
