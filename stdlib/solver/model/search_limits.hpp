#pragma once

#include <flowrel/distribution.hpp>
#include <flowrel/errors.hpp>

// The refusals that the searches for boundary points share.
namespace flowrel {

/// A loop over at least this many levels of one component counts towards a search's forecast.
inline constexpr Capacity kLongLoop = 64;

inline LimitError too_many_vectors(const std::string& kind, const std::string& counter) {
  return LimitError("the " + kind + " pass the limit of 10^8 vectors in a list",
                    counter + " counts them, and reliability does not need them");
}

inline LimitError too_many_candidates() {
  return LimitError(Limit::kNamedMethod, "this method would pass the limit of 10^8 candidates");
}

/// The product of the long loops that a search is inside, once it enters one over `levels` more. Large capacities
/// multiply into more work than could ever be done, and this shows it at once.
inline double forecast_with_loop(double forecast, Capacity levels) {
  constexpr Capacity kMostLevels = 10'000'000;
  constexpr double kMostCombinations = 1e10;  // more than anyone would wait for
  if (levels >= kLongLoop) forecast *= static_cast<double>(levels);
  if (levels <= kMostLevels && forecast <= kMostCombinations) return forecast;
  throw LimitError(levels > kMostLevels ? "the search passes the limit of 10^7 levels to try for one component"
                                        : "the search passes the limit of 10^10 combinations of levels to try",
                   "use a larger unit of capacity; reliability does not need the boundary points");
}

/// The same as the public kMaxSearchDepth.
inline constexpr std::size_t kDeepestSearch = 10'000;

inline void check_search_depth(std::size_t components) {
  if (components <= kDeepestSearch) return;
  throw LimitError("this search must decide on " + std::to_string(components) + " components, past the limit of " +
                       std::to_string(kDeepestSearch),
                   "reliability needs no boundary points");
}

}  // namespace flowrel
