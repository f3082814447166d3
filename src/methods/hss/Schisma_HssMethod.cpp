#include "Schisma_HssMethod.hpp"

#include "Schisma_ExternalSolvers.hpp"
#include "Schisma_RemedySearch.hpp"

namespace Schisma {
namespace {

/// Enough for the cost model, which also has the smooth vector to go by.
constexpr int roughEstimateSteps = 5;

/// Inner solves that are more accurate than this would be spoilt by single-precision vectors.
constexpr double finestSingleTolerance = 1e-4;

/// With true bounds the preconditioned matrix stays near a disc of radius 1; outside them a polynomial explodes.
constexpr double suspiciousGrowth = 10;

/// The user's own halves, shift matrix and inverses belong to the equations as they were written.
template <class Inputs>
bool takesRemedy(const Settings& settings, const Inputs& operands) {
  return settings.scaling == Scaling::Diagonal && settings.splitting == SplittingKind::HSS &&
         operands.metric.is_null() && operands.hermitianPart.is_null() &&
         settings.hermitian.external() != InnerSolver::Operator && settings.skew.external() != InnerSolver::Operator;
}

ProbeRequest requestFor(const Settings& settings) {
  ProbeRequest request{settings.splitting,  {settings.hermitian.bound, settings.skew.bound},
                       settings.gamma == 0, settings.gammaRule == GammaRule::Auto,
                       settings.estimator,  settings.estimatorStart};
  if (request.estimator.iterations == 0) {
    request.estimator.iterations =
        settings.gammaRule == GammaRule::OptimalBound ? EstimatorSettings().iterations : roughEstimateSteps;
  }
  return request;
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::analyse(const Inputs& operands) {
  probe_.reset();
  measured_.reset();
  system_.emplace(operands);
  const auto fillRandom = [this](Block<Real> column, int seed) { layout().fillRandom(column, seed); };
  probe_.emplace(space(), fillRandom, static_cast<double>(layout().rowMap()->getGlobalNumElements()));
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::compute(const Inputs& operands, const Settings& settings, OuterLoop outer) {
  sweep_.reset();
  singleSweep_.reset();
  SystemSettings wanted{settings.scaling, settings.scalingWasChosen, settings.splitting,
                        highestPrecision(settings, !operands.metric.is_null())};
  // A next time step most likely needs the remedy of the last, under which it will look much the same.
  if (measured_ && takesRemedy(settings, operands) && settings.setsUpLike(measured_->settings))
    wanted.remedy = measured_->spectrum.rowRemedy;
  if (!system_ || !system_->refill(operands, wanted)) {
    analyse(operands);
    wanted.remedy = {};
    system_->refill(operands, wanted);
  }
  if (!wanted.remedy.isNone() && !RowSumSizes(split()).growthSince(measured_->sizes)) system_->rescale({});
  outer_ = outer;
  checkedBounds_ = lookedForIndefinite_ = lookedForRemedy_ = false;
  trials_ = {};

  const double unit = split().scaling.unit;
  gammaUnit_ = operands.metric.is_null() && settings.splitting != SplittingKind::PMHSS ? unit : 1;
  settings_ = settings;
  settings_.gamma /= gammaUnit_;
  settings_.estimator.shift /= gammaUnit_;
  settings_.hermitian.bound /= unit;
  settings_.skew.bound /= unit;
  measure();
  adopt(makePlan(spectrum_, settings_, outer_));
}

// Measuring takes a third of an easy time step, and a polynomial of low degree forgives bounds that are a little off.
// Chebyshev of a high degree does not, and its solve is long enough to pay for new ones.
template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::measure() {
  const RowSumSizes sizes(split());
  const bool mayReuse = measured_ && (plan_.isForEasyStep || needsOnlyRoughBounds_) &&
                        settings_.setsUpLike(measured_->settings) &&
                        settings_.estimatorStart != EstimatorStart::Previous && system_->operands().metric.is_null();
  if (const auto growth = mayReuse ? sizes.growthSince(measured_->sizes) : std::nullopt) {
    spectrum_ = measured_->spectrum;
    spectrum_.shape = split().shape;
    spectrum_.lambdaMax *= growth->hermitian;
    spectrum_.skewNorm *= growth->skew;
    if (needsOnlyRoughBounds_ || makePlan(spectrum_, settings_, outer_).isForEasyStep) return;
  }
  // A remedy from the last step that only eased an indefinite H is still the best that the search would find.
  const bool hadNoCure =
      !system_->settings().remedy.isNone() && measured_->spectrum.definiteness == Definiteness::Indefinite;
  probe();
  if (spectrum_.definiteness == Definiteness::Indefinite && !hadNoCure) rescale();
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::probe() {
  measured_.reset();
  spectrum_ = probe_->measure(split(), requestFor(settings_));
  spectrum_.rowRemedy = system_->settings().remedy;
  measured_ = {spectrum_, RowSumSizes(split()), settings_};
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::rescale() {
  const Inputs& operands = system_->operands();
  if (std::exchange(lookedForRemedy_, true) || !takesRemedy(settings_, operands)) return false;
  const bool mayTurn = planesOf<Scalar> == 2 && (split().isComplex || !system_->hasEntries()) &&
                       !isExternal(settings_.hermitian.external()) && !isExternal(settings_.skew.external());
  if (!mayTurn && !system_->hasEntries()) return false;
  const auto scoreOf = [&](const RowRemedy& remedy) {
    try {
      if (!remedy.isNone() || !system_->settings().remedy.isNone()) system_->rescale(remedy);
      return probe_->scoreDefiniteness(split());
    } catch (const NotFiniteError&) {
      return -HUGE_VAL;
    }
  };
  const RowRemedy found = findRemedy(scoreOf, system_->hasEntries(), mayTurn);
  system_->rescale(found);
  if (!found.isNone() || !spectrum_.rowRemedy.isNone()) probe();
  return !found.isNone();
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::giveWay() {
  if (lookedForRemedy_ || !spectrum_.rowRemedy.isNone() || !takesRemedy(settings_, system_->operands()) ||
      !provesIndefinite())
    return false;
  const bool found = rescale();
  if (found) trials_ = {};
  // The search has stored H and S anew, whatever it found.
  adopt(found ? makePlan(spectrum_, settings_, outer_) : Plan(plan_));
  return found;
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::adopt(const Plan& plan) {
  plan_ = plan;
  reported_ = spectrum_.inUnits(split().scaling.unit, gammaUnit_);
  system_->storeIn(plan.precision);
  sweep_.emplace(space(), split().halves, settings_.splitting, spectrum_.skewSign, plan_,
                 makeExternalSolvers(*system_, plan_, spectrum_.skewSign));
  singleSweep_.reset();
  if (allowsSingle()) {
    singleSweep_.emplace(singleSpace(), split().singleHalves, settings_.splitting, spectrum_.skewSign, plan_);
  }
  space().keepScratch(1 + sweep_->scratchBlocks());
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::precondition(Block<Real> r, Block<Real> z) {
  if (outer_ != OuterLoop::Stationary) return sweep_->apply(r, z);
  const auto residual = space().borrow(r.columns);
  space().assign(residual, 1, r);
  sweep_->hermitianHalfStep(residual, z);
  sweep_->skewHalfStep(residual, z);
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::allowsSingle() const {
  const auto isRough = [](const HalfPlan& half) {
    return half.solver == InnerSolver::Chebyshev && half.tolerance >= finestSingleTolerance;
  };
  return split().singleHalves.hermitian && outer_ != OuterLoop::Stationary && isRough(plan_.hermitian) &&
         isRough(plan_.skew);
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::isSuspicious(double growth) const {
  return !checkedBounds_ &&
         growth * (outer_ == OuterLoop::Stationary ? 1 : std::abs(sweep_->factor())) > suspiciousGrowth;
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
                                            Scalar beta) {
  const bool adjoint = mode != Teuchos::NO_TRANS;
  const bool conjugate = mode == Teuchos::TRANS;  // M^T x = conj(M^H conj(x))
  const auto block = space().borrow(static_cast<int>(X.getNumVectors()));
  layout().loadAll(X, {adjoint ? Side::Solution : Side::Residual, false, conjugate}, block);
  sweep_->apply(block, block, adjoint);
  const std::complex<double> forward = sweep_->factor() * split().scaling.turn;
  const std::complex<double> factor = mode == Teuchos::CONJ_TRANS ? std::conj(forward) : forward;
  layout().storeAll(block, {adjoint ? Side::Residual : Side::Solution, false, conjugate}, Y,
                    factor * std::complex<double>(alpha), beta);
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::widenBounds() {
  if (!probe_->widenBounds(split(), settings_.splitting == SplittingKind::HSS, spectrum_)) return false;
  measured_.reset();
  trials_ = {};
  adopt(makePlan(spectrum_, settings_, outer_));
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::review(const Convergence& seen) {
  if (const std::optional<Plan> next = trials_.review(plan_, spectrum_, settings_, seen)) adopt(*next);
  return false;
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::provesIndefinite() {
  if (spectrum_.definiteness != Definiteness::Indefinite && !std::exchange(lookedForIndefinite_, true) &&
      probe_->findsIndefinite(*split().halves.hermitian, spectrum_.skewNorm)) {
    reported_.definiteness = spectrum_.definiteness = Definiteness::Indefinite;
  }
  return spectrum_.definiteness == Definiteness::Indefinite;
}

#define SCHISMA_INSTANTIATE(Scalar) template class HssMethod<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
