#ifndef SCHISMA_RACE_HPP
#define SCHISMA_RACE_HPP

#include "Schisma_Comparison.hpp"
#include "Schisma_Solve.hpp"

namespace Schisma::Driver {

/// Runs every entrant from the start `x`, and leaves in `x` the winner's solution, or else Schisma's. Collective.
template <class Scalar>
Comparison race(const Deck& users, const Supervision& supervision, const Teuchos::RCP<const Gallery::Matrix<Scalar>>& A,
                const Teuchos::RCP<const Gallery::Vectors<Scalar>>& b, Gallery::Vectors<Scalar>& x);

}  // namespace Schisma::Driver

#endif
