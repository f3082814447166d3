#ifndef SCHISMA_SIGNEDCOMPONENTS_HPP
#define SCHISMA_SIGNEDCOMPONENTS_HPP

#include <map>
#include <optional>
#include <vector>

#include "Schisma_Ranks.hpp"

namespace Schisma {

/// Says that two things, each named by a number that is its own over all ranks, have the same sign or opposite ones.
struct SignedLink {
  long long from, to;
  int toRank;  ///< the owner of `to`
  int sign;
};

/// Gives a sign to each name in this rank's links, so that all links hold and the lowest name of each connected group
/// is positive; or nothing, on all ranks, if they contradict each other. The owners of both ends must have a link, each
/// with its own end first. Collective.
///
/// Runs of 2, 4, 8, ... ranks join their groups in turn, and pass on only the links that leave the run. So it takes
/// 2 log2(ranks) rounds, however long a chain of links is.
std::optional<std::map<long long, int>> findSigns(const std::vector<SignedLink>& links, const Ranks& ranks);

}  // namespace Schisma

#endif
