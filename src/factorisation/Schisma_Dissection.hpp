#ifndef SCHISMA_DISSECTION_HPP
#define SCHISMA_DISSECTION_HPP

#include <optional>

#include "Schisma_Factorisation.hpp"

namespace Schisma {

/// METIS's nested dissection of the pattern and its transpose: on the first rank, the turn of each row, from 0. Nothing
/// in a build without METIS. Collective.
///
/// Debian's MUMPS, which its Trilinos links, has no METIS of its own.
std::optional<HostVector<int>> dissect(const Triplets& pattern, const Ranks& ranks);

}  // namespace Schisma

#endif
