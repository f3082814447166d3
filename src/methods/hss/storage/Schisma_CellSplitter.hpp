#ifndef SCHISMA_CELLSPLITTER_HPP
#define SCHISMA_CELLSPLITTER_HPP

#include "Schisma_CellValues.hpp"

namespace Schisma {

/// Forms the cells of H and S from sign * diag(left) A diag(right).
template <class Real>
struct CellSplitter {
  /// The order of the numbers that split() writes: a real matrix needs only the first two.
  enum Component { RealH, RealS, ImaginaryH, ImaginaryS };

  RowNumbers<Real> left, right;
  double sign = 1;
  double diagonal = 0;      ///< H's diagonal if that is constant, which is then not stored; otherwise 0
  bool rotateSkew = false;  ///< store -i S, which is Hermitian, in the place of S
  double noise = 0;         ///< a slot whose numbers are all this small holds only the rounding of the assembly

  template <bool Complex>
  KOKKOS_FORCEINLINE_FUNCTION void split(const CellValues& cell, double* out) const {
    const double onDirect = 0.5 * sign * (left.own[cell.row] * right.atColumn(cell));
    double ratio = 1;
    if (left.own != right.own) ratio = 0.5 * sign * (left.atColumn(cell) * right.own[cell.row]) / onDirect;
    split<Complex>(onDirect, ratio, cell.direct, cell.mirror, out);
    if (diagonal != 0 && cell.row == cell.column && !cell.remote) out[RealH] = 0;
  }

  /// H and S = factor * (direct +- ratio * conj(mirror)). Adding the entries first makes S exactly zero where A is
  /// symmetric, with or without fused multiply-adds.
  template <bool Complex>
  KOKKOS_FORCEINLINE_FUNCTION void split(double factor, double ratio, const EntryValue& direct,
                                         const EntryValue& mirror, double* out) const {
    out[RealH] = factor * (direct.real + ratio * mirror.real);
    out[RealS] = factor * (direct.real - ratio * mirror.real);
    if constexpr (Complex) {
      out[ImaginaryH] = factor * (direct.imaginary - ratio * mirror.imaginary);
      out[ImaginaryS] = factor * (direct.imaginary + ratio * mirror.imaginary);
      if (rotateSkew) {
        const double real = out[RealS];
        out[RealS] = out[ImaginaryS];
        out[ImaginaryS] = -real;
      }
    }
  }
};

/// For each padded row, the sums of the absolute values that H and S store.
template <class Real>
struct RowSums {
  Real* hermitian;
  Real* skew;

  KOKKOS_FORCEINLINE_FUNCTION Real* of(int component) const { return component % 2 == 0 ? hermitian : skew; }
};

}  // namespace Schisma

#endif
