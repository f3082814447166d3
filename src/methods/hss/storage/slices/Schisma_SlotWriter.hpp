#ifndef SCHISMA_SLOTWRITER_HPP
#define SCHISMA_SLOTWRITER_HPP

#include <cstdint>
#include <cstring>

#include "Schisma_SlicedMatrix.hpp"

namespace Schisma::Details {

/// Appends the slots of neighbouring slices to a SlicedValues, and remembers 2^MemoryBits recent values in order to
/// share them.
template <class Value, unsigned MemoryBits>
class SlotWriter {
 public:
  KOKKOS_INLINE_FUNCTION void begin(const SlicePointers<Value>& target, int firstSlot) {
    target_ = target;
    first_ = next_ = firstSlot;
    for (int& run : recent_) run = -1;
  }

  KOKKOS_INLINE_FUNCTION Value* nextRun() const { return target_.run(next_); }

  /// Takes the values in nextRun().
  KOKKOS_INLINE_FUNCTION void add(int firstSlot, bool band, int column) {
    const Value* const values = nextRun();
    std::uint64_t digest = 0;
    std::uint64_t bits = 0;
    for (int k = 0; k < words; ++k) {
      digest = (digest << 7U | digest >> 57U) + word(values, k);
      bits |= word(values, k);
    }
    if ((bits & ~signBits) == 0) return;
    int& run = recent_[(digest ^ digest >> 32U) * 0x9e3779b97f4a7c15ULL >> (64 - MemoryBits)];
    if (run < 0 || !isSame(target_.run(run), values)) run = next_++;
    target_.slots[firstSlot + used_.bands + used_.gathers] = {column, run};
    ++(band ? used_.bands : used_.gathers);
  }

  KOKKOS_INLINE_FUNCTION void endSlice(int slice) {
    used_.fresh = next_ - first_;
    target_.counts[slice] = used_;
    used_ = {};
    first_ = next_;
  }

 private:
  static constexpr int words = sliceRows * sizeof(Value) / sizeof(std::uint64_t);
  static constexpr std::uint64_t signBits = sizeof(Value) == 4 ? 0x8000000080000000ULL : 0x8000000000000000ULL;

  KOKKOS_FORCEINLINE_FUNCTION static std::uint64_t word(const Value* values, int k) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, values + k * (sliceRows / words), sizeof bits);
    return bits;
  }

  KOKKOS_FORCEINLINE_FUNCTION static bool isSame(const Value* a, const Value* b) {
    if (word(a, 0) != word(b, 0)) return false;
    std::uint64_t difference = 0;
    for (int k = 0; k < words; ++k) difference |= word(a, k) ^ word(b, k);
    return difference == 0;
  }
  SlicePointers<Value> target_;
  SlotCounts used_{};
  int first_ = 0;
  int next_ = 0;
  int recent_[1U << MemoryBits] = {};
};

}  // namespace Schisma::Details

#endif
