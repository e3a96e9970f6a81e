// The `store` statement of a network.

#include <fmt/format.h>

#include <set>

#include "interpreter/eval/network_builder.hpp"
#include "interpreter/eval/store_values.hpp"

namespace flowrel {

void NetworkBuilder::add_store(const ast::Node& statement, const Scope& scope) {
  PendingStore pending{{name(statement[0], scope)},
                       statement.span,
                       evaluator_.argument(name(statement[1], scope), "the node", statement[1].span)};
  std::set<std::string_view> said;
  for (std::size_t place = 2; place < statement.size(); ++place) {
    const std::string_view word = statement[place][0].text();
    if (!said.insert(word).second) evaluator_.fail(statement[place].span, fmt::format("the {} is given twice", word));
    read_store_amount(word, attribute_value(statement[place], scope), pending.store);
  }
  if (!said.contains("energy"))
    evaluator_.fail(statement.span, "the store has no energy", "say how much it holds, as in: energy 400");
  stores_.push_back(std::move(pending));
}

void NetworkBuilder::finish_stores() {
  Stores stores;
  std::set<std::string> names;
  for (PendingStore& pending : stores_) {
    pending.store.at = pending.at.node(network_);
    uses_[pending.store.at] = NameUse::kMeant;
    evaluator_.set_place(pending.place);
    check_store(network_, pending.store);
    if (!names.insert(pending.store.name).second) {
      evaluator_.fail(pending.place, fmt::format("there is a store called '{}' already", pending.store.name),
                      "give each a name of its own");
    }
    stores.listed.push_back(std::move(pending.store));
  }
  if (!stores.listed.empty()) network_ = network_.with_stores(std::make_shared<const Stores>(std::move(stores)));
}

}  // namespace flowrel
