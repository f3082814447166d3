#ifndef SCHISMA_FINGERPRINT_HPP
#define SCHISMA_FINGERPRINT_HPP

#include <Tpetra_Operator.hpp>
#include <cstdint>

namespace Schisma {

/// Gives a single column pseudo-random numbers that are the same on any number of ranks.
template <class Scalar, class LO, class GO, class Node>
void fillWithHashes(Tpetra::MultiVector<Scalar, LO, GO, Node>& x);

/// A number that changes with this rank's values of an operator. It takes one pass over those of a CrsMatrix, and one
/// product with any other operator. Collective.
template <class Scalar, class LO, class GO, class Node>
std::uint64_t fingerprintOf(const Tpetra::Operator<Scalar, LO, GO, Node>& op);

}  // namespace Schisma

#endif
