#include "stdlib/solver/scenarios/outlook.hpp"

#include <cmath>

namespace flowrel::scenarios {

std::optional<Outlook> outlook_by_witnesses(const MonotoneEvent& event, const Causes& causes, const StepRange& range) {
  const State low = causes.coordinates(range.most);
  State high = causes.coordinates(range.least);
  State used(high.size());
  Outlook outlook{causes.cost(range.least)};
  while (event.judge(low, high, used) == event.success) {
    Outlook cheapest{HUGE_VAL};
    for (std::size_t cause = 0; cause < high.size(); ++cause) {
      if (used[cause] <= low[cause]) continue;
      std::size_t step = range.least[cause];
      while (causes.coordinate(cause, step) >= used[cause]) ++step;
      const double cost = causes.cost(cause, step) - causes.cost(cause, range.least[cause]);
      if (cost < cheapest.bound) cheapest = {cost, cause, step};
      high[cause] = low[cause];
    }
    if (cheapest.step == 0) return std::nullopt;
    outlook.bound += cheapest.bound;
    if (outlook.step == 0) outlook = {outlook.bound, cheapest.cause, cheapest.step};
  }
  return outlook;
}

}  // namespace flowrel::scenarios
