#ifndef SCHISMA_LINEARELEMENTS_HPP
#define SCHISMA_LINEARELEMENTS_HPP

#include "Schisma_MeasuredSystem.hpp"
#include "Schisma_PairwiseAggregation.hpp"
#include "Schisma_SparseAlgebra.hpp"

namespace Schisma {

/// Finds, once for a system, the linear elements within quadratic ones. The graph shows them: all neighbours of a node
/// on an edge are neighbours of both of its ends.
template <class Real>
class LinearElements {
 public:
  /// Collective.
  explicit LinearElements(MeasuredSystem<SCHISMA_TPETRA_TYPES(Real)>& system);

  /// From the vertices to all nodes; null if the elements are not quadratic.
  const Teuchos::RCP<const Sparse<Real>>& interpolation() const { return interpolation_; }
  int nodeSize() const { return nodeSize_; }

 private:
  Teuchos::RCP<const Sparse<Real>> interpolation_;
  int nodeSize_ = 1;
};

/// Coarsens from quadratic to linear elements. Below those it aggregates a scalar field. A vector field is solved
/// directly there, since aggregates would lose its rotations.
template <class Real>
class QuadraticToLinear : public Coarsening<SCHISMA_TPETRA_TYPES(Real)> {
 public:
  using Base = Coarsening<SCHISMA_TPETRA_TYPES(Real)>;

  explicit QuadraticToLinear(const LinearElements<Real>& elements) : elements_(elements) {}

  typename Base::Traits traits() const override {
    return {"from quadratic to linear elements", SmootherKind::HSS, visitsToPair, 3, true};
  }
  bool isSmall(double rows) const override { return below_.isSmall(rows); }
  std::optional<typename Base::Coarse> coarsen(const typename Base::Fine& fine) override {
    if (fine.depth > 0) return below_.coarsen(fine);
    const auto matrix = galerkinProductOf(fine.rows.crs(), *elements_.interpolation());
    return typename Base::Coarse{elements_.interpolation(), matrix,
                                 elements_.nodeSize() > 1 || isSmall(static_cast<double>(matrix->getGlobalNumRows()))};
  }

 private:
  const LinearElements<Real>& elements_;
  PairwiseAggregation<SCHISMA_TPETRA_TYPES(Real)> below_;
};

}  // namespace Schisma

#endif
