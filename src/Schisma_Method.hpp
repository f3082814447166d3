#ifndef SCHISMA_METHOD_HPP
#define SCHISMA_METHOD_HPP

#include <optional>

#include "Schisma_PlanTrials.hpp"
#include "Schisma_SpectrumProbe.hpp"
#include "Schisma_Splitting.hpp"
#include "Schisma_Sweep.hpp"

namespace Schisma {

/// The HSS method on one matrix: its splitting, what set-up measured, and the sweep. Every call is collective.
template <class Scalar, class LO, class GO, class Node>
class Method {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using Inputs = Operands<Scalar, LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  /// Does the graph work.
  explicit Method(const Inputs& operands) { analyse(operands); }

  /// Reads the values, estimates gamma and plans the sweep.
  void compute(const Inputs& operands, const Settings& settings, OuterLoop outer);

  /// Y = alpha * (one sweep from zero on X) + beta * Y. X and Y may overlap in any way.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha, Scalar beta);

  /// In the user's units.
  double gamma() const { return plan_.gamma * gammaUnit_; }
  const Spectrum& spectrum() const { return reported_; }
  const Plan& plan() const { return plan_; }

  /// Checks the bounds with more care, and plans again if one was too small. Returns whether one was.
  bool widenBounds();
  /// Plans again if the problem has proved harder than set-up could tell.
  void review(const Convergence& seen);
  /// Whether H is indefinite. The first call looks harder than set-up did.
  bool provesIndefinite();

  const Layout<Scalar, LO, GO, Node>& layout() const { return splitting_->layout(); }
  const Split<Real, Device>& split() const { return splitting_->split(); }
  Space<Real, Device>& space() { return splitting_->space(); }
  Sweep<Real, Device>& sweep() { return *sweep_; }

  /// Whether the sweep is rough enough to run on single-precision vectors, under a flexible outer method.
  bool allowsSingle() const;
  Space<float, Device>& singleSpace() { return *singleSpace_; }
  Sweep<float, Device>& singleSweep() { return *singleSweep_; }

 private:
  void analyse(const Inputs& operands);
  void adopt(const Plan& plan);

  Inputs operands_;
  Settings settings_;  ///< in the units of the splitting
  OuterLoop outer_ = OuterLoop::Foreign;
  double gammaUnit_ = 1;
  bool lookedForIndefinite_ = false;
  std::optional<Splitting<Scalar, LO, GO, Node>> splitting_;
  std::optional<SpectrumProbe<Real, Device>> probe_;
  Spectrum spectrum_, reported_;
  Plan plan_;
  PlanTrials trials_;
  std::optional<Space<float, Device>> singleSpace_;
  std::optional<Sweep<Real, Device>> sweep_;
  std::optional<Sweep<float, Device>> singleSweep_;
};

}  // namespace Schisma

#endif
