#ifndef SCHISMA_PARTITION_HPP
#define SCHISMA_PARTITION_HPP

#include "Schisma_MatrixFiles.hpp"

namespace Schisma::Driver {

/// A map of the same rows, which start as runs from 0, that cuts few edges of the graph, with as many entries on each
/// rank. Rows with the same columns stay together. It is the row map itself on one rank, without Scotch, and for a
/// graph that is too large for the first rank to hold. Collective.
Teuchos::RCP<const Gallery::Map> partition(const Tpetra::CrsGraph<DefaultLocal, DefaultGlobal, DefaultNode>& graph);

/// Collective.
template <class Scalar>
Teuchos::RCP<Gallery::Vectors<Scalar>> movedTo(const Teuchos::RCP<const Gallery::Map>& map,
                                               const Teuchos::RCP<Gallery::Vectors<Scalar>>& vectors) {
  if (map == vectors->getMap()) return vectors;
  const auto moved = Teuchos::rcp(new Gallery::Vectors<Scalar>(map, vectors->getNumVectors()));
  moved->doImport(*vectors, Tpetra::Import<DefaultLocal, DefaultGlobal, DefaultNode>(vectors->getMap(), map),
                  Tpetra::INSERT);
  return moved;
}

/// Collective.
template <class Scalar>
Teuchos::RCP<Gallery::Matrix<Scalar>> movedTo(const Teuchos::RCP<const Gallery::Map>& map,
                                              const Teuchos::RCP<Gallery::Matrix<Scalar>>& matrix) {
  if (map == matrix->getRowMap()) return matrix;
  const auto moved = Teuchos::rcp(new Gallery::Matrix<Scalar>(map, 0));
  moved->doImport(*matrix, Tpetra::Import<DefaultLocal, DefaultGlobal, DefaultNode>(matrix->getRowMap(), map),
                  Tpetra::INSERT);
  moved->fillComplete(map, map);
  return moved;
}

}  // namespace Schisma::Driver

#endif
