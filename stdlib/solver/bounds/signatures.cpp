#include "stdlib/solver/bounds/signatures.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <limits>
#include <memory>
#include <span>

#include "stdlib/solver/frontier/sweep/state_table.hpp"
#include "stdlib/solver/model/processes.hpp"
#include "stdlib/solver/model/random.hpp"
#include "stdlib/solver/model/threads.hpp"

namespace flowrel::frontier {
namespace {

/// States are compared only with those of the same sight, so sights come in steps: these many futures, twice as many,
/// and so on.
constexpr std::size_t kShortestSight = 2;

/// The futures as lists of what they add to the fields of a state, without the sums that cannot be below the cap.
class FutureSums {
 public:
  struct Sum {
    std::uint32_t field;
    Capacity added;
  };

  FutureSums(const LikelyFutures& futures, std::size_t count, const CutProgram& own, const Control& control)
      : lists_(count) {
    constexpr std::size_t kSumsWorthThreads = 1U << 14U;  // about what waking them takes
    const TableFormat& theirs = *futures.format;
    std::vector<SharedEntry> shared;
    for (std::uint32_t i = 0, j = 0; i < own.result.entries.size() && j < theirs.entries.size();) {
      const Sides ours = own.result.entries[i].sides;
      // A future's entry that was clipped is really higher, so it matters no more than one that cannot reach the cap.
      const Capacity least = std::max(own.result.entries[i].lowest, theirs.entries[j].future_low);
      if (ours == theirs.entries[j].sides) shared.push_back({i, j, own.window.cap - least});
      ours <= theirs.entries[j].sides ? ++i : ++j;
    }
    // Most of the room stays unused, so it is not cleared.
    sums_ = std::make_unique_for_overwrite<Sum[]>(count * shared.size());
    const std::size_t parts = count * shared.size() > kSumsWorthThreads ? control.threads() : 1;
    for_each_index(parts, control.threads(), [&](std::size_t part) {
      Sum* next = sums_.get() + count * part / parts * shared.size();
      for (std::size_t future = count * part / parts; future < count * (part + 1) / parts; ++future) {
        const Word* const key = &futures.keys[future * theirs.layout.words()];
        const Sum* const first = next;
        for (const SharedEntry& entry : shared) {
          const auto added = static_cast<Capacity>(theirs.layout.read(key, entry.their_field));
          *next = {entry.field, added};
          next += added < entry.matters_below ? 1 : 0;
        }
        lists_[future] = {first, next};
      }
    });
  }

  [[nodiscard]] std::span<const Sum> of(std::size_t future) const { return lists_[future]; }
  [[nodiscard]] std::size_t count_within(std::size_t sight) const {
    std::size_t count = 0;
    for (std::size_t future = 0; future < sight; ++future) count += lists_[future].size();
    return count;
  }

 private:
  struct SharedEntry {
    std::uint32_t field;
    std::uint32_t their_field;
    Capacity matters_below;
  };

  std::unique_ptr<Sum[]> sums_;
  std::vector<std::span<const Sum>> lists_;
};

/// Hashes a stream of small numbers for each lane. They are packed into cells first, since hashing is the dear part.
template <class Cell>
class LaneHashes {
 public:
  void start(Word seed) {
    hashes_.fill(seed);
    words_.fill(0);
    cell_.fill(0);
    bits_ = cells_ = 0;
  }

  template <class Cells>
  void add(const Cells& values, unsigned bits) {
    if (bits_ + bits > kCellBits) take_cell();
    (Cells(cell_) | values.shifted_up(bits_)).store(cell_);
    bits_ += bits;
  }

  const Row<Word>& finish() {
    take_cell();
    take_word();
    return hashes_;
  }

 private:
  static constexpr unsigned kCellBits = 8 * sizeof(Cell);

  void take_cell() {
    const unsigned shift = cells_ * kCellBits;
    for (std::size_t lane = 0; lane < kLanes; ++lane) words_[lane] |= Word{cell_[lane]} << shift;
    cell_.fill(0);
    bits_ = 0;
    if (++cells_ * kCellBits == 64) take_word();
  }

  void take_word() {
    for (std::size_t lane = 0; lane < kLanes; ++lane) hashes_[lane] = mix_into_hash(hashes_[lane], words_[lane]);
    words_.fill(0);
    cells_ = 0;
  }

  Row<Word> hashes_;
  Row<Word> words_;
  Row<Cell> cell_;
  unsigned bits_ = 0;
  unsigned cells_ = 0;
};

/// Works out the signatures of a batch of states, one in each lane. One object serves one thread.
template <class Cell>
class Signer {
 public:
  Signer(const CutProgram& program, const FutureSums& sums, const std::vector<int>& magnitudes, Side side)
      : window_(program.window),
        words_(program.result.layout.words()),
        sums_(sums),
        magnitudes_(magnitudes),
        side_(side),
        key_rows_(program.result.layout),
        keys_(kLanes * words_),
        rows_(program.result.entries.size()) {}

  void sign(const std::vector<StoredState>& states, std::span<const std::uint32_t> batch, std::size_t sight,
            std::vector<Word>& labels) {
    for (std::size_t lane = 0; lane < batch.size(); ++lane)
      std::copy_n(states[batch[lane]].key, words_, &keys_[lane * words_]);
    vectorised([&]<std::size_t kBytes>(VectorSize<kBytes> size) {
      key_rows_.load(keys_.data(), batch.size());
      for (std::size_t field = 0; field < rows_.size(); ++field) key_rows_.get(field, size).store(rows_[field]);
      hashes_.start(scramble(sight));
      for (std::size_t future = 0; future < sight; ++future) {
        if (sums_.of(future).empty()) continue;
        // A future is worth one bit more of its flow for each doubling of its probability over the last in sight.
        const int bits = 1 + magnitudes_[future] - magnitudes_[sight - 1];
        side_ == Side::kLower ? add_flow(least_sum<Pack<Cell, kBytes>>(future), bits)
                              : add_entry_and_flow<Pack<Cell, kBytes>>(future, bits);
      }
      const Row<Word>& hashes = hashes_.finish();
      for (std::size_t lane = 0; lane < batch.size(); ++lane) labels[batch[lane]] = split_mix(hashes[lane]);
    });
  }

 private:
  template <class Cells>
  [[nodiscard]] Cells least_sum(std::size_t future) const {
    Cells flow(window_.cap);
    for (const FutureSums::Sum sum : sums_.of(future)) flow = lesser(flow, Cells(rows_[sum.field]) + Cells(sum.added));
    return greater(flow, Cells(window_.floor - 1));
  }

  template <class Cells>
  void add_entry_and_flow(std::size_t future, int bits) {
    const Cells failure(window_.floor - 1);
    Cells flow(window_.cap);
    Cells entry;  // the place in the list of the first sum that gives the flow
    Cell place = 0;
    for (const FutureSums::Sum sum : sums_.of(future)) {
      place += place < std::numeric_limits<Cell>::max() ? 1 : 0;
      const Cells lower = lesser(flow, greater(Cells(rows_[sum.field]) + Cells(sum.added), failure));
      entry = greater(entry, ~equal(lower, flow) & Cells(place));
      flow = lower;
    }
    hashes_.add(entry, std::bit_width(place));
    if (window_.floor < window_.cap) add_flow(flow, bits);
  }

  /// Adds the flow's distance from the cap, rounded up to its leading `bits` bits.
  template <class Cells>
  void add_flow(const Cells& flow, int bits) {
    const auto widest = static_cast<Word>(window_.cap - window_.floor + 1);
    const auto shift = static_cast<unsigned>(std::max(static_cast<int>(std::bit_width(widest)) - bits, 0));
    const Word round_up = (Word{1} << shift) - 1;
    const unsigned width = std::bit_width((widest + round_up) >> shift);
    hashes_.add((Cells(window_.cap + round_up) - flow).shifted_down(shift) & Cells((Word{1} << width) - 1), width);
  }

  FlowWindow window_;
  std::size_t words_;
  const FutureSums& sums_;
  const std::vector<int>& magnitudes_;
  Side side_;
  KeyRows<Cell> key_rows_;
  std::vector<Word> keys_;
  std::vector<Row<Cell>> rows_;
  LaneHashes<Cell> hashes_;
};

/// The mass that `rank` others exceed or equal, among those of the whole team, or -1 if there are too few. Doubles that
/// are not negative are in the order of their bits, so it is found a byte at a time, from counts alone.
double mass_at_rank(const std::vector<double>& masses, std::size_t rank, Team* team) {
  std::vector<Word> candidates(masses.size());
  std::transform(masses.begin(), masses.end(), candidates.begin(),
                 [](double mass) { return std::bit_cast<Word>(mass); });
  Word found = 0;
  for (int shift = 56; shift >= 0; shift -= 8) {
    const auto byte_of = [shift](Word bits) { return bits >> shift & 0xFFU; };
    Message counts(256, 0);
    for (const Word bits : candidates) ++counts[byte_of(bits)];
    counts = summed_over(team, std::move(counts));
    Word byte = counts.size() - 1;
    for (; rank >= counts[byte]; rank -= counts[byte--]) {
      if (byte == 0) return -1;
    }
    found |= byte << shift;
    std::erase_if(candidates, [&](Word bits) { return byte_of(bits) != byte; });
  }
  return std::bit_cast<double>(found);
}

struct SightBatch {
  std::span<const std::uint32_t> states;
  std::size_t sight;
};

}  // namespace

LikelyFutures LikelyFutures::of(const Layer& layer, const BigInt& denominator, const TableFormat& format,
                                std::size_t count) {
  const std::vector<double> probabilities = probabilities_of(layer, denominator);
  const std::vector<StoredState> states = stored_states(layer);
  LikelyFutures futures{&format, {}, {}};
  for (const std::uint32_t state : likeliest_states(layer, probabilities, count)) {
    futures.keys.insert(futures.keys.end(), states[state].key, states[state].key + format.layout.words());
    futures.probabilities.push_back(probabilities[state]);
  }
  return futures;
}

Labels label_by_signature(const Layer& layer, const BigInt& denominator, const CutProgram& program,
                          const LikelyFutures& futures, Resolution resolution, Side side, Team* team,
                          const Control& control) {
  const std::size_t words = program.result.layout.words();
  const std::size_t count = futures.probabilities.size();
  const std::vector<StoredState> states = stored_states(layer);

  // A state needs a longer sight than `sights[i]` if its probability is at least `beyond[i]`.
  std::vector<std::size_t> sights;
  std::vector<double> beyond;

  for (std::size_t sight = kShortestSight; sights.empty() || sights.back() < count; sight *= 2) {
    sights.push_back(std::min(sight, count));
    beyond.push_back(count == 0 ? HUGE_VAL : resolution.threshold / futures.probabilities[std::min(sight, count - 1)]);
  }
  const std::vector<double> masses = probabilities_of(layer, denominator);
  const double heavy = mass_at_rank(masses, resolution.kept_apart, team);
  Labels result{std::vector<Word>(states.size())};
  std::vector<std::vector<std::uint32_t>> by_sight(sights.size());
  for (std::uint32_t state = 0; state < states.size(); ++state) {
    const double mass = masses[state];
    std::size_t step = 0;
    for (const double least : beyond) step += mass >= least ? 1 : 0;
    if (step < sights.size() && mass <= heavy) {
      by_sight[step].push_back(state);
    } else {
      result.of_states[state] = hash_key(states[state].key, words);
    }
  }

  std::vector<SightBatch> batches;  // the longest sights first, so that the threads end together
  for (std::size_t step = sights.size(); step-- > 0;) {
    for (std::size_t first = 0; first < by_sight[step].size(); first += kLanes) {
      batches.push_back(
          {std::span(by_sight[step]).subspan(first, std::min(kLanes, by_sight[step].size() - first)), sights[step]});
    }
  }
  Message with_sight(sights.size());
  std::transform(by_sight.begin(), by_sight.end(), with_sight.begin(), [](const auto& some) { return some.size(); });
  with_sight = summed_over(team, std::move(with_sight));
  while (!with_sight.empty() && with_sight.back() == 0) with_sight.pop_back();
  if (with_sight.empty()) return result;
  const std::size_t longest_sight = sights[with_sight.size() - 1];
  const FutureSums sums(futures, longest_sight, program, control);
  std::vector<int> magnitudes(longest_sight);
  for (std::size_t i = 0; i < longest_sight; ++i)
    magnitudes[i] = std::ilogb(std::max(futures.probabilities[i], 1e-300));

  // Measured, in seconds: one sum for a byte of each lane of a batch, and listing one entry of a future.
  const double work_of_sum = side == Side::kLower ? 0.6e-9 : 1.1e-9;
  constexpr double kWorkToList = 3e-9;
  constexpr std::size_t kSumsLikeFuture = 6;
  constexpr double kWorkWorthThreads = 1e-4;  // a few times what waking a thread costs
  const unsigned cell_bits = program.result.layout.cell_bits();
  for (std::size_t step = 0; step < with_sight.size(); ++step) {
    const std::size_t whole_batches = (with_sight[step] + kLanes - 1) / kLanes;
    result.work +=
        work_of_sum * cell_bits / 8 *
        static_cast<double>(whole_batches * (sums.count_within(sights[step]) + kSumsLikeFuture * sights[step]));
  }
  const int threads = result.work > kWorkWorthThreads ? control.threads() : 1;
  result.work += kWorkToList * static_cast<double>(longest_sight * futures.format->entries.size());

  std::atomic<std::size_t> next = 0;
  for_each_index(threads, threads, [&](std::size_t /*thread*/) {
    with_cell_type(cell_bits, [&]<class Cell>(Cell /*type*/) {
      Signer<Cell> signer(program, sums, magnitudes, side);
      PeriodicCheck checkpoint(control, 64);
      for (std::size_t i = next++; i < batches.size(); i = next++, checkpoint())
        signer.sign(states, batches[i].states, batches[i].sight, result.of_states);
    });
  });
  return result;
}

}  // namespace flowrel::frontier
