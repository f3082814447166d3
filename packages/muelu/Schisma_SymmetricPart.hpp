#ifndef SCHISMA_SYMMETRICPART_HPP
#define SCHISMA_SYMMETRICPART_HPP

#include <TpetraExt_MatrixMatrix.hpp>

#include "Schisma_Compat.hpp"
#include "Schisma_MatrixRows.hpp"
#include "Schisma_Ranks.hpp"
#include "Schisma_ScalingKernels.hpp"

namespace Schisma {

/// (A + A^T) / 2, for MueLu to coarsen. The three maps of A are the same. Null if that is diagonal. Collective.
///
/// Applications often leave the column of a Dirichlet point in A, which would couple its row here and hide it from
/// MueLu. So such a row keeps only its diagonal. The prolongators are then zero in it, and the column does no harm.
/// A row without a diagonal, which MueLu would divide by zero, is left out in the same way.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>> symmetricPartToCoarsen(
    const MatrixRows<Scalar, LO, GO, Node>& matrix) {
  using Device = typename Node::device_type;
  const auto& A = matrix.crs();
  auto H = Tpetra::MatrixMatrix::add(Scalar(0.5), false, A, Scalar(0.5), true, A, A.getDomainMap(), A.getRangeMap());
  const int rows = Compat::localRows(*A.getRowMap());
  const auto scratch = allocate<Scalar, Device>("survey", 2 * static_cast<std::size_t>(rows));
  const RowSurvey<Scalar> survey{rows, scratch.data(), scratch.data() + rows};
  surveyRows<Device>(matrix.values(), diagonalColumns<Device>(*A.getRowMap(), *A.getColMap()).data(), survey);
  const auto isFixed = allocate<bool, Device>("fixed rows", rows);
  markFixedRows<Device>(survey, isFixed.data());

  const auto isWeak = allocate<bool, Device>("weak rows", rows);
  markWeakRows<Device>(survey, isWeak.data());
  if (Ranks(A.getComm()).any(largestIn<Device>(isWeak.data(), rows) > 0)) {
    Tpetra::CrsMatrix<Scalar, LO, GO, Node> identity(A.getRowMap(), A.getRowMap(), 1);
    const Scalar one = 1;
    for (LO i = 0; i < rows; ++i) identity.insertLocalValues(i, 1, &one, &i);
    identity.fillComplete(A.getDomainMap(), A.getRangeMap());
    H = Tpetra::MatrixMatrix::add(Scalar(1), false, *H, Scalar(0), false, identity, A.getDomainMap(), A.getRangeMap());
  }

  const auto h = H->getLocalMatrixDevice();
  const auto diagonal = diagonalColumns<Device>(*H->getRowMap(), *H->getColMap());
  const double coupling = largestOf<Device>(
      rows, 0, KOKKOS_LAMBDA(int i) {
        Scalar largest = 0;
        for (auto at = h.graph.row_map(i); at < h.graph.row_map(i + 1); ++at) {
          if (h.graph.entries(at) == diagonal(i)) {
            if (isWeak(i)) h.values(at) = 1;
            continue;
          }
          if (isFixed(i) || isWeak(i)) h.values(at) = 0;
          largest = larger(largest, absolute(h.values(at)));
        }
        return largest;
      });
  if (!Ranks(A.getComm()).any(coupling > 0)) return Teuchos::null;
  return H;
}

}  // namespace Schisma

#endif
