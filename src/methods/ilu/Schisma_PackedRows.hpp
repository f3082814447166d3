#ifndef SCHISMA_PACKEDROWS_HPP
#define SCHISMA_PACKEDROWS_HPP

#include "Schisma_HostTasks.hpp"
#include "Schisma_Launch.hpp"
#include "Schisma_Mirrored.hpp"
#include "Schisma_Number.hpp"
#include "Schisma_Packing.hpp"

namespace Schisma {

/// A column that is stored as its distance from the row.
using NearIndex = std::int16_t;

/// A handle on sparse rows in a Packing; it owns nothing. Memory sets the pace of its kernels, so an `Index` may be a
/// NearIndex. Padding is all zero.
template <class Index, class Stored, int Planes>
struct PackedRows {
  using Value = Stored;
  static constexpr int planes = Planes;
  static constexpr bool isNear = std::is_same_v<Index, NearIndex>;

  int packs = 0;
  const int* firstSlot = nullptr;
  const int* rows = nullptr;
  Index* columns = nullptr;
  Stored* values = nullptr;
  std::ptrdiff_t size = 0;  ///< of `columns`, and of each plane of `values`

  /// What a lane's columns count from.
  KOKKOS_FORCEINLINE_FUNCTION int origin(int lane) const { return isNear ? rows[lane] : 0; }
  /// Returns whether it fits.
  KOKKOS_FORCEINLINE_FUNCTION bool setColumn(std::ptrdiff_t at, int row, int column) const {
    const int index = isNear ? column - row : column;
    columns[at] = static_cast<Index>(index);
    return static_cast<Index>(index) == index;
  }

  /// Where a lane's entries begin and end. They lie `packLanes` apart.
  KOKKOS_FORCEINLINE_FUNCTION std::ptrdiff_t begin(unsigned lane) const {
    return std::ptrdiff_t{firstSlot[lane / packLanes]} * packLanes + lane % packLanes;
  }
  KOKKOS_FORCEINLINE_FUNCTION std::ptrdiff_t end(unsigned lane) const {
    return std::ptrdiff_t{firstSlot[lane / packLanes + 1]} * packLanes;
  }

  KOKKOS_FORCEINLINE_FUNCTION Number<Value, Planes> valueAt(std::ptrdiff_t at) const {
    return makeNumber<Value, Planes>(values[at], values[(Planes - 1) * size + at]);
  }
  KOKKOS_FORCEINLINE_FUNCTION void setValue(std::ptrdiff_t at, const Number<Value, Planes>& value) const {
    values[at] = realPartOf(value);
    if constexpr (Planes == 2) values[size + at] = value.imag();
  }

  /// Calls visit(column, value) for the entries and the padding of the row that starts in this lane.
  template <class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void forRowIn(int lane, const Visit& visit) const {
    const int first = origin(lane);
    do {
      for (std::ptrdiff_t at = begin(lane), last = end(lane); at < last; at += packLanes)
        visit(first + columns[at], valueAt(at));
    } while (++lane % packLanes != 0 && rows[lane] == rows[lane - 1]);
  }

  /// Hands out where the entries of one row go.
  struct Cursor {
    std::ptrdiff_t at, end, span;
    KOKKOS_FORCEINLINE_FUNCTION std::ptrdiff_t next() {
      const std::ptrdiff_t here = at;
      at += packLanes;
      if (at >= end) at -= span - 1;
      return here;
    }
  };

  /// Calls visit(row, lane, cursor) for each row of a pack.
  template <class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void forRowsOf(int pack, const Visit& visit) const {
    const int first = pack * packLanes;
    for (int lane = first; lane < first + packLanes; ++lane) {
      if (lane == first || rows[lane] != rows[lane - 1])
        visit(rows[lane], lane, Cursor{begin(lane), end(lane), end(first) - begin(first)});
    }
  }

  /// Makes all of a pack padding.
  KOKKOS_FORCEINLINE_FUNCTION void clear(int pack) const {
    for (std::ptrdiff_t at = begin(pack * packLanes), last = end(pack * packLanes); at < last; at += packLanes) {
      std::memset(columns + at, 0, packLanes * sizeof(Index));
      for (int k = 0; k < Planes; ++k)
        std::memset(static_cast<void*>(values + k * size + at), 0, packLanes * sizeof(Stored));
    }
  }
};

/// Owns such rows.
template <class Value, int Planes, class Device>
class PackStorage {
 public:
  /// The columns and the values are then undefined.
  void layOut(const Packing& packing, bool isNear) {
    firstSlot_.assign(packing.firstSlot);
    rows_.assign(packing.rows);
    size_ = std::ptrdiff_t{packing.firstSlot.back()} * packLanes;
    isNear_ = isNear;

    columns_.resize(size_ * (isNear_ ? sizeof(NearIndex) : sizeof(int)));
    values_.resize(size_ * Planes);
  }

  int packs() const { return static_cast<int>(rows_.size() / packLanes); }
  /// With the padding.
  std::ptrdiff_t size() const { return size_; }
  double bytes() const { return static_cast<double>(columns_.size() + values_.size() * sizeof(Value)); }
  const Mirrored<std::byte, Device>& columns() const { return columns_; }
  const Mirrored<Value, Device>& values() const { return values_; }

  /// Calls use(handle) with the PackedRows of its format.
  template <class Use>
  void onHost(const Use& use) const {
    visit([](const auto& array) { return array.host(); }, use);
  }
  template <class Use>
  void onDevice(const Use& use) const {
    visit([](const auto& array) { return array.device(); }, use);
  }

 private:
  template <class Reach, class Use>
  void visit(const Reach& reach, const Use& use) const {
    const auto as = [&](auto index) {
      using Index = decltype(index);
      use(PackedRows<Index, Value, Planes>{packs(), reach(firstSlot_), reach(rows_),
                                           reinterpret_cast<Index*>(reach(columns_)), reach(values_), size_});
    };
    if (isNear_) return as(NearIndex());
    as(int());
  }

  Mirrored<int, Device> firstSlot_, rows_;
  Mirrored<std::byte, Device> columns_;
  Mirrored<Value, Device> values_;
  std::ptrdiff_t size_ = 0;
  bool isNear_ = false;
};

}  // namespace Schisma

#endif
