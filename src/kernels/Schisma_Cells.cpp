#include "Schisma_Cells.hpp"

#include <algorithm>
#include <tuple>

namespace Schisma {

std::vector<std::uint8_t> pairEntries(const HostGraph& graph) {
  std::vector<std::uint8_t> mirror(graph.start[graph.rows], absentPlace);
  std::vector<std::uint8_t> cursor(graph.rows, 0);
  for (int i = 0; i < graph.rows; ++i) {
    const std::size_t first = graph.start[i];
    const int length = static_cast<int>(std::min<std::size_t>(graph.start[i + 1] - first, absentPlace));
    for (int place = 0; place < length; ++place) {
      const int j = graph.rowOfColumn[graph.columns[first + place]];
      if (j == i) mirror[first + place] = place;
      if (j <= i) continue;
      const std::size_t other = graph.start[j];
      const int limit = static_cast<int>(std::min<std::size_t>(graph.start[j + 1] - other, absentPlace));
      int at = cursor[j];
      while (at < limit && graph.rowOfColumn[graph.columns[other + at]] < i) ++at;
      if (at < limit && graph.rowOfColumn[graph.columns[other + at]] == i) {
        mirror[first + place] = at;
        mirror[other + at] = place;
        ++at;
      }
      cursor[j] = at;
    }
  }
  return mirror;
}

std::vector<Cell> unpairedCells(const HostGraph& graph, const std::vector<std::uint8_t>& mirror) {
  std::vector<Cell> cells;
  int i = 0;
  auto at = mirror.begin();
  while ((at = std::find(at, mirror.end(), absentPlace)) != mirror.end()) {
    const int entry = static_cast<int>(at++ - mirror.begin());
    const int j = graph.rowOfColumn[graph.columns[entry]];
    if (j < 0) continue;
    while (graph.start[i + 1] <= static_cast<std::size_t>(entry)) ++i;
    cells.push_back({i, j, entry, Cell::absent});
    cells.push_back({j, i, Cell::absent, entry});
  }
  sortAndJoin(cells);
  return cells;
}

void sortAndJoin(std::vector<Cell>& cells) {
  std::sort(cells.begin(), cells.end(), [](const Cell& a, const Cell& b) {
    return std::tie(a.row, a.column, a.direct, a.mirror) < std::tie(b.row, b.column, b.direct, b.mirror);
  });
  std::size_t kept = 0;
  for (const Cell& cell : cells) {
    Cell* last = kept > 0 ? &cells[kept - 1] : nullptr;
    if (last != nullptr && last->row == cell.row && last->column == cell.column && last->direct == Cell::absent &&
        cell.mirror == Cell::absent) {
      last->direct = cell.direct;
    } else {
      cells[kept++] = cell;
    }
  }
  cells.resize(kept);
}

}  // namespace Schisma
