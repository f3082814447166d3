#ifndef SCHISMA_SMOOTHEDAGGREGATION_HPP
#define SCHISMA_SMOOTHEDAGGREGATION_HPP

#include "Schisma_Coarsening.hpp"
#include "Schisma_Hierarchies.hpp"
#include "Schisma_MultigridParameters.hpp"

namespace Schisma {

/// The coarsening of HSS Multigrid. MueLu builds smoothed-aggregation prolongators from H. With R = P^T the coarse
/// matrices of A keep a definite H, so HSS can smooth on every level.
template <class Scalar, class LO = DefaultLocal, class GO = DefaultGlobal, class Node = DefaultNode>
class SmoothedAggregation : public Coarsening<Scalar, LO, GO, Node> {
 public:
  using Base = Coarsening<Scalar, LO, GO, Node>;

  using Vectors = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  /// The coarse levels hold `smooth`, which is on the row map; without it, a constant for each unknown of a node.
  explicit SmoothedAggregation(MultigridParameters parameters = {}, Teuchos::RCP<Vectors> smooth = {})
      : parameters_(std::move(parameters)), smooth_(std::move(smooth)) {}

  typename Base::Traits traits() const override {
    return {smooth_.is_null() ? "" : "with the given modes", {}, visitsToSmoothAggregates, 1.5, !smooth_.is_null()};
  }
  bool isSmall(double rows) const override { return rows <= coarseSize() || parameters_.maxLevels == 1; }
  std::optional<typename Base::Coarse> coarsen(const typename Base::Fine& fine) override;
  void follow(int depth, const Agglomeration& move) override;

 private:
  using Levels = Hierarchies<Scalar, LO, GO, Node>;

  int coarseSize() const { return parameters_.coarseSize > 0 ? parameters_.coarseSize : 1000; }
  /// There are none for a diagonal H, which needs no coarse level.
  void buildProlongators(const MatrixRows<Scalar, LO, GO, Node>& rows);
  /// How many prolongators the cycle should use.
  std::size_t chooseDepth(const typename Base::Fine& finest) const;

  MultigridParameters parameters_;
  Teuchos::RCP<Vectors> smooth_;
  int equations_ = 1;
  std::vector<typename Levels::Matrix> prolongators_;  ///< null on a rank that their level has left
  std::vector<double> coarseRows_;                     ///< for each of them
  std::size_t depth_ = 0;
};

}  // namespace Schisma

#endif
