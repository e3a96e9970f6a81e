#pragma once

#include <flowrel/errors.hpp>
#include <flowrel/points.hpp>

// The refusals that the searches for boundary points share.
namespace flowrel {

/// The most levels of one component that a search tries one by one.
inline constexpr Capacity kMaxLevelsTried = 1'000'000;

inline LimitError too_many_vectors(const std::string& kind, const std::string& counter) {
  return LimitError("the " + kind + " pass the limit of 10^8 vectors in a list",
                    counter + " counts them, and reliability does not need them");
}

inline LimitError too_many_candidates() {
  return LimitError("this method would pass the limit of 10^8 candidates", "leave out `method`");
}

inline LimitError too_many_levels() {
  return LimitError("the boundary points pass the limit of 10^6 different levels of one component",
                    "use a larger unit of capacity; reliability does not need the points");
}

inline void check_search_depth(std::size_t components) {
  if (components <= kMaxSearchDepth) return;
  throw LimitError("this search must decide on " + std::to_string(components) + " components, past the limit of " +
                       std::to_string(kMaxSearchDepth),
                   "reliability needs no boundary points");
}

}  // namespace flowrel
