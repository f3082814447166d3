#ifndef SCHISMA_PAIREDGRAPH_HPP
#define SCHISMA_PAIREDGRAPH_HPP

#include "Schisma_Exchange.hpp"
#include "Schisma_LocalGraph.hpp"
#include "Schisma_SlicedPattern.hpp"
#include "Schisma_StripPattern.hpp"

namespace Schisma {

/// The graph of A with each entry paired with its mirror, also across ranks: all that H and S need but the values.
template <class Device>
struct PairedGraph {
  int rows = 0;
  bool inStrips = false;  ///< which of the two patterns this rank has
  SlicedPattern<Device> slices;
  StripPattern<Device> strips;
  Array<int, Device> order;           ///< as in HostStrips; empty for slices
  int entries = 0;                    ///< of A on this rank
  Array<int, Device> diagonalColumn;  ///< of each row, in A's column map; empty if it is the row's own number

  Exchange vectorExchange;  ///< brings the ghosts of a vector
  Array<int, Device> sentRows;
  Exchange mirrorExchange;  ///< takes each entry of A to the rank that owns its column
  Array<int, Device> sentEntries;
};

/// Collective.
PairedGraph<DefaultDevice> pairGraph(const LocalGraph& localGraph, const StripRequest& request);

}  // namespace Schisma

#endif
