#pragma once

// A network that is in exactly one of several situations, such as the hours of a year or a set of earthquakes. Given
// its case, everything is independent as before. `Network::with_cases` puts cases on a network.

#include <algorithm>
#include <flowrel/network.hpp>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace flowrel {

/// Values for a few of a network's components, risks or customers, by their places. The customers are the sinks, or the
/// lines of traffic. In `Cases`, the places are increasing.
template <class Value>
using Changes = std::vector<std::pair<std::size_t, Value>>;

/// The value for that place, or null.
template <class Value>
const Value* find_change(const Changes<Value>& changes, std::size_t place) {
  const auto found = std::partition_point(changes.begin(), changes.end(),
                                          [place](const auto& change) { return change.first < place; });
  return found != changes.end() && found->first == place ? &found->second : nullptr;
}

using Tag = std::variant<bool, Rational, std::string>;

/// How one situation differs from the unchanged network.
struct Case {
  Rational probability{};
  Changes<Distribution> capacities{};
  Changes<Rational> fails{};  // the probability of being at 0, whatever the level would be
  /// A sink's is a whole number of the network's units. A line of traffic's is in the user's terms, as its own is.
  Changes<Rational> demands{};
  std::optional<Rational> factor{};  // on all amounts of traffic
  Changes<Rational> risks{};         // their probabilities
  std::vector<std::pair<std::string, Tag>> tags{};

  [[nodiscard]] const Tag* find_tag(const std::string& name) const;
  bool operator==(const Case&) const = default;
};

/// The cases of a network, in order. Immutable.
class Cases {
 public:
  enum class Probabilities { kEqual, kGiven };

  /// Takes the changes in any order. Throws InputError, naming the case, for one that is given twice or out of range,
  /// and for no cases or probabilities that sum to more than 1.
  explicit Cases(std::vector<Case> cases, Probabilities probabilities = Probabilities::kEqual);

  /// As they were given.
  [[nodiscard]] std::span<const Case> listed() const { return {all_.data(), listed_}; }
  /// Those, and then the unchanged network if they leave it any probability. So the probabilities sum to 1.
  [[nodiscard]] std::span<const Case> all() const { return all_; }
  [[nodiscard]] Probabilities probabilities() const { return probabilities_; }
  /// Whether some case has demands or a factor. A question then takes no demand of its own.
  [[nodiscard]] bool set_demands() const { return set_demands_; }
  /// Throws InputError if a case names what the network does not have, and LimitError if its capacities are too large.
  void check_against(const Network& network) const;

  bool operator==(const Cases& other) const { return listed_ == other.listed_ && all_ == other.all_; }

 private:
  std::vector<Case> all_;
  std::size_t listed_;
  Probabilities probabilities_;
  bool set_demands_ = false;
};

/// The number of sinks or of lines of traffic, and the name of one.
std::size_t customer_count(const Network& network);
const std::string& customer_name(const Network& network, std::size_t customer);

/// A component's distribution in a case, without and with the case's `fails`.
const Distribution& capacity_before_fails(const Network& network, const Case& in, std::size_t component);
Distribution capacity_in(const Network& network, const Case& in, std::size_t component);
const Rational& probability_of_risk_in(const Network& network, const Case& in, std::size_t risk);
/// The components and then the risks. A risk's level is 0 when it strikes, and 1 when it does not.
Distribution input_in(const Network& network, const Case& in, std::size_t input);
/// The network given that it is in this case. It has no cases.
Network network_in(const Network& network, const Case& in);
/// The weighted mean of a number over the possible cases, which the network must have.
Rational mean_over_cases(const Network& network, const std::function<Rational(const Network&)>& in_case);

/// The cases of `from` for a network that was made from it, by names and in its unit. What names a component, risk or
/// customer that is gone is left out. Null if `from` has no cases.
std::shared_ptr<const Cases> carried_cases(const Network& from, const Network& to);
/// The network's cases, or null, with each finite level and each sink's demand changed. An amount that recurs may be
/// passed only once.
std::shared_ptr<const Cases> cases_with_amounts(const Network& network,
                                                const std::function<Capacity(Capacity)>& change);

/// For each value of the tag, in order of appearance, the network given that its case has that value. Values whose
/// cases are all impossible are left out.
std::vector<std::pair<Tag, Network>> group_cases(const Network& network, const std::string& tag);

}  // namespace flowrel
