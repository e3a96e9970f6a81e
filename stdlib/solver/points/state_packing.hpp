#pragma once

#include <cstdint>
#include <flowrel/network.hpp>
#include <vector>

namespace flowrel {

/// Lays states out in a few words each, which compare as the states do.
class StatePacking {
 public:
  using Word = std::uint64_t;

  /// `maxima` bound the levels.
  explicit StatePacking(const State& maxima);

  [[nodiscard]] std::size_t components() const { return fields_.size(); }
  [[nodiscard]] std::size_t words() const { return word_ends_.size(); }
  void append(const State& state, std::vector<Word>& packed) const;
  void unpack(const Word* packed, State& state) const;
  void lower(Word* packed, std::size_t component, Capacity amount) const {
    packed[fields_[component].word] -= static_cast<Word>(amount) << fields_[component].shift;
  }

 private:
  struct Field {
    unsigned word;
    unsigned shift;
    Word mask;
  };

  std::vector<Field> fields_;
  std::vector<std::size_t> word_ends_;  // where each word's fields end
};

}  // namespace flowrel
