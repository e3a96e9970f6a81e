#pragma once

#include <flowrel/control.hpp>
#include <functional>
#include <span>
#include <string_view>

#include "stdlib/solver/model/processes.hpp"
#include "stdlib/solver/sampling/interval.hpp"

namespace flowrel::sampling {

/// The one place where sampling is shared out, among threads and processes. A batch's result depends on its index
/// alone, and the results are added in order, so who runs a batch decides nothing.
class Batches {
 public:
  using Run = std::function<Tally(std::uint64_t index)>;
  using RunForEach = std::function<std::vector<Tally>(std::uint64_t index)>;

  /// With a team, every process of it makes the same calls.
  explicit Batches(const Control& control, Team* team = nullptr) : control_(control), team_(team) {}

  /// Runs the batches from `first` up to `end`, and adds them to `total`. With one thread, all run on the caller's.
  /// `what` names the work in lines of progress.
  void add(std::uint64_t first, std::uint64_t end, const Run& run, Tally& total, std::string_view what,
           int threads) const;
  /// The same for batches that each give a tally for every one of `totals`.
  void add_to_each(std::uint64_t first, std::uint64_t end, const RunForEach& run, std::span<Tally> totals,
                   std::string_view what, int threads) const;

  [[nodiscard]] Team* team() const { return team_; }

 private:
  /// From this process's results of a wave, those of all processes in order.
  [[nodiscard]] std::vector<std::vector<Tally>> gathered(std::vector<std::vector<Tally>> own, std::uint64_t count,
                                                         std::size_t tallies) const;

  const Control& control_;
  Team* team_;
};

}  // namespace flowrel::sampling
