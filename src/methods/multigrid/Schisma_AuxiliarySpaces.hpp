#ifndef SCHISMA_AUXILIARYSPACES_HPP
#define SCHISMA_AUXILIARYSPACES_HPP

#include "Schisma_MeshHints.hpp"
#include "Schisma_PairwiseAggregation.hpp"
#include "Schisma_SparseAlgebra.hpp"

namespace Schisma {

/// Coarsens edge elements to scalar fields on the vertices (Hiptmair and Xu, SIAM J. Numer. Anal. 45(6), 2007): one for
/// the gradients, and with coordinates one for each component of a vector field. They are solved apart, by aggregation.
template <class Real>
class AuxiliarySpaces : public Coarsening<SCHISMA_TPETRA_TYPES(Real)> {
 public:
  using Base = Coarsening<SCHISMA_TPETRA_TYPES(Real)>;

  /// They must have a gradient.
  explicit AuxiliarySpaces(MeshHints hints)
      : hints_(std::move(hints)),
        spaces_(1 + (hints_.coordinates.is_null() ? 0 : static_cast<int>(hints_.coordinates->getNumVectors()))) {}

  typename Base::Traits traits() const override {
    return {"on auxiliary spaces", SmootherKind::HSS, visitsToPair, 3, true};
  }
  bool isSmall(double rows) const override { return below_.isSmall(rows); }
  std::optional<typename Base::Coarse> coarsen(const typename Base::Fine& fine) override;

 private:
  void makeProlongators(const typename Base::Rows& rows);
  /// On the coarse level.
  DefaultGlobal unknown(DefaultGlobal vertex, int space) const { return spaces_ * (vertex - firstVertex_) + space; }

  MeshHints hints_;
  int spaces_;
  DefaultGlobal firstVertex_ = 0;
  Teuchos::RCP<const Sparse<Real>> prolongator_;
  std::vector<Teuchos::RCP<const Sparse<Real>>> bySpace_;  ///< its columns of each space
  PairwiseAggregation<SCHISMA_TPETRA_TYPES(Real)> below_;
};

}  // namespace Schisma

#endif
