#pragma once

#include <flowrel/network.hpp>

#include "interpreter/eval/evaluator.hpp"

namespace flowrel {

/// Builds one network from its arc, node, source and sink statements.
class NetworkBuilder {
 public:
  explicit NetworkBuilder(Evaluator& evaluator) : evaluator_(evaluator) {}

  void add(const ast::Node& statement, const Scope& scope);
  /// Checks that the network is whole, and warns of likely typos. `title` is where it is named.
  Network finish(Span title);

 private:
  struct Attributes {
    std::optional<Distribution> capacity;
    std::optional<Capacity> demand;
    std::optional<std::string> label;
    std::optional<Rational> cost;
    std::optional<Rational> lead;
  };

  std::string name(const ast::Node& written, const Scope& scope);
  NodeId mention(const ast::Node& written, const Scope& scope);
  Attributes attributes(const ast::Node& statement, const Scope& scope);
  void add_arc(const ast::Node& statement, const Scope& scope);
  void add_node(const ast::Node& statement, const Scope& scope);
  void warn_of_lone_names(Span title);

  Evaluator& evaluator_;
  Network network_;
  std::vector<Span> lone_mentions_;  // for each node, its one mention if that is literal, else nowhere
};

}  // namespace flowrel
