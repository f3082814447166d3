#ifndef SCHISMA_SLICEDPATTERN_HPP
#define SCHISMA_SLICEDPATTERN_HPP

#include <cstdint>
#include <limits>
#include <vector>

#include "Schisma_Tail.hpp"

namespace Schisma {

/// The pattern of A + A^T among a rank's own rows and columns, cut into slices of sliceRows rows.
///
/// A slice is a list of slots with one cell for each row. In a *band* slot the columns are consecutive, so it
/// needs one index and one vector load. A *gather* slot has an index for each cell. Bands come first.
struct HostSlices {
  int rows = 0;
  int reach = 0;  ///< the largest distance from a row to a column that it reads
  HostVector<int> start{0};
  HostVector<int> bands;
  HostVector<int> slotColumn;     ///< a band's first column, or the number of a gather's run in gatherOffsets
  HostVector<int> gatherOffsets;  ///< columns, counted from the first row of the slice
  HostVector<std::uint8_t> direct;
  HostVector<std::uint8_t> mirror;
  HostTail overflow;
};

HostSlices slice(const HostGraph& graph);

/// The pattern that H and S share. See HostSlices.
template <class Device>
struct SlicedPattern {
  int rows = 0;
  int reach = 0;
  int interiorBegin = 0;  ///< the longest run of rows without remote cells
  int interiorEnd = 0;
  Array<int, Device> start, bands, slotColumn;
  Array<std::int16_t, Device> nearOffsets;  ///< the gather offsets if all of them fit
  Array<int, Device> farOffsets;            ///< otherwise
  Array<std::uint8_t, Device> direct, mirror;
  Tail<Device> overflow;
  Tail<Device> remote;  ///< its columns are ghosts, and its mirrors are values that other ranks send

  SlicedPattern() = default;
  SlicedPattern(const HostSlices& local, const HostTail& remoteCells)
      : rows(local.rows),
        reach(local.reach),
        start(toDevice<Device>("slice start", local.start)),
        bands(toDevice<Device>("slice bands", local.bands)),
        slotColumn(toDevice<Device>("slot columns", local.slotColumn)),
        direct(toDevice<Device>("direct entries", local.direct)),
        mirror(toDevice<Device>("mirror entries", local.mirror)),
        overflow(local.overflow),
        remote(inStrips(remoteCells)) {
    if (reach + sliceRows <= std::numeric_limits<std::int16_t>::max()) {
      nearOffsets = toDevice<Device>("gather offsets",
                                     std::vector<std::int16_t>(local.gatherOffsets.begin(), local.gatherOffsets.end()));
    } else {
      farOffsets = toDevice<Device>("gather offsets", local.gatherOffsets);
    }
    int begin = 0;
    for (std::size_t k = 0; k <= remoteCells.rows.size(); ++k) {
      const int end = k < remoteCells.rows.size() ? remoteCells.rows[k] : rows;
      if (end - begin > interiorEnd - interiorBegin) {
        interiorBegin = begin;
        interiorEnd = end;
      }
      begin = end + 1;
    }
  }

  KOKKOS_INLINE_FUNCTION int slices() const { return paddedRows(rows) / sliceRows; }
};

}  // namespace Schisma

#endif
