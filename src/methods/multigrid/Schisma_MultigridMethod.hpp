#ifndef SCHISMA_MULTIGRIDMETHOD_HPP
#define SCHISMA_MULTIGRIDMETHOD_HPP

#include "Schisma_CoarseCorrection.hpp"
#include "Schisma_ScaledSystem.hpp"
#include "Schisma_Sweep.hpp"

namespace Schisma {

/// A V-cycle whose finest level is the scaled system itself, in single precision where that is stored:
///
///     z = w M r;  z += C (r - A z);  z += w M (r - A z)
///
/// M is a sweep of HSS, w its damping, and C the coarse correction. Every call is collective.
template <class Scalar, class LO, class GO, class Node>
class MultigridMethod : public SolutionMethod<RealOf<Scalar>> {
 public:
  using Real = RealOf<Scalar>;

  /// Why the method cannot take this system; empty if it can.
  static std::string obstacle(const ScaledSystem<Scalar, LO, GO, Node>& system);

  /// The system must outlive this.
  explicit MultigridMethod(ScaledSystem<Scalar, LO, GO, Node>& system)
      : system_(system), coarse_(CoarseCorrection<Scalar, LO, GO, Node>::creator()()) {}

  /// `smoothing` is the plan of the smoother. The prolongators are kept from the first call.
  void compute(const Plan& smoothing);

  void precondition(Block<Real> r, Block<Real> z) override;
  bool wantsLongCycles() const override { return true; }
  bool allowsSingle() const override { return singleSweep_.has_value(); }
  void preconditionSingle(Block<float> r, Block<float> z) override;

  int levels() const { return coarse_->levels(); }

 private:
  using Device = typename Node::device_type;

  template <class T>
  void cycle(Sweep<T, Device>& sweep, Space<T, Device>& space, Block<T> r, Block<T> z);

  ScaledSystem<Scalar, LO, GO, Node>& system_;
  std::unique_ptr<CoarseCorrection<Scalar, LO, GO, Node>> coarse_;
  std::optional<Sweep<Real, Device>> sweep_;
  std::optional<Sweep<float, Device>> singleSweep_;
  Teuchos::RCP<Tpetra::MultiVector<Scalar, LO, GO, Node>> residual_, correction_;
};

}  // namespace Schisma

#endif
