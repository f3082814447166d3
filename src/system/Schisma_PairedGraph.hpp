#ifndef SCHISMA_PAIREDGRAPH_HPP
#define SCHISMA_PAIREDGRAPH_HPP

#include <Tpetra_Map_fwd.hpp>

#include "Schisma_Exchange.hpp"
#include "Schisma_SlicedPattern.hpp"

namespace Schisma {

/// All that the splitting derives from the graph of A, and none of its values.
template <class Device>
struct PairedGraph {
  SlicedPattern<Device> pattern;
  int entries = 0;                    ///< of A on this rank
  Array<int, Device> diagonalColumn;  ///< of each row, in A's column map; empty if it is the row's own number

  Exchange vectorExchange;  ///< brings the ghosts of a vector
  Array<int, Device> sentRows;
  Exchange mirrorExchange;  ///< takes each entry of A to the rank that owns its column
  Array<int, Device> sentEntries;
};

/// Collective. `rowMap` is one-to-one; `start` and `columns` are the local graph, on the host.
template <class LO, class GO, class Node>
PairedGraph<typename Node::device_type> pairGraph(const Tpetra::Map<LO, GO, Node>& rowMap,
                                                  const Tpetra::Map<LO, GO, Node>& columnMap, const std::size_t* start,
                                                  const int* columns);

}  // namespace Schisma

#endif
