#pragma once

#include <map>

#include "stdlib/solver/cases/cuts.hpp"
#include "stdlib/solver/cases/supply_table.hpp"

namespace flowrel {

/// Bounds on the loss of each situation, from the distributions of its cuts: the loss is at least that of the worst
/// cut, and at most the sum of those of all. The *loss* is the probability of falling short, or the mean shortfall.
///
/// Components that lie in the same cuts count only by their sum, which is one *supply*. Given the level of one supply,
/// cuts that differ only in it become one, so the bounds are closer. With two supplies left, the loss is one sum.
class LookUps {
 public:
  enum class Loss { kFailure, kShortfall };
  /// But for rounding, which `kRounding` covers.
  struct Range {
    double lower = 0;
    double upper = 0;
  };
  static constexpr double kRounding = 1e-8;  // relative; no chain of operations is longer than 10^7

  /// Null if the tables would be too large. Risks are left out. Both must outlive the result.
  static std::unique_ptr<LookUps> of(const Situations& situations, const Cuts& cuts, Loss loss, const Control& control);

  /// One look-up for each cut. The upper bound holds only if the cuts are complete.
  [[nodiscard]] Range look_up(std::size_t situation) const { return refine(situation, 1, nullptr); }
  [[nodiscard]] bool can_refine() const { return stages_.size() > 1 || supplies_.size() <= 1; }
  /// Bounds whose gap is about `tolerance` times the loss.
  [[nodiscard]] Range refine(std::size_t situation, double tolerance, const Control* control) const;

 private:
  /// The cuts that are left once the first supplies are given, each as the set of its supplies.
  struct Stage {
    struct Cut {
      std::vector<std::size_t> supplies;
      std::size_t table;
      std::size_t next = 0;  // what it becomes in the next stage
      bool has_first = false;
    };
    std::vector<Cut> cuts;        // the first has no supplies
    std::size_t first_table = 0;  // of the first supply that is left
  };
  class Search;

  LookUps(const Situations& situations, const Cuts& cuts, Loss loss)
      : situations_(situations), cuts_(cuts), loss_(loss) {}

  /// Returns the supplies of each cut.
  std::vector<std::vector<std::size_t>> find_supplies();
  void make_stages(const std::vector<std::vector<std::size_t>>& of_cuts, bool can_condition);
  std::size_t table_for(const std::vector<std::size_t>& supplies);
  [[nodiscard]] double cells_of(const std::vector<std::size_t>& supplies) const;
  [[nodiscard]] bool do_tables_fit() const;
  void make_tables(const Control& control);

  const Situations& situations_;
  const Cuts& cuts_;
  Loss loss_;
  Capacity step_ = 0;
  std::vector<double> cells_of_components_;
  std::vector<std::vector<std::size_t>> supplies_;  // the random components of each
  std::vector<Stage> stages_;
  std::vector<std::size_t> first_stage_of_;                        // each cut
  std::map<std::vector<std::size_t>, std::size_t> table_numbers_;  // by their supplies
  std::vector<std::vector<SupplyTable>> tables_;                   // for each profile
};

}  // namespace flowrel
