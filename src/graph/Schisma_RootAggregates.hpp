#ifndef SCHISMA_ROOTAGGREGATES_HPP
#define SCHISMA_ROOTAGGREGATES_HPP

#include "Schisma_HostTasks.hpp"
#include "Schisma_Pages.hpp"

namespace Schisma {

/// Groups each of some rows with all of its neighbours, and lets the rest join the group to which they are most
/// strongly linked (Vanek, Mandel and Brezina, Computing 56, 1996).
///
/// It takes the `members` in turn, and numbers their groups in `groupOf` from `count` on, which it raises. Their
/// entries there must be negative. forLinks(row, visit) calls visit(other, strength) for other members, and
/// several threads may call it at once.
template <class ForLinks>
void groupAroundRoots(const HostVector<int>& members, const ForLinks& forLinks, HostVector<int>& groupOf, int& count) {
  for (const int row : members) {
    if (groupOf[row] >= 0) continue;
    bool isRoot = true;
    forLinks(row, [&](int other, double /*strength*/) { isRoot = isRoot && groupOf[other] < 0; });
    if (!isRoot) continue;
    forLinks(row, [&](int other, double /*strength*/) { groupOf[other] = count; });
    groupOf[row] = count++;
  }
  const HostVector<int> aroundRoots = groupOf;
  // These may go in the order in which they are stored.
  std::vector<bool> isLeft(groupOf.size());
  for (const int row : members) isLeft[row] = groupOf[row] < 0;
  forRows(static_cast<int>(groupOf.size()), [&](int row) {
    if (!isLeft[row]) return;
    double strongest = -1;
    forLinks(row, [&](int other, double strength) {
      if (aroundRoots[other] < 0 || strength <= strongest) return;
      strongest = strength;
      groupOf[row] = aroundRoots[other];
    });
  });
}

}  // namespace Schisma

#endif
