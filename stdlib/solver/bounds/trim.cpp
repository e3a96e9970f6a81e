#include "stdlib/solver/bounds/trim.hpp"

#include <cmath>

#include "stdlib/solver/model/threads.hpp"

namespace flowrel::frontier {
namespace {

/// A table in which larger always means "gives more away": the entries for the upper bound, their negatives for the
/// lower. A state may then be replaced by any whose table is nowhere smaller.
class SignedTables {
 public:
  SignedTables(const TableFormat& format, Side side) : format_(format), sign_(side == Side::kUpper ? 1 : -1) {}
  [[nodiscard]] std::size_t entries() const { return format_.entries.size(); }
  [[nodiscard]] Capacity at(const Word* key, std::size_t entry) const {
    return sign_ * static_cast<Capacity>(format_.layout.read(key, entry));
  }

 private:
  const TableFormat& format_;
  Capacity sign_;
};

/// Finds the first of some tables that is nowhere smaller than a given one, by intersecting sets held as bits.
class CoverIndex {
 public:
  CoverIndex(const SignedTables& tables, const std::vector<const Word*>& keys)
      : tables_(tables), words_((keys.size() + kChunkBits - 1) / kChunkBits * kChunkWords), size_(keys.size()) {
    std::vector<Capacity> values(keys.size());
    for (std::size_t entry = 0; entry < tables.entries(); ++entry) {
      for (std::size_t i = 0; i < keys.size(); ++i) values[i] = tables.at(keys[i], entry);
      Column& column = columns_.emplace_back(Column{thresholds_of(values), bits_.size()});
      bits_.resize(bits_.size() + (column.thresholds.size() - 1) * words_, 0);
      for (std::size_t i = 0; i < keys.size(); ++i) {
        for (std::size_t t = 1; t < column.thresholds.size() && column.thresholds[t] <= values[i]; ++t) {
          bits_[column.first_word + (t - 1) * words_ + i / 64] |= Word{1} << (i % 64);
        }
      }
    }
  }

  /// The table's place among the keys, or their count if there is none. `sets` is scratch.
  std::size_t first_cover(const Word* key, std::vector<const Word*>& sets) const {
    sets.clear();
    for (std::size_t entry = 0; entry < columns_.size(); ++entry) {
      const Column& column = columns_[entry];
      const Capacity value = tables_.at(key, entry);
      std::size_t t = 0;
      while (t < column.thresholds.size() && column.thresholds[t] < value) ++t;
      if (t == column.thresholds.size()) return size_;
      if (t > 0) sets.push_back(&bits_[column.first_word + (t - 1) * words_]);
    }
    for (std::size_t first = 0; first < words_; first += kChunkWords) {
      std::array<Word, kChunkWords> common{};
      common.fill(~Word{0});
      Word any = 1;
      for (std::size_t i = 0; i < sets.size() && any != 0; ++i) {
        any = 0;
        for (std::size_t w = 0; w < kChunkWords; ++w) any |= common[w] &= sets[i][first + w];
        // A set that empties one chunk tends to empty the next.
        if (any == 0) std::swap(sets[i], sets[i / 2]);
      }
      for (std::size_t w = 0; w < kChunkWords; ++w) {
        if (common[w] != 0) return (first + w) * 64 + std::countr_zero(common[w]);
      }
    }
    return size_;
  }

 private:
  static constexpr std::size_t kChunkWords = 8;
  static constexpr std::size_t kChunkBits = 64 * kChunkWords;

  struct Column {
    std::vector<Capacity> thresholds;  // each but the least has the set of tables that reach it
    std::size_t first_word;
  };

  /// With many distinct values, a few must do: a search then asks for more than it needs, which is safe.
  static std::vector<Capacity> thresholds_of(const std::vector<Capacity>& values) {
    constexpr Capacity kMost = 16;
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    std::vector<Capacity> thresholds;
    if (*most - *least < kMost) {
      for (Capacity value = *least; value <= *most; ++value) thresholds.push_back(value);
      return thresholds;
    }
    std::vector<Capacity> sorted = values;
    std::sort(sorted.begin(), sorted.end());
    for (Capacity i = 0; i <= kMost; ++i) thresholds.push_back(sorted[(sorted.size() - 1) * i / kMost]);
    thresholds.erase(std::unique(thresholds.begin(), thresholds.end()), thresholds.end());
    return thresholds;
  }

  const SignedTables& tables_;
  std::size_t words_;
  std::size_t size_;
  std::vector<Column> columns_;
  std::vector<Word> bits_;
};

struct TrimmedState {
  const Word* key;
  const Word* mass;
  double weight = 0;
  double risk = 0;
  double loss = 0;       // what the bound gives away by sending this state to its heir
  std::size_t heir = 0;  // a row of the new layer
  bool has_heir = false;
};

double leading_weight(const Word* mass, std::size_t limbs) {
  const auto limb = [&](std::size_t back) { return back < limbs ? static_cast<double>(mass[limbs - 1 - back]) : 0.0; };
  return limb(0) + (limb(1) + limb(2) * 0x1p-64) * 0x1p-64;
}

template <class Work>
void for_each_state(std::vector<TrimmedState>& states, const Control& control, const Work& work) {
  const std::size_t shares = states.size() < 512 ? 1 : control.threads();
  for_each_index(shares, control.threads(), [&](std::size_t share) {
    Pulse pulse(control, 256);
    std::vector<const Word*> scratch;
    for (std::size_t i = states.size() * share / shares; i < states.size() * (share + 1) / shares; ++i) {
      pulse();
      work(states[i], scratch);
    }
  });
}

}  // namespace

// States are kept in a few waves, each of those that would lose most by going to the best heir so far.
void trim_layer(Layer& layer, const TableFormat& format, std::size_t limit, Side side,
                const std::function<double(std::size_t, Capacity)>& danger, const Control& control) {
  constexpr std::size_t kWaves = 3;
  if (layer.size() <= limit) return;
  const std::size_t limbs = layer.shards.front().masses.width();
  const std::size_t words = format.layout.words();
  Layer::Shard kept{WordRows(words), WordRows(limbs)};
  const auto keep = [&](const Word* key) {
    std::copy_n(key, words, kept.keys.append());
    kept.masses.grow_with_zeros(kept.keys.size());
    return kept.keys.size() - 1;
  };
  if (side == Side::kUpper) {
    std::vector<Word> strongest(words, 0);
    for (std::size_t i = 0; i < format.entries.size(); ++i)
      format.layout.write(strongest.data(), i, format.entries[i].highest);
    keep(strongest.data());
  }

  std::vector<TrimmedState> open;
  control.check_room(layer.size() * sizeof(TrimmedState));
  open.reserve(layer.size());
  for (const Layer::Shard& shard : layer.shards) {
    for (std::size_t i = 0; i < shard.keys.size(); ++i) open.push_back({shard.keys[i], shard.masses[i]});
  }
  for_each_state(open, control, [&](TrimmedState& state, auto& /*scratch*/) {
    double dangers = 0;
    for (std::size_t i = 0; i < format.entries.size(); ++i) {
      const auto value = static_cast<Capacity>(format.layout.read(state.key, i));
      if (value < format.entries[i].highest) dangers += danger(i, value);
    }
    state.weight = leading_weight(state.mass, limbs);
    state.risk = dangers / (1 + dangers);
    state.has_heir = side == Side::kUpper;
    state.loss = state.weight * (side == Side::kUpper ? state.risk : 1 - state.risk);
  });

  // Ties go by the key, so that the result does not depend on how the layer was sharded.
  const auto by_key = [&](const TrimmedState& a, const TrimmedState& b) {
    return std::lexicographical_compare(a.key, a.key + words, b.key, b.key + words);
  };
  const SignedTables tables(format, side);
  for (std::size_t wave = 0; wave < kWaves; ++wave) {
    const auto chosen = open.end() - static_cast<std::ptrdiff_t>(std::max<std::size_t>(limit / kWaves, 1));
    std::nth_element(open.begin(), chosen, open.end(),
                     [&](const auto& a, const auto& b) { return a.loss != b.loss ? a.loss < b.loss : by_key(a, b); });
    std::vector<TrimmedState> heirs(chosen, open.end());
    open.erase(chosen, open.end());
    std::sort(heirs.begin(), heirs.end(), [&](const auto& a, const auto& b) {
      return a.risk != b.risk ? (a.risk < b.risk) == (side == Side::kLower) : by_key(a, b);
    });
    std::vector<const Word*> keys;
    for (TrimmedState& heir : heirs) {
      keys.push_back(heir.key);
      heir.heir = keep(heir.key);
      std::copy_n(heir.mass, limbs, kept.masses[heir.heir]);
    }
    const CoverIndex index(tables, keys);
    for_each_state(open, control, [&](TrimmedState& state, std::vector<const Word*>& scratch) {
      const std::size_t found = index.first_cover(state.key, scratch);
      if (found >= heirs.size()) return;
      const double loss = state.weight * std::abs(state.risk - heirs[found].risk);
      if (loss < state.loss || !state.has_heir)
        state = {state.key, state.mass, state.weight, state.risk, loss, heirs[found].heir, true};
    });
  }
  for (const TrimmedState& state : open) {
    if (state.has_heir) add_product(kept.masses[state.heir], state.mass, limbs, 1);
  }
  layer.shards.clear();
  layer.shards.push_back(std::move(kept));
}

}  // namespace flowrel::frontier
