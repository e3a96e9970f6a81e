#include "stdlib/solver/frontier/patterns.hpp"

namespace flowrel::frontier {
namespace {

Pattern bit_of(const Scope& scope, Variable variable) {
  const auto place = std::lower_bound(scope.begin(), scope.end(), variable);
  return place != scope.end() && *place == variable ? Pattern{1} << (place - scope.begin()) : 0;
}

}  // namespace

Scope scope_union(const Scope& a, const Scope& b) {
  Scope both;
  std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
  return both;
}

Pattern translate(Pattern pattern, const Scope& from, const Scope& to) {
  Pattern result = 0;
  for (std::size_t i = 0; i < from.size(); ++i) result |= (pattern >> i & 1U) != 0 ? bit_of(to, from[i]) : 0;
  return result;
}

JointPatterns::JointPatterns(const Scope& previous, const Scope& added, const Scope& result) : readings(1) {
  const Scope joint = scope_union(scope_union(previous, added), result);
  readings.reserve(std::size_t{1} << joint.size());
  for (const Variable variable : joint) {
    const Reading bits{bit_of(previous, variable), bit_of(added, variable), bit_of(result, variable)};
    for (std::size_t i = 0, half = readings.size(); i < half; ++i) {
      readings.push_back(
          {readings[i].previous | bits.previous, readings[i].added | bits.added, readings[i].result | bits.result});
    }
  }
}

}  // namespace flowrel::frontier
