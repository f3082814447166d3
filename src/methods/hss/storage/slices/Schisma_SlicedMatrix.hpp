#ifndef SCHISMA_SLICEDMATRIX_HPP
#define SCHISMA_SLICEDMATRIX_HPP

#include "Schisma_SlicedPattern.hpp"
#include "Schisma_StoredMatrix.hpp"

namespace Schisma {

/// How many slots of a slice hold something other than zeros.
struct SlotCounts {
  int bands;
  int gathers;
  int fresh;  ///< those whose values no earlier slot has
};

/// A slot that holds something other than zeros.
struct UsedSlot {
  int column;  ///< as in HostSlices::slotColumn
  int values;  ///< which run of sliceRows values is its own
};

/// Real values on a SlicedPattern.
///
/// The slots that are all zero are left out, so H and S each read only their own entries although they share one
/// pattern. Nearby slots with equal values share them, so constant coefficients cost almost no memory traffic.
template <class Value, class Device>
struct SlicedValues : TailValues<Value, Device> {
  Array<SlotCounts, Device> counts;
  Array<UsedSlot, Device> slots;
  Array<Value, Device> values;

  void reserveFor(const SlicedPattern<Device>& pattern) {
    reserve(counts, "slot counts", pattern.slices());
    reserve(slots, "used slots", pattern.slotColumn.size());
    reserve(values, "values", pattern.direct.size());
    this->reserveTails(pattern);
  }
};

template <class Value, class Device>
using SlicedMatrix = StoredMatrix<SlicedPattern<Device>, SlicedValues<Value, Device>>;

/// SlicedValues as a kernel sees them. Plain pointers keep a launch free of reference counting.
template <class Value>
struct SlicePointers {
  SlotCounts* counts = nullptr;
  UsedSlot* slots = nullptr;
  Value* values = nullptr;

  SlicePointers() = default;
  template <class Device>
  explicit SlicePointers(const SlicedValues<Value, Device>& sliced)
      : counts(sliced.counts.data()), slots(sliced.slots.data()), values(sliced.values.data()) {}

  KOKKOS_FORCEINLINE_FUNCTION Value* run(int index) const {
    return values + static_cast<std::ptrdiff_t>(index) * sliceRows;
  }
};

}  // namespace Schisma

#endif
