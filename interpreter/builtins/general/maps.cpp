#include "interpreter/builtins/builtin.hpp"

namespace flowrel {
namespace {

template <class Pick>
Value list_entries(const Call& call, Pick pick) {
  Pulse pulse(call.control());
  std::vector<Value> items;
  for (const Map::Entry& entry : call["m"].map()) {
    pulse();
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
  Pulse pulse(call.control());
  Map merged;
  for (const Argument& part : call["maps"].items()) {
    for (const auto& [key, value] : part.map()) {
      pulse();
      merged.set(key, value);
    }
  }
  return merged;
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
          }};
}

}  // namespace flowrel
