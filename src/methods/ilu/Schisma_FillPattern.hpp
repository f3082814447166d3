#ifndef SCHISMA_FILLPATTERN_HPP
#define SCHISMA_FILLPATTERN_HPP

#include <optional>

#include "Schisma_Cells.hpp"

namespace Schisma {

/// The places of an incomplete LU factorisation of a rank's own block, in the order of elimination. The diagonal is not
/// among them.
struct FillPattern {
  HostVector<int> order;                        ///< the row of A for each row here
  HostVector<int> lowerStart{0}, lowerColumns;  ///< rising in each row
  HostVector<int> upperStart{0}, upperColumns;  ///< falling, so that a solve needs its newest result last
};

/// The pattern of ILU(level) (Saad, Iterative Methods for Sparse Linear Systems, section 10.3.3). Nothing if it has
/// more than `mostEntries`.
std::optional<FillPattern> findFill(const HostGraph& graph, HostVector<int> order, int level, std::size_t mostEntries);

/// Reverse Cuthill-McKee, in which a row that `isLate` waits for all of its other neighbours: a row without a diagonal
/// gets its pivot from them. `isLate` may be empty.
HostVector<int> eliminationOrder(const HostGraph& graph, const std::vector<bool>& isLate);

}  // namespace Schisma

#endif
