#include "stdlib/solver/flow/headroom.hpp"

namespace flowrel {

Headroom::Headroom(const FlowGraph& graph, const Flow& flow, End end)
    : flow_(flow),
      shape_(flow.shape()),
      forward_(end == End::kSource),
      start_(forward_ ? graph.source : graph.sink),
      lacking_(graph.vertex_count),
      entry_(graph.vertex_count) {}

void Headroom::measure(Capacity amount) {
  std::fill(lacking_.begin(), lacking_.end(), amount);
  lacking_[start_] = 0;
  has_trees_ = amount == kMostFoundExactly;
  for (fresh_.assign(1, start_); !fresh_.empty();) {
    spread();
    if (has_trees_) find_meeting_points();
  }
}

// A vertex is ample if its edges from ample vertices have that much room together: any cut before it either cuts all
// those edges or lies before one of those vertices.
void Headroom::spread() {
  while (!fresh_.empty()) {
    const NodeId vertex = fresh_.back();
    fresh_.pop_back();
    for (EdgeId edge = shape_.begin(vertex), end = shape_.end(vertex); edge < end; ++edge) {
      const NodeId other = shape_.head(edge);
      if (is_ample(other)) continue;
      lacking_[other] -= room(edge);
      if (is_ample(other)) fresh_.push_back(other);
    }
  }
}

// A tree grows from each vertex that has one of its two units. Where two trees meet, two separate paths arrive; if none
// meet, each tree hangs on a single unit of room.
void Headroom::find_meeting_points() {
  queue_.clear();
  for (NodeId vertex = 0; vertex < shape_.vertex_count(); ++vertex) {
    entry_[vertex] = lacking_[vertex] == 1 ? vertex : kNoNode;
    if (lacking_[vertex] == 1) queue_.push_back(vertex);
  }
  for (std::size_t i = 0; i < queue_.size(); ++i) {
    const NodeId vertex = queue_[i];
    for (EdgeId edge = shape_.begin(vertex), end = shape_.end(vertex); edge < end; ++edge) {
      const NodeId other = shape_.head(edge);
      if (is_ample(other) || entry_[other] == entry_[vertex] || room(edge) == 0) continue;
      if (entry_[other] == kNoNode) {
        entry_[other] = entry_[vertex];
        queue_.push_back(other);
      } else {
        lacking_[other] = 0;
        fresh_.push_back(other);
      }
    }
  }
}

}  // namespace flowrel
