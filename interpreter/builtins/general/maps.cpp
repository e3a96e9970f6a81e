#include <algorithm>

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/builtins/general/item_errors.hpp"
#include "interpreter/eval/operators.hpp"

namespace flowrel {
namespace {

template <class Pick>
Value list_entries(const Call& call, Pick pick) {
  PeriodicCheck checkpoint(call.control());
  std::vector<Value> items;
  for (const Map::Entry& entry : call["m"].map()) {
    checkpoint();
    items.push_back(std::invoke(pick, entry));
  }
  return items;
}

Value entry_pair(const Map::Entry& entry) { return std::vector<Value>{entry.first, entry.second}; }

Value value_or_default(Call& call) {
  const Value* found = call["m"].map().look_up(call["key"].value());
  return found != nullptr && !found->is_nothing() ? *found : call["default"].value();
}

Value merge_maps(Call& call) {
  PeriodicCheck checkpoint(call.control());
  Map merged;
  for (const Argument& part : call["maps"].items()) {
    for (const auto& [key, value] : part.map()) {
      checkpoint();
      const Map::Entry* earlier = merged.entry_meant(key);
      merged.set(earlier != nullptr ? earlier->first : key, value);
    }
  }
  return merged;
}

void add_to_entry(Map& totals, const Argument& key, const Value& amount) {
  if (key.value().is_function() || key.value().is_network()) key.expected("a value that can be a key");
  if (const Map::Entry* so_far = totals.entry_meant(key.value())) {
    totals.set(so_far->first, arithmetic('+', so_far->second, amount));
  } else {
    totals.add(key.value(), amount);
  }
}

Value tally_pairs(Call& call) {
  PeriodicCheck checkpoint(call.control());
  Map totals;
  for (const Argument& pair : call["pairs"].items()) {
    checkpoint();
    if (!pair.value().is_list() || pair.list().size() != 2) pair.expected("a list of a key and a number");
    const Argument amount = pair.part(pair.list().at(1), "the second item of a pair");
    static_cast<void>(amount.number());
    add_to_entry(totals, pair.part(pair.list().at(0), "the first item of a pair"), amount.value());
  }
  return totals;
}

Value histogram_of(Call& call) {
  const Argument xs = call["xs"];
  PeriodicCheck checkpoint(call.control());
  check_items_have_order(call, xs);
  Map counts;
  xs.list().for_each([&](const Value& item) {
    checkpoint();
    add_to_entry(counts, xs.part(item, "each item"), 1);
  });
  if (counts.empty()) xs.fail("the list is empty, so it has no histogram");
  std::vector<Map::Entry> entries(counts.begin(), counts.end());
  xs.blamed([&] {
    std::sort(entries.begin(), entries.end(), [&](const Map::Entry& a, const Map::Entry& b) {
      checkpoint();
      return std::is_lt(order(a.first, b.first));
    });
  });
  Map shares;
  for (const auto& [item, count] : entries) shares.add(item, count.number() / xs.list().size());
  return shares;
}

}  // namespace

BuiltinGroup map_builtins() {
  return {"Maps",
          {
              {"keys(m)", "The keys of a map, in its order.", "keys({2: 0.9, 0: 0.1}) == [2, 0]",
               [](Call& call) { return list_entries(call, &Map::Entry::first); }},
              {"values(m)", "The values of a map, in its order.", "values({2: 0.9, 0: 0.1}) == [0.9, 0.1]",
               [](Call& call) { return list_entries(call, &Map::Entry::second); }},
              {"items(m)", "The entries of a map, each as a list of its key and its value.",
               "sum([x * p for [x, p] in items({2: 0.9, 0: 0.1})]) == 1.8",
               [](Call& call) { return list_entries(call, entry_pair); }},
              {"get(m, key, default)",
               "The value of a key, or the default where the map has no such key or a file left it null.",
               R"(get({"speed": 10}, "cost", 0) == 0)", value_or_default},
              {"merge(maps...)", "The entries of several maps together. Where they share a key, the last one wins.",
               "merge({1: 2, 3: 4}, {3: 5}) == {1: 2, 3: 5}", merge_maps},
              {"tally(pairs)",
               "The map from each key to the sum of its numbers, for a list of [key, number]. It builds a distribution "
               "in which two levels may be the same.",
               "tally([[1, 0.9], [floor(1/2), 0.08], [0, 0.02]]) == {1: 0.9, 0: 0.1}", tally_pairs},
              {"histogram(xs)",
               "The map from each distinct item of a list to its share of the list, in increasing order. It turns "
               "hourly loads into a random demand.",
               "histogram([3, 1, 3, 3]) == {1: 1/4, 3: 3/4}", histogram_of},
          },
          true};
}

}  // namespace flowrel
