#ifndef SCHISMA_FLOWAGGREGATION_HPP
#define SCHISMA_FLOWAGGREGATION_HPP

#include "Schisma_Coarsening.hpp"
#include "Schisma_Fields.hpp"
#include "Schisma_SparseAlgebra.hpp"

namespace Schisma {

/// Coarsens a flow, A = [F G; D C], field by field. Each component of the velocity gets plain aggregates. The pressure
/// gets smoothed ones, on C if that is not zero, and otherwise on D Q^-1 G, where Q holds F's absolute row sums.
template <class Real>
class FlowAggregation : public Coarsening<SCHISMA_TPETRA_TYPES(Real)> {
 public:
  using Base = Coarsening<SCHISMA_TPETRA_TYPES(Real)>;

  explicit FlowAggregation(FlowFields fields) : last_(std::move(fields)) {}

  typename Base::Traits traits() const override {
    return {"field by field", SmootherKind::IncompleteLU, visitsToPair, 1.4, true};
  }
  bool isSmall(double /*rows*/) const override { return false; }
  std::optional<typename Base::Coarse> coarsen(const typename Base::Fine& fine) override;
  void follow(int /*depth*/, const Agglomeration& move) override { last_.ofRow = move.gathered(last_.ofRow); }

 private:
  /// Moves last_ on to the coarse level.
  Teuchos::RCP<const Sparse<Real>> makeProlongator(const typename Base::Fine& fine);

  FlowFields last_;  ///< of the coarsest level so far
  std::vector<Teuchos::RCP<const Sparse<Real>>> prolongators_;
};

}  // namespace Schisma

#endif
