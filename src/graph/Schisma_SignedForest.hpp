#ifndef SCHISMA_SIGNEDFOREST_HPP
#define SCHISMA_SIGNEDFOREST_HPP

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

#include "Schisma_HostTasks.hpp"

namespace Schisma {

/// Union-find with signs on a rank's rows, which threads share without locks. The root of a group is its lowest row, so
/// the result does not depend on the order of the joins.
class SignedForest {
 public:
  struct Root {
    int row;
    int sign;  ///< -1 if the row that was asked for is opposite to it
  };

  explicit SignedForest(int rows) : links_(rows) {
    forRows(rows, [&](int row) { links_[row].store(2 * static_cast<Link>(row), order); });
  }

  /// Returns false if earlier joins contradict this one.
  bool join(int a, int b, bool areOpposite) {
    const auto flip = static_cast<Link>(areOpposite);
    if ((links_[a].load(order) ^ links_[b].load(order)) == flip) return true;
    while (true) {
      const Link x = linkToRoot(a);
      const Link y = linkToRoot(b) ^ flip;
      if (x / 2 == y / 2) return x == y;
      const Link higher = std::max(x, y);
      Link toItself = higher - higher % 2;
      // This fails if another thread has just given that root a parent.
      if (links_[higher / 2].compare_exchange_strong(toItself, std::min(x, y) ^ (higher % 2), order)) return true;
    }
  }

  Root rootOf(int row) {
    const Link link = linkToRoot(row);
    return {static_cast<int>(link / 2), link % 2 == 0 ? 1 : -1};
  }

 private:
  /// Twice a row, plus one if the sign is opposite to that row's.
  using Link = std::uint32_t;
  /// A link stays true for good, so an old one does no harm.
  static constexpr std::memory_order order = std::memory_order_relaxed;

  /// Halves the path on its way.
  Link linkToRoot(Link row) {
    for (Link flip = 0;;) {
      const Link toParent = links_[row].load(order);
      const Link toGrandparent = links_[toParent / 2].load(order) ^ (toParent % 2);
      if (toGrandparent == toParent) return toParent ^ flip;
      links_[row].store(toGrandparent, order);
      flip ^= toGrandparent % 2;
      row = toGrandparent / 2;
    }
  }

  std::vector<std::atomic<Link>> links_;
};

}  // namespace Schisma

#endif
