#include "stdlib/solver/bounds/swept_layer.hpp"

#include <cassert>

#include "stdlib/solver/frontier/cut_tables/cut_space.hpp"
#include "stdlib/solver/frontier/sweep/moving_states.hpp"
#include "stdlib/solver/frontier/sweep/state_table.hpp"

namespace flowrel::frontier {
namespace {

enum class ThinningOrder { kDrop, kMerge, kLikeliest, kRound };

void follow_renaming(Edges& edges, const Renaming& names) {
  for (std::uint32_t& edge : edges) edge = edge == 0 ? 0 : names[edge - 1];
}

/// One process's states of the last layer. All of the team call the same function, and a null team stands for a layer
/// that is whole. Only a whole layer has edges.
struct LayerPart {
  Sweep& sweep;
  Team* team;
  Edges& edges;

  [[nodiscard]] DoubleWord drop_below(double least) const {
    const std::vector<double> probabilities = probabilities_of(sweep.layer(), sweep.denominator());
    std::vector<std::uint32_t> kept;
    DoubleWord lost = 0;
    for (std::uint32_t state = 0; state < probabilities.size(); ++state) {
      if (probabilities[state] >= least) {
        kept.push_back(state);
      } else {
        lost += units_above(probabilities[state]);
      }
    }
    if (kept.size() < probabilities.size()) follow_renaming(edges, keep_states(sweep.layer(), kept));

    // In pieces that leave a word room for the sum.
    constexpr unsigned kBitsInPiece = 32;
    const auto piece = [&](unsigned place) { return static_cast<std::uint32_t>(lost >> (place * kBitsInPiece)); };
    const Message pieces = summed_over(team, {piece(3), piece(2), piece(1), piece(0)});
    DoubleWord total = 0;
    for (const Word sum : pieces) total = (total << kBitsInPiece) + sum;
    return total;
  }

  /// Each process merges its own states, and then the groups of one label meet at the process to which that falls.
  [[nodiscard]] double merge_by_signature(const CutProgram& program, const LikelyFutures& futures,
                                          Resolution resolution, Side side) const {
    Layer& layer = sweep.layer();
    const Control& control = sweep.control();
    const KeyLayout& layout = program.result.layout;
    Labels labels = label_by_signature(layer, sweep.denominator(), program, futures, resolution, side, team, control);
    Renaming names = merge_labelled(layer, layout, labels.of_states, side, control);
    follow_renaming(edges, names);
    if (team == nullptr) return labels.work;

    std::vector<Word> of_groups(layer.size());
    for (std::size_t state = 0; state < names.size(); ++state) of_groups[names[state] - 1] = labels.of_states[state];
    names = Renaming();
    labels.of_states = std::vector<Word>();
    const std::size_t shards = layer.shards.size();
    move_states(
        layer, [&](std::size_t group) { return process_of(of_groups[group], team->count()); }, *team, control,
        &of_groups);
    while (layer.shards.size() < shards) layer.shards.push_back(layer.shards.front().empty_like());  // one a thread
    merge_labelled(layer, layout, of_groups, side, control);
    return labels.work;
  }

  /// The likeliest of all are among the likeliest of each process.
  [[nodiscard]] Layer candidates_for_likeliest(std::size_t count) const {
    const Layer& layer = sweep.layer();
    Layer own = copy_of_states(layer, likeliest_states(layer, probabilities_of(layer, sweep.denominator()), count));
    move_states_to_first(own, *team, sweep.control());
    return own;
  }
};

/// The futures as they travel: the format of their tables first.
void write_futures(const LikelyFutures& futures, MessageWriter& write) {
  write(futures.format->layout.cell_bits());
  for (const TableFormat::Entry& entry : write.sized(futures.format->entries))
    write(entry.sides, entry.lowest, entry.highest, entry.future_low);
  write(futures.keys, futures.probabilities);
}

LikelyFutures read_futures(MessageReader& read, TableFormat& format) {
  format.layout = KeyLayout(read.next<unsigned>());
  for (TableFormat::Entry& entry : read.sized(format.entries)) {
    read(entry.sides, entry.lowest, entry.highest, entry.future_low);
    format.layout.add(entry.lowest, entry.highest);
  }
  LikelyFutures futures{&format, {}, {}};
  read(futures.keys, futures.probabilities);
  return futures;
}

}  // namespace

template <class Write, class Work>
auto SweptLayer::everywhere(const Write& write, const Work& work) {
  if (shared_ == nullptr || !shared_->has_spread_layer()) return work(LayerPart{sweep_, nullptr, edges_});
  assert(edges_.empty());
  decltype(work(LayerPart{sweep_, nullptr, edges_})) result{};
  shared_->work_on_layer(write, [&](Team& team) { result = work(LayerPart{sweep_, &team, edges_}); });
  return result;
}

DoubleWord SweptLayer::drop_below(double least) {
  return everywhere([&](MessageWriter& write) { write(ThinningOrder::kDrop, least); },
                    [&](const LayerPart& part) { return part.drop_below(least); });
}

double SweptLayer::merge_by_signature(const CutProgram& program, const LikelyFutures& futures, Resolution resolution,
                                      Side side) {
  return everywhere(
      [&](MessageWriter& write) {
        write(ThinningOrder::kMerge, resolution.threshold, resolution.kept_apart, side);
        write_futures(futures, write);
      },
      [&](const LayerPart& part) { return part.merge_by_signature(program, futures, resolution, side); });
}

LikelyFutures SweptLayer::likeliest(const TableFormat& format, std::size_t count) {
  const BigInt& denominator = sweep_.denominator();
  return everywhere([&](MessageWriter& write) { write(ThinningOrder::kLikeliest, count); },
                    [&](const LayerPart& part) {
                      if (part.team == nullptr) return LikelyFutures::of(sweep_.layer(), denominator, format, count);
                      return LikelyFutures::of(part.candidates_for_likeliest(count), denominator, format, count);
                    });
}

Rational SweptLayer::round_down(std::size_t limbs) {
  if (limbs_in(sweep_.denominator()) <= limbs) return 0;
  const std::size_t states = size();
  return everywhere([&](MessageWriter& write) { write(ThinningOrder::kRound, limbs); },
                    [&](const LayerPart& /*part*/) {
                      frontier::round_down(sweep_.layer(), sweep_.denominator(), limbs);
                      return most_rounded_away(states, limbs);
                    });
}

std::vector<double> SweptLayer::keep_likeliest(std::size_t count) {
  if (shared_ != nullptr) shared_->gather(step());
  const std::vector<double> probabilities = probabilities_of(sweep_.layer(), sweep_.denominator());
  const std::vector<std::uint32_t> kept = likeliest_states(sweep_.layer(), probabilities, count);
  follow_renaming(edges_, keep_states(sweep_.layer(), kept));
  std::vector<double> of_kept;
  of_kept.reserve(kept.size());
  for (const std::uint32_t state : kept) of_kept.push_back(probabilities[state]);
  return of_kept;
}

void thin_own_part(MessageReader& orders, Sweep& sweep, StateSpace& space, Team& team) {
  Edges no_edges;
  const LayerPart part{sweep, &team, no_edges};
  switch (orders.next<ThinningOrder>()) {
    case ThinningOrder::kDrop:
      std::ignore = part.drop_below(orders.next<double>());
      break;
    case ThinningOrder::kMerge: {
      Resolution resolution{};
      Side side{};
      orders(resolution.threshold, resolution.kept_apart, side);
      TableFormat format;
      const CutProgram& program = dynamic_cast<CutSpace&>(space).program(sweep.steps_done() - 1);
      std::ignore = part.merge_by_signature(program, read_futures(orders, format), resolution, side);
      break;
    }
    case ThinningOrder::kLikeliest:
      std::ignore = part.candidates_for_likeliest(orders.next<std::size_t>());
      break;
    case ThinningOrder::kRound:
      round_down(sweep.layer(), sweep.denominator(), orders.next<std::size_t>());
      break;
  }
}

}  // namespace flowrel::frontier
