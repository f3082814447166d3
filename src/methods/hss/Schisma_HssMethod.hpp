#ifndef SCHISMA_HSSMETHOD_HPP
#define SCHISMA_HSSMETHOD_HPP

#include <optional>

#include "Schisma_MeasuredSplit.hpp"
#include "Schisma_Method.hpp"
#include "Schisma_PlanTrials.hpp"
#include "Schisma_Sweep.hpp"

namespace Schisma {

/// One-level HSS: the plan that follows from the system's spectrum, and the sweep that carries it out.
template <class Scalar, class LO, class GO, class Node>
class HssMethod : public Method<Scalar, LO, GO, Node> {
 public:
  using Base = Method<Scalar, LO, GO, Node>;
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using Split = MeasuredSplit<Scalar, LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  HssMethod(typename Base::System& system, const Settings& settings) : Base(system), settings_(settings) {}

  std::string obstacle() override { return ""; }
  Forecast guess(const typename Base::Incumbent& incumbent) override;
  bool measure() override;
  std::string merit() override;

  /// Does the graph work, unless that has been done.
  void layOut() { measured(); }
  void setUp(const typename Base::Incumbent& /*incumbent*/) override { setUpWith(SearchEffort::Thorough); }
  void renew() override { renewWith(settings_); }
  void renewWith(const Settings& settings);
  /// With this effort for a scaling that makes H definite.
  void setUpWith(SearchEffort effort);
  bool isSetUp() const { return sweep_.has_value(); }
  /// Builds the sweep, with the plan's inner solvers and in the plan's precision.
  void adopt(const Plan& plan);
  ScaledHalves<Scalar, LO, GO, Node>& matrix() override { return measured().scaled(); }
  std::string warning() const override;
  std::unique_ptr<OuterIteration<MultiVector>> makeIteration(const Teuchos::RCP<const typename Base::Operator>& op,
                                                             GmresPolicy policy) override;
  /// Looks for a row scaling, if set-up missed that H is indefinite.
  bool recover() override;
  bool hasTunedItself() const override { return hasTuned_; }
  typename Base::Smoothing smoothing() const override;

  /// Y = alpha * (one sweep from zero on X) + beta * Y. X and Y may overlap in any way.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) override;

  void precondition(Block<Real> r, Block<Real> z) override;
  void preconditionAdjoint(Block<Real> r, Block<Real> z) override { sweep_->apply(r, z, true); }
  bool allowsSingle() const override;
  void preconditionSingle(Block<float> r, Block<float> z, bool adjoint) override { singleSweep_->apply(r, z, adjoint); }
  /// An easy step is over in one long cycle, which spares it true residuals.
  bool wantsLongCycles() const override { return plan_.isForEasyStep; }
  bool isSuspicious(double growth) const override;
  /// Plans again if the problem has proved harder than set-up could tell.
  void retune(const Convergence& seen) override;
  /// Checks the bounds with more care, and plans again if one was too small.
  bool stabilise() override;
  bool isOutsideGuarantee() override;

  /// Gives gamma(), spectrum() and plan() their values from what is known, without a set-up or any communication.
  void describeWithoutSetUp();
  /// In the user's units.
  double gamma() const { return gamma_; }
  const Spectrum& spectrum() const { return reported_; }
  const Plan& plan() const { return plan_; }

  const Layout<Scalar, LO, GO, Node>& layout() const { return split_->scaled().layout(); }
  const SplitMatrix<Real, Device>& split() const { return split_->scaled().split(); }
  Space<Real, Device>& space() { return matrix().space(); }
  Space<float, Device>& singleSpace() { return matrix().singleSpace(); }
  Sweep<Real, Device>& sweep() { return *sweep_; }
  Sweep<float, Device>& singleSweep() { return *singleSweep_; }

 protected:
  /// What to plan with, given the settings.
  virtual Settings settingsFrom(const Settings& given) const { return given; }
  /// In the units of the scaled matrix. Null until it has been measured.
  const Spectrum* known() const { return split_ && split_->isMeasured() ? &split_->spectrum() : nullptr; }

 private:
  Split& measured();
  /// The cheapest search for a row scaling that has not been made yet.
  SearchEffort nextSearch();
  OuterLoop outer() const { return this->system().options().outer; }
  Plan freshPlan() const { return makePlan(split_->spectrum(), settingsFrom(split_->settings()), outer()); }

  Settings settings_;
  std::unique_ptr<Split> split_;
  bool checkedBounds_ = false, hasTuned_ = false;
  double gamma_ = 0;
  Spectrum reported_;
  Plan plan_;
  PlanTrials trials_;
  std::optional<Sweep<Real, Device>> sweep_;
  std::optional<Sweep<float, Device>> singleSweep_;
};

/// HSS with the shift and the damping of a smoother.
template <class Scalar, class LO, class GO, class Node>
class HssSmoother : public HssMethod<Scalar, LO, GO, Node> {
 public:
  explicit HssSmoother(MeasuredSystem<Scalar, LO, GO, Node>& system);

 private:
  Settings settingsFrom(const Settings& given) const override;
};

}  // namespace Schisma

#endif
