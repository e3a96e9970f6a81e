#include <flowrel/stores.hpp>

#include <fmt/format.h>

#include <flowrel/errors.hpp>
#include <unordered_set>

namespace flowrel {

void check_store(const Network& network, const Store& store) {
  if (store.name.empty()) throw InputError("a store's name cannot be empty");
  if (store.at < 0 || store.at >= std::ssize(network.nodes()))
    throw InputError(fmt::format("the store '{}' is at a node that is not in the network", store.name));
  const auto check = [&](const char* word, const Rational& amount) {
    if (amount.sign() < 0)
      throw InputError(fmt::format("the {} of the store '{}' is negative", word, store.name), "use a number from 0 up");
    if (amount > kMaxCapacity) {
      throw LimitError(fmt::format("the {} of the store '{}' passes the limit of 10^18", word, store.name),
                       "use a larger unit");
    }
  };
  check("energy", store.energy);
  check("power", store.power.value_or(0));
  check("start", store.start);
  if (store.efficiency.sign() <= 0 || store.efficiency > 1) {
    throw InputError(fmt::format("the efficiency of the store '{}' must be above 0 and at most 1", store.name),
                     "it is the share that the store keeps of what it takes, such as 0.9 or 90%");
  }
  if (store.start > store.energy) {
    throw InputError(fmt::format("the store '{}' starts with {}, but it holds at most {}", store.name,
                                 store.start.to_string(), store.energy.to_string()),
                     "`start` is an amount from 0 up to its `energy`");
  }
}

void refuse_stores(const Network& network) {
  if (!network.stores()) return;
  throw InputError("the network has stores, which only a simulation of its steps in order can follow",
                   "use simulate(g, repair), or leave the stores out: with(g, stores: {})");
}

Network Network::with_stores(std::shared_ptr<const Stores> stores) const {
  Network copy = *this;
  copy.stores_ = nullptr;
  if (!stores || stores->listed.empty()) return copy;
  if (traffic_) {
    throw InputError("a network cannot have both stores and traffic",
                     "a store serves sinks and is filled by sources, so declare those in place of the traffic");
  }
  std::unordered_set<std::string_view> names;
  for (const Store& store : stores->listed) {
    check_store(*this, store);
    if (!names.insert(store.name).second)
      throw InputError(fmt::format("there are two stores called '{}'", store.name), "give each a name of its own");
  }
  copy.stores_ = std::move(stores);
  return copy;
}

}  // namespace flowrel
