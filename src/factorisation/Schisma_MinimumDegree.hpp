#ifndef SCHISMA_MINIMUMDEGREE_HPP
#define SCHISMA_MINIMUMDEGREE_HPP

#include "Schisma_Cells.hpp"

namespace Schisma {

/// Whether this build has minimumDegreeOrder(), which comes with Amesos2.
bool hasMinimumDegree();

/// The approximate minimum degree order of a rank's own block (Amestoy, Davis and Duff, 1996). On a plane mesh it fills
/// in about as little as nested dissection, and is found many times sooner.
HostVector<int> minimumDegreeOrder(const HostGraph& graph);

}  // namespace Schisma

#endif
