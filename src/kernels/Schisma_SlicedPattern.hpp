#ifndef SCHISMA_SLICEDPATTERN_HPP
#define SCHISMA_SLICEDPATTERN_HPP

#include <cstdint>
#include <limits>
#include <vector>

#include "Schisma_Block.hpp"

namespace Schisma {

/// One place (row, column) of A + A^T, with the entries of A that meet there.
struct Cell {
  static constexpr int absent = -1;
  int row = 0;
  int column = 0;
  int direct = absent;  ///< where a(row, column) lies among A's values
  int mirror = absent;  ///< where a(column, row) lies
};

/// Cells kept row by row, for the few that do not suit slices.
struct HostTail {
  std::vector<int> rows;
  std::vector<int> start{0};
  std::vector<int> columns;
  std::vector<int> direct;
  std::vector<int> mirror;

  /// Cells must come in the order of their rows.
  void append(const Cell& cell);
};

/// The pattern of A + A^T among a rank's own rows and columns, cut into slices of sliceRows rows.
///
/// A slice is a list of slots with one cell for each row. In a *band* slot the columns are consecutive, so it
/// needs one index and one vector load. A *gather* slot has an index for each cell. Bands come first.
struct HostSlices {
  /// A cell names its two entries by their place within their rows of A, which fits one byte.
  static constexpr std::uint8_t absent = 255;

  int rows = 0;
  int reach = 0;  ///< the largest distance from a row to a column that it reads
  std::vector<int> start{0};
  std::vector<int> bands;
  std::vector<int> slotColumn;     ///< a band's first column, or a gather's place in gatherOffsets
  std::vector<int> gatherOffsets;  ///< columns, counted from the first row of the slice
  std::vector<std::uint8_t> direct;
  std::vector<std::uint8_t> mirror;
  HostTail overflow;
};

/// The local graph of A, on the host.
struct HostGraph {
  int rows = 0;
  const std::size_t* start = nullptr;
  const int* columns = nullptr;
  const int* rowOfColumn = nullptr;  ///< negative for a column that another rank owns
};

HostSlices slice(const HostGraph& graph);

/// Sorts cells by row and column, and joins those that each hold one half of the same place.
void sortAndJoin(std::vector<Cell>& cells);

template <class Device>
struct Tail {
  Array<int, Device> rows, start, columns, direct, mirror;

  Tail() = default;
  explicit Tail(const HostTail& host)
      : rows(toDevice<Device>("tail rows", host.rows)),
        start(toDevice<Device>("tail start", host.start)),
        columns(toDevice<Device>("tail columns", host.columns)),
        direct(toDevice<Device>("tail direct", host.direct)),
        mirror(toDevice<Device>("tail mirror", host.mirror)) {}

  int size() const { return static_cast<int>(rows.size()); }
};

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
        remote(remoteCells) {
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
