#ifndef SCHISMA_SLICEDMATRIX_HPP
#define SCHISMA_SLICEDMATRIX_HPP

#include "Schisma_SlicedPattern.hpp"

namespace Schisma {

/// How many slots of a slice hold something other than zeros.
struct SlotCounts {
  int bands;
  int gathers;
};

/// Real values on a SlicedPattern. Within each slice the slots that are all zero are left out, so H and S each
/// read only their own entries although they share one pattern.
template <class Value, class Device>
struct SlicedValues {
  Array<SlotCounts, Device> counts;
  Array<int, Device> slotColumn;
  Array<Value, Device> values, overflow, remote;

  void reserveFor(const SlicedPattern<Device>& pattern) {
    reserve(counts, "slot counts", pattern.slices());
    reserve(slotColumn, "used slot columns", pattern.slotColumn.size());
    reserve(values, "values", pattern.direct.size());
    reserve(overflow, "overflow values", pattern.overflow.columns.size());
    reserve(remote, "remote values", pattern.remote.columns.size());
  }
};

/// The matrix diagonal * I + real + i * imaginary. A real matrix leaves `imaginary` empty.
template <class Value, class Device>
struct SlicedMatrix {
  SlicedPattern<Device> pattern;
  double diagonal = 0;
  bool isComplex = false;
  SlicedValues<Value, Device> real, imaginary;

  void reserveFor(const SlicedPattern<Device>& newPattern, bool complex) {
    pattern = newPattern;
    isComplex = complex;
    real.reserveFor(pattern);
    if (complex) {
      imaginary.reserveFor(pattern);
    } else {
      imaginary = {};
    }
  }
};

/// SlicedValues as a kernel sees them. Plain pointers keep a launch free of reference counting.
template <class Value>
struct SlicePointers {
  SlotCounts* counts = nullptr;
  int* slotColumn = nullptr;
  Value* values = nullptr;

  SlicePointers() = default;
  template <class Device>
  explicit SlicePointers(const SlicedValues<Value, Device>& sliced)
      : counts(sliced.counts.data()), slotColumn(sliced.slotColumn.data()), values(sliced.values.data()) {}

  KOKKOS_FORCEINLINE_FUNCTION Value* slot(int index) const {
    return values + static_cast<std::ptrdiff_t>(index) * sliceRows;
  }
};

}  // namespace Schisma

#endif
