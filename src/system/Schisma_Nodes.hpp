#ifndef SCHISMA_NODES_HPP
#define SCHISMA_NODES_HPP

#include "Schisma_HostRows.hpp"

namespace Schisma {

/// The rows that belong to one node of a mesh, which are those with the same columns. The arrays go by place.
struct Nodes {
  int size = 1;                     ///< of most nodes
  HostVector<std::uint64_t> names;  ///< the same for the rows of a node, and like random bits
  /// From 0 to size - 1, by the order of the rows. All are 0 if the components do not couple, since the values then
  /// keep them apart.
  HostVector<int> components;
};

/// Only rows of the same kind make a node. `kinds` goes by place, and may be empty. Collective.
template <class Real>
Nodes findNodes(const HostRows<Real>& matrix, const HostVector<int>& kinds);

}  // namespace Schisma

#endif
