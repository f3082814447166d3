#ifndef SCHISMA_PAIRING_HPP
#define SCHISMA_PAIRING_HPP

#include "Schisma_Cells.hpp"

namespace Schisma {

/// Rows in groups.
struct Aggregates {
  static constexpr int none = -1;

  HostVector<int> ofRow;           ///< or none
  HostVector<int> start{0}, rows;  ///< the members of each

  int count() const { return static_cast<int>(start.size()) - 1; }
};

/// Groups of up to four rows, by pairing twice (Notay, SIAM J. Sci. Comput. 34(4), 2012): each free row takes the free
/// neighbour to which it is most strongly coupled, and then each pair does.
///
/// `strengths` has a number for each entry, which is positive where the two unknowns move together. Rows take their
/// turns in `order`, and those that it lacks join no group. Each thread takes a run of turns, which no group leaves.
Aggregates pairTwice(const HostGraph& graph, const float* strengths, const HostVector<int>& order);

}  // namespace Schisma

#endif
