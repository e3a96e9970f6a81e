#include "stdlib/formats/network/stores.hpp"

#include <fmt/format.h>

#include <flowrel/stores.hpp>

#include "stdlib/formats/network/amounts.hpp"
#include "stdlib/formats/network/cases.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel::formats {
namespace {

constexpr const char* kStoresAttribute = "stores";
constexpr const char* kStoreHint =
    R"(write a store as {"name": "battery", "at": "north", "energy": 400, "power": 100})";

Store stated_store(const Data& data, const Network& network) {
  const Record* record = data.as<Record>();
  for (const char* needed : {"name", "at", "energy"}) {
    if (record == nullptr || find_field(*record, needed) == nullptr)
      throw InputError(fmt::format("it has no '{}'", needed), kStoreHint);
  }
  Store store;
  for (const Field& field : *record) {
    const auto number = [&] {
      if (const auto value = number_of(field.data)) return *value;
      throw InputError(fmt::format("its '{}' is not a number", field.name), kStoreHint);
    };
    if (field.name == "name") {
      store.name = text_of(field.data);
    } else if (field.name == "at") {
      const std::optional<NodeId> node = network.find_node(text_of(field.data));
      if (!node)
        throw InputError(fmt::format("it is at {}, but no node has that name", in_quotes(text_of(field.data))));
      store.at = *node;
    } else if (field.name == "power") {
      store.power = number();
    } else if (field.name == "energy" || field.name == "efficiency" || field.name == "start") {
      (field.name == "energy" ? store.energy : field.name == "start" ? store.start : store.efficiency) = number();
    } else {
      throw InputError(fmt::format("a store has no field {}", in_quotes(field.name)), kStoreHint);
    }
  }
  check_store(network, store);
  return store;
}

}  // namespace

void describe_stores(const Network& network, GraphData& graph) {
  if (!network.stores()) return;
  List stores;
  for (const Store& store : network.stores()->listed) {
    Record record{{"name", store.name},
                  {"at", network.nodes()[store.at].name},
                  {"energy", number_data(store.energy)},
                  {"efficiency", number_data(store.efficiency)},
                  {"start", number_data(store.start)}};
    if (store.power) record.push_back({"power", number_data(*store.power)});
    stores.emplace_back(std::move(record));
  }
  graph.attributes.push_back({kStoresAttribute, std::move(stores)});
}

void add_stated_stores(const GraphData& graph, Network& network, const Control& control) {
  Data parsed;
  const List* stated = stated_records(graph, kStoresAttribute, parsed, control);
  if (stated == nullptr) return;
  Stores stores;
  for (const Data& data : *stated) {
    at_place([&] { return fmt::format("{}: store {}", graph.file, stores.listed.size() + 1); },
             [&] { stores.listed.push_back(stated_store(data, network)); });
  }
  at_place([&] { return graph.file; },
           [&] { network = network.with_stores(std::make_shared<const Stores>(std::move(stores))); });
}

}  // namespace flowrel::formats
