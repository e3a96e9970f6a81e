#pragma once

#include <cstdint>
#include <cstdio>
#include <flowrel/points.hpp>
#include <memory>
#include <vector>

namespace flowrel {

/// Takes distinct states in any order and gives them back in lexicographic order. States are packed into words that
/// compare as they do, and what does not fit the buffer waits in sorted runs in a nameless temporary file.
class StateSorter {
 public:
  static constexpr std::size_t kBufferBytes = std::size_t{48} << 20U;

  /// `maxima` bound the levels.
  explicit StateSorter(const State& maxima, std::size_t buffer_bytes = kBufferBytes);

  /// How many states fit the buffer.
  [[nodiscard]] std::size_t buffer_size() const { return buffer_size_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  void add(const State& state);
  /// Call once, after the last `add`.
  void finish();
  void for_each(const StateVisitor& visit, const Control& control) const;
  /// Finishes, and hands the states over.
  PointList into_list() &&;

 private:
  using Word = std::uint64_t;
  struct Field {
    unsigned shift;
    Word mask;
  };
  struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  void unpack(const Word* packed, State& state) const;
  [[nodiscard]] bool precedes(const Word* a, const Word* b) const;
  void sort_buffer();
  void spill_buffer();
  void merge_runs(const StateVisitor& visit, const Control& control) const;

  std::vector<Field> fields_;
  std::vector<std::size_t> word_ends_;  // where each word's fields end
  std::size_t width_ = 1;               // words in a state
  std::size_t buffer_size_;
  std::uint64_t size_ = 0;
  std::vector<Word> buffer_;
  std::unique_ptr<std::FILE, CloseFile> file_;
  std::vector<std::uint64_t> run_ends_;  // in words from the start of the file
};

}  // namespace flowrel
