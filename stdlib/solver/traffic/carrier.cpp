#include "stdlib/solver/traffic/carrier.hpp"

#include <fmt/format.h>

#include <flowrel/errors.hpp>
#include <map>

#include "stdlib/solver/traffic/free_carrier.hpp"
#include "stdlib/solver/traffic/shortest_routing.hpp"

namespace flowrel::traffic {

struct Carriers::Shared {
  Network network;
  std::shared_ptr<const TrafficGraph> graph;
  std::optional<ShortestRouting> shortest{};
  std::mutex mutex{};
  std::map<Rational, std::weak_ptr<Findings>> findings{};
  std::deque<std::shared_ptr<Findings>> latest{};  // these outlive their carriers, since a search often starts again
};

Carriers::Carriers(const Network& network)
    : shared_(new Shared{network, std::make_shared<const TrafficGraph>(network)}) {
  if (network.traffic()->routing == Routing::kShortest) shared_->shortest.emplace(network, *shared_->graph);
}

Carriers::~Carriers() = default;

bool Carriers::serves(const Network& network) const {
  const Network& own = shared_->network;
  const auto same_but_for_probabilities = [](const Component& a, const Component& b) {
    return std::tie(a.kind, a.from, a.to, a.direction, a.is_duplex, a.cost) ==
               std::tie(b.kind, b.from, b.to, b.direction, b.is_duplex, b.cost) &&
           a.capacity.max() == b.capacity.max();
  };
  return network.unit() == own.unit() && network.nodes().size() == own.nodes().size() &&
         (network.traffic() == own.traffic() || *network.traffic() == *own.traffic()) &&
         std::equal(own.components().begin(), own.components().end(), network.components().begin(),
                    network.components().end(), same_but_for_probabilities);
}

std::unique_ptr<Carrier> Carriers::at(const Rational& factor, const Control& control) {
  if (shared_->shortest) return shortest_carrier(*shared_->shortest, factor, control);
  const std::lock_guard lock(shared_->mutex);
  std::weak_ptr<Findings>& known = shared_->findings[factor];
  std::shared_ptr<Findings> findings = known.lock();
  if (!findings) {
    constexpr std::size_t kMostFactors = 8;
    known = findings = std::make_shared<Findings>(shared_->graph, shared_->network.max_state(), factor, control);
    shared_->latest.push_front(findings);
    if (shared_->latest.size() > kMostFactors) shared_->latest.pop_back();
  }
  return std::make_unique<FreeCarrier>(std::move(findings), control);
}

void check_factor(const Network& network, const Rational& factor) {
  if (factor.sign() < 0) {
    throw InputError(fmt::format("the factor {} on the traffic is negative", factor.to_string()),
                     "use a number from 0 up");
  }
  if (network.traffic()->total() * factor > network.unit() * kMaxCapacity) {
    throw LimitError("the traffic together passes the limit of 10^18", "use a larger unit");
  }
}

}  // namespace flowrel::traffic
