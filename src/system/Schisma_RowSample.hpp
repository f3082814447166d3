#ifndef SCHISMA_ROWSAMPLE_HPP
#define SCHISMA_ROWSAMPLE_HPP

#include "Schisma_ColumnHalo.hpp"

namespace Schisma {

/// The rows that the survey reads on a rank. For each of their entries (i, j) in a ghost's column, the owner of row j
/// is asked about (j, i): where fields lie on different ranks, all of the skew part is there. It depends on the graph
/// alone.
struct RowSample {
  using Indices = Array<int, ColumnHalo::Device>;
  /// Finding a mirror entry takes a search of its row, so longer rows are passed over.
  static constexpr int longestRow = 1000;

  /// Collective.
  RowSample(const LocalGraph& local, const ColumnHalo& halo);

  Indices rows;
  /// For those entries, row by row from firstGhostEntry, where the answer arrives.
  Indices firstGhostEntry, answerOfGhostEntry;
  /// What other ranks ask: one of this rank's rows, and the place of a column, or -1 if no row here has that column.
  Indices askedRows, askedPlaces;
  Exchange answers;
};

}  // namespace Schisma

#endif
