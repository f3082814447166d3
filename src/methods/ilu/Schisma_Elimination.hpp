#ifndef SCHISMA_ELIMINATION_HPP
#define SCHISMA_ELIMINATION_HPP

#include "Schisma_HostFactors.hpp"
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
  double mostUpdates = HUGE_VAL;  ///< in all, at which it gives up
};

/// Gaussian elimination that drops by size, as Saad's ILUT (1994) does, on the rows and columns of some positions. It
/// throws std::runtime_error as soon as the entries grow without bound or the fill passes its limit.
template <class Value, int Planes>
void eliminate(const SubdomainRows<Value, Planes>& matrix, RowRange positions, const DropRule& rule,
               HostFactors<Value, Planes>& factors);

/// The same for new values, on the pattern that the factors have. It searches for nothing.
template <class Value, int Planes>
void eliminateOnPattern(const SubdomainRows<Value, Planes>& matrix, RowRange positions, const DropRule& rule,
                        HostFactors<Value, Planes>& factors);

}  // namespace Schisma

#endif
