#pragma once

// Two solvers of one kind of linear program: maximize gains * x, where A x <= bounds and x >= 0. Columns may be added
// between solves. The one in floating point only proposes a basis, from which the one in fractions goes on.

#include <flowrel/control.hpp>
#include <flowrel/rational.hpp>
#include <memory>
#include <optional>
#include <vector>

namespace flowrel::traffic {

template <class Number>
struct Column {
  struct Entry {
    int row;
    Number value;
  };

  std::vector<Entry> entries{};
  Number gain{};
};

/// As many columns as rows. The slacks of the other rows complete it.
struct Basis {
  std::vector<std::size_t> columns{};
  std::vector<int> tight_rows{};
};

/// The revised simplex method, in fractions. The program must be feasible and bounded.
class ExactSimplex {
 public:
  using Number = Rational;

  ExactSimplex(std::vector<Rational> bounds, const Control& control);

  void add(Column<Rational> column);
  /// Takes any proposal, even one that is singular or infeasible. It is quickest if the rows that the fewest columns
  /// share come last, and the columns that have most of those rows first.
  void start_from(const Basis& basis);
  bool solve();

  /// These give the optimum: the value of each column, and the dual value of each row.
  [[nodiscard]] std::vector<Rational> values() const;
  [[nodiscard]] const std::vector<Rational>& prices() const { return prices_; }

 private:
  /// The inverse of the basis is a product of these, one for each pivot.
  struct Eta {
    int row;
    Rational pivot;
    std::vector<Column<Rational>::Entry> others;
  };

  [[nodiscard]] int row_count() const { return static_cast<int>(bounds_.size()); }
  [[nodiscard]] std::vector<Rational> in_basis(const Column<Rational>& column) const;
  void apply_inverse(std::vector<Rational>& vector) const;
  void replace(int row, std::size_t variable, const std::vector<Rational>& direction);
  void factorize(const std::vector<std::size_t>& variables);
  [[nodiscard]] Rational gain_of(std::size_t variable) const;
  void find_prices();
  [[nodiscard]] std::optional<std::size_t> entering(bool takes_first) const;
  [[nodiscard]] int leaving(const std::vector<Rational>& direction) const;
  bool pivot(int row, std::size_t variable, const std::vector<Rational>& direction);
  void bring_in_artificial();

  const Control& control_;
  std::vector<Rational> bounds_;
  /// The slacks, then one artificial column that makes an infeasible basis feasible, and then the caller's columns.
  std::vector<Column<Rational>> variables_;
  std::size_t artificial_;
  std::vector<bool> is_basic_;
  std::vector<std::size_t> basic_;  // in each row
  std::vector<Rational> basic_values_;
  std::vector<Rational> prices_;
  std::vector<Eta> etas_;
  std::size_t pivots_since_factors_ = 0;
};

/// Clp's primal simplex method. Nothing that it says is trusted.
class FloatSimplex {
 public:
  using Number = double;
  /// False in a build without Clp, where every solve fails.
  static const bool kIsAvailable;

  /// `usual_gain` is about the size of the optimum.
  FloatSimplex(const std::vector<double>& bounds, double usual_gain, const Control& control);
  ~FloatSimplex();

  void add(const Column<double>& column);
  /// Whether it found an optimum.
  bool solve();

  [[nodiscard]] std::vector<double> values() const;
  [[nodiscard]] std::vector<double> prices() const;
  [[nodiscard]] Basis basis() const;

 private:
  struct Model;
  std::unique_ptr<Model> model_;
};

}  // namespace flowrel::traffic
