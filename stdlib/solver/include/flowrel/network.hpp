#pragma once

#include <flowrel/distribution.hpp>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

namespace flowrel {

struct Traffic;  // traffic.hpp
class Cases;     // cases.hpp
struct Stores;   // stores.hpp

using NodeId = int;
/// One level for each component, in the order declared.
using State = std::vector<Capacity>;

struct Node {
  std::string name;
  std::string label;  // a display name from a file; may be empty or repeated
  bool operator==(const Node&) const = default;
};

enum class Direction { kDirected, kUndirected };

struct Arc {
  std::string name{};  // empty: named by its place among the components, as a3
  NodeId from = 0;
  NodeId to = 0;
  Distribution capacity{};
  Direction direction = Direction::kDirected;
  Rational cost{};
  Rational lead{};
  bool is_duplex = false;
};

/// Something with a random capacity.
struct Component {
  enum class Kind {
    kArc,
    kNode,    // limits all that passes through, starts or ends at `from`
    kSource,  // limits what the source `from` supplies
  };
  Kind kind = Kind::kArc;
  std::string name;
  NodeId from = 0;
  NodeId to = 0;  // equals `from` unless this is an arc
  Direction direction = Direction::kDirected;
  Distribution capacity;
  Rational cost;
  Rational lead;
  /// For traffic on an undirected arc: each direction has all of the capacity, instead of sharing it with the other.
  bool is_duplex = false;

  [[nodiscard]] bool is_undirected() const { return direction == Direction::kUndirected; }
  bool operator==(const Component&) const = default;
};

struct Sink {
  NodeId node = 0;
  std::optional<Capacity> demand{};
  bool operator==(const Sink&) const = default;
};

/// An event that lowers several components at once. It is independent of other risks and of the components' own
/// levels. Under several risks that strike together, a component keeps the smallest share.
struct Risk {
  std::string name;
  Rational probability;
  Rational leaves{};                // the share of its own level that a component keeps
  std::vector<std::size_t> hits{};  // components; in a network, increasing and distinct

  /// The share of `level`, rounded down. An unlimited level stays unlimited unless the share is 0.
  [[nodiscard]] Capacity left_of(Capacity level) const;
  bool operator==(const Risk&) const = default;
};

/// A stochastic-flow network. Every change is checked, and throws InputError or LimitError if it is not allowed.
class Network {
 public:
  static constexpr std::size_t kMaxComponents = 2'000'000;

  /// The node of that name, created if it is new.
  NodeId node(const std::string& name);
  void set_label(NodeId node, std::string label) { nodes_.at(node).label = std::move(label); }

  /// What an arc added now without a name is called: `a` and its place among the components.
  [[nodiscard]] std::string next_arc_name() const;
  /// Each of these three returns the new component's index.
  std::size_t add_arc(Arc arc);
  std::size_t add_node_capacity(NodeId node, Distribution capacity, Rational cost = {}, Rational lead = {});
  std::size_t add_source(NodeId node, Distribution supply, Rational cost = {}, Rational lead = {});
  /// Limits a source that had no supply, and returns the new component's index.
  std::size_t add_supply(NodeId node, Distribution supply, Rational cost = {}, Rational lead = {});
  /// A source of unlimited supply.
  void add_source(NodeId node);
  void add_sink(NodeId node, std::optional<Capacity> demand = std::nullopt);
  void set_capacity(std::size_t component, Distribution capacity);
  /// The arc must be undirected.
  void set_duplex(std::size_t arc, bool is_duplex);
  /// What a capacity or a sink's demand of 1 stands for in the user's terms. The solver counts in whole units.
  void set_unit(Rational unit) { unit_ = std::move(unit); }
  /// Takes the hits in any order. They must be components already, and the name must be new.
  void add_risk(Risk risk);

  /// Throws InputError unless there is a source and a sink.
  void check_terminals() const;
  /// As above, and the max-flow must be finite: no way of unlimited capacity may reach a sink that takes everything.
  void check_complete() const;
  /// A copy with one demand for each sink, in place of the declared ones.
  [[nodiscard]] Network with_demands(const std::vector<Capacity>& demands) const;
  /// A copy with other sinks.
  [[nodiscard]] Network with_sinks(const std::vector<Sink>& sinks) const;
  /// A copy with other sources. One that stays keeps its supply; the supply of one that goes is no component any more.
  [[nodiscard]] Network with_sources(const std::vector<NodeId>& sources) const;
  /// A copy with other risks.
  [[nodiscard]] Network with_risks(std::vector<Risk> risks) const;
  /// Copies with other traffic, cases or stores; null is none. Traffic takes the place of the sources and the sinks.
  [[nodiscard]] Network with_traffic(const std::shared_ptr<const Traffic>& traffic) const;
  [[nodiscard]] Network with_cases(std::shared_ptr<const Cases> cases) const;
  [[nodiscard]] Network with_stores(std::shared_ptr<const Stores> stores) const;
  /// A copy in which each component whose largest level is kUnlimited is capped at `limit`.
  [[nodiscard]] Network with_unlimited_as(Capacity limit) const;
  /// A copy without these components. The others keep their names and order, and every node and risk stays.
  [[nodiscard]] Network without(const std::vector<std::size_t>& components) const;

  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<Component>& components() const { return components_; }
  [[nodiscard]] const std::vector<NodeId>& sources() const { return sources_; }
  [[nodiscard]] const std::vector<Sink>& sinks() const { return sinks_; }
  [[nodiscard]] const std::vector<Risk>& risks() const { return risks_; }
  /// Each of these three is null if the network has none.
  [[nodiscard]] const std::shared_ptr<const Traffic>& traffic() const { return traffic_; }
  [[nodiscard]] const std::shared_ptr<const Cases>& cases() const { return cases_; }
  [[nodiscard]] const std::shared_ptr<const Stores>& stores() const { return stores_; }
  [[nodiscard]] const Rational& unit() const { return unit_; }
  [[nodiscard]] std::optional<NodeId> find_node(const std::string& name) const;
  [[nodiscard]] std::optional<std::size_t> find_component(const std::string& name) const;
  [[nodiscard]] std::optional<std::size_t> find_risk(const std::string& name) const;
  /// Whether some component's largest level is kUnlimited.
  [[nodiscard]] bool has_unlimited() const { return unlimited_count_ > 0; }
  [[nodiscard]] bool is_source(NodeId node) const { return roles_.at(node).source; }
  [[nodiscard]] bool is_sink(NodeId node) const { return roles_.at(node).sink; }

  /// M: every component at its largest level.
  [[nodiscard]] State max_state() const;
  /// Throws InputError unless `state` has one level in 0..M for each component.
  void check_state(const State& state) const;
  /// The total of the sinks' demands. Throws InputError if one declares none.
  [[nodiscard]] Capacity declared_demand() const;
  /// Throws InputError if `demand` is negative, or more than several sinks will take together.
  void check_demand(Capacity demand) const;

  bool operator==(const Network& other) const;

 private:
  struct Roles {
    bool source = false;
    bool sink = false;
    bool has_capacity = false;
    bool has_supply = false;
  };

  std::size_t add_component(Component component);
  void count_capacity(const Distribution& added, const Distribution* removed = nullptr);
  void check_flow_is_finite() const;

  std::vector<Node> nodes_;
  std::vector<Roles> roles_;
  std::vector<Component> components_;
  std::vector<NodeId> sources_;
  std::vector<Sink> sinks_;
  std::vector<Risk> risks_;
  std::shared_ptr<const Traffic> traffic_;
  std::shared_ptr<const Cases> cases_;
  std::shared_ptr<const Stores> stores_;
  Rational unit_ = 1;
  std::unordered_map<std::string, NodeId> node_index_;
  std::unordered_map<std::string, std::size_t> component_index_;
  std::unordered_map<std::string, std::size_t> risk_index_;
  Capacity total_capacity_ = 0;  // of each component's largest finite level
  std::size_t unlimited_count_ = 0;
};

}  // namespace flowrel
