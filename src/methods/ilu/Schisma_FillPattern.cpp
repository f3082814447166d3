#include "Schisma_FillPattern.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "Schisma_Ordering.hpp"

namespace Schisma {

std::optional<FillPattern> findFill(const HostGraph& graph, HostVector<int> order, int level, std::size_t mostEntries) {
  constexpr std::uint8_t unseen = 255;
  const HostVector<int> place = inverseOf(order);
  FillPattern fill;
  fill.order = std::move(order);
  for (auto* columns : {&fill.lowerColumns, &fill.upperColumns}) columns->reserve(graph.start[graph.rows]);
  HostVector<std::uint8_t> upperLevels;
  upperLevels.reserve(graph.start[graph.rows]);
  HostVector<std::uint8_t> levels(graph.rows, unseen);
  HostVector<int> row;
  HostVector<int> pivots;  // a heap of the columns that can still cause fill
  for (int i = 0; i < graph.rows; ++i) {
    prefetchRows(graph, fill.order.data() + i, graph.rows - i);
    row.clear();
    const auto reach = [&](int column, int atLevel) {
      if (levels[column] <= atLevel) return;
      if (levels[column] == unseen) row.push_back(column);
      if (column < i && atLevel < level && levels[column] >= level) {
        pivots.push_back(column);
        std::push_heap(pivots.begin(), pivots.end(), std::greater<>());
      }
      levels[column] = static_cast<std::uint8_t>(atLevel);
    };
    for (std::size_t entry = graph.start[fill.order[i]]; entry < graph.start[fill.order[i] + 1]; ++entry) {
      const int column = graph.rowOfColumn[graph.columns[entry]];
      if (column >= 0) reach(place[column], 0);
    }
    while (!pivots.empty()) {
      std::pop_heap(pivots.begin(), pivots.end(), std::greater<>());
      const int k = pivots.back();
      pivots.pop_back();
      // level(i, j) = level(i, k) + level(k, j) + 1
      for (int at = fill.upperStart[k]; at < fill.upperStart[k + 1]; ++at) {
        const int atLevel = levels[k] + upperLevels[at] + 1;
        if (atLevel <= level) reach(fill.upperColumns[at], atLevel);
      }
    }
    std::sort(row.begin(), row.end());
    for (auto column = row.begin(); column != row.end() && *column < i; ++column) fill.lowerColumns.push_back(*column);
    for (auto column = row.rbegin(); column != row.rend() && *column > i; ++column) {
      fill.upperColumns.push_back(*column);
      upperLevels.push_back(levels[*column]);
    }
    for (const int column : row) levels[column] = unseen;
    if (fill.lowerColumns.size() + fill.upperColumns.size() > mostEntries) return std::nullopt;
    fill.lowerStart.push_back(static_cast<int>(fill.lowerColumns.size()));
    fill.upperStart.push_back(static_cast<int>(fill.upperColumns.size()));
  }
  return fill;
}

HostVector<int> eliminationOrder(const HostGraph& graph, const std::vector<bool>& isLate) {
  HostVector<int> order = breadthFirstOrder(graph, true);
  std::reverse(order.begin(), order.end());
  if (std::find(isLate.begin(), isLate.end(), true) == isLate.end()) return order;
  const HostVector<int> place = inverseOf(order);
  HostVector<int> turn = place;
  for (int row = 0; row < graph.rows; ++row) {
    for (std::size_t entry = graph.start[row]; isLate[row] && entry < graph.start[row + 1]; ++entry) {
      const int other = graph.rowOfColumn[graph.columns[entry]];
      if (other >= 0 && !isLate[other]) turn[row] = std::max(turn[row], place[other]);
    }
  }
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
    return std::pair<int, bool>(turn[a], isLate[a]) < std::pair<int, bool>(turn[b], isLate[b]);
  });
  return order;
}

}  // namespace Schisma
