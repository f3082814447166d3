#include "Schisma_HssMethod.hpp"

#include "Schisma_ExternalSolvers.hpp"
#include "Schisma_HssWork.hpp"
#include "Schisma_Phase.hpp"
#include "Schisma_StationaryIteration.hpp"

namespace Schisma {
namespace {

/// Inner solves that are more accurate than this would be spoilt by single-precision vectors.
constexpr double finestSingleTolerance = 1e-4;

/// With true bounds the preconditioned matrix stays near a disc of radius 1; outside them a polynomial explodes.
constexpr double suspiciousGrowth = 10;

/// The smoother of a Hermitian matrix works on the eigenvalues down to this share of the largest, and leaves this share
/// of their error. Fitted to quadratic and to edge elements.
constexpr double smoothedShare = 1.0 / 15;
constexpr double leftBySmoother = 0.4;
/// Beside H, a smaller S is rounding.
constexpr double negligibleSkew = 1e-5;

/// Of an operator without entries, for which nothing else can run.
constexpr double usualHssIterations = 30;

Settings smootherSettings(Precision precision) {
  Settings settings;
  settings.gammaRule = GammaRule::Smoothing;
  settings.dampingFactor = smootherDamping;
  settings.precision = precision;
  return settings;
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
auto HssMethod<Scalar, LO, GO, Node>::measured() -> Split& {
  if (!split_) {
    split_ = std::make_unique<Split>(this->system());
    split_->expect(settings_);
  }
  return *split_;
}

template <class Scalar, class LO, class GO, class Node>
Forecast HssMethod<Scalar, LO, GO, Node>::guess(const typename Base::Incumbent& /*incumbent*/) {
  auto& system = this->system();
  if (!system.hasEntries()) return {0, 0, system.costOfAProduct(), usualHssIterations};
  const MatrixShape shape = known() ? known()->shape : MatrixShape{system.entriesPerRow(), !system.isRegular()};
  const HssCosts costs =
      HssCosts::of<Device>(shape, system.rowsPerRank(), planesOf<Scalar>, system.waiting(1, 0), system.growth().inHubs);
  // Until a search has failed, H counts as definite, with the bounds of a typical row.
  const bool maySearch = known() && split_->mayFindRescaling(SearchEffort::Thorough);
  const bool isKnown = known() && !maySearch;
  const Spectrum spectrum = isKnown ? *known() : guessSpectrum(system.survey(), shape, system.diameter());
  const Plan plan = isSetUp() ? plan_ : isKnown ? freshPlan() : makePlan(spectrum, settingsFrom(settings_), outer());
  return {!known()    ? costs.layOut + costs.measure
          : maySearch ? costs.search(nextSearch())
                      : 0,
          costs.measure, costs.iteration(plan), system.stiffness() * iterationsOf(plan, spectrum, system.survey())};
}

template <class Scalar, class LO, class GO, class Node>
SearchEffort HssMethod<Scalar, LO, GO, Node>::nextSearch() {
  return measured().mayFindRescaling(SearchEffort::Quick) ? SearchEffort::Quick : SearchEffort::Thorough;
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::measure() {
  if (!known()) {
    measured().measureRoughly();
  } else if (measured().mayFindRescaling(SearchEffort::Thorough)) {
    measured().lookForRescaling(nextSearch());
  } else {
    return false;
  }
  return true;
}

template <class Scalar, class LO, class GO, class Node>
std::string HssMethod<Scalar, LO, GO, Node>::merit() {
  if (!this->system().hasEntries()) return "the operator has no entries";
  return reported_.skewNorm > reported_.lambdaMax ? "S is large beside H, and one level should be enough"
                                                  : "one level should take the least work";
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::renewWith(const Settings& settings) {
  sweep_.reset();
  measured().expect(settings_ = settings);
  setUpWith(SearchEffort::Thorough);
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::setUpWith(SearchEffort effort) {
  sweep_.reset();
  singleSweep_.reset();
  measured().measureRoughly();
  // Measuring takes a third of an easy time step, and a polynomial of low degree forgives bounds that are a little off.
  // Chebyshev of a high degree does not, and its solve is long enough to pay for new ones.
  if (!freshPlan().isForEasyStep) measured().measure();
  measured().lookForRescaling(effort);
  checkedBounds_ = false;
  trials_ = {};
  adopt(freshPlan());
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::adopt(const Plan& plan) {
  const Phase phase("build the sweep");
  const Spectrum& spectrum = measured().spectrum();
  const SplittingKind splitting = measured().settings().splitting;
  plan_ = plan;
  gamma_ = plan.gamma * measured().gammaUnit();
  reported_ = measured().inUsersUnits();
  matrix().storeIn(plan.precision);
  sweep_.emplace(space(), split().halves, splitting, spectrum.skewSign, plan_,
                 makeExternalSolvers(matrix(), plan_, spectrum.skewSign));
  singleSweep_.reset();
  if (allowsSingle()) singleSweep_.emplace(singleSpace(), split().singleHalves, splitting, spectrum.skewSign, plan_);
  space().keepScratch(1 + sweep_->scratchBlocks());
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::describeWithoutSetUp() {
  auto& system = this->system();
  reported_ =
      guessSpectrum(system.lastSurvey().value_or(Survey()), {system.entriesPerRow()}, std::sqrt(system.globalRows()));
  plan_ = makePlan(reported_, settings_, outer());
  gamma_ = plan_.gamma;
}

template <class Scalar, class LO, class GO, class Node>
std::string HssMethod<Scalar, LO, GO, Node>::warning() const {
  return reported_.definiteness == Definiteness::Indefinite
             ? "the Hermitian part H is not definite, so HSS may not converge."
             : "";
}

template <class Scalar, class LO, class GO, class Node>
auto HssMethod<Scalar, LO, GO, Node>::makeIteration(const Teuchos::RCP<const typename Base::Operator>& op,
                                                    GmresPolicy policy)
    -> std::unique_ptr<OuterIteration<MultiVector>> {
  if (!policy.isPlainIteration || policy.direction.isAdjoint()) return Base::makeIteration(op, policy);
  return std::make_unique<StationaryIteration<Scalar, LO, GO, Node>>(*this);
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::recover() {
  if (!measured().spectrum().rowRemedy.isNone() || !isOutsideGuarantee() ||
      !measured().mayFindRescaling(SearchEffort::Thorough))
    return false;
  // The search leaves H and S in other arrays, whether it finds one or not.
  const bool hasFound = measured().lookForRescaling(SearchEffort::Thorough);
  setUpWith(SearchEffort::Thorough);
  return hasFound;
}

template <class Scalar, class LO, class GO, class Node>
auto HssMethod<Scalar, LO, GO, Node>::smoothing() const -> typename Base::Smoothing {
  const Settings settings = settingsFrom(settings_);
  return {settings.dampingFactor * sweep_->factor().real(), settings.sweeps, true,
          plan_.hermitian.iterations + plan_.skew.iterations};
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::precondition(Block<Real> r, Block<Real> z) {
  if (outer() != OuterLoop::Stationary) return sweep_->apply(r, z);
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
  return split().singleHalves.hermitian && outer() != OuterLoop::Stationary && isRough(plan_.hermitian) &&
         isRough(plan_.skew);
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::isSuspicious(double growth) const {
  return !checkedBounds_ &&
         growth * (outer() == OuterLoop::Stationary ? 1 : std::abs(sweep_->factor())) > suspiciousGrowth;
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
                                            Scalar beta) {
  const Direction direction{mode};
  const auto block = space().borrow(static_cast<int>(X.getNumVectors()));
  layout().loadAll(X, direction.in(), block);
  sweep_->apply(block, block, direction.isAdjoint());
  layout().storeAll(block, direction.out(), Y,
                    direction.factor(sweep_->factor() * split().scaling.rotation) * std::complex<double>(alpha), beta);
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::stabilise() {
  hasTuned_ = true;
  if (std::exchange(checkedBounds_, true) || !measured().widenBounds()) return false;
  trials_ = {};
  adopt(freshPlan());
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void HssMethod<Scalar, LO, GO, Node>::retune(const Convergence& seen) {
  hasTuned_ = true;
  if (const auto next = trials_.review(plan_, measured().spectrum(), measured().settings(), seen)) adopt(*next);
}

template <class Scalar, class LO, class GO, class Node>
bool HssMethod<Scalar, LO, GO, Node>::isOutsideGuarantee() {
  hasTuned_ = true;
  if (!measured().provesIndefinite()) return false;
  reported_.definiteness = Definiteness::Indefinite;
  return true;
}

template <class Scalar, class LO, class GO, class Node>
HssSmoother<Scalar, LO, GO, Node>::HssSmoother(MeasuredSystem<Scalar, LO, GO, Node>& system)
    : HssMethod<Scalar, LO, GO, Node>(system, smootherSettings(system.options().precision)) {}

template <class Scalar, class LO, class GO, class Node>
Settings HssSmoother<Scalar, LO, GO, Node>::settingsFrom(const Settings& given) const {
  Settings settings = smootherSettings(given.precision);
  const Spectrum* const spectrum = this->known();
  if (spectrum != nullptr && spectrum->skewNorm < negligibleSkew * spectrum->lambdaMax) {
    // Without S, half a sweep is (gamma I + H)^-1, which is stable for any gamma.
    settings.gamma = smoothedShare * spectrum->lambdaMax;
    settings.hermitian.tolerance = leftBySmoother;
    settings.dampingFactor = 0.5;
  }
  return settings;
}

#define SCHISMA_INSTANTIATE(Scalar)                       \
  template class HssMethod<SCHISMA_TPETRA_TYPES(Scalar)>; \
  template class HssSmoother<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
