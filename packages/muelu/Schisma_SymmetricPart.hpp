#ifndef SCHISMA_SYMMETRICPART_HPP
#define SCHISMA_SYMMETRICPART_HPP

#include <TpetraExt_MatrixMatrix.hpp>

#include "Schisma_Ranks.hpp"
#include "Schisma_ScalingKernels.hpp"

namespace Schisma {

/// (A + A^T) / 2, for MueLu to coarsen. The three maps of A are the same. Null if that is diagonal. Collective.
///
/// Applications often leave the column of a Dirichlet point in A, which would couple its row here and hide it from
/// MueLu. So such a row keeps only its diagonal. The prolongators are then zero in it, and the column does no harm.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>> symmetricPartToCoarsen(
    const Tpetra::CrsMatrix<Scalar, LO, GO, Node>& A) {
  const auto H =
      Tpetra::MatrixMatrix::add(Scalar(0.5), false, A, Scalar(0.5), true, A, A.getDomainMap(), A.getRangeMap());
  const auto a = A.getLocalMatrixDevice();
  const auto h = H->getLocalMatrixDevice();
  const auto rows = A.getRowMap()->getLocalMap();
  const auto columnsOfA = A.getColMap()->getLocalMap();
  const auto columnsOfH = H->getColMap()->getLocalMap();
  const double coupling = largestOf<typename Node::device_type>(
      a.numRows(), 0, KOKKOS_LAMBDA(int i) {
        const GO own = rows.getGlobalElement(i);
        Scalar diagonal = 0;
        Scalar largest = 0;
        for (auto at = a.graph.row_map(i); at < a.graph.row_map(i + 1); ++at) {
          if (columnsOfA.getGlobalElement(a.graph.entries(at)) == own) {
            diagonal += a.values(at);
          } else {
            largest = larger(largest, absolute(a.values(at)));
          }
        }
        const bool isFixed = fixesOneUnknown(diagonal, largest);
        largest = 0;
        for (auto at = h.graph.row_map(i); at < h.graph.row_map(i + 1); ++at) {
          if (columnsOfH.getGlobalElement(h.graph.entries(at)) == own) continue;
          if (isFixed) h.values(at) = 0;
          largest = larger(largest, absolute(h.values(at)));
        }
        return largest;
      });
  if (!Ranks(A.getComm()).any(coupling > 0)) return Teuchos::null;
  return H;
}

}  // namespace Schisma

#endif
