#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/builtins/general/item_errors.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/eval/matching.hpp"
#include "interpreter/eval/operators.hpp"

namespace flowrel {
namespace {

/// Visits the items of a list, polling the Control.
void each_item(const Call& call, const Argument& list, const std::function<void(const Value&)>& visit) {
  PeriodicCheck checkpoint(call.control(), 16);
  list.list().for_each([&](const Value& item) {
    checkpoint();
    visit(item);
  });
}

std::vector<Value> copy_items(const Call& call, const Argument& list) {
  check_list_length(list.list().size());
  std::vector<Value> items;
  each_item(call, list, [&items](const Value& item) { items.push_back(item); });
  return items;
}

/// What an item is ordered by: itself, or what the `key` function makes of it.
std::function<Value(const Value&)> ordering_key(const Call& call) {
  const Argument key = call["key"];
  if (!key.given()) return [](const Value& item) { return item; };
  static_cast<void>(key.function());
  return [&call, function = key.value()](const Value& item) { return call.invoke(function, {item}); };
}

Value length_of(Call& call) {
  const Value x = call["x"].value();
  if (x.is_string()) return count_characters(x.string());
  if (x.is_map()) return x.map().size();
  if (!x.is_list()) call["x"].expected("a list, a map or a string", x.is_network() ? "try len(components(g))" : "");
  return x.list().size();
}

Value fold_numbers(const Call& call, char symbol, Value total) {
  const Argument xs = call["xs"];
  std::size_t place = 0;
  each_item(call, xs, [&](const Value& item) {
    if (!item.is_numeric()) fail_at_item(xs, place, "a number");
    ++place;
    total = arithmetic(symbol, total, item);
    if (!total.number().to_int64()) call.control().check();
  });
  return total;
}

Value extreme_item(const Call& call, std::strong_ordering wanted) {
  const Argument given = call["values"];
  const bool is_one_list = given.list().size() == 1 && !given.list().at(0).is_numeric();
  const Argument candidates = is_one_list ? given.part(given.list().at(0), "a single argument") : given;
  if (is_one_list && !call["key"].given()) check_items_have_order(call, candidates);
  const auto key_of = ordering_key(call);
  std::optional<Map::Entry> best;
  each_item(call, candidates, [&](const Value& item) {
    Value key = key_of(item);
    if (!best || order(key, best->first) == wanted) best = {std::move(key), item};
  });
  if (!best) given.fail("the list is empty, so it has no smallest or largest item");
  return best->second;
}

Value sorted_list(Call& call) {
  const bool reverse = call["reverse"].boolean();
  if (!call["key"].given()) check_items_have_order(call, call["xs"]);
  const std::vector<Value> items = copy_items(call, call["xs"]);
  std::vector<Value> keys(items.size());
  std::transform(items.begin(), items.end(), keys.begin(), ordering_key(call));
  std::vector<std::size_t> places(items.size());
  std::iota(places.begin(), places.end(), 0);
  PeriodicCheck checkpoint(call.control());
  std::stable_sort(places.begin(), places.end(), [&](std::size_t a, std::size_t b) {
    checkpoint();
    return reverse ? std::is_gt(order(keys[a], keys[b])) : std::is_lt(order(keys[a], keys[b]));
  });
  std::transform(places.begin(), places.end(), keys.begin(), [&items](std::size_t place) { return items[place]; });
  return keys;
}

Value reversed_list(Call& call) {
  std::vector<Value> items = copy_items(call, call["xs"]);
  std::reverse(items.begin(), items.end());
  return items;
}

Value unique_items(Call& call) {
  Map seen;
  std::vector<Value> items;
  each_item(call, call["xs"], [&](const Value& item) {
    if (!seen.entries_meant(item).empty()) return;
    seen.add(item, {});
    items.push_back(item);
  });
  return items;
}

Value zip_lists(Call& call) {
  const std::vector<Argument> lists = call["lists"].items();
  const std::size_t length = lists.empty() ? 0 : lists.front().list().size();
  for (const Argument& list : lists) {
    if (list.list().size() == length) continue;
    list.fail(fmt::format("zip needs lists of one length, but got {} and {} items", length, list.list().size()));
  }
  check_list_length(length);
  PeriodicCheck checkpoint(call.control());
  std::vector<Value> rows;
  for (std::size_t place = 0; place < length; ++place) {
    checkpoint();
    std::vector<Value> row;
    row.reserve(lists.size());
    for (const Argument& list : lists) row.push_back(list.list().at(place));
    rows.emplace_back(std::move(row));
  }
  return rows;
}

Value flatten_lists(Call& call) {
  const Argument lists = call["lists"];
  std::vector<Value> items;
  each_item(call, lists, [&](const Value& list) {
    each_item(call, lists.part(list, "each item"), [&items](const Value& item) {
      check_list_length(items.size() + 1);
      items.push_back(item);
    });
  });
  return items;
}

Value first_items(Call& call) {
  const std::size_t count = std::min<std::uint64_t>(call["n"].whole(0), SIZE_MAX);
  const Argument xs = call["xs"];
  if (xs.value().is_list()) return xs.list().first(count);
  if (!xs.value().is_map()) xs.expected("a list or a map");
  Map entries(xs.map().is_interval() ? Map::Style::kPlain : xs.map().style());
  for (const auto& [key, value] : xs.map()) {
    if (entries.size() == count) break;
    entries.add(key, value);
  }
  return entries;
}

Value repeated_value(Call& call) {
  const std::size_t count = call["n"].number() > PTRDIFF_MAX ? SIZE_MAX : call["n"].whole(0);
  check_list_length(count);
  call.control().check_room(count * sizeof(Value));
  return std::vector<Value>(count, call["x"].value());
}

/// Whether some item of xs has that truth value.
bool has_truth(const Call& call, bool wanted) {
  const Argument xs = call["xs"];
  bool found = false;
  each_item(call, xs, [&](const Value& item) { found = xs.part(item, "each item").boolean() == wanted || found; });
  return found;
}

Value place_of_item(Call& call) {
  const List& list = call["xs"].list();
  const Value wanted = call["x"].value();
  for (std::size_t place = 0; place < list.size(); ++place) {
    if (is_meant_by(list.at(place), wanted)) return place + 1;
  }
  call["x"].fail(fmt::format("{} is not in the list", describe(wanted)), "test first with: x in xs");
}

Value map_in_parallel(Call& call) {
  static_cast<void>(call["f"].function());
  const Argument xs = call["xs"];
  std::vector<Value> items;
  if (xs.value().is_map()) {
    for (const Map::Entry& entry : xs.map()) items.push_back(entry.first);
  } else {
    items = xs.list().items();
  }
  return call.invoke_on_each(call["f"].value(), items);
}

}  // namespace

BuiltinGroup list_builtins() {
  return {
      "Lists",
      {
          {"len(x)", "The number of items in a list, entries in a map or characters in a string.", "len(3..7) == 5",
           length_of},
          {"sum(xs)", "The sum of a list of numbers.", "sum([1/2, 1/3, 1/6]) == 1",
           [](Call& call) { return fold_numbers(call, '+', 0); }},
          {"product(xs)", "The product of a list of numbers.", "product(1..5) == 120",
           [](Call& call) { return fold_numbers(call, '*', 1); }},
          {"min(values..., key?)",
           "The smallest of several values, or of one list. With `key`, the first item for which that function is "
           "smallest.",
           "min(3, 1, 2) == 1", [](Call& call) { return extreme_item(call, std::strong_ordering::less); }},
          {"max(values..., key?)",
           "The largest of several values, or of one list. With `key`, the first item for which that function is "
           "largest.",
           "max([2, -5, 3], key: abs) == -5",
           [](Call& call) { return extreme_item(call, std::strong_ordering::greater); }},
          {"sort(xs, key?, reverse = false)",
           "The list in increasing order, of its items or of what the function `key` makes of them. Lists are "
           "ordered as in a dictionary, and ties keep their order.",
           R"(sort(["bb", "c", "a"], key: len) == ["c", "a", "bb"])", sorted_list},
          {"reverse(xs)", "The list from last to first.", "reverse(1..3) == [3, 2, 1]", reversed_list},
          {"unique(xs)", "The list without repeats, each item where it first occurs.", "unique([2, 1, 2]) == [2, 1]",
           unique_items},
          {"zip(lists...)", "The first items of lists of one length together, then the second items, and so on.",
           "[a * b for [a, b] in zip([1, 2], [3, 4])] == [3, 8]", zip_lists},
          {"flatten(lists)", "The items of a list of lists, in one list.", "flatten([[1, 2], [3]]) == [1, 2, 3]",
           flatten_lists},
          {"take(xs, n)", "The first n items of a list or entries of a map, or all of them if there are fewer.",
           "take(5..9, 2) == [5, 6]", first_items},
          {"repeat(x, n)", "A list of n copies of x.", "repeat(0, 3) == [0, 0, 0]", repeated_value},
          {"all(xs)", "Whether every item is true.", "all([x > 0 for x in 1..3])",
           [](Call& call) { return Value::boolean(!has_truth(call, false)); }},
          {"any(xs)", "Whether some item is true.", "any([x > 2 for x in 1..3])",
           [](Call& call) { return Value::boolean(has_truth(call, true)); }},
          {"contains(xs, x)",
           "Whether x is an item of a list, a key of a map or a part of a string: the same as `x in xs`.",
           R"(contains("10 Gbps", "Gb"))",
           [](Call& call) { return Value::boolean(contains(call["xs"].value(), call["x"].value())); }},
          {"index(xs, x)", "The place of the first x in the list, counting from 1.", R"(index(["a", "b"], "b") == 2)",
           place_of_item},
          {"parallel_map(f, xs)",
           "The list [f(x) for x in xs], with the items shared out over the threads. The results, the warnings and "
           "the first error are the same as that list's. From the first item that writes a file, draws or loads a "
           "model, the items run one after another.",
           "parallel_map(fn(d) = reliability(bridge(updown(1, 0.9)), d), 1..2) == [0.97848, 0.6561]", map_in_parallel},
      },
      true};
}

}  // namespace flowrel
