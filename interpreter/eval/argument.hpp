#pragma once

#include <flowrel/network.hpp>
#include <optional>
#include <string>
#include <vector>

#include "grammar/source.hpp"
#include "interpreter/eval/value.hpp"
#include "stdlib/solver/model/display_names.hpp"

namespace flowrel {

/// One demand to meet: `amount` of the solver's units in `network`, whose sinks carry the demands asked for.
struct Demand {
  Value holder;
  Capacity amount = 0;

  [[nodiscard]] const Network& network() const { return holder.network(); }
};

/// A value that a user supplied, read as a C++ type. A value that does not fit throws an InputError that says what was
/// wanted, and points at the place where it was written.
class Argument {
 public:
  /// `what` names the value in errors, such as "the capacity". On an error, `span` is stored in `*blame`.
  Argument(Value value, std::string what, Span span = {}, Span* blame = nullptr)
      : value_(std::move(value)), what_(std::move(what)), span_(span), blame_(blame) {}

  /// False for an optional argument that was left out.
  [[nodiscard]] bool given() const { return !value_.is_nothing(); }
  [[nodiscard]] const Value& value() const { return value_; }

  [[nodiscard]] bool boolean() const;
  [[nodiscard]] Rational number() const;
  /// Nothing for `inf` or an argument left out. A negative number is an error.
  [[nodiscard]] std::optional<Rational> limit() const;
  [[nodiscard]] Rational probability() const;
  /// A number from 0 to 1 that is no probability.
  [[nodiscard]] Rational share() const;
  /// This argument, unless it holds an estimate, which cannot be part of a network.
  [[nodiscard]] Argument unsampled() const;
  [[nodiscard]] std::int64_t whole(std::int64_t lowest, std::int64_t highest = INT64_MAX) const;
  /// A whole number from 0 up to kMaxCapacity. For the amounts of a network, which may be fractions, see amounts.hpp.
  [[nodiscard]] Capacity capacity() const;
  [[nodiscard]] std::vector<Capacity> capacities() const;
  /// As `capacity`, or kUnlimited for `inf`.
  [[nodiscard]] Capacity level() const;
  [[nodiscard]] Distribution distribution() const;
  [[nodiscard]] std::string string() const;
  /// A string that is one of `choices`.
  [[nodiscard]] std::string choice(const std::vector<std::string>& choices) const;
  /// The references live as long as the value does: for an argument of a call, until the builtin returns.
  [[nodiscard]] const List& list() const;
  [[nodiscard]] const Map& map() const;
  [[nodiscard]] const Function& function() const;
  [[nodiscard]] const Network& network() const;
  /// The items of a list, each ready to be read in turn.
  [[nodiscard]] std::vector<Argument> items() const;
  /// A value found inside this one, or computed from it, whose errors point at the same place.
  [[nodiscard]] Argument part(Value value, std::string what) const;

  /// A string, or a whole number as its digits.
  [[nodiscard]] std::string name() const;
  /// A node's name or, failing that, its label where that is unique.
  [[nodiscard]] NodeId node(const Network& network) const;
  /// As `node`, but nothing for a name that the network does not know.
  [[nodiscard]] std::optional<NodeId> find_node(const Network& network) const;
  /// A component's name, the unique label of a node that is one, or the two ends of an arc as a list. What a query gave
  /// as a node never means an arc of the same name.
  [[nodiscard]] std::size_t component(const Network& network) const;
  /// As `component`, but nothing for a name that no component has.
  [[nodiscard]] std::optional<std::size_t> find_component(const Network& network) const;
  /// One level in 0..M for each component, counted in the network's unit. Left out, it is M.
  [[nodiscard]] State state(const Network& network) const;
  [[nodiscard]] std::vector<State> states(const Network& network) const;
  /// A number, which is rounded up to the network's unit, a list with one demand a sink, or, left out, the declared
  /// demands. `network` is the network's argument.
  [[nodiscard]] Demand demand(const Argument& network) const;

  /// Throws an InputError that points at this argument.
  [[noreturn]] void fail(const std::string& cause, const std::string& hint = {}) const;
  /// Fails with "WHAT must be WANTED, but it is ...".
  [[noreturn]] void expected(std::string_view wanted, const std::string& hint = {}) const;
  /// Runs `work`, and points any error of it at this argument.
  template <class Work>
  auto blamed(Work work) const {
    try {
      return work();
    } catch (...) {
      take_blame();
      throw;
    }
  }

 private:
  void take_blame() const;
  [[nodiscard]] std::vector<Capacity> amounts(Capacity (Argument::*read)() const) const;
  [[nodiscard]] std::size_t arc_between(const Network& network) const;

  Value value_;
  std::string what_;
  Span span_;
  Span* blame_;
};

/// A network's names as values, which a reader sees with their labels. The network must outlive this object.
class NameValues {
 public:
  explicit NameValues(const Network& network) : network_(network), shown_(network) {}

  [[nodiscard]] Value node(NodeId node) const { return Value::name(node_name(node)); }
  /// An arc that is only numbered is shown with its ends.
  [[nodiscard]] Value component(std::size_t index) const { return component_shown_as(index, shown_.component(index)); }
  /// With nothing as `shown`, by its bare name.
  [[nodiscard]] Value component_shown_as(std::size_t index, std::string shown) const;
  /// For lists of many names. In a small network without labels, as in a paper, the numbers are the names in use.
  [[nodiscard]] Value listed_component(std::size_t index) const;
  [[nodiscard]] std::vector<Value> listed_components() const;

 private:
  [[nodiscard]] Name node_name(NodeId node) const;

  const Network& network_;
  DisplayNames shown_;
};

/// For a key of a map that means the same node or component as an earlier one.
[[noreturn]] void fail_named_twice(const Argument& key);
/// The names of the components, in order.
std::vector<std::string> component_names(const Network& network);
/// The map from each risk's name to its probability, leaves and hits.
Value risks_value(const Network& network);

}  // namespace flowrel
