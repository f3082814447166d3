#ifndef SCHISMA_CELLVALUES_HPP
#define SCHISMA_CELLVALUES_HPP

#include "Schisma_Launch.hpp"
#include "Schisma_RowValues.hpp"
#include "Schisma_Tail.hpp"

namespace Schisma {

/// The two entries of A behind a cell.
struct CellValues {
  int row;
  int column;  ///< a ghost's index if `remote`
  bool remote;
  EntryValue direct;         ///< a(row, column)
  EntryValue mirror;         ///< a(column, row), not conjugated
  int entry = Cell::absent;  ///< where a(row, column) lies among A's values
};

/// A number for each row of this rank and for each of its ghosts.
template <class Real>
struct RowNumbers {
  const Real* own = nullptr;
  const Real* ghosts = nullptr;

  /// The cell with each of its entries multiplied by the number of its row; as it is if there are no numbers.
  KOKKOS_FORCEINLINE_FUNCTION CellValues onRows(CellValues cell) const {
    if (own == nullptr) return cell;
    cell.direct = {own[cell.row] * cell.direct.real, own[cell.row] * cell.direct.imaginary};
    cell.mirror = {atColumn(cell) * cell.mirror.real, atColumn(cell) * cell.mirror.imaginary};
    return cell;
  }

  KOKKOS_FORCEINLINE_FUNCTION double atColumn(const CellValues& cell) const {
    return cell.remote ? ghosts[cell.column] : own[cell.column];
  }
};

/// Calls visit(cell, index) for the cells of the i-th row of a tail.
template <class Real, class Device, class Visit>
KOKKOS_FORCEINLINE_FUNCTION void visitTail(const Tail<Device>& tail, bool remote, const RowValues<Real>& matrix, int i,
                                           const Visit& visit) {
  tail.forCells(i, [&](int at) {
    CellValues cell{tail.rows(i), tail.columns(at), remote, {}, {}, tail.direct(at)};
    if (tail.direct(at) != Cell::absent) cell.direct = matrix.entry(matrix.values, tail.direct(at));
    if (tail.mirror(at) != Cell::absent)
      cell.mirror = matrix.entry(remote ? matrix.received : matrix.values, tail.mirror(at));
    visit(cell, at);
  });
}

struct EveryRow {
  KOKKOS_FORCEINLINE_FUNCTION bool operator()(int /*row*/) const { return true; }
};

/// Calls visit(cell) for the cells of the rows that are wanted, and never at the same time for two cells of one row.
/// `reader` is a CellReader or a StripReader.
template <class Reader, class Visit, class Wanted = EveryRow>
void forEachCell(const Reader& reader, const Visit& visit, const Wanted& isWanted = {}) {
  using Device = typename Reader::device_type;
  Kokkos::parallel_for(
      "Schisma::visitRows", range<Device>(0, reader.pattern.rows), KOKKOS_LAMBDA(int row) {
        if (isWanted(row)) reader.visitRow(row, visit);
      });
  for (const bool remote : {false, true}) {
    const Tail<Device> tail = remote ? reader.pattern.remote : reader.pattern.overflow;
    Kokkos::parallel_for(
        "Schisma::visitTail", range<Device>(0, tail.size()), KOKKOS_LAMBDA(int i) {
          if (!isWanted(tail.rows(i))) return;
          visitTail(tail, remote, reader.matrix, i, [&](const CellValues& cell, int /*index*/) { visit(cell); });
        });
  }
}

}  // namespace Schisma

#endif
