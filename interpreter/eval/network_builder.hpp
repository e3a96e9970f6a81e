#pragma once

#include <flowrel/stores.hpp>
#include <flowrel/traffic.hpp>
#include <flowrel/units.hpp>

#include "interpreter/eval/evaluator.hpp"
#include "stdlib/solver/model/spelling.hpp"

namespace flowrel {

/// Builds one network from the statements in its block.
class NetworkBuilder {
 public:
  explicit NetworkBuilder(Evaluator& evaluator) : evaluator_(evaluator) {}

  void add(const ast::Node& statement, const Scope& scope);
  /// Checks that the network is whole, and warns of likely typos. `title` is where it is named.
  Value finish(Span title);

 private:
  struct Attributes {
    std::optional<StatedCapacity> capacity;
    std::optional<Rational> demand;
    std::optional<std::string> label;
    std::optional<Rational> cost;
    std::optional<Rational> lead;
    std::optional<Rational> amount;  // the demand of traffic
    std::optional<Argument> paths;
    bool is_duplex = false;
    bool is_zone = false;
  };

  /// A risk whose components may be declared later.
  struct PendingRisk {
    Risk risk;
    Span place;
    std::vector<Argument> hits{};
  };

  /// A line of traffic whose nodes and arcs may be declared later.
  struct PendingLine {
    TrafficLine line{};
    Span place;
    std::vector<Argument> ends{};
    std::optional<Argument> paths{};
  };

  /// A store whose node may be declared later.
  struct PendingStore {
    Store store;
    Span place;
    Argument at;
  };

  Argument attribute_value(const ast::Node& attribute, const Scope& scope);
  std::string name(const ast::Node& written, const Scope& scope);
  NodeId mention(const ast::Node& written, const Scope& scope);
  Attributes attributes(const ast::Node& statement, const Scope& scope);
  void add_arc(const ast::Node& statement, const Scope& scope);
  void add_node(const ast::Node& statement, const Scope& scope);
  void add_risk(const ast::Node& statement, const Scope& scope);
  void add_hits(const ast::Node& hits, const Scope& scope, PendingRisk& pending);
  void add_traffic(const ast::Node& statement, const Scope& scope);
  void set_routing(const ast::Node& statement, const Scope& scope);
  void finish_traffic(Span title);
  void add_store(const ast::Node& statement, const Scope& scope);
  void finish_stores();
  void warn_of_doubtful_names();

  Evaluator& evaluator_;
  Network network_;
  std::vector<PendingRisk> risks_;
  std::vector<PendingLine> lines_;
  std::vector<PendingStore> stores_;
  Traffic traffic_;  // without its lines, until the end
  std::optional<Span> routing_place_;
  std::vector<NameUse> uses_;         // for each node
  std::vector<Span> first_mentions_;  // for each node
  bool is_approximate_ = false;
};

}  // namespace flowrel
