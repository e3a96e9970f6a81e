#pragma once

#include <cstdint>
#include <cstdio>
#include <flowrel/points.hpp>
#include <memory>
#include <span>
#include <vector>

#include "stdlib/solver/points/state_packing.hpp"

namespace flowrel {

/// Takes distinct states in any order and gives them back in lexicographic order. What does not fit
/// the buffer waits in sorted runs in a nameless temporary file.
class StateSorter {
 public:
  using Word = StatePacking::Word;
  static constexpr std::size_t kBufferBytes = std::size_t{48} << 20U;

  /// `maxima` bound the levels.
  explicit StateSorter(const State& maxima, std::size_t buffer_bytes = kBufferBytes);

  /// How many states fit the buffer.
  [[nodiscard]] std::size_t buffer_size() const { return buffer_size_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] const StatePacking& packing() const { return packing_; }
  void add(const State& state);
  void add_packed(std::span<const Word> states);
  /// Call once, after the last `add`.
  void finish();
  void for_each(const StateVisitor& visit, const Control& control) const;
  /// Finishes, and hands the states over.
  PointList into_list() &&;

 private:
  struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  /// Gives how many of the words the buffer can now take.
  std::size_t make_room(std::size_t words);
  [[nodiscard]] bool precedes(const Word* a, const Word* b) const;
  void sort_buffer();
  void spill_buffer();
  void merge_runs(const StateVisitor& visit, const Control& control) const;

  StatePacking packing_;
  std::size_t width_;  // words in a state
  std::size_t buffer_size_;
  std::uint64_t size_ = 0;
  std::vector<Word> buffer_;
  std::unique_ptr<std::FILE, CloseFile> file_;
  std::vector<std::uint64_t> run_ends_;  // in words from the start of the file
};

}  // namespace flowrel
