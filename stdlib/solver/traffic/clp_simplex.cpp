// The one file that knows Clp.

#include "stdlib/solver/traffic/simplex.hpp"

#ifndef FLOWREL_WITHOUT_CLP

#include <algorithm>
#include <cmath>
#include <coin/ClpSimplex.hpp>

namespace flowrel::traffic {

const bool FloatSimplex::kIsAvailable = true;

/// Each row is scaled to a bound of about 1, which suits Clp's absolute tolerances.
struct FloatSimplex::Model {
  const Control& control;
  double usual_gain;
  std::vector<double> row_scales{};
  ClpSimplex clp{};
  std::vector<std::size_t> ids{};  // of the columns that Clp has, among all that were added
  std::size_t added = 0;
  // The columns that wait for the next solve.
  std::vector<CoinBigIndex> starts{0};
  std::vector<int> rows{};
  std::vector<double> entries{};
  std::vector<double> costs{};

  /// Every pivot looks at every column, so those that are furthest from being of use go.
  void drop_idle_columns() {
    const int most = 2 * clp.numberRows();
    if (clp.numberColumns() <= 2 * most || !clp.isProvenOptimal()) return;
    const double* losses = clp.dualColumnSolution();
    std::vector<double> sorted(losses, losses + clp.numberColumns());
    std::nth_element(sorted.begin(), sorted.begin() + most, sorted.end());
    const double threshold = std::max(sorted[most], clp.dualTolerance());
    std::vector<int> idle;
    std::size_t kept = 0;
    for (int column = 0; column < clp.numberColumns(); ++column) {
      losses[column] > threshold ? idle.push_back(column) : void(ids[kept++] = ids[column]);
    }
    ids.resize(kept);
    clp.deleteColumns(static_cast<int>(idle.size()), idle.data());
  }

  void pass_on_columns() {
    if (costs.empty()) return;
    for (std::size_t id = added - costs.size(); id < added; ++id) ids.push_back(id);
    clp.addColumns(static_cast<int>(costs.size()), nullptr, nullptr, costs.data(), starts.data(), rows.data(),
                   entries.data());
    starts.resize(1);
    rows.clear();
    entries.clear();
    costs.clear();
  }
};

FloatSimplex::FloatSimplex(const std::vector<double>& bounds, double usual_gain, const Control& control)
    : model_(new Model{control, usual_gain}) {
  constexpr double kTolerance = 1e-9;  // tighter than Clp's own, so that fewer exact pivots follow
  ClpSimplex& clp = model_->clp;
  clp.setLogLevel(0);
  clp.scaling(0);
  clp.setPrimalTolerance(kTolerance);
  clp.setDualTolerance(kTolerance);
  clp.resize(static_cast<int>(bounds.size()), 0);
  for (int row = 0; row < std::ssize(bounds); ++row) {
    model_->row_scales.push_back(bounds[row] > 0 ? 1 / bounds[row] : 1);
    clp.setRowBounds(row, -COIN_DBL_MAX, bounds[row] * model_->row_scales.back());
  }
}

void FloatSimplex::add(const Column<double>& column) {
  constexpr double kLargest = 1e15;  // Clp refuses a matrix with entries far above this
  for (const auto& [row, value] : column.entries) {
    model_->rows.push_back(row);
    model_->entries.push_back(std::min(value * model_->row_scales[row], kLargest));
  }
  model_->starts.push_back(static_cast<CoinBigIndex>(model_->rows.size()));
  const double cost = -column.gain / model_->usual_gain;
  model_->costs.push_back(std::isfinite(cost) ? std::clamp(cost, -kLargest, kLargest) : 0);
  ++model_->added;
}

bool FloatSimplex::solve() {
  constexpr int kPivotsBetweenChecks = 500;
  constexpr int kMostPivotsForRow = 100;
  ClpSimplex& clp = model_->clp;
  model_->drop_idle_columns();
  model_->pass_on_columns();
  clp.setMaximumIterations(kPivotsBetweenChecks);
  for (int pivots = 0; pivots < kMostPivotsForRow * clp.numberRows(); pivots += kPivotsBetweenChecks) {
    model_->control.check();
    clp.primal();
    if (!clp.isIterationLimitReached()) break;
  }
  return clp.isProvenOptimal();
}

std::vector<double> FloatSimplex::values() const {
  std::vector<double> values(model_->added);
  const double* found = model_->clp.getColSolution();
  for (std::size_t i = 0; i < model_->ids.size(); ++i) values[model_->ids[i]] = std::max(found[i], 0.0);
  return values;
}

std::vector<double> FloatSimplex::prices() const {
  std::vector<double> prices = model_->row_scales;
  const double* found = model_->clp.getRowPrice();
  for (std::size_t row = 0; row < prices.size(); ++row) prices[row] *= std::max(-found[row], 0.0) * model_->usual_gain;
  return prices;
}

Basis FloatSimplex::basis() const {
  const ClpSimplex& clp = model_->clp;
  Basis basis;
  for (int column = 0; column < clp.numberColumns(); ++column) {
    if (clp.getColumnStatus(column) == ClpSimplex::basic) basis.columns.push_back(model_->ids[column]);
  }
  for (int row = 0; row < clp.numberRows(); ++row) {
    if (clp.getRowStatus(row) != ClpSimplex::basic) basis.tight_rows.push_back(row);
  }
  return basis;
}

#else

namespace flowrel::traffic {

const bool FloatSimplex::kIsAvailable = false;

struct FloatSimplex::Model {};

FloatSimplex::FloatSimplex(const std::vector<double>& /*bounds*/, double /*usual_gain*/, const Control& /*control*/) {}
void FloatSimplex::add(const Column<double>& /*column*/) {}
bool FloatSimplex::solve() { return false; }
std::vector<double> FloatSimplex::values() const { return {}; }
std::vector<double> FloatSimplex::prices() const { return {}; }
Basis FloatSimplex::basis() const { return {}; }

#endif

FloatSimplex::~FloatSimplex() = default;

}  // namespace flowrel::traffic
