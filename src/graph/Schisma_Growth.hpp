#ifndef SCHISMA_GROWTH_HPP
#define SCHISMA_GROWTH_HPP

#include <cmath>
#include "Schisma_Cells.hpp"

namespace Schisma {

/// How the rows within r steps of a row grow in number: as r^dimension. That decides what elimination and coarsening
/// will fill in.
struct Growth {
  double dimension = 1;  ///< of a mesh, from 1 to 3; far higher for a random graph
  double separator = 0;  ///< about how many rows cut the graph in two
  double inHubs = 0;     ///< the share of the entries that lies in hubs

  /// That of a compact part with this share of the rows.
  Growth ofPart(double share) const { return {dimension, separator * std::pow(share, 1 - 1 / dimension), inHubs}; }

  // Of complete factors in a good order. The largest separator makes a dense block, and the small ones a multiple of A.
  double flopsOfFactors() const { return 12 * std::pow(separator, 3); }
  double entriesOfFactors(double entriesOfA) const { return 12 * separator * separator + 5 * entriesOfA; }

  /// If not, elimination and coarsening soon make the matrix dense.
  bool isLikeAMesh() const {
    constexpr double highestDimension = 4.5;
    return dimension <= highestDimension;
  }
};

/// From a few thousand rows of a rank's `graph`, which is a part of one with `globalRows`.
Growth measureGrowth(const HostGraph& graph, double globalRows);

}  // namespace Schisma

#endif
