#ifndef SCHISMA_ROWSUMS_HPP
#define SCHISMA_ROWSUMS_HPP

#include "Schisma_SlicedMatrix.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {
namespace Details {

template <class Value, class Device, class Real>
void addTailSums(const Tail<Device>& tail, const Value* values, Real* sums) {
  Kokkos::parallel_for(
      "Schisma::tailSums", range<Device>(0, tail.size()), KOKKOS_LAMBDA(int i) {
        for (int at = tail.start(i); at < tail.start(i + 1); ++at) sums[tail.rows(i)] += absolute(values[at]);
      });
}

template <class Value, class Device, class Real>
void addRowSums(const SlicedPattern<Device>& pattern, const SlicedValues<Value, Device>& sliced, Real* sums) {
  const SlicePointers<Value> part(sliced);
  const int* start = pattern.start.data();
  Kokkos::parallel_for(
      "Schisma::rowSums", range<Device>(0, pattern.slices()), KOKKOS_LAMBDA(int slice) {
        Real local[sliceRows] = {};
        for (int k = 0; k < part.counts[slice].bands + part.counts[slice].gathers; ++k) {
          const Value* values = part.run(part.slots[start[slice] + k].values);
          for (int lane = 0; lane < sliceRows; ++lane) local[lane] += absolute(values[lane]);
        }
        for (int lane = 0; lane < sliceRows; ++lane) sums[slice * sliceRows + lane] += local[lane];
      });
  addTailSums(pattern.overflow, sliced.overflow.data(), sums);
  addTailSums(pattern.remote, sliced.remote.data(), sums);
}

}  // namespace Details

/// This rank's bound on the distance from matrix.diagonal to any eigenvalue. `scratch` is one plane.
template <class Value, class Device, class Real>
double largestRowSum(const SlicedMatrix<Value, Device>& matrix, Real* scratch) {
  fillPlane<Device>(matrix.pattern.rows, Real(0), scratch);
  Details::addRowSums(matrix.pattern, matrix.real, scratch);
  if (matrix.isComplex) Details::addRowSums(matrix.pattern, matrix.imaginary, scratch);
  return largestOf<Device>(
      matrix.pattern.rows, 0, KOKKOS_LAMBDA(int i) { return scratch[i]; });
}

}  // namespace Schisma

#endif
