#ifndef SCHISMA_STRIPMATRIX_HPP
#define SCHISMA_STRIPMATRIX_HPP

#include "Schisma_StoredMatrix.hpp"
#include "Schisma_StripPattern.hpp"

namespace Schisma {

/// The slots of a strip from the first to the last that holds something other than zeros.
struct UsedSlots {
  int first;
  int end;
  int run;          ///< where their values start, in runs of stripNodes
  bool isDiagonal;  ///< whether all their blocks are; then only the diagonals are stored
};

/// Real values on a StripPattern. A slot has one run for each place in a block, row by row.
template <class Value, class Device>
struct StripValues : TailValues<Value, Device> {
  Array<UsedSlots, Device> used;
  Array<Value, Device> values;

  void reserveFor(const StripPattern<Device>& pattern) {
    reserve(used, "used slots", pattern.strips());
    reserve(values, "values", pattern.direct.size() * pattern.nodeSize * pattern.nodeSize);
    this->reserveTails(pattern);
  }
};

template <class Value, class Device>
using StripMatrix = StoredMatrix<StripPattern<Device>, StripValues<Value, Device>>;

/// StripValues as a kernel sees them. Plain pointers keep a launch free of reference counting.
template <class Value>
struct StripPointers {
  UsedSlots* used = nullptr;
  Value* values = nullptr;

  StripPointers() = default;
  template <class Device>
  explicit StripPointers(const StripValues<Value, Device>& strips)
      : used(strips.used.data()), values(strips.values.data()) {}

  KOKKOS_FORCEINLINE_FUNCTION Value* run(int index) const {
    return values + static_cast<std::ptrdiff_t>(index) * stripNodes;
  }
};

/// Calls work(size), with the node size as a compile-time constant.
template <class Work>
void withNodeSize(int size, const Work& work) {
  if (size == 1) work(std::integral_constant<int, 1>());
  if (size == 2) work(std::integral_constant<int, 2>());
  if (size == 3) work(std::integral_constant<int, 3>());
  if (size == 4) work(std::integral_constant<int, 4>());
}

}  // namespace Schisma

#endif
