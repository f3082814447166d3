#ifndef SCHISMA_MEMORYLIMIT_HPP
#define SCHISMA_MEMORYLIMIT_HPP

#include <string>

#include "Schisma_Ranks.hpp"

namespace Schisma {

/// What each rank may still take, if all take as much. Collective.
double megabytesLeft(const Ranks& ranks);

/// What a factorisation may take on each rank unless the list says otherwise: half of that, and at most 4 GB.
/// Collective.
double defaultMegabytes(const Ranks& ranks);

/// Throws MethodFailure on all ranks unless each can allocate so much. It goes before code in which a failed allocation
/// would leave the other ranks waiting. Collective.
void requireRoomFor(double bytes, const Ranks& ranks);

/// OpenBLAS allocates a large buffer in its first call, and tries for ever if that fails. This makes the call while
/// there is room, or else throws MethodFailure. Collective.
void prepareBlas(const Ranks& ranks);

/// Why a factorisation of this size is passed over.
std::string pastMemoryLimit(double megabytes, double limit);

}  // namespace Schisma

#endif
