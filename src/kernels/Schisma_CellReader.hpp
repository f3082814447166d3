#ifndef SCHISMA_CELLREADER_HPP
#define SCHISMA_CELLREADER_HPP

#include "Schisma_Launch.hpp"
#include "Schisma_SlicedPattern.hpp"

namespace Schisma {

/// A rank's rows of A on the device. A complex value is two numbers side by side.
template <class Real>
struct RowValues {
  const std::size_t* start = nullptr;
  const int* columns = nullptr;
  const Real* values = nullptr;
  const Real* received = nullptr;  ///< the entries in this rank's columns that other ranks hold
  int planes = 1;
};

template <class Device, class Offsets>
Array<std::size_t, Device> widenOffsets(const Offsets& offsets) {
  const auto wide = allocate<std::size_t, Device>("row offsets", offsets.size());
  Kokkos::parallel_for(
      "Schisma::widenOffsets", range<Device>(0, static_cast<int>(wide.size())),
      KOKKOS_LAMBDA(int i) { wide(i) = offsets(i); });
  return wide;
}

struct EntryValue {
  double real = 0;
  double imaginary = 0;

  KOKKOS_INLINE_FUNCTION double squared(double scale) const {
    return (scale * real) * (scale * real) + (scale * imaginary) * (scale * imaginary);
  }
};

/// The two entries of A behind a cell.
struct CellValues {
  int row;
  int column;  ///< a ghost's index if `remote`
  bool remote;
  EntryValue direct;  ///< a(row, column)
  EntryValue mirror;  ///< a(column, row), not conjugated
};

/// A number for each row of this rank and for each of its ghosts.
template <class Real>
struct RowNumbers {
  const Real* own = nullptr;
  const Real* ghosts = nullptr;

  KOKKOS_FORCEINLINE_FUNCTION double atColumn(const CellValues& cell) const {
    return cell.remote ? ghosts[cell.column] : own[cell.column];
  }
};

/// Looks up the entries of A behind the cells of a pattern.
template <class Real, class Device>
struct CellReader {
  SlicedPattern<Device> pattern;
  RowValues<Real> matrix;

  KOKKOS_FORCEINLINE_FUNCTION EntryValue entry(const Real* values, std::size_t index) const {
    return matrix.planes == 1 ? EntryValue{values[index], 0} : EntryValue{values[2 * index], values[2 * index + 1]};
  }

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
    if ((direct & mirror) == HostSlices::absent) return;
    const int first = pattern.slotColumn(slot) + lane;
    CellValues cell{row, first, false, {}, {}};
    if (!band)
      cell.column =
          row - lane + (pattern.farOffsets.size() > 0 ? pattern.farOffsets(first) : pattern.nearOffsets(first));
    if (direct != HostSlices::absent) cell.direct = entry(matrix.values, matrix.start[row] + direct);
    if (mirror != HostSlices::absent) cell.mirror = entry(matrix.values, matrix.start[cell.column] + mirror);
    visit(cell);
  }

  /// Calls visit(cell, index) for the cells of the i-th row of a tail.
  template <class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void visitTail(bool remote, int i, const Visit& visit) const {
    const Tail<Device>& tail = remote ? pattern.remote : pattern.overflow;
    for (int at = tail.start(i); at < tail.start(i + 1); ++at) {
      CellValues cell{tail.rows(i), tail.columns(at), remote, {}, {}};
      if (tail.direct(at) != Cell::absent) cell.direct = entry(matrix.values, tail.direct(at));
      if (tail.mirror(at) != Cell::absent) {
        cell.mirror = entry(remote ? matrix.received : matrix.values, tail.mirror(at));
      }
      visit(cell, at);
    }
  }
};

/// Calls visit(cell) for every cell, and never at the same time for two cells of one row.
template <class Real, class Device, class Visit>
void forEachCell(const CellReader<Real, Device>& reader, const Visit& visit) {
  Kokkos::parallel_for(
      "Schisma::visitSlices", range<Device>(0, reader.pattern.rows), KOKKOS_LAMBDA(int row) {
        const int slice = row / sliceRows;
        const int first = reader.pattern.start(slice);
        for (int slot = first; slot < reader.pattern.start(slice + 1); ++slot) {
          reader.visitSlot(row, slot, slot - first < reader.pattern.bands(slice), visit);
        }
      });
  for (const bool remote : {false, true}) {
    const int rows = (remote ? reader.pattern.remote : reader.pattern.overflow).size();
    Kokkos::parallel_for(
        "Schisma::visitTail", range<Device>(0, rows), KOKKOS_LAMBDA(int i) {
          reader.visitTail(remote, i, [&](const CellValues& cell, int /*index*/) { visit(cell); });
        });
  }
}

}  // namespace Schisma

#endif
