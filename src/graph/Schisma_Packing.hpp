#ifndef SCHISMA_PACKING_HPP
#define SCHISMA_PACKING_HPP

#include "Schisma_Pages.hpp"

namespace Schisma {

/// Rows that a kernel works on side by side. More would need more padding, and gather no faster.
constexpr int packLanes = 8;

/// Which rows share a pack, as in the sliced ELLPACK format with sorted rows (Kreutzer et al., SIAM J. Sci. Comput.
/// 36(5), 2014). A slot holds one entry for each lane of a pack. A row that is much longer than those beside it takes
/// several neighbouring lanes, and fills one after the other. Lanes that are left over go to the last row.
struct Packing {
  /// Only rows of one group share a pack, and the groups keep their order. Empty rows are left out.
  Packing(const int* lengths, const HostVector<int>& groupOfRow, bool splitsRows);

  HostVector<int> firstSlot{0};  ///< of each pack
  HostVector<int> rows;          ///< of each lane
  HostVector<int> firstPack{0};  ///< of each group
};

/// Groups the rows of a strict triangle into levels, such that a row needs only those of earlier levels. With room for
/// any number of rows the levels are fewest; with little room, each keeps to a small part of the vector.
HostVector<int> levelsOfTriangle(int rows, const int* start, const int* columns, bool isUpper, int room);

}  // namespace Schisma

#endif
