#ifndef SCHISMA_FINGERPRINT_HPP
#define SCHISMA_FINGERPRINT_HPP

#include <Tpetra_Operator.hpp>
#include <cstdint>

namespace Schisma {

/// A number that changes with this rank's values of an operator. It takes one pass over those of a CrsMatrix, and one
/// product with any other operator. Collective.
template <class Scalar, class LO, class GO, class Node>
std::uint64_t fingerprintOf(const Tpetra::Operator<Scalar, LO, GO, Node>& op);

}  // namespace Schisma

#endif
