#ifndef SCHISMA_MATRIXFILES_HPP
#define SCHISMA_MATRIXFILES_HPP

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <ostream>

#include "Schisma_InputFile.hpp"
#include "Schisma_Types.hpp"

namespace Schisma::Gallery {

// Files as Tpetra objects, with the rows shared evenly among the ranks. Every function is collective.

using Map = Tpetra::Map<DefaultLocal, DefaultGlobal, DefaultNode>;
template <class Scalar>
using Matrix = Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(Scalar)>;
template <class Scalar>
using Vectors = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>;

/// Repeated entries are summed.
template <class Scalar>
Teuchos::RCP<Matrix<Scalar>> readMatrix(InputFile& file);

/// The right-hand sides that a file holds beside its matrix, or else its columns. They must be as long as `map`.
template <class Scalar>
Teuchos::RCP<Vectors<Scalar>> readVectors(InputFile& file, const Teuchos::RCP<const Map>& map);

/// Writes an array with 17 digits to rank 0's stream. The map must be contiguous.
template <class Scalar>
void writeVectors(std::ostream& out, const Vectors<Scalar>& vectors);

}  // namespace Schisma::Gallery

#endif
