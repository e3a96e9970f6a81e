#include "stdlib/solver/flow/headroom.hpp"

#include <algorithm>

namespace flowrel {

Headroom::Headroom(const FlowGraph& graph, const Flow& flow, End end)
    : flow_(flow),
      shape_(flow.shape()),
      forward_(end == End::kSource),
      start_(forward_ ? graph.source : graph.sink),
      lacking_(graph.vertex_count),
      ample_(graph.vertex_count + 1),
      entry_(graph.vertex_count) {}

void Headroom::measure(Capacity amount) {
  std::fill(lacking_.begin(), lacking_.end(), amount);
  lacking_[start_] = 0;
  has_trees_ = amount == kMostFoundExactly;
  ample_[0] = start_;
  ample_count_ = 1;
  for (int spread_from = 0; spread_from < ample_count_;) {
    spread(spread_from);
    spread_from = ample_count_;
    if (has_trees_) find_meeting_points();
  }
}

// A vertex is ample if its edges from ample vertices have that much room together: any cut before it either cuts all
// those edges or lies before one of those vertices.
void Headroom::spread(int first) {
  int count = ample_count_;
  for (int i = first; i < count && count < shape_.vertex_count(); ++i) {
    // With no branch in it, since on small graphs the processor guesses one wrong half the time.
    for (EdgeId edge = shape_.begin(ample_[i]), end = shape_.end(ample_[i]); edge < end; ++edge) {
      const NodeId other = shape_.head(edge);
      const Capacity before = lacking_[other];
      const Capacity after = std::max<Capacity>(before - room(edge), 0);
      lacking_[other] = after;
      ample_[count] = other;
      count += static_cast<int>(before != 0) & static_cast<int>(after == 0);
    }
  }
  ample_count_ = count;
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
        ample_[ample_count_++] = other;
      }
    }
  }
}

}  // namespace flowrel
