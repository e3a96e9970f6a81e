#pragma once

#include <atomic>
#include <flowrel/distribution.hpp>
#include <flowrel/rational.hpp>
#include <functional>
#include <initializer_list>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flowrel {

class Function;
class List;
class Map;
class Network;

/// How much lies inside a value, kept so that limits cost no walk over it.
struct Extent {
  std::size_t depth = 0;
  std::size_t weight = 1;
  bool has_estimate = false;
  bool has_approximation = false;
  bool has_aliases = false;  // something inside matches values that it does not equal: see matching.hpp

  /// Counts `part` as lying inside. Throws LimitError when the whole is too deep or too large.
  void include(const Extent& part);
};

/// A string that stands for a part of a network.
struct Name {
  enum class Of : unsigned char {
    kOther,  // a risk, an option, or a node's component
    kNode,
    kArc,
    kLabel,  // what `labels` gives
    kText,   // no name itself, but text that was put together from names
  };

  std::string text;
  std::string shown{};  // what a reader sees, if that is not the text
  Of of = Of::kOther;
  bool has_namesake = false;  // of a node: an arc has the same name
  bool is_two_way = false;    // of an arc
  std::vector<Name> ends{};   // of an arc, where they are known
};

/// A value of the language. Immutable, cheap to copy, and safe to share between threads.
class Value {
 public:
  enum class Kind : unsigned char {
    kNothing,  // a file's null, and the result of a function that only acts; a query prints no text for it
    kBoolean,
    kNumber,
    kInfinity,
    kString,
    kList,
    kMap,
    kFunction,
    kNetwork,
    kUnsolved,  // what --check puts in place of an answer
  };

  Value() = default;
  Value(Rational number) : kind_(Kind::kNumber), number_(std::move(number)) {}
  /// A machine integer is a count or a level, so it is settled: see `as_approximate`.
  template <std::integral Whole>
    requires(!std::same_as<Whole, bool>)
  Value(Whole number) : kind_(Kind::kNumber), settled_(true), number_(number) {}
  Value(std::string text);
  Value(const char* text) : Value(std::string(text)) {}
  Value(std::vector<Value> items);
  Value(std::shared_ptr<const List> list) : Value(Kind::kList, std::move(list)) {}
  Value(Map map);
  Value(std::shared_ptr<const Function> function) : Value(Kind::kFunction, std::move(function)) {}
  Value(Network network);
  /// The map from levels to probabilities.
  explicit Value(const Distribution& distribution);

  static Value boolean(bool truth);
  static Value infinity(int sign = 1);
  /// A level of a component: `inf` for kUnlimited.
  static Value level(Capacity level) { return level == kUnlimited ? infinity() : Value(level); }
  /// A number that no rounding has touched, whatever it was computed from.
  static Value settled(Rational number);
  /// To a model, and in JSON and CSV, it is the string `text`.
  static Value name(Name name);
  static Value name(std::string text, std::string shown = {}) { return name(Name{std::move(text), std::move(shown)}); }
  static Value unsolved() { return {Kind::kUnsolved, nullptr}; }
  /// A list of whatever converts to values, such as a State or names.
  template <class Items>
  static Value list_of(const Items& items) {
    return std::vector<Value>(items.begin(), items.end());
  }
  static Value record(std::initializer_list<std::pair<const char*, Value>> fields);

  /// This number, marked as coming from sampling. The mark spreads through arithmetic and keeps it from being shown as
  /// exact. In a list or a map, it goes on every number but the keys and the settled ones.
  [[nodiscard]] Value as_estimate() const;
  /// Whether this is, or holds, such a number.
  [[nodiscard]] bool is_estimate() const { return extent().has_estimate; }
  /// This value, marked as resting on a rounded real number. The mark goes on every network and number inside it, but
  /// not on a map's keys or on settled numbers.
  [[nodiscard]] Value as_approximate() const;
  /// Whether this is, or holds, such a number or network.
  [[nodiscard]] bool is_approximate() const { return extent().has_approximation; }
  [[nodiscard]] bool is_inexact() const { return is_estimate() || is_approximate(); }
  /// Whether this is an inexact number whose digits are in doubt. Those of an estimate whose ends meet are not.
  [[nodiscard]] bool is_doubtful() const { return approximate_ || (estimate_ && !settled_); }

  /// This value, marked as a cell of a table. A cell has no declared type, so it may say a truth value as text or as a
  /// number.
  [[nodiscard]] Value as_cell() const;
  [[nodiscard]] bool is_cell() const { return is_cell_; }
  /// Of a boolean, or of a cell that says one.
  [[nodiscard]] std::optional<bool> said_truth() const { return is_boolean() ? truth() : said_truth_; }

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool is_nothing() const { return kind_ == Kind::kNothing; }
  [[nodiscard]] bool is_boolean() const { return kind_ == Kind::kBoolean; }
  [[nodiscard]] bool is_number() const { return kind_ == Kind::kNumber; }
  [[nodiscard]] bool is_infinity() const { return kind_ == Kind::kInfinity; }
  [[nodiscard]] bool is_numeric() const { return is_number() || is_infinity(); }
  [[nodiscard]] bool is_string() const { return kind_ == Kind::kString; }
  [[nodiscard]] bool is_name() const { return as_name() != nullptr && as_name()->of != Name::Of::kText; }
  [[nodiscard]] bool is_list() const { return kind_ == Kind::kList; }
  [[nodiscard]] bool is_map() const { return kind_ == Kind::kMap; }
  [[nodiscard]] bool is_function() const { return kind_ == Kind::kFunction; }
  [[nodiscard]] bool is_network() const { return kind_ == Kind::kNetwork; }

  /// These take the kind for granted. What a user passed goes through Argument, which checks it.
  [[nodiscard]] bool truth() const { return !number_.is_zero(); }
  /// For an infinity, its sign.
  [[nodiscard]] const Rational& number() const { return number_; }
  [[nodiscard]] const std::string& string() const { return holds_name_ ? object<Name>().text : object<std::string>(); }
  /// A string as a reader sees it: for a name, perhaps its label.
  [[nodiscard]] const std::string& shown() const {
    return holds_name_ && !object<Name>().shown.empty() ? object<Name>().shown : string();
  }
  /// Null for any value but a name, or text that is shown with labels.
  [[nodiscard]] const Name* as_name() const { return holds_name_ ? &object<Name>() : nullptr; }
  [[nodiscard]] const List& list() const { return object<List>(); }
  [[nodiscard]] const Map& map() const { return object<Map>(); }
  [[nodiscard]] const Function& function() const { return object<Function>(); }
  [[nodiscard]] const Network& network() const { return object<Network>(); }

  [[nodiscard]] Extent extent() const;
  [[nodiscard]] std::size_t hash() const;
  /// Compares structure; the order of a map's entries does not count. The language's `==` is in matching.hpp.
  bool operator==(const Value& other) const;

 private:
  friend class Map;

  Value(Kind kind, std::shared_ptr<const void> object) : kind_(kind), object_(std::move(object)) {}
  /// A list or a map with each item or value changed.
  [[nodiscard]] Value with_parts(Value (*change)(const Value&)) const;
  template <class Object>
  [[nodiscard]] const Object& object() const {
    return *static_cast<const Object*>(object_.get());
  }

  Kind kind_ = Kind::kNothing;
  bool estimate_ = false;
  bool approximate_ = false;
  bool settled_ = false;
  bool holds_name_ = false;  // the object of this string is a Name
  bool is_cell_ = false;
  std::optional<bool> said_truth_;
  Rational number_;
  std::shared_ptr<const void> object_;
};

/// A list, however it is held. Places count from 0 here, and from 1 in the language.
class List {
 public:
  virtual ~List() = default;
  [[nodiscard]] virtual std::size_t size() const = 0;
  [[nodiscard]] virtual Value at(std::size_t place) const = 0;
  [[nodiscard]] virtual Extent extent() const = 0;
  /// Visits the items in order. Unlike `at`, this never makes a lazy list hold its items.
  virtual void for_each(const std::function<void(const Value&)>& visit) const;
  [[nodiscard]] std::vector<Value> items() const;
  /// The first `count` items, or all if there are fewer. A lazy list produces no more than those.
  [[nodiscard]] virtual std::vector<Value> first(std::size_t count) const;
  /// Whether the list holds only levels, counts or names, so that no mark can go on it.
  [[nodiscard]] virtual bool is_settled() const { return false; }
  /// For a state vector, the names of its components; otherwise null.
  [[nodiscard]] virtual const std::vector<std::string>* item_names() const { return nullptr; }
};

/// The list first, first + 1, ... up to `last`.
Value range_list(const Rational& first, const Rational& last);
/// Throws LimitError when a list or a map may not have that many items.
void check_list_length(std::size_t length);
void check_string_length(std::size_t bytes);

/// The distribution that a map has been found to be, so that the arcs of one type share one. Any thread may use it.
class KnownDistribution {
 public:
  KnownDistribution() = default;
  KnownDistribution(const KnownDistribution& other) : known_(other.get()) {}
  KnownDistribution(KnownDistribution&&) = default;
  KnownDistribution& operator=(KnownDistribution other) {
    known_ = std::move(other.known_);
    return *this;
  }

  [[nodiscard]] std::optional<Distribution> get() const;
  void set(const Distribution& distribution) const;
  /// For a map that is still being built, and so is not shared.
  void reset() { known_.reset(); }

 private:
  mutable std::optional<Distribution> known_;
};

/// Finds the keys of a large map by their aliases. It is made when first needed, and a copy of the map makes its own.
class AliasIndex {
 public:
  AliasIndex() = default;
  AliasIndex(const AliasIndex& /*other*/) {}
  AliasIndex(AliasIndex&&) = default;
  AliasIndex& operator=(AliasIndex other) {
    table_ = std::move(other.table_);
    return *this;
  }

  /// The places of all the keys of `map` that `key` may mean, and perhaps of others. Any thread may call it.
  [[nodiscard]] std::vector<std::size_t> candidates(const Map& map, const Value& key) const;

 private:
  class Table;
  mutable std::shared_ptr<Table> table_;
};

/// A map that keeps its entries in the order added. A record is a map with string keys.
class Map {
 public:
  using Entry = std::pair<Value, Value>;
  enum class Style {
    kPlain,
    kRow,               // a record of a file, whose fields can be named in any case
    kFlowDistribution,  // shown with bars on a terminal
    kBounds,            // a record whose `lower` and `upper` are rounded outward when shown
    kEstimate,          // a record of value, lower, upper and samples; all its numbers but `samples` are inexact
  };

  /// `origin` names the map in the error for a missing key, such as "the edge 3 -- 7 of net.gml".
  explicit Map(Style style = Style::kPlain, std::string origin = {}) : style_(style), origin_(std::move(origin)) {}

  /// Returns false, and changes nothing, when the key is already there.
  bool add(Value key, Value value);
  /// Adds the entry, or replaces its value in place.
  void set(const Value& key, Value value);

  [[nodiscard]] const Value* find(const Value& key) const;
  /// The entries that a model means by `key`: the one with that very key, or else all whose keys match it.
  [[nodiscard]] std::vector<const Entry*> entries_meant(const Value& key) const;
  /// The one entry that is meant, or null. Throws InputError if there are several.
  [[nodiscard]] const Entry* entry_meant(const Value& key) const;
  /// The value of that entry, or in a row that of the field of that name in another case.
  [[nodiscard]] const Value* look_up(const Value& key) const;
  /// Throws InputError, listing the keys, when there is no such key.
  [[nodiscard]] const Value& at(const Value& key) const;
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] std::vector<Entry>::const_iterator begin() const { return entries_.begin(); }
  [[nodiscard]] std::vector<Entry>::const_iterator end() const { return entries_.end(); }
  [[nodiscard]] Style style() const { return style_; }
  /// Whether this is a record of bounds or of an estimate.
  [[nodiscard]] bool is_interval() const;
  [[nodiscard]] const Extent& extent() const { return extent_; }

 private:
  friend class Argument;
  friend class Value;

  [[nodiscard]] Map with_values(Value (*change)(const Value&)) const;
  /// An estimate whose ends meet is certain.
  void settle_if_certain();
  [[nodiscard]] std::size_t place_of(const Value& key) const;
  [[nodiscard]] std::size_t slot_of(const Value& key) const;

  Style style_;
  bool has_keys_with_aliases_ = false;
  std::string origin_;
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> slots_;  // a hash index of places plus one; small maps have none
  Extent extent_;
  KnownDistribution distribution_;
  AliasIndex aliases_;
};

/// A list of whole vectors of one length, such as boundary points. To a model it is an ordinary list of lists.
class VectorList : public List {
 public:
  using Vector = std::span<const Capacity>;
  using Visitor = std::function<void(Vector)>;
  /// Calls the visitor on each vector, in order, and lets its exceptions pass. It may be run several times, long after
  /// the builtin has returned, so it captures by value (a Value is cheap); the Control alone may be a reference.
  using Producer = std::function<void(const Visitor&)>;

  /// `names` head the columns when the list is printed, and may be empty.
  static Value packed(std::vector<std::string> names, const std::vector<std::vector<Capacity>>& vectors);
  /// Runs the producer at once. A short list is then held. A long one is stopped, and produced anew whenever it is
  /// printed, counted or looped over, in bounded memory; only indexing makes it held. `count`, if known, saves a run.
  static Value lazy(std::vector<std::string> names, Producer producer, std::optional<std::size_t> count = {});
  /// The value as a VectorList, or null.
  static const VectorList* of(const Value& value);

  [[nodiscard]] const std::vector<std::string>& names() const { return *names_; }
  [[nodiscard]] std::size_t width() const { return width_; }
  void for_each_vector(const Visitor& visit) const;
  /// The vectors at hand: all of them, or the first ones of a long lazy list.
  [[nodiscard]] std::size_t held() const { return held_; }
  [[nodiscard]] Vector held_vector(std::size_t place) const { return {levels_.data() + place * width_, width_}; }

  [[nodiscard]] std::size_t size() const override;
  [[nodiscard]] Value at(std::size_t place) const override;
  [[nodiscard]] Extent extent() const override { return {2, 1 + held_, false}; }
  void for_each(const std::function<void(const Value&)>& visit) const override;
  [[nodiscard]] std::vector<Value> first(std::size_t count) const override;
  [[nodiscard]] bool is_settled() const override { return true; }

 private:
  static constexpr std::size_t kUncounted = SIZE_MAX;

  /// Holds the producer's first vectors, and drops the producer if those are all.
  void hold_start();
  /// The levels of all the vectors of a long list, which are produced at the first call.
  const std::vector<Capacity>& all_levels() const;

  std::shared_ptr<const std::vector<std::string>> names_;
  Producer producer_;  // empty if `levels_` has every vector
  std::vector<Capacity> levels_;
  std::size_t width_ = 0;
  std::size_t held_ = 0;
  mutable std::atomic<std::size_t> count_ = kUncounted;
  mutable std::mutex mutex_;
  mutable std::vector<Capacity> all_levels_;  // set once, under the mutex
  mutable std::atomic<bool> has_all_levels_ = false;
};

}  // namespace flowrel
