#include "stdlib/solver/reduce/series_parallel.hpp"

#include <map>
#include <queue>
#include <tuple>

namespace flowrel::frontier {
namespace {

/// A sum of capacities with no common unit can have as many levels as the two have pairs. Past this many pairs the
/// arcs stay apart, for an engine that can discard sums as it goes.
constexpr std::size_t kMaxPairsInSum = std::size_t{1} << 21U;

class SeriesParallel {
 public:
  SeriesParallel(const Mesh& mesh, Terms& terms, const Control& control)
      : terms_(terms),
        control_(control),
        around_(mesh.node_count),
        degree_(mesh.node_count, 0),
        node_term_(mesh.node_count, kNoTerm),
        fixed_(mesh.terminal_flags()) {
    fixed_[Mesh::kSource] = fixed_[Mesh::kSink] = true;
    for (const Part& part : mesh.parts) {
      if (part.is_node()) {
        node_term_[part.from] = part.term;
      } else {
        insert(part);
      }
    }
    for (NodeId node = 0; node < mesh.node_count; ++node) consider(node);
  }

  std::vector<Part> run() {
    Pulse pulse(control_, 16);
    while (!waiting_.empty()) {
      pulse();
      const auto [size, node] = waiting_.top();
      waiting_.pop();
      if (!can_bypass(node)) continue;
      if (size_around(node) == size) {
        bypass(node);
      } else {
        consider(node);
      }
    }
    std::vector<Part> parts;
    for (const Part& arc : arcs_) {
      if (arc.term != kNoTerm) parts.push_back(arc);
    }
    for (NodeId node = 0; node < std::ssize(node_term_); ++node) {
      if (node_term_[node] != kNoTerm) parts.push_back({Part::Kind::kNode, node, node, node_term_[node]});
    }
    return parts;
  }

 private:
  static constexpr TermId kNoTerm = -1;
  using Ends = std::tuple<Part::Kind, NodeId, NodeId>;
  using Waiting = std::pair<std::size_t, NodeId>;

  void insert(Part arc) {
    if (arc.kind == Part::Kind::kTwoWay && arc.from > arc.to) std::swap(arc.from, arc.to);
    const auto [place, is_new] = by_ends_.try_emplace({arc.kind, arc.from, arc.to}, 0);
    if (!is_new) {
      TermId& twin = arcs_[place->second].term;
      if (twin != kNoTerm && terms_[twin].value.size() * terms_[arc.term].value.size() <= kMaxPairsInSum) {
        twin = terms_.add_sum(twin, arc.term, control_);
        return;
      }
    }
    place->second = static_cast<int>(arcs_.size());
    arcs_.push_back(arc);
    for (const NodeId end : {arc.from, arc.to}) {
      around_[end].push_back(place->second);
      ++degree_[end];
    }
  }

  [[nodiscard]] bool can_bypass(NodeId node) const { return !fixed_[node] && degree_[node] > 0 && degree_[node] <= 2; }

  std::size_t size_around(NodeId node) {
    std::erase_if(around_[node], [&](int index) { return arcs_[index].term == kNoTerm; });
    std::size_t size = 0;
    for (const int index : around_[node]) size += terms_[arcs_[index].term].components;
    return size;
  }

  // The smallest go first, so a long chain multiplies numbers of like size and not one growing number many times.
  void consider(NodeId node) {
    if (can_bypass(node)) waiting_.emplace(size_around(node), node);
  }

  Part take(int index) {
    const Part arc = arcs_[index];
    arcs_[index].term = kNoTerm;
    --degree_[arc.from];
    --degree_[arc.to];
    return arc;
  }

  void bypass(NodeId node) {
    const Part first = take(around_[node].front());
    const Part second = around_[node].size() == 2 ? take(around_[node].back()) : first;
    const NodeId a = first.other_end(node);
    const NodeId b = second.other_end(node);
    const bool forward = first.enters(node) && second.leaves(node);
    const bool backward = second.enters(node) && first.leaves(node);
    if (a != b && (forward || backward)) {
      TermId term = terms_.add_minimum(first.term, second.term);
      if (node_term_[node] != kNoTerm) term = terms_.add_minimum(term, node_term_[node]);
      insert({forward && backward ? Part::Kind::kTwoWay : Part::Kind::kOneWay, forward ? a : b, forward ? b : a, term});
    }
    node_term_[node] = kNoTerm;
    consider(a);
    consider(b);
  }

  Terms& terms_;
  const Control& control_;
  std::vector<Part> arcs_;  // one that is gone has no term
  std::map<Ends, int> by_ends_;
  std::vector<std::vector<int>> around_;
  std::vector<int> degree_;
  std::vector<TermId> node_term_;
  std::vector<bool> fixed_;
  std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>> waiting_;
};

}  // namespace

void merge_series_and_parallel(Mesh& mesh, Terms& terms, const Control& control) {
  mesh.parts = SeriesParallel(mesh, terms, control).run();
  mesh.drop_unused_nodes();
}

}  // namespace flowrel::frontier
