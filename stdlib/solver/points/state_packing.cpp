#include "stdlib/solver/points/state_packing.hpp"

#include <bit>
#include <limits>

namespace flowrel {

StatePacking::StatePacking(const State& maxima) {
  constexpr unsigned kBits = std::numeric_limits<Word>::digits;
  unsigned free_bits = kBits;
  for (const Capacity top : maxima) {
    const auto bits = static_cast<unsigned>(std::bit_width(static_cast<Word>(top) | 1U));
    if (bits > free_bits) {
      word_ends_.push_back(fields_.size());
      free_bits = kBits;
    }
    free_bits -= bits;
    fields_.push_back({static_cast<unsigned>(word_ends_.size()), free_bits, (Word{1} << bits) - 1});
  }
  word_ends_.push_back(fields_.size());
}

void StatePacking::append(const State& state, std::vector<Word>& packed) const {
  std::size_t i = 0;
  for (const std::size_t end : word_ends_) {
    Word word = 0;
    for (; i < end; ++i) word |= static_cast<Word>(state[i]) << fields_[i].shift;
    packed.push_back(word);
  }
}

void StatePacking::unpack(const Word* packed, State& state) const {
  std::size_t i = 0;
  for (const std::size_t end : word_ends_) {
    const Word word = *packed++;
    for (; i < end; ++i) state[i] = static_cast<Capacity>(word >> fields_[i].shift & fields_[i].mask);
  }
}

}  // namespace flowrel
