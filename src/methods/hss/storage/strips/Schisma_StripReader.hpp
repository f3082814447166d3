#ifndef SCHISMA_STRIPREADER_HPP
#define SCHISMA_STRIPREADER_HPP

#include "Schisma_CellValues.hpp"
#include "Schisma_StripPattern.hpp"

namespace Schisma {

/// Looks up the entries of A behind the cells of strips.
template <class Real, class Device>
struct StripReader {
  using device_type = Device;
  StripPattern<Device> pattern;
  RowValues<Real> matrix;

  template <class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void visitRow(int row, const Visit& visit) const {
    const int size = pattern.nodeSize;
    const int node = size == 1 ? row : row / size;
    const int component = row - node * size;
    for (int slot = pattern.start(node / stripNodes); slot < pattern.start(node / stripNodes + 1); ++slot) {
      const std::size_t at = static_cast<std::size_t>(slot) * stripNodes + node % stripNodes;
      const int direct = pattern.direct(at);
      const int mirror = pattern.mirror(at);
      for (int k = 0; k < size && (direct & mirror) != absentPlace; ++k) {
        CellValues cell{row, pattern.slotColumn(slot) + pattern.offsets(at) + k, false, {}, {}};
        if (direct != absentPlace) {
          cell.entry = pattern.firstEntry(row) + direct * size + k;
          cell.direct = matrix.entry(matrix.values, cell.entry);
        }
        if (mirror != absentPlace) {
          cell.mirror = matrix.entry(matrix.values, pattern.firstEntry(cell.column) + mirror * size + component);
        }
        visit(cell);
      }
    }
  }
};

}  // namespace Schisma

#endif
