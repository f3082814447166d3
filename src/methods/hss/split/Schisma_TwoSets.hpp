#ifndef SCHISMA_TWOSETS_HPP
#define SCHISMA_TWOSETS_HPP

#include <optional>

#include "Schisma_CouplingKernels.hpp"
#include "Schisma_LocalGraph.hpp"

namespace Schisma {

/// Looks for two sets of rows such that H couples rows within a set, and S rows of different sets: the fields of a
/// wave equation, in any numbering. Returns 0 or 1 for each local row, with 0 for the smaller set. Collective.
///
/// `couplings` are on the host, one for each entry of the graph.
std::optional<HostVector<std::uint8_t>> findTwoSets(const LocalGraph& local, const Coupling* couplings);

}  // namespace Schisma

#endif
