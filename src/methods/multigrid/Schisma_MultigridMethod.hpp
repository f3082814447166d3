#ifndef SCHISMA_MULTIGRIDMETHOD_HPP
#define SCHISMA_MULTIGRIDMETHOD_HPP

#include "Schisma_Hierarchy.hpp"

namespace Schisma {

/// A Hierarchy as a method, with the coarsening that the matrix calls for. Unless the settings say otherwise it is a
/// K-cycle, in which incomplete LU smooths each level on which it is stable, and HSS the others. It keeps its
/// prolongators for new values.
template <class Scalar, class LO, class GO, class Node>
class MultigridMethod : public Method<Scalar, LO, GO, Node> {
 public:
  using Base = Method<Scalar, LO, GO, Node>;
  using Real = RealOf<Scalar>;

  MultigridMethod(typename Base::System& system, MultigridSettings settings)
      : Base(system), settings_(std::move(settings)) {}

  std::string obstacle() override;
  Forecast guess(const typename Base::Incumbent& incumbent) override;
  /// Finds the coarsening.
  bool measure() override;
  std::string merit() override { return "smooth error dies away slowly, so one level would need many iterations"; }

  void setUp(const typename Base::Incumbent& incumbent) override;
  void renew() override { hierarchy_->setUp(this->system()); }
  bool canKeep() const override { return true; }
  void keep() override { finest().canKeep() ? finest().keep() : finest().renew(); }
  ScaledMatrix<Scalar, LO, GO, Node>& matrix() override { return finest().matrix(); }
  std::string variant() const override;
  std::string warning() const override { return finest().warning(); }

  void precondition(Block<Real> r, Block<Real> z) override { hierarchy_->cycle(r, z, false); }
  void preconditionAdjoint(Block<Real> r, Block<Real> z) override { hierarchy_->cycle(r, z, true); }
  void preconditionSingle(Block<float> r, Block<float> z, bool adjoint) override {
    hierarchy_->cycleSingle(r, z, adjoint);
  }
  bool allowsSingle() const override { return finest().allowsSingle(); }
  bool wantsLongCycles() const override { return true; }
  double conditionSeen() const override { return finest().conditionSeen(); }

 private:
  using Traits = typename Coarsening<Scalar, LO, GO, Node>::Traits;

  Base& finest() const { return hierarchy_->finest(); }
  SmootherKind smootherOf(typename Base::System& level, int depth, const Traits& traits) const;
  std::shared_ptr<Base> makeSmoother(typename Base::System& level, int depth,
                                     const typename Base::Incumbent& incumbent) const;

  MultigridSettings settings_;
  std::optional<Traits> traits_;
  std::unique_ptr<Coarsening<Scalar, LO, GO, Node>> coarsening_;  ///< until the hierarchy takes it
  std::optional<Hierarchy<Scalar, LO, GO, Node>> hierarchy_;
};

}  // namespace Schisma

#endif
