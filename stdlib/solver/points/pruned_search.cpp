#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <flowrel/diophantine.hpp>

#include "stdlib/solver/flow/headroom.hpp"
#include "stdlib/solver/points/cut_search.hpp"
#include "stdlib/solver/points/search_limits.hpp"

namespace flowrel {
namespace {

/// Finds each d-MC from just one cut, its minimum cut nearest the source, so that there are no duplicates.
///
/// The cut's components start at 0 and are raised in turn, each time adding to the flow at hand. A beginning is
/// *sound* while the flow fills the cut, the source can send more to every tail, and the head of every unsaturated
/// component can send more to the sink. Raising never repairs any of these, so an unsound beginning is dropped with
/// all its endings, and a sound one whose levels sum to d is a d-MC.
class PrunedSearch {
 public:
  PrunedSearch(const CutProblem& problem, const CandidateVisitor& visit, Control& control)
      : problem_(problem),
        visit_(visit),
        control_(control),
        pulse_(control),
        begun_(problem.graph, control),
        hoped_(problem.graph, control),
        from_source_(problem.graph, begun_, Headroom::End::kSource),
        to_sink_(problem.graph, begun_, Headroom::End::kSink),
        state_(problem.maxima) {}

  Rational run() {
    const Digraph usable(problem_.graph,
                         [&](const Way& way) { return problem_.graph.links[way.link].capacity.max() > 0; });
    std::uint64_t cuts = 0;
    const auto search_and_tell = [&](const Ways& cut) {
      search(cut);
      if (++cuts % 64 == 0 && !visit_ && control_.progress_due()) {
        control_.progress(fmt::format("d-MCs: {} found in {} cuts", found().to_string(), cuts));
      }
    };
    problem_.for_each_cut(usable, search_and_tell, control_);
    control_.note("minimal cuts", std::to_string(cuts));
    return found();
  }

 private:
  /// With this little left to place, trying it costs less than looking ahead.
  static constexpr Capacity kNearlyDone = 2;
  static constexpr double kSmallFamily = 2000;

  struct Frame {
    Flow::Snapshot before;
    std::vector<std::uint8_t> ample;  // whether both ends of each component have room for all that is left, and more
  };

  [[nodiscard]] Rational found() const { return counted_ + visited_; }
  [[nodiscard]] Capacity top(std::size_t k) const { return problem_.maxima[ways_[k].link]; }

  void search(const Ways& cut) {
    const CutProblem::Share share = problem_.share_of(cut);
    if (share.level < 0) return;
    if (problem_.prices.binds() &&
        !problem_.prices.affords(problem_.extreme_candidate(share, CutProblem::Extreme::kCheapest))) {
      return;
    }
    check_search_depth(share.components.size());
    cut_ = &cut;
    ways_ = share.components;
    room_from_.assign(ways_.size() + 1, 0);
    for (std::size_t k = ways_.size(); k-- > 0;) room_from_[k] = room_from_[k + 1] + top(k);
    for (const Way& way : ways_) state_[way.link] = 0;
    begun_.restart(state_);
    if (is_sound(share.level)) extend(0, share.level, 0);
    for (const Way& way : ways_) state_[way.link] = problem_.maxima[way.link];
  }

  bool is_sound(Capacity left) {
    if (begun_.augment(problem_.level - left) < problem_.level - left) return false;
    begun_.source_side(side_);
    if (std::any_of(cut_->begin(), cut_->end(), [&](const Way& way) { return side_[way.tail] == 0; })) return false;
    begun_.sink_side(side_);
    return std::all_of(ways_.begin(), ways_.end(), [&](const Way& way) {
      return side_[way.head] != 0 || begun_.level(way.link) == problem_.maxima[way.link];
    });
  }

  /// Places `left` more units on the components from `first` on, which are at 0.
  void extend(std::size_t first, Capacity left, std::size_t depth) {
    if (left == 0) return accept(true);
    if (room_from_[first] < left) return;
    if (left == 1) return place_last_unit(first);
    if (depth == frames_.size()) frames_.emplace_back();
    Frame& frame = frames_[depth];
    if (mark_ample(first, left, frame.ample)) return accept_family(first, left);
    frame.before = begun_.snapshot();

    std::size_t k = first;
    for (Capacity least = 0; least == 0; ++k) {
      least = least_level(k, left);
      raise(k, std::max<Capacity>(least, 1), left, depth);
    }
    if (left <= kNearlyDone) return;
    while (k-- > first) hoped_.set_level(ways_[k].link, top(k));
  }

  /// Most of the search ends here, where the headroom is known exactly and so decides nearly every candidate.
  void place_last_unit(std::size_t first) {
    from_source_.measure(2);
    to_sink_.measure(2);
    for (std::size_t k = first; k < ways_.size(); ++k) {
      const Way& way = ways_[k];
      if (!from_source_.is_ample(way.tail)) continue;
      state_[way.link] = 1;
      if (to_sink_.is_ample(way.head)) {
        accept(false);
      } else if (top(k) == 1) {  // a saturated component may use up its head's room
        before_last_unit_ = begun_.snapshot();
        begun_.set_level(way.link, 1);
        if (is_sound(0)) accept(true);
        begun_.restore(before_last_unit_);
      }
      state_[way.link] = 0;
    }
  }

  /// Tries component k at each level from `least` up, while that is sound.
  void raise(std::size_t k, Capacity least, Capacity left, std::size_t depth) {
    const Frame& frame = frames_[depth];
    const std::size_t link = ways_[k].link;
    const Capacity most = std::min(top(k), left);
    bool changed = false;
    const auto sound_at = [&](Capacity level) {
      changed = true;
      begun_.set_level(link, level);
      if (frame.ample[k] == 0) return is_sound(left - level);
      begun_.augment(problem_.level - left + level);
      return true;
    };
    if (most - least >= kMaxLevelsTried && sound_at(least + kMaxLevelsTried)) throw too_many_levels();
    for (Capacity level = least; level <= most; ++level) {
      state_[link] = level;
      if (level == left && frame.ample[k] != 0) {
        accept(false);
        break;
      }
      if (!sound_at(level)) break;
      if (left - level > kNearlyDone) hoped_.set_level(link, level);
      extend(k + 1, left - level, depth + 1);
    }
    state_[link] = 0;
    if (left > kNearlyDone) hoped_.set_level(link, 0);
    if (changed) begun_.restore(frame.before);
  }

  /// A bound from the state with the later components at their maxima. If any of those is to end unsaturated, that
  /// state must carry more than d.
  Capacity least_level(std::size_t k, Capacity left) {
    const Capacity with_the_rest_saturated = left - room_from_[k + 1];
    if (left <= kNearlyDone) return std::max<Capacity>(with_the_rest_saturated, 0);
    hoped_.set_level(ways_[k].link, 0);
    const Capacity least = problem_.level + 1 - hoped_.augment(problem_.level + 1);
    return least - 1 == with_the_rest_saturated ? std::max<Capacity>(least - 1, 0) : least;
  }

  /// True if every component from `first` on is ample, so that any ending is sound.
  bool mark_ample(std::size_t first, Capacity left, std::vector<std::uint8_t>& ample) {
    ample.resize(ways_.size());
    from_source_.measure(left + 1);
    to_sink_.measure(left + 1);
    for (std::size_t k = first; k < ways_.size(); ++k) {
      ample[k] = from_source_.is_ample(ways_[k].tail) && to_sink_.is_ample(ways_[k].head) ? 1 : 0;
    }
    return std::find(ample.begin() + first, ample.end(), 0) == ample.end();
  }

  void accept_family(std::size_t first, Capacity left) {
    State bounds;
    double unbounded_spreads = 1;
    for (std::size_t k = first; k < ways_.size(); ++k) {
      if (k > first && unbounded_spreads <= kSmallFamily) {
        unbounded_spreads *= 1 + static_cast<double>(left) / static_cast<double>(k - first);
      }
      bounds.push_back(top(k));
    }
    Diophantine family(left, std::move(bounds));
    if (unbounded_spreads > kSmallFamily) {
      if (!visit_ && !problem_.prices.binds()) {
        counted_ += family.count(control_);
        return;
      }
      if (family.has_more_than(kMaxListedVectors, control_))
        throw too_many_vectors("d-MCs", "without a budget, count_d_mcs");
    }
    while (family.next()) {
      for (std::size_t k = first; k < ways_.size(); ++k) state_[ways_[k].link] = family.solution()[k - first];
      accept(false);
    }
    for (std::size_t k = first; k < ways_.size(); ++k) state_[ways_[k].link] = 0;
  }

  void accept(bool tested) {
    pulse_();
    const bool affordable = problem_.prices.affords(state_);
    visited_ += affordable ? 1 : 0;
    if (!visit_) return;
    const char* reason =
        tested ? "raising any unsaturated component adds flow" : "both sides of the cut have room to spare";
    visit_(*cut_, state_, {affordable, false, tested, affordable ? reason : "over budget"});
  }

  const CutProblem& problem_;
  const CandidateVisitor& visit_;
  Control& control_;
  Pulse pulse_;
  Flow begun_;  // the undecided components at 0
  Flow hoped_;  // the undecided components at their maxima
  Headroom from_source_, to_sink_;
  State state_;
  const Ways* cut_ = nullptr;
  Ways ways_;        // the cut's components
  State room_from_;  // the sum of their maxima from each one on
  std::deque<Frame> frames_;
  Flow::Snapshot before_last_unit_;
  VertexSet side_;
  std::uint64_t visited_ = 0;
  Rational counted_;
};

}  // namespace

Rational run_pruned_search(const CutProblem& problem, const CandidateVisitor& visit, Control& control) {
  if (problem.level < problem.max_flow) return PrunedSearch(problem, visit, control).run();
  if (problem.level > problem.max_flow) return 0;
  const bool affordable = problem.prices.affords(problem.maxima);
  if (visit)
    visit({}, problem.maxima, {affordable, false, false, affordable ? "d is the maximum flow" : "over budget"});
  return affordable ? 1 : 0;
}

}  // namespace flowrel
