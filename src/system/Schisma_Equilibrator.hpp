#ifndef SCHISMA_EQUILIBRATOR_HPP
#define SCHISMA_EQUILIBRATOR_HPP

#include "Schisma_ColumnHalo.hpp"
#include "Schisma_Ranks.hpp"
#include "Schisma_RowScaling.hpp"
#include "Schisma_RowValues.hpp"

namespace Schisma {

/// The entries of diag(left) A diag(right), for a kernel. Rows and places are those of a ColumnHalo.
template <class Real>
struct ScaledRows {
  RowValues<Real> matrix;
  const int* placeOfColumn;
  const Real* left;
  const Real* right;

  /// Calls visit(place, value) for each entry of row i.
  template <class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void forRow(int i, const Visit& visit) const {
    const double ofRow = left[i];
    for (std::size_t at = matrix.start[i], end = matrix.start[i + 1]; at < end; ++at) {
      const int j = placeOfColumn[matrix.columns[at]];
      const EntryValue a = matrix.entry(matrix.values, at);
      visit(j, EntryValue{ofRow * a.real * right[j], ofRow * a.imaginary * right[j]});
    }
  }

  /// Calls visit(place, index among the values, value), but not for stored zeros, which are most of a matrix whose
  /// components are not coupled.
  template <int Planes, class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void forNonzeros(int i, const Visit& visit) const {
    const double ofRow = left[i];
    for (std::size_t at = matrix.start[i], end = matrix.start[i + 1]; at < end; ++at) {
      const EntryValue a{matrix.values[Planes * at], Planes == 2 ? matrix.values[2 * at + 1] : 0};
      if (a.size() == 0) continue;
      const int j = placeOfColumn[matrix.columns[at]];
      visit(j, at, EntryValue{ofRow * a.real * right[j], Planes == 2 ? ofRow * a.imaginary * right[j] : 0});
    }
  }
};

/// Scales the rows and the columns of A for elimination, from its rows alone. A symmetric A stays symmetric.
///
/// It scales to a unit diagonal. Where that leaves large entries, equations or unknowns have different units, and
/// Ruiz's iteration (2001) brings the norm of every row and column near 1.
template <class Real>
class Equilibrator {
 public:
  using Device = ColumnHalo::Device;

  /// A scaled entry below this is the rounding of the assembly.
  static constexpr double negligible = 1e-12;

  Equilibrator(const ColumnHalo& halo, Ranks ranks, double entries);

  /// The scaling of a weak row can leave its column tiny, which only balancing shows.
  /// Collective. Throws NotFiniteError.
  ScaledRows<Real> scale(const RowValues<Real>& matrix, bool balancesWeakRows = false);
  /// Other values with the last factors. Only measure() brings lengths() up to date.
  ScaledRows<Real> scaleAsBefore(const RowValues<Real>& matrix) const;

  /// For Blocks with the rows in `order`, or in their own if that is empty.
  RowScaling<Real, Device> scalingIn(const Array<int, Device>& order) const;
  /// The rows with next to no diagonal.
  const Array<bool, Device>& isWeak() const { return isWeak_; }
  /// For each row, the entries above `negligible`.
  const Array<int, Device>& lengths() const { return lengths_; }
  /// By how much the scaling may have lowered the condition number of the coupled rows.
  double spread() const { return spread_; }

  // The steps of scale(). They are public because CUDA takes no lambda in a private function.
  /// Returns whether a row is weak.
  bool scaleByDiagonal(const RowValues<Real>& matrix);
  void scaleWeakRows(const RowValues<Real>& matrix);
  /// Returns whether it changed a factor.
  bool balance(const ScaledRows<Real>& scaled);
  /// Returns the largest scaled entry.
  double measure(const ScaledRows<Real>& scaled);

 private:
  const ColumnHalo& halo_;
  Ranks ranks_;
  double costOfAPass_;
  Array<Real, Device> left_, right_;
  Array<bool, Device> isWeak_;
  Array<int, Device> lengths_;
  double largestLeft_ = 1;
  double spread_ = 1;
};

}  // namespace Schisma

#endif
