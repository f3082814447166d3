#ifndef SCHISMA_ELIMINATION_HPP
#define SCHISMA_ELIMINATION_HPP

#include "Schisma_Subdomain.hpp"

namespace Schisma {

/// What an incomplete factorisation keeps.
struct DropRule {
  double tolerance;        ///< an entry below this share of the largest in its row of A is dropped
  double updatesPerEntry;  ///< of A; the tolerance rises for as long as the elimination makes more
  double leastPivot = 0;   ///< as a share of that largest entry; with more than 0, the elimination never gives up
  /// Whether a real entry that is cut off joins the diagonal if it has that sign. In a flow it points downstream, and a
  /// zero there would send wiggles far upstream: this is an outflow condition, u_j = u_i.
  bool opensOutflow = false;
};

/// Incomplete factors L D U with unit triangles, on the host. The columns rise in each row.
template <class Value, int Planes>
struct HostFactors {
  /// Its arrays stay for the next values, and have room to spare.
  struct Triangle {
    Array<int, HostDevice> start, columns;
    Array<Number<Value, Planes>, HostDevice> values;
    int entries = 0;
  };

  Triangle lower, upper;
  Array<Number<Value, Planes>, HostDevice> inversePivots;
  double updates = 0;

  std::size_t entries() const { return lower.entries + (upper.entries + inversePivots.size()); }
};

/// Gaussian elimination that drops by size, as Saad's ILUT (1994) does, on the rows and columns of some turns. It
/// throws std::runtime_error as soon as the entries grow without bound or the fill passes its limit.
template <class Value, int Planes>
void eliminate(const SubdomainRows<Value, Planes>& matrix, RowRange turns, const DropRule& rule,
               HostFactors<Value, Planes>& factors);

}  // namespace Schisma

#endif
