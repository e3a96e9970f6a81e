#include "interpreter/eval/store_values.hpp"

#include "interpreter/eval/amounts.hpp"

namespace flowrel {

void read_store_amount(std::string_view word, const Argument& given, Store& store) {
  if (given.value().is_map()) {
    given.expected("a number", "a store never fails; to let it, put it at a node of its own, behind an arc that can");
  }
  if (word == "power") {
    store.power = given.value() == Value::infinity() ? std::nullopt : std::optional(read_amount(given.unsampled()));
  } else if (word == "efficiency") {
    store.efficiency = given.unsampled().number();
    if (store.efficiency.sign() <= 0 || store.efficiency > 1)
      given.expected("above 0 and at most 1", "it is the share that the store keeps of what it takes, such as 90%");
  } else {
    (word == "energy" ? store.energy : store.start) = read_amount(given.unsampled());
  }
}

Value stores_value(const Network& network) {
  Map stores;
  if (!network.stores()) return stores;
  const NameValues names(network);
  for (const Store& store : network.stores()->listed) {
    stores.add(Value::name(store.name), Value::record({{"at", names.node(store.at)},
                                                       {"energy", store.energy},
                                                       {"power", store.power ? Value(*store.power) : Value::infinity()},
                                                       {"efficiency", store.efficiency},
                                                       {"start", store.start}}));
  }
  return stores;
}

}  // namespace flowrel
