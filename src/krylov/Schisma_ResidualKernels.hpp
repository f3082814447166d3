#ifndef SCHISMA_RESIDUALKERNELS_HPP
#define SCHISMA_RESIDUALKERNELS_HPP

#include <limits>

#include "Schisma_RowValues.hpp"

namespace Schisma {

/// weights = 1 / the largest number in each row, and 0 for an empty row. The weights are as complex as the matrix.
/// It also marks the rows that *float*: their entries nearly cancel, so they do not feel a constant.
template <class Device, int Planes, class Real>
void weighRows(const RowValues<Real>& matrix, int rows, Real* weights, bool* floats) {
  constexpr Real smallest = std::numeric_limits<Real>::min();
  constexpr double mostSumIfFloating = 1e-3;
  Kokkos::parallel_for(
      "Schisma::weighRows", range<Device>(0, rows), KOKKOS_LAMBDA(int i) {
        // Two of each, since a pair of numbers is one operation, and is an entry if A is complex.
        Real sizes[2] = {}, sums[2] = {};
        std::size_t at = matrix.start[i] * Planes;
        const std::size_t end = matrix.start[i + 1] * Planes;
        for (; at + 2 <= end; at += 2) {
          SCHISMA_UNROLL
          for (int k = 0; k < 2; ++k) {
            sizes[k] = larger(sizes[k], absolute(matrix.values[at + k]));
            sums[k] += matrix.values[at + k];
          }
        }
        const Real last = end > matrix.start[i] * Planes ? matrix.values[end - 1] : 0;
        const Real largest = larger(larger(sizes[0], sizes[1]), absolute(last));
        const Real sum =
            Planes == 2 ? absolute(sums[0]) + absolute(sums[1]) : absolute(sums[0] + sums[1] + last * (end - at));
        weights[std::size_t(i) * Planes] = largest > 0 ? 1 / larger(largest, smallest) : 0;
        if (Planes == 2) weights[2 * std::size_t(i) + 1] = 0;
        floats[i] = sum < mostSumIfFloating * largest;
      });
}

/// Sets to zero the numbers of a residual that are within rounding of the terms in their rows. Those are real, but
/// stored as the residual is.
template <class Device, class Real>
void dropRounding(int rows, int planes, const Real* terms, Real* residual) {
  constexpr Real rounding = std::numeric_limits<Real>::epsilon();
  Kokkos::parallel_for(
      "Schisma::dropRounding", range<Device>(0, rows * planes), KOKKOS_LAMBDA(int k) {
        if (absolute(residual[k]) <= rounding * terms[k - k % planes]) residual[k] = 0;
      });
}

}  // namespace Schisma

#endif
