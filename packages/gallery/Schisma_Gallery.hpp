#ifndef SCHISMA_GALLERY_HPP
#define SCHISMA_GALLERY_HPP

#include "Schisma_MatrixFiles.hpp"
#include "Schisma_ModelProblem.hpp"

/// Model problems as Tpetra objects, with the rows shared evenly among the ranks. Every function is collective.
namespace Schisma::Gallery {

/// The problem's matrix, as a Tpetra::CrsMatrix. Each rank generates its own rows.
template <class Scalar>
Teuchos::RCP<Matrix<Scalar>> buildMatrix(const ModelProblem& problem,
                                         const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

/// Entries in [-1, 1), for a complex scalar in both parts, that are the same on any number of ranks.
template <class Scalar>
Teuchos::RCP<Vectors<Scalar>> randomVectors(const Teuchos::RCP<const Map>& map, int columns = 1, int seed = 0);

/// The problem's own right-hand side, or a random one if it has none.
template <class Scalar>
Teuchos::RCP<Vectors<Scalar>> buildRightHandSide(const ModelProblem& problem, const Teuchos::RCP<const Map>& map);

}  // namespace Schisma::Gallery

#endif
