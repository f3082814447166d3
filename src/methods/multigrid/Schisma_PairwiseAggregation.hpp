#ifndef SCHISMA_PAIRWISEAGGREGATION_HPP
#define SCHISMA_PAIRWISEAGGREGATION_HPP

#include <map>

#include "Schisma_AggregateLevel.hpp"
#include "Schisma_Coarsening.hpp"

namespace Schisma {

/// Coarsens by about four, with aggregates that follow the strongest negative couplings of A + A^T.
template <class Scalar, class LO, class GO, class Node>
class PairwiseAggregation : public Coarsening<Scalar, LO, GO, Node> {
 public:
  using Base = Coarsening<Scalar, LO, GO, Node>;

  typename Base::Traits traits() const override { return {"", {}, visitsToPair, 2.4, false}; }
  bool isSmall(double rows) const override;
  std::optional<typename Base::Coarse> coarsen(const typename Base::Fine& fine) override;

 private:
  /// For each depth; null where the aggregates would not have shrunk it.
  std::map<int, Teuchos::RCP<AggregateLevel<Scalar, LO, GO, Node>>> levels_;
};

}  // namespace Schisma

#endif
