#ifndef SCHISMA_MESHHINTS_HPP
#define SCHISMA_MESHHINTS_HPP

#include <Teuchos_RCP.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <Tpetra_MultiVector_fwd.hpp>
#include <Tpetra_Vector.hpp>

#include "Schisma_Types.hpp"

namespace Schisma {

/// What the user may tell multigrid about the mesh. Each may be null.
struct MeshHints {
  using Matrix = Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(double)>;
  using Vectors = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(double)>;

  Teuchos::RCP<const Matrix> gradient;      ///< from the vertices to the edges
  Teuchos::RCP<const Vectors> coordinates;  ///< of the vertices
  Teuchos::RCP<const Vectors> nullspace;    ///< null or nearly null vectors
  Teuchos::RCP<const Vectors> labels;       ///< the field of each unknown

  bool operator==(const MeshHints& other) const {
    return gradient == other.gradient && coordinates == other.coordinates && labels == other.labels &&
           nullspace == other.nullspace;
  }
};

/// Real vectors in another scalar.
template <class Scalar>
auto copyAs(const MeshHints::Vectors& given) {
  const auto copy =
      Teuchos::rcp(new Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>(given.getMap(), given.getNumVectors()));
  const auto to = copy->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (std::size_t j = 0; j < given.getNumVectors(); ++j) {
    const auto from = given.getVector(j)->getLocalViewHost(Tpetra::Access::ReadOnly);
    for (std::size_t i = 0; i < given.getLocalLength(); ++i) to(i, j) = static_cast<RealOf<Scalar>>(from(i, 0));
  }
  return copy;
}

}  // namespace Schisma

#endif
