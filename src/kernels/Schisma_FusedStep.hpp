#ifndef SCHISMA_FUSEDSTEP_HPP
#define SCHISMA_FUSEDSTEP_HPP

#include "Schisma_Launch.hpp"
#include "Schisma_SlicedMatrix.hpp"
#include "Schisma_Step.hpp"

namespace Schisma {
namespace Details {

/// One Step on `Width` planes, which share each load of the matrix.
template <class Value, class T, int Width, bool Complex>
struct FusedStep {
  using Number = T;
  const int* start;
  const std::int16_t* nearOffsets;
  const int* farOffsets;
  SlicePointers<Value> real, imaginary;
  const T* x;
  const T* r;
  T* y;
  std::ptrdiff_t stride;
  T onY, onX, onR, onProduct;

  /// The packs of rows that are worked on together: as many of a slice as leave the sums in registers.
  template <int Lanes>
  static constexpr int packs = Lanes == 1 ? 1 : std::min(sliceRows / Lanes, 8 / Width);

  /// sum[k] += a * x[k] for the real values; for the imaginary ones, multiplication by i swaps the planes.
  template <bool Imaginary, int Lanes, class Read>
  KOKKOS_FORCEINLINE_FUNCTION void addSlot(const Value* values, Pack<T, Lanes> (*sums)[Width], const Read& read) const {
    SCHISMA_UNROLL
    for (int pack = 0; pack < packs<Lanes>; ++pack) {
      Pack<T, Lanes> a;
      Pack<T, Lanes> b;
      a.load(values + pack * Lanes);
      SCHISMA_UNROLL
      for (int k = 0; k < Width; ++k) {
        read(b, x + k * stride, pack * Lanes);
        if constexpr (!Imaginary) {
          sums[pack][k].addProduct(a, b);
        } else if (k % 2 == 0) {
          sums[pack][k + 1].addProduct(a, b);
        } else {
          sums[pack][k - 1].subtractProduct(a, b);
        }
      }
    }
  }

  template <bool Imaginary, int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void addSlice(unsigned row, Pack<T, Lanes> (*sums)[Width]) const {
    const SlicePointers<Value>& part = Imaginary ? imaginary : real;
    const unsigned slice = row / sliceRows;
    const unsigned lane = Lanes * packs<Lanes> == sliceRows ? 0 : row % sliceRows;
    const SlotCounts counts = part.counts[slice];
    const UsedSlot* slot = part.slots + start[slice];
    for (const UsedSlot* end = slot + counts.bands; slot != end; ++slot) {
      const std::ptrdiff_t first = slot->column;
      addSlot<Imaginary>(part.run(slot->values) + lane, sums,
                         [&](Pack<T, Lanes>& b, const T* plane, int at) { b.load(plane + first + lane + at); });
    }
    const auto addGathers = [&](const auto* offsets) {
      for (const UsedSlot* end = slot + counts.gathers; slot != end; ++slot) {
        addSlot<Imaginary>(part.run(slot->values) + lane, sums, [&](Pack<T, Lanes>& b, const T* plane, int at) {
          b.gather(plane + (row - lane), offsets + slot->column + lane + at);
        });
      }
    };
    if (counts.gathers > 0) farOffsets != nullptr ? addGathers(farOffsets) : addGathers(nearOffsets);
  }

  template <int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void rows(int begin, int end) const {
    const FusedStep local = *this;  // or each store would force a reload of every member
    // A vector that must not be read is replaced by one that may, which spares the loop two branches.
    const T* readR = onR != 0 ? r : x;
    const T* readY = onY != 0 ? y : x;
    for (int row = begin; row < end; row += Lanes * packs<Lanes>) {
      Pack<T, Lanes> sums[packs<Lanes>][Width];
      local.template addSlice<false>(row, sums);
      if constexpr (Complex) local.template addSlice<true>(row, sums);
      SCHISMA_UNROLL
      for (int k = 0; k < Width; ++k) {
        SCHISMA_UNROLL
        for (int pack = 0; pack < packs<Lanes>; ++pack) {
          const std::ptrdiff_t at = k * local.stride + row + pack * Lanes;
          Pack<T, Lanes>& sum = sums[pack][k];
          sum.scale(local.onProduct);
          sum.addScaled(local.onX, local.x + at);
          sum.addScaled(local.onR, readR + at);
          sum.addScaled(local.onY, readY + at);
          sum.flushTiny();
          sum.store(local.y + at);
        }
      }
    }
  }
};

template <int Width, bool Complex, class Value, class Device, class T>
void stepPlanes(const SlicedMatrix<Value, Device>& matrix, const Step& step, Block<T> x, Block<T> r, Block<T> y,
                int firstPlane, int begin, int end) {
  static const std::string label = "Schisma::fusedStep";
  const FusedStep<Value, T, Width, Complex> body{matrix.pattern.start.data(),
                                                 matrix.pattern.nearOffsets.data(),
                                                 matrix.pattern.farOffsets.data(),
                                                 SlicePointers<Value>(matrix.real),
                                                 SlicePointers<Value>(matrix.imaginary),
                                                 x.plane(firstPlane),
                                                 r.plane(firstPlane),
                                                 y.plane(firstPlane),
                                                 x.stride,
                                                 static_cast<T>(step.y),
                                                 static_cast<T>(step.x + step.m * matrix.diagonal),
                                                 static_cast<T>(step.r),
                                                 static_cast<T>(step.m)};
  forRows<Device>(label, begin, end, body);
}

}  // namespace Details

/// A Step with the slices of `matrix` from row `begin` to row `end`; addTail() adds what the slices leave out.
/// The three blocks have one shape, and x is not y.
template <class Value, class Device, class T>
void fusedStep(const SlicedMatrix<Value, Device>& matrix, const Step& step, Block<T> x, Block<T> r, Block<T> y,
               int begin, int end) {
  int plane = 0;
  if (matrix.isComplex) {
    for (; plane < x.width(); plane += 2) Details::stepPlanes<2, true>(matrix, step, x, r, y, plane, begin, end);
  }
  for (; plane + 4 <= x.width(); plane += 4) Details::stepPlanes<4, false>(matrix, step, x, r, y, plane, begin, end);
  for (; plane + 2 <= x.width(); plane += 2) Details::stepPlanes<2, false>(matrix, step, x, r, y, plane, begin, end);
  if (plane < x.width()) Details::stepPlanes<1, false>(matrix, step, x, r, y, plane, begin, end);
}

/// Where a tail finds its vector: plane k of column c is data[c * columnStride + k * planeStride].
template <class T>
struct TailSource {
  const T* data;
  std::ptrdiff_t columnStride;
  std::ptrdiff_t planeStride;
};

/// y += factor * (real + i imaginary) x, for the rows of `tail` from place `begin` to place `end` in its list.
template <class Value, class Device, class T>
void addTail(const Tail<Device>& tail, const Value* real, const Value* imaginary, T factor, TailSource<T> x, Block<T> y,
             int begin, int end) {
  if (begin == end) return;
  static const std::string label = "Schisma::addTail";
  const int* rows = tail.rows.data();
  const int* start = tail.start.data();
  const int* columns = tail.columns.data();
  for (int k = 0; k < y.width(); ++k) {
    const T* same = x.data + k * x.planeStride;
    const T* partner = imaginary == nullptr ? same : x.data + (k ^ 1) * x.planeStride;
    const T sign = k % 2 == 0 ? -1 : 1;
    T* result = y.plane(k);
    Kokkos::parallel_for(
        label, range<Device>(begin, end), KOKKOS_LAMBDA(int i) {
          T sum = 0;
          for (int cell = start[i]; cell < start[i + 1]; ++cell) {
            const std::ptrdiff_t at = columns[cell] * x.columnStride;
            sum += static_cast<T>(real[cell]) * same[at];
            if (imaginary != nullptr) sum += sign * static_cast<T>(imaginary[cell]) * partner[at];
          }
          result[rows[i]] += factor * sum;
        });
  }
}

}  // namespace Schisma

#endif
