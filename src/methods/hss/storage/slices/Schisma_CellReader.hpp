#ifndef SCHISMA_CELLREADER_HPP
#define SCHISMA_CELLREADER_HPP

#include "Schisma_CellValues.hpp"
#include "Schisma_SlicedPattern.hpp"

namespace Schisma {

/// Looks up the entries of A behind the cells of slices.
template <class Real, class Device>
struct CellReader {
  using device_type = Device;
  SlicedPattern<Device> pattern;
  RowValues<Real> matrix;

  /// A slice reads the rows ahead of it in no order that a CPU foresees, so this fetches the next of them early.
  KOKKOS_FORCEINLINE_FUNCTION void prefetchBeyond([[maybe_unused]] int slice) const {
#ifdef SCHISMA_HAVE_VECTOR_TYPES
    const std::ptrdiff_t row = std::ptrdiff_t{slice + 1} * sliceRows + pattern.reach;
    if (row + sliceRows > pattern.rows) return;
    constexpr std::size_t cacheLine = 64 / sizeof(Real);
    const std::size_t end = matrix.start[row + sliceRows] * matrix.planes;
    for (std::size_t at = matrix.start[row] * matrix.planes; at < end; at += cacheLine)
      __builtin_prefetch(matrix.values + at);
#endif
  }

  /// Calls visit(cell) unless the place is padding.
  template <class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void visitSlot(int row, int slot, bool band, const Visit& visit) const {
    const int lane = row & (sliceRows - 1);
    const std::size_t at = static_cast<std::size_t>(slot) * sliceRows + lane;
    const int direct = pattern.direct(at);
    const int mirror = pattern.mirror(at);
    if ((direct & mirror) == absentPlace) return;
    CellValues cell{row, pattern.slotColumn(slot) + lane, false, {}, {}};
    if (!band) {
      const std::size_t place = static_cast<std::size_t>(pattern.slotColumn(slot)) * sliceRows + lane;
      cell.column =
          row - lane + (pattern.farOffsets.size() > 0 ? pattern.farOffsets(place) : pattern.nearOffsets(place));
    }
    if (direct != absentPlace) {
      cell.entry = static_cast<int>(matrix.start[row]) + direct;
      cell.direct = matrix.entry(matrix.values, cell.entry);
    }
    if (mirror != absentPlace) cell.mirror = matrix.entry(matrix.values, matrix.start[cell.column] + mirror);
    visit(cell);
  }

  template <class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void visitRow(int row, const Visit& visit) const {
    const int slice = row / sliceRows;
    const int first = pattern.start(slice);
    for (int slot = first; slot < pattern.start(slice + 1); ++slot)
      visitSlot(row, slot, slot - first < pattern.bands(slice), visit);
  }
};

}  // namespace Schisma

#endif
