#ifndef SCHISMA_CELLS_HPP
#define SCHISMA_CELLS_HPP

#include <cstddef>
#include <cstdint>
#include <vector>

namespace Schisma {

/// The local graph of A, on the host.
struct HostGraph {
  int rows = 0;
  const std::size_t* start = nullptr;
  const int* columns = nullptr;
  const int* rowOfColumn = nullptr;  ///< negative for a column that another rank owns

  int length(int row) const { return static_cast<int>(start[row + 1] - start[row]); }
};

/// One place (row, column) of A + A^T, with the entries of A that meet there.
struct Cell {
  static constexpr int absent = -1;
  int row = 0;
  int column = 0;
  int direct = absent;  ///< where a(row, column) lies among A's values
  int mirror = absent;  ///< where a(column, row) lies
};

/// Slices and strips name the two entries of a cell by their place within their rows of A, which fits one byte.
constexpr std::uint8_t absentPlace = 255;

/// For each entry, the place of its transposed entry within that one's row. One sweep pairs all the entries of
/// sorted rows. What it misses is left absent, for unpairedCells() to join at a higher cost.
std::vector<std::uint8_t> pairEntries(const HostGraph& graph);

/// The cells of the entries that found no partner, in order.
std::vector<Cell> unpairedCells(const HostGraph& graph, const std::vector<std::uint8_t>& mirror);

/// Sorts cells by row and column, and joins those that each hold one half of the same place.
void sortAndJoin(std::vector<Cell>& cells);

}  // namespace Schisma

#endif
