#ifndef SCHISMA_EXTERNALSOLVERS_HPP
#define SCHISMA_EXTERNALSOLVERS_HPP

#include "Schisma_ScaledHalves.hpp"
#include "Schisma_Sweep.hpp"

namespace Schisma {

/// Sets up the solvers from other packages, or the user's, that `plan` names. Collective.
template <class Scalar, class LO, class GO, class Node>
ExternalSolvers<RealOf<Scalar>> makeExternalSolvers(const ScaledHalves<Scalar, LO, GO, Node>& system, const Plan& plan,
                                                    double skewSign);

}  // namespace Schisma

#endif
