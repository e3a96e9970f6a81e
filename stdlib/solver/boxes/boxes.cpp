#include "stdlib/solver/boxes/boxes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <map>

#include "stdlib/solver/model/weights.hpp"

namespace flowrel {

class Decomposition::Splitter {
  /// A range of one coordinate's outcomes, from `first` to before `second`.
  using OutcomeRange = std::pair<std::size_t, std::size_t>;

  /// One side of the current box.
  struct BoxSide {
    explicit BoxSide(const Distribution& capacity) : range(0, capacity.size()), weight_before(1) {
      for (const Outcome& outcome : capacity) levels.push_back(outcome.level);
      for (const BigInt& weight : Weights(capacity).numerators) weight_before.push_back(weight_before.back() + weight);
    }

    OutcomeRange range;
    std::vector<Capacity> levels;
    std::vector<BigInt> weight_before;
  };

  /// The weight of some judged boxes.
  struct Judged {
    BigInt succeeded;
    BigInt failed;

    void add(const Judged& other) {
      succeeded += other.succeeded;
      failed += other.failed;
    }
    void subtract(const Judged& other) {
      succeeded -= other.succeeded;
      failed -= other.failed;
    }
  };

 public:
  Splitter(const MonotoneEvent& event, const BoxOptions& options, const Control& control)
      : event_(event), control_(control), checkpoint_(control, 256), corner_(event.levels.size()), frames_(2) {
    for (const Distribution& capacity : event.levels) {
      if (!capacity.is_certain()) random_.push_back(sides_.size());
      whole_ *= sides_.emplace_back(capacity).weight_before.back();
      low_.push_back(capacity.min());
      high_.push_back(capacity.max());
      checkpoint_();
    }
    if (options.depth < msb(whole_) + 1) lightest_ = whole_ >> options.depth;
    if (options.wants_conditionals) by_range_.resize(sides_.size());
    frames_[0].weight = whole_;
  }

  [[nodiscard]] std::uint64_t boxes() const { return boxes_; }

  bool run(std::uint64_t more_boxes) {
    if (boxes_ == 0 && more_boxes > 0) {
      open_frame();
      --more_boxes;
    }
    while (depth_ > 0) {
      if (frames_[depth_ - 1].next == splits_.size()) {
        close_frame();
        continue;
      }
      if (more_boxes == 0) return false;
      checkpoint_();
      split_off_next_box();
      if (frames_[depth_].weight < lightest_) {
        move_above_split();
        continue;
      }
      open_frame();
      --more_boxes;
    }
    return boxes_ > 0;
  }

  BoxTally finish() {
    lightest_ = whole_ + 1;
    if (boxes_ > 0) run(1);
    BigInt open = whole_;
    for (const auto& [verdict, weight] : weight_of_) open -= weight;
    assert(open >= 0);
    BoxTally tally{{verdicts_with(0, open), {}}, {verdicts_with(event_.success, open), {}}, open == 0};
    for (std::size_t i = 0; i < by_range_.size(); ++i) condition_on(i, tally);
    return tally;
  }

 private:
  /// Where a corner cuts one side of a box: the outcomes from `begin` to before `middle` lie below it.
  struct Split {
    std::size_t coordinate, begin, middle, end;
  };
  /// A box being taken apart. Its splits run from `first` to the next frame's, and `weight` is what is left of it.
  struct Frame {
    std::size_t first = 0, next = 0;
    Capacity verdict = 0;
    BigInt weight;
  };

  void set_side(std::size_t coordinate, std::size_t begin, std::size_t end) {
    assert(begin < end);
    BoxSide& side = sides_[coordinate];
    side.range = {begin, end};
    low_[coordinate] = side.levels[begin];
    high_[coordinate] = side.levels[end - 1];
  }

  void open_frame() {
    if (++boxes_ % 4096 == 0 && control_.progress_due())
      control_.progress(fmt::format("decomposition: {} boxes", boxes_));
    Frame& frame = frames_[depth_];
    frame.verdict = event_.judge(low_, high_, corner_);
    frame.first = frame.next = splits_.size();
    for (const std::size_t i : random_) {
      if (corner_[i] <= low_[i]) continue;
      assert(corner_[i] <= high_[i]);
      const BoxSide& side = sides_[i];
      const auto middle = std::lower_bound(side.levels.begin(), side.levels.end(), corner_[i]) - side.levels.begin();
      splits_.push_back({i, side.range.first, static_cast<std::size_t>(middle), side.range.second});
    }
    if (!by_range_.empty()) below_split_.resize(splits_.size());
    if (++depth_ == frames_.size()) frames_.emplace_back();
  }

  /// Makes the part below the next split the current box, and moves its weight to the frame above.
  void split_off_next_box() {
    Frame& frame = frames_[depth_ - 1];
    const Split& split = splits_[frame.next];
    const std::vector<BigInt>& before = sides_[split.coordinate].weight_before;
    BigInt& part = frames_[depth_].weight;
    mpz_sub(raw(scratch_), raw(before[split.end]), raw(before[split.begin]));
    mpz_divexact(raw(part), raw(frame.weight), raw(scratch_));
    mpz_sub(raw(scratch_), raw(before[split.middle]), raw(before[split.begin]));
    part *= scratch_;
    frame.weight -= part;
    set_side(split.coordinate, split.begin, split.middle);
  }

  void move_above_split() {
    const Split& split = splits_[frames_[depth_ - 1].next++];
    set_side(split.coordinate, split.middle, split.end);
  }

  void close_frame() {
    const Frame& frame = frames_[--depth_];
    weight_of_[frame.verdict] += frame.weight;
    if (!by_range_.empty()) file_by_range(frame);
    for (; splits_.size() > frame.first; splits_.pop_back())
      set_side(splits_.back().coordinate, splits_.back().begin, splits_.back().end);
    if (depth_ > 0) move_above_split();
  }

  /// Keeps `by_range_` true at a cost that does not grow with the network. Each split moves what was judged below it
  /// and above it from the range that the coordinate had to the narrower one.
  void file_by_range(const Frame& frame) {
    Judged above;
    (frame.verdict == event_.success ? above.succeeded : above.failed) = frame.weight;
    for (std::size_t i = splits_.size(); i-- > frame.first;) {
      const Split& split = splits_[i];
      std::map<OutcomeRange, Judged>& ranges = by_range_[split.coordinate];
      ranges[{split.middle, split.end}].add(above);
      ranges[{split.begin, split.middle}].add(below_split_[i]);
      above.add(below_split_[i]);
      ranges[{split.begin, split.end}].subtract(above);
    }
    below_split_.resize(frame.first);
    (depth_ > 0 ? below_split_[frames_[depth_ - 1].next] : judged_) = std::move(above);
  }

  /// A box counts towards each level of its side with its weight over that side's.
  void condition_on(std::size_t coordinate, BoxTally& tally) {
    checkpoint_();
    const BoxSide& side = sides_[coordinate];
    const BigInt others = whole_ / side.weight_before.back();
    Conditionals lower{std::vector<BigInt>(side.levels.size()), others};
    Conditionals upper{std::vector<BigInt>(side.levels.size(), others), others};
    by_range_[coordinate][{0, side.levels.size()}].add(judged_);
    for (const auto& [range, judged] : by_range_[coordinate]) {
      const BigInt own = side.weight_before[range.second] - side.weight_before[range.first];
      for (std::size_t level = range.first; level < range.second; ++level) {
        lower.numerators[level] += judged.succeeded / own;
        upper.numerators[level] -= judged.failed / own;
      }
    }
    tally.lower.conditionals.push_back(std::move(lower));
    tally.upper.conditionals.push_back(std::move(upper));
  }

  [[nodiscard]] RandomLevel verdicts_with(Capacity verdict_of_open, const BigInt& open) const {
    std::map<Capacity, BigInt> weights = weight_of_;
    weights[verdict_of_open] += open;
    return RandomLevel::of(std::move(weights), whole_);
  }

  // GMP's own calls work in place, and it can divide faster when told that nothing remains.
  static mpz_ptr raw(BigInt& value) { return value.backend().data(); }
  static mpz_srcptr raw(const BigInt& value) { return value.backend().data(); }

  const MonotoneEvent& event_;
  const Control& control_;
  PeriodicCheck checkpoint_;
  std::vector<BoxSide> sides_;
  std::vector<std::size_t> random_;
  State low_, high_, corner_;
  BigInt whole_ = 1;
  BigInt lightest_ = 0;
  BigInt scratch_;
  std::vector<Split> splits_;
  std::vector<Frame> frames_;  // never shrinks, so that the weights keep their storage
  std::size_t depth_ = 0;
  std::uint64_t boxes_ = 0;
  std::map<Capacity, BigInt> weight_of_;  // of each verdict
  // These three serve the conditionals. For each coordinate, the judged boxes by the range that it has in them.
  std::vector<std::map<OutcomeRange, Judged>> by_range_;
  std::vector<Judged> below_split_;
  Judged judged_;
};

Decomposition::Decomposition(const MonotoneEvent& event, const BoxOptions& options, const Control& control)
    : splitter_(std::make_unique<Splitter>(event, options, control)) {}
Decomposition::~Decomposition() = default;
bool Decomposition::run(std::uint64_t more_boxes) { return splitter_->run(more_boxes); }
std::uint64_t Decomposition::boxes() const { return splitter_->boxes(); }
BoxTally Decomposition::finish() { return splitter_->finish(); }

}  // namespace flowrel
