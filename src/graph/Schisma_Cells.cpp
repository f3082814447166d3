#include "Schisma_Cells.hpp"

#include <algorithm>
#include <cstring>
#include <tuple>

#include "Schisma_HostTasks.hpp"

namespace Schisma {
namespace {

/// Pairs the entries above the diagonal in these rows. No other rows write the same places of `mirror`.
void pairRows(const HostGraph graph, RowRange rows, std::uint8_t* mirror) {
  HostVector<std::uint8_t> searched(graph.rows - rows.begin, 0);  // how far, in each row from the first of these on
  std::uint8_t* const cursors = searched.data();
  for (int i = rows.begin; i < rows.end; ++i) {
    const std::size_t first = graph.start[i];
    const int length = static_cast<int>(std::min<std::size_t>(graph.start[i + 1] - first, absentPlace));
    for (int place = 0; place < length; ++place) {
      const int j = graph.rowOfColumn[graph.columns[first + place]];
      if (j == i) mirror[first + place] = place;
      if (j <= i) continue;
      const std::size_t other = graph.start[j];
      const int limit = static_cast<int>(std::min<std::size_t>(graph.start[j + 1] - other, absentPlace));
      int at = cursors[j - rows.begin];
      while (at < limit && graph.rowOfColumn[graph.columns[other + at]] < i) ++at;
      if (at < limit && graph.rowOfColumn[graph.columns[other + at]] == i) {
        mirror[first + place] = at;
        mirror[other + at] = place;
        ++at;
      }
      cursors[j - rows.begin] = at;
    }
  }
}

HostVector<std::uint8_t> pairEntries(const HostGraph& graph) {
  HostVector<std::uint8_t> mirror(graph.start[graph.rows], absentPlace);
  forParts(graph.rows, [&](RowRange part) { pairRows(graph, part, mirror.data()); });
  return mirror;
}

HostVector<Cell> unpairedCells(const HostGraph& graph, const HostVector<std::uint8_t>& mirror) {
  HostVector<Cell> cells;
  int i = 0;
  for (std::size_t at = 0; (at = nextAbsent(mirror, at)) < mirror.size(); ++at) {
    const int entry = static_cast<int>(at);
    const int j = graph.rowOfColumn[graph.columns[entry]];
    if (j < 0) continue;
    while (graph.start[i + 1] <= at) ++i;
    cells.push_back({i, j, entry, Cell::absent});
    cells.push_back({j, i, Cell::absent, entry});
  }
  sortAndJoin(cells);
  return cells;
}

}  // namespace

std::size_t nextAbsent(const HostVector<std::uint8_t>& mirror, std::size_t from) {
  const void* found = from < mirror.size() ? std::memchr(&mirror[from], absentPlace, mirror.size() - from) : nullptr;
  return found == nullptr ? mirror.size() : static_cast<const std::uint8_t*>(found) - mirror.data();
}

CellPairs::CellPairs(const HostGraph& graph) : mirror(pairEntries(graph)), unpaired(unpairedCells(graph, mirror)) {}

void sortAndJoin(HostVector<Cell>& cells) {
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
