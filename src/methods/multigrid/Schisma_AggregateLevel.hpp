#ifndef SCHISMA_AGGREGATELEVEL_HPP
#define SCHISMA_AGGREGATELEVEL_HPP

#include "Schisma_MatrixRows.hpp"
#include "Schisma_Pairing.hpp"

namespace Schisma {

/// The prolongator P that is 1 on each aggregate, and the coarse matrix P^T A P, whose entries are sums of A's. No
/// aggregate crosses ranks, so P needs no messages.
template <class Scalar, class LO, class GO, class Node>
class AggregateLevel : public Tpetra::Operator<Scalar, LO, GO, Node> {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using Map = Tpetra::Map<LO, GO, Node>;
  using CrsMatrix = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  /// Finds the coarse graph. Collective.
  AggregateLevel(const LocalGraph& fine, const Aggregates& aggregates);

  /// Refills the one coarse matrix from values on the fine graph.
  Teuchos::RCP<const CrsMatrix> galerkinProduct(const RowValues<Real>& fine);

  Teuchos::RCP<const Map> getDomainMap() const override { return matrix_->getRowMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return fineMap_; }
  bool hasTransposeApply() const override { return true; }
  /// For vectors with a constant stride.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) const override;

 private:
  Teuchos::RCP<const Map> fineMap_;
  Teuchos::RCP<CrsMatrix> matrix_;
  Array<int, Device> ofRow_, start_, rows_;  ///< as in Aggregates
  Array<int, Device> targets_;  ///< of each entry of an aggregate, within its coarse row; negative for none
};

}  // namespace Schisma

#endif
