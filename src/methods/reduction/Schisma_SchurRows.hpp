#ifndef SCHISMA_SCHURROWS_HPP
#define SCHISMA_SCHURROWS_HPP

#include <algorithm>
#include <cmath>
#include <vector>

#include "Schisma_NeighbourRows.hpp"

namespace Schisma {

/// The rows of S = A_KK - R A_EK, where the field E is eliminated, K is kept, and R is A_KE A_EE^-1 on the pattern of
/// A_KE.
///
/// A row of R takes one small dense solve, with the part of A_EE that the row of A_KE touches. That is exact where the
/// true product has no other entries: if A_EE is diagonal by blocks, or for compatible elements, whose A_KE is a
/// discrete derivative times the mass matrix A_EE.
template <class Real>
class SchurRows {
 public:
  /// `isEliminated` has 0 or 1 for each own row. `matrix` must outlive this. Collective.
  SchurRows(const NeighbourRows<Real>& matrix, const HostVector<double>& isEliminated)
      : matrix_(matrix),
        isEliminated_(matrix.byColumn(isEliminated)),
        diagonal_(matrix.byColumn(matrix.diagonal())),
        slot_(matrix.columns(), -1) {}

  /// Calls visit(column, value) for the entries of a kept row of [R S]. Returns the square of the share of A_KE that
  /// R A_EE misses there.
  template <class Visit>
  double reduce(int row, const Visit& visit) {
    add(row, 1, true);
    const double given = squaresInEliminated();
    const std::vector<Entry>& factors = solveForFactors();
    clear();
    add(row, 1, false);
    double largest = 0;
    for (const Entry& factor : factors) largest = std::max(largest, sizeOf(factor));
    for (const Entry& factor : factors) {
      if (sizeOf(factor) <= rounding * largest) continue;
      visit(factor.column, factor.value);
      add(matrix_.rowOf(factor.column), -factor.value, false);
    }
    largest = 0;
    for (const Entry& entry : sums_) largest = std::max(largest, isKept(entry) ? std::abs(entry.value) : 0);
    for (const Entry& entry : sums_) {
      const bool isRounding = std::abs(entry.value) <= rounding * largest && matrix_.rowOf(entry.column) != row;
      if (isKept(entry) && !isRounding) visit(entry.column, entry.value);
    }
    const double missed = squaresInEliminated();
    clear();
    return given > 0 ? missed / given : 0;
  }

  /// The entries that have been added up so far.
  double visits() const { return visits_; }

 private:
  struct Entry {
    int column;
    double value;
  };
  /// What is left where terms cancel, beside the largest entry of a row.
  static constexpr double rounding = 1e4 * std::numeric_limits<Real>::epsilon();

  bool isKept(const Entry& entry) const { return isEliminated_[entry.column] == 0; }
  /// Of an entry of R, in a measure that the scaling of A does not change.
  double sizeOf(const Entry& factor) const {
    return std::abs(factor.value) * std::sqrt(std::abs(diagonal_[factor.column]));
  }

  void add(int row, double factor, bool onlyEliminated) {
    visits_ += matrix_.length(row);
    matrix_.forRow(row, [&](int j, double a) {
      if (a == 0 || (onlyEliminated && isEliminated_[j] == 0)) return;
      if (slot_[j] < 0) {
        slot_[j] = static_cast<int>(sums_.size());
        sums_.push_back({j, 0});
      }
      sums_[slot_[j]].value += factor * a;
    });
  }

  void clear() {
    for (const Entry& entry : sums_) slot_[entry.column] = -1;
    sums_.clear();
  }

  double squaresInEliminated() const {
    double squares = 0;
    for (const Entry& entry : sums_)
      squares += isKept(entry) ? 0 : entry.value * entry.value / std::abs(diagonal_[entry.column]);
    return squares;
  }

  /// Solves R A_EE = the present sums, within their columns. A mass matrix needs no pivoting.
  const std::vector<Entry>& solveForFactors() {
    // Past this, the solve costs more than the rest of the set-up, and the diagonal stands in for A_EE.
    constexpr std::size_t mostUnknowns = 48;
    factors_ = sums_;
    const std::size_t n = factors_.size();
    if (n > mostUnknowns) {
      for (Entry& factor : factors_) factor.value /= diagonal_[factor.column];
      return factors_;
    }
    dense_.assign(n * n, 0);
    for (std::size_t i = 0; i < n; ++i) {
      visits_ += matrix_.length(matrix_.rowOf(factors_[i].column));
      matrix_.forRow(matrix_.rowOf(factors_[i].column), [&](int j, double a) {
        if (slot_[j] >= 0) dense_[slot_[j] * n + i] += a;
      });
    }
    for (std::size_t k = 0; k < n; ++k) {
      for (std::size_t i = k + 1; i < n; ++i) {
        if (dense_[i * n + k] == 0) continue;
        const double multiplier = dense_[i * n + k] / dense_[k * n + k];
        for (std::size_t j = k + 1; j < n; ++j) dense_[i * n + j] -= multiplier * dense_[k * n + j];
        factors_[i].value -= multiplier * factors_[k].value;
      }
    }
    for (std::size_t i = n; i-- > 0;) {
      for (std::size_t j = i + 1; j < n; ++j) factors_[i].value -= dense_[i * n + j] * factors_[j].value;
      factors_[i].value /= dense_[i * n + i];
    }
    return factors_;
  }

  const NeighbourRows<Real>& matrix_;
  HostVector<double> isEliminated_, diagonal_;  ///< by column
  HostVector<int> slot_;                        ///< of each column in `sums_`; negative if it has none
  std::vector<Entry> sums_, factors_;
  std::vector<double> dense_;
  double visits_ = 0;
};

}  // namespace Schisma

#endif
