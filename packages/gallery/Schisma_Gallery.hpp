#ifndef SCHISMA_GALLERY_HPP
#define SCHISMA_GALLERY_HPP

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <ostream>

#include "Schisma_MatrixMarketFile.hpp"
#include "Schisma_ModelProblem.hpp"
#include "Schisma_Types.hpp"

/// Model problems and Matrix Market files as Tpetra objects, with the rows shared evenly among the ranks.
/// Every function is collective.
namespace Schisma::Gallery {

using Map = Tpetra::Map<DefaultLocal, DefaultGlobal, DefaultNode>;
template <class Scalar>
using Matrix = Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(Scalar)>;
template <class Scalar>
using Vectors = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>;

/// Each rank generates its own rows.
template <class Scalar>
Teuchos::RCP<Matrix<Scalar>> buildMatrix(const ModelProblem& problem,
                                         const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

/// Entries in [-1, 1), for a complex scalar in both parts, that are the same on any number of ranks.
template <class Scalar>
Teuchos::RCP<Vectors<Scalar>> randomVectors(const Teuchos::RCP<const Map>& map, int columns = 1, int seed = 0);

/// The problem's own right-hand side, or a random one if it has none.
template <class Scalar>
Teuchos::RCP<Vectors<Scalar>> buildRightHandSide(const ModelProblem& problem, const Teuchos::RCP<const Map>& map);

/// Repeated entries are summed.
template <class Scalar>
Teuchos::RCP<Matrix<Scalar>> readMatrix(MatrixMarketFile& file);

/// The columns of a file in array or coordinate form, which must have as many rows as `map`.
template <class Scalar>
Teuchos::RCP<Vectors<Scalar>> readVectors(MatrixMarketFile& file, const Teuchos::RCP<const Map>& map);

/// Writes an array with 17 digits to rank 0's stream. The map must be contiguous.
template <class Scalar>
void writeVectors(std::ostream& out, const Vectors<Scalar>& vectors);

}  // namespace Schisma::Gallery

#endif
