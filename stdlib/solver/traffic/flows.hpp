#pragma once

#include "stdlib/solver/traffic/grid.hpp"
#include "stdlib/solver/traffic/program.hpp"

namespace flowrel::traffic {

/// For each channel.
using Loads = std::vector<Amount>;

/// A routing of the graph's commodities, in whole steps. Every change moves flow round a cycle, or from one path of a
/// line to another, so it always delivers the same. It may overload channels.
class Flows {
 public:
  /// With nothing sent yet. The graph must outlive it.
  explicit Flows(const TrafficGraph& graph);

  [[nodiscard]] std::size_t origin_count() const { return graph_->commodities.origins.size(); }
  /// For each edge.
  [[nodiscard]] const Amount* of_origin(std::size_t origin) const { return &on_edges_[origin * graph_->edges.size()]; }
  /// For each of its paths.
  [[nodiscard]] const Amount* of_pinned(std::size_t pinned) const { return on_paths_.data() + first_path_[pinned]; }
  [[nodiscard]] const Loads& loads() const { return loads_; }
  [[nodiscard]] bool fits(const Loads& room) const;
  [[nodiscard]] std::size_t bytes() const { return sizeof(Amount) * (on_edges_.size() + 2 * on_paths_.size()); }

  void add_on_edge(std::size_t origin, int edge, Amount amount) {
    on_edges_[origin * graph_->edges.size() + edge] += amount;
    loads_[graph_->edges[edge].channel] += amount;
  }
  void add_on_path(std::size_t pinned, std::size_t path, Amount amount);
  /// Sends each vertex its amount along the tree, whose edges are as in a Plan. The amounts are used up.
  void add_on_tree(std::size_t origin, const std::vector<int>& tree, std::vector<Amount>& to_vertices);

 private:
  const TrafficGraph* graph_;
  std::vector<Amount> on_edges_;
  std::vector<std::size_t> first_path_;
  std::vector<Amount> on_paths_;
  Loads loads_;
};

/// Divides each line's amount among the plans of the mix that serve it. Nothing if some line has none.
std::optional<Flows> flows_of(const TrafficGraph& graph, const Program& program,
                              const std::vector<std::pair<std::size_t, double>>& mix,
                              const std::vector<Amount>& amounts);
/// A few plans for each commodity, of which the flows are nearly a mix. The flows must deliver `amounts`.
std::vector<Plan> plans_of(const TrafficGraph& graph, const Flows& flows, const std::vector<Amount>& amounts);

}  // namespace flowrel::traffic
