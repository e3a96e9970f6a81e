#include <algorithm>
#include <cassert>
#include <numeric>
#include <stdexcept>

#include "stdlib/solver/traffic/simplex.hpp"

namespace flowrel::traffic {

ExactSimplex::ExactSimplex(std::vector<Rational> bounds, const Control& control)
    : control_(control), bounds_(std::move(bounds)), artificial_(bounds_.size()) {
  for (int row = 0; row < row_count(); ++row) add({{{row, 1}}});
  add({});
  start_from({});
}

void ExactSimplex::add(Column<Rational> column) {
  variables_.push_back(std::move(column));
  is_basic_.push_back(false);
}

void ExactSimplex::start_from(const Basis& basis) {
  std::vector<bool> is_tight(row_count());
  for (const int row : basis.tight_rows) is_tight[row] = true;
  std::vector<std::size_t> variables;
  for (int row = 0; row < row_count(); ++row) {
    if (!is_tight[row]) variables.push_back(row);
  }
  for (const std::size_t column : basis.columns) variables.push_back(artificial_ + 1 + column);
  factorize(variables);
}

void ExactSimplex::apply_inverse(std::vector<Rational>& vector) const {
  for (const Eta& eta : etas_) {
    Rational& pivot = vector[eta.row];
    if (pivot.is_zero()) continue;
    pivot /= eta.pivot;
    for (const auto& [row, value] : eta.others) vector[row] -= value * pivot;
  }
}

std::vector<Rational> ExactSimplex::in_basis(const Column<Rational>& column) const {
  control_.check();
  std::vector<Rational> vector(row_count());
  for (const auto& [row, value] : column.entries) vector[row] += value;
  apply_inverse(vector);
  return vector;
}

void ExactSimplex::replace(int row, std::size_t variable, const std::vector<Rational>& direction) {
  Eta& eta = etas_.emplace_back(Eta{row, direction[row], {}});
  for (int other = 0; other < row_count(); ++other) {
    if (other != row && !direction[other].is_zero()) eta.others.push_back({other, direction[other]});
  }
  is_basic_[basic_[row]] = false;
  is_basic_[basic_[row] = variable] = true;
}

// From the basis of slacks, each column takes the place of a slack that is not to stay.
void ExactSimplex::factorize(const std::vector<std::size_t>& variables) {
  etas_.clear();
  pivots_since_factors_ = 0;
  basic_.resize(row_count());
  std::iota(basic_.begin(), basic_.end(), 0);
  std::fill(std::fill_n(is_basic_.begin(), row_count(), true), is_basic_.end(), false);
  std::vector<bool> is_taken(row_count());
  std::vector<std::size_t> columns;
  for (const std::size_t variable : variables) {
    variable < artificial_ ? void(is_taken[variable] = true) : columns.push_back(variable);
  }
  // First come the columns that can pivot on their own last row, since those fill nothing in.
  std::sort(columns.rbegin(), columns.rend());
  std::vector<std::size_t> later;
  const auto bring_in = [&](std::size_t variable) {
    const std::vector<Rational> direction = in_basis(variables_[variable]);
    int row = row_count() - 1;
    while (row >= 0 && (is_taken[row] || direction[row].is_zero())) --row;
    if (row < 0) return;
    is_taken[row] = true;
    replace(row, variable, direction);
  };
  for (const std::size_t variable : columns) {
    const auto& entries = variables_[variable].entries;
    !entries.empty() && !is_taken[entries.back().row] ? bring_in(variable) : later.push_back(variable);
  }
  for (const std::size_t variable : later) bring_in(variable);
  basic_values_ = bounds_;
  apply_inverse(basic_values_);
}

// While the artificial column is in the basis, the only aim is to drive it out.
Rational ExactSimplex::gain_of(std::size_t variable) const {
  if (is_basic_[artificial_]) return variable == artificial_ ? -1 : 0;
  return variables_[variable].gain;
}

void ExactSimplex::find_prices() {
  prices_.clear();
  for (const std::size_t variable : basic_) prices_.push_back(gain_of(variable));
  for (auto eta = etas_.rbegin(); eta != etas_.rend(); ++eta) {
    Rational& price = prices_[eta->row];
    for (const auto& [row, value] : eta->others) {
      if (!prices_[row].is_zero()) price -= value * prices_[row];
    }
    price /= eta->pivot;
  }
}

std::optional<std::size_t> ExactSimplex::entering(bool takes_first) const {
  std::optional<std::size_t> best;
  Rational best_profit;
  for (std::size_t variable = 0; variable < variables_.size() && !(best && takes_first); ++variable) {
    if (is_basic_[variable] || variable == artificial_) continue;
    Rational profit = gain_of(variable);
    for (const auto& [row, value] : variables_[variable].entries) {
      if (!prices_[row].is_zero()) profit -= value * prices_[row];
    }
    if (profit <= best_profit) continue;
    best = variable;
    best_profit = profit;
  }
  return best;
}

// Of equals, the artificial column leaves first, and then the first variable, as Bland's rule needs.
int ExactSimplex::leaving(const std::vector<Rational>& direction) const {
  const auto rank = [&](int row) { return basic_[row] == artificial_ ? 0 : basic_[row] + 1; };
  int best = -1;
  Rational least;
  for (int row = 0; row < row_count(); ++row) {
    if (direction[row].sign() <= 0) continue;
    const Rational step = basic_values_[row] / direction[row];
    if (best >= 0 && (step > least || (step == least && rank(row) > rank(best)))) continue;
    best = row;
    least = step;
  }
  if (best < 0) throw std::logic_error("a linear program is unbounded");
  return best;
}

/// Returns whether the solution has moved.
bool ExactSimplex::pivot(int row, std::size_t variable, const std::vector<Rational>& direction) {
  constexpr std::size_t kPivotsBetweenFactors = 24;
  const Rational step = basic_values_[row] / direction[row];
  replace(row, variable, direction);
  if (!step.is_zero()) {
    for (const auto& [other, value] : etas_.back().others) basic_values_[other] -= value * step;
  }
  basic_values_[row] = step;
  if (++pivots_since_factors_ == kPivotsBetweenFactors) factorize(std::vector(basic_));
  return !step.is_zero();
}

// The artificial column is what the negative values contribute. At a value of 1, it stands in for them all.
void ExactSimplex::bring_in_artificial() {
  Column<Rational>& artificial = variables_[artificial_] = {};
  int negative_row = -1;
  for (int row = 0; row < row_count(); ++row) {
    if (basic_values_[row].sign() >= 0) continue;
    negative_row = row;
    for (const auto& entry : variables_[basic_[row]].entries) {
      artificial.entries.push_back({entry.row, entry.value * basic_values_[row]});
    }
  }
  if (negative_row >= 0) pivot(negative_row, artificial_, in_basis(artificial));
}

bool ExactSimplex::solve() {
  bring_in_artificial();
  // Taking the best column is quick, but can go round in circles. Taking the first cannot.
  for (int stalls = 0;;) {
    find_prices();
    const std::optional<std::size_t> variable = entering(stalls > 2 * row_count());
    if (!variable) break;
    const std::vector<Rational> direction = in_basis(variables_[*variable]);
    stalls = pivot(leaving(direction), *variable, direction) ? 0 : stalls + 1;
  }
  if (is_basic_[artificial_]) throw std::logic_error("a linear program is infeasible");
  assert(std::all_of(basic_values_.begin(), basic_values_.end(), [](const Rational& x) { return x.sign() >= 0; }));
  return true;
}

std::vector<Rational> ExactSimplex::values() const {
  std::vector<Rational> values(variables_.size() - artificial_ - 1);
  for (int row = 0; row < row_count(); ++row) {
    if (basic_[row] > artificial_) values[basic_[row] - artificial_ - 1] = basic_values_[row];
  }
  return values;
}

}  // namespace flowrel::traffic
