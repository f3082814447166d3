#ifndef SCHISMA_PIECES_HPP
#define SCHISMA_PIECES_HPP

#include <algorithm>
#include <numeric>

#include "Schisma_Cells.hpp"
#include "Schisma_Ordering.hpp"

namespace Schisma {

/// Sets of a rank's rows that are strongly coupled within, and whose rows are alike in size.
struct Pieces {
  HostVector<int> ofRow;     ///< negative for a row in none
  HostVector<double> sizes;  ///< of each row in a piece: its largest entry
  int count = 0;
};

/// An entry below this share of the largest in its row is a weak coupling.
constexpr double leastStrongShare = 1e-3;

/// Joins the `candidates` that have a diagonal. sizeOf(at) is the absolute value of an entry. Two rows are joined if
/// their coupling is strong in both, which does not depend on their units. Rows in the same units span at most two
/// decades in a piece, so that a coefficient which changes gradually is cut into bands.
template <class SizeOf>
Pieces findPieces(const HostGraph& graph, const bool* candidates, const SizeOf& sizeOf) {
  constexpr double widestSpan = 100, leastShareOfDiagonal = 0.1;
  struct Set {
    int parent = -1;
    double lowest = 0, highest = 0;
  };
  Pieces pieces{HostVector<int>(graph.rows, -1), HostVector<double>(graph.rows)};
  HostVector<Set> sets(graph.rows);
  const auto rootOf = [&](int i) {
    while (sets[i].parent != i) i = sets[i].parent = sets[sets[i].parent].parent;
    return i;
  };
  const auto entry = [&](int i, int j) {
    for (std::size_t at = graph.start[i]; at < graph.start[i + 1]; ++at) {
      if (graph.rowOfColumn[graph.columns[at]] == j) return sizeOf(at);
    }
    return 0.0;
  };
  for (int i = 0; i < graph.rows; ++i) {
    if (!candidates[i] || isHub(graph, i)) continue;
    double size = 0, diagonal = 0;
    for (std::size_t at = graph.start[i]; at < graph.start[i + 1]; ++at) {
      size = std::max(size, sizeOf(at));
      diagonal += graph.rowOfColumn[graph.columns[at]] == i ? sizeOf(at) : 0;
    }
    pieces.sizes[i] = size;
    if (diagonal < leastShareOfDiagonal * size) continue;
    sets[i] = {i, size, size};
    int own = i;
    for (std::size_t at = graph.start[i]; at < graph.start[i + 1]; ++at) {
      const int j = graph.rowOfColumn[graph.columns[at]];
      if (j < 0 || sets[j].parent == own || j >= i || sets[j].parent < 0 || sizeOf(at) < leastStrongShare * size)
        continue;
      const int other = rootOf(j);
      if (other == own) continue;
      const Set both{std::min(own, other), std::min(sets[own].lowest, sets[other].lowest),
                     std::max(sets[own].highest, sets[other].highest)};
      const double mirror = entry(j, i);
      const bool hasSameUnits = std::max(mirror, sizeOf(at)) < 2 * std::min(mirror, sizeOf(at));
      if (mirror < leastStrongShare * pieces.sizes[j] || (hasSameUnits && both.highest > widestSpan * both.lowest))
        continue;
      sets[own] = sets[other] = both;
      own = both.parent;
    }
  }
  for (int i = 0; i < graph.rows; ++i) {
    if (sets[i].parent >= 0) pieces.ofRow[i] = sets[i].parent == i ? pieces.count++ : pieces.ofRow[sets[i].parent];
  }
  return pieces;
}

}  // namespace Schisma

#endif
