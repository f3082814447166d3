#ifndef SCHISMA_HSSMETHOD_HPP
#define SCHISMA_HSSMETHOD_HPP

#include <optional>

#include "Schisma_PlanTrials.hpp"
#include "Schisma_RowSumSizes.hpp"
#include "Schisma_ScaledSystem.hpp"
#include "Schisma_SolutionMethod.hpp"
#include "Schisma_SpectrumProbe.hpp"
#include "Schisma_Sweep.hpp"

namespace Schisma {

/// One-level HSS on one matrix: the scaled system, what set-up measured, the plan and the sweep.
/// Every call is collective.
template <class Scalar, class LO, class GO, class Node>
class HssMethod : public SolutionMethod<RealOf<Scalar>> {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using Inputs = Operands<Scalar, LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  /// Does the graph work.
  explicit HssMethod(const Inputs& operands) { analyse(operands); }

  /// Reads the values, measures, and adopts the plan that follows.
  void compute(const Inputs& operands, const Settings& settings, OuterLoop outer);
  /// Builds the sweep, with the plan's inner solvers and in the plan's precision.
  void adopt(const Plan& plan);

  /// Y = alpha * (one sweep from zero on X) + beta * Y. X and Y may overlap in any way.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha, Scalar beta);

  void precondition(Block<Real> r, Block<Real> z) override;
  bool allowsSingle() const override;
  void preconditionSingle(Block<float> r, Block<float> z) override { singleSweep_->apply(r, z); }
  /// An easy step is over in one long cycle, which spares it true residuals.
  bool wantsLongCycles() const override { return plan_.isForEasyStep; }
  bool isSuspicious(double growth) const override;
  /// Plans again if the problem has proved harder than set-up could tell.
  bool review(const Convergence& seen) override;
  bool recover() override { return !std::exchange(checkedBounds_, true) && widenBounds(); }
  /// Looks for a row scaling, if set-up missed that H is indefinite.
  bool giveWay() override;
  bool isOutsideGuarantee() override { return provesIndefinite(); }

  /// Checks the bounds with more care, and plans again if one was too small. Returns whether one was.
  bool widenBounds();
  /// Whether H is indefinite. The first call looks harder than set-up did.
  bool provesIndefinite();

  /// Says that another method did the work, so that the next compute() may keep what was measured.
  void setBoundsRough(bool rough) { needsOnlyRoughBounds_ = rough; }
  /// In the units of the system.
  const Spectrum& scaledSpectrum() const { return spectrum_; }
  const Settings& scaledSettings() const { return settings_; }

  /// In the user's units.
  double gamma() const { return plan_.gamma * gammaUnit_; }
  const Spectrum& spectrum() const { return reported_; }
  const Plan& plan() const { return plan_; }

  ScaledSystem<Scalar, LO, GO, Node>& system() { return *system_; }
  const Layout<Scalar, LO, GO, Node>& layout() const { return system_->layout(); }
  const SplitMatrix<Real, Device>& split() const { return system_->split(); }
  Space<Real, Device>& space() { return system_->space(); }
  Space<float, Device>& singleSpace() { return system_->singleSpace(); }
  Sweep<Real, Device>& sweep() { return *sweep_; }
  Sweep<float, Device>& singleSweep() { return *singleSweep_; }

 private:
  /// What was measured last, and on what.
  struct Measurement {
    Spectrum spectrum;
    RowSumSizes sizes;
    Settings settings;
  };

  void analyse(const Inputs& operands);
  /// Sets the spectrum, from the last measurement if that still serves.
  void measure();
  /// Looks for a remedy, once for each matrix, and measures again if it finds one. Returns whether it did.
  bool rescale();
  void probe();

  Settings settings_;  ///< in the units of the system
  OuterLoop outer_ = OuterLoop::Foreign;
  double gammaUnit_ = 1;
  bool checkedBounds_ = false;
  bool lookedForIndefinite_ = false;
  bool lookedForRemedy_ = false;
  bool needsOnlyRoughBounds_ = false;
  std::optional<ScaledSystem<Scalar, LO, GO, Node>> system_;
  std::optional<SpectrumProbe<Real, Device>> probe_;
  Spectrum spectrum_, reported_;
  std::optional<Measurement> measured_;
  Plan plan_;
  PlanTrials trials_;
  std::optional<Sweep<Real, Device>> sweep_;
  std::optional<Sweep<float, Device>> singleSweep_;
};

}  // namespace Schisma

#endif
