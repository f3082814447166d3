#ifndef SCHISMA_FUSEDSTEP_HPP
#define SCHISMA_FUSEDSTEP_HPP

#include "Schisma_SlicedMatrix.hpp"
#include "Schisma_StepEnding.hpp"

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
  StepEnding<T> ending;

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
        read(b, ending.x + k * ending.stride, pack * Lanes);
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
          b.gather(plane + (row - lane), offsets + std::ptrdiff_t{slot->column} * sliceRows + lane + at);
        });
      }
    };
    if (counts.gathers > 0) farOffsets != nullptr ? addGathers(farOffsets) : addGathers(nearOffsets);
  }

  template <int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void rows(int begin, int end) const {
    const FusedStep local = *this;  // or each store would force a reload of every member
    for (int row = begin; row < end; row += Lanes * packs<Lanes>) {
      Pack<T, Lanes> sums[packs<Lanes>][Width];
      local.template addSlice<false>(row, sums);
      if constexpr (Complex) local.template addSlice<true>(row, sums);
      SCHISMA_UNROLL
      for (int k = 0; k < Width; ++k) {
        SCHISMA_UNROLL
        for (int pack = 0; pack < packs<Lanes>; ++pack) {
          local.ending.finish(sums[pack][k], k, row + pack * Lanes);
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
                                                 {step, matrix.diagonal, x, r, y, firstPlane}};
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

}  // namespace Schisma

#endif
