#include "Schisma_MeasuredSplit.hpp"

#include "Schisma_Phase.hpp"

namespace Schisma {
namespace {

/// Enough for the cost model, which also has the smooth vector to go by.
constexpr int roughEstimateSteps = 5;

ProbeRequest requestFor(const Settings& settings, OuterLoop outer) {
  ProbeRequest request{settings.splitting,  {settings.hermitian.bound, settings.skew.bound},
                       settings.gamma == 0, settings.gammaRule == GammaRule::Auto,
                       settings.estimator,  settings.estimatorStart};
  request.allowsSingle = outer == OuterLoop::Own;
  if (request.estimator.iterations == 0) {
    request.estimator.iterations =
        settings.gammaRule == GammaRule::OptimalBound ? EstimatorSettings().iterations : roughEstimateSteps;
  }
  return request;
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
MeasuredSplit<Scalar, LO, GO, Node>::MeasuredSplit(System& system)
    : system_(system),
      scaled_(system.operands(), system.equationOrder()),
      probe_(
          scaled_.space(), scaled_.singleSpace(),
          [this](auto column, int seed) { scaled_.layout().fillRandom(column, seed); }, system.globalRows()) {}

template <class Scalar, class LO, class GO, class Node>
void MeasuredSplit<Scalar, LO, GO, Node>::fill() {
  const auto& operands = system_.operands();
  const Settings& settings = given_;
  SystemSettings wanted{settings.scaling, settings.scalingWasChosen, settings.splitting,
                        highestPrecision(settings, !operands.metric.is_null())};
  // A next time step most likely needs the rescaling of the last, under which it will look much the same.
  if (last_ && mayRewriteEquations(settings, operands) && settings.setsUpLike(last_->settings))
    wanted.rescaling = last_->spectrum.rowRemedy;
  scaled_.refill(operands, wanted);
  if (!wanted.rescaling.isNone() && !RowSumSizes(scaled_.split()).growthSince(last_->sizes)) scaled_.rescale({});

  const double unit = scaled_.split().scaling.unit;
  gammaUnit_ = operands.metric.is_null() && settings.splitting != SplittingKind::PMHSS ? unit : 1;
  settings_ = settings;
  settings_.gamma /= gammaUnit_;
  settings_.estimator.shift /= gammaUnit_;
  settings_.hermitian.bound /= unit;
  settings_.skew.bound /= unit;
}

template <class Scalar, class LO, class GO, class Node>
const Spectrum& MeasuredSplit<Scalar, LO, GO, Node>::measureRoughly() {
  if (isMeasured_) return spectrum_;
  fill();
  lookedForIndefinite_ = false;
  const auto growth = last_ && settings_.setsUpLike(last_->settings)
                          ? RowSumSizes(scaled_.split()).growthSince(last_->sizes)
                          : std::nullopt;
  // Where the last search found no cure, it would find none for values that are much alike.
  if (!growth || last_->spectrum.definiteness != Definiteness::Indefinite) searched_ = SearchEffort::None;
  isRough_ = growth && settings_.estimatorStart != EstimatorStart::Previous && !system_.operands().hasExtras() &&
             system_.hasEntries();
  if (isRough_) {
    spectrum_ = last_->spectrum;
    spectrum_.shape = scaled_.split().shape;
    spectrum_.shape.threads = system_.threads();
    spectrum_.lambdaMax *= growth->hermitian;
    spectrum_.skewNorm *= growth->skew;
  } else {
    probe();
  }
  isMeasured_ = true;
  return spectrum_;
}

template <class Scalar, class LO, class GO, class Node>
const Spectrum& MeasuredSplit<Scalar, LO, GO, Node>::measure() {
  measureRoughly();
  if (isRough_) probe();
  return spectrum_;
}

template <class Scalar, class LO, class GO, class Node>
void MeasuredSplit<Scalar, LO, GO, Node>::probe() {
  const Phase phase("measure the spectrum");
  last_.reset();
  spectrum_ = probe_.measure(scaled_.split(), requestFor(settings_, system_.options().outer));
  spectrum_.shape.threads = system_.threads();
  spectrum_.rowRemedy = scaled_.settings().rescaling;
  last_ = {spectrum_, RowSumSizes(scaled_.split()), settings_};
  isRough_ = false;
}

template <class Scalar, class LO, class GO, class Node>
bool MeasuredSplit<Scalar, LO, GO, Node>::mayFindRescaling(SearchEffort effort) const {
  return spectrum_.definiteness == Definiteness::Indefinite && searched_ < effort &&
         mayRewriteEquations(settings_, system_.operands());
}

template <class Scalar, class LO, class GO, class Node>
bool MeasuredSplit<Scalar, LO, GO, Node>::lookForRescaling(SearchEffort effort) {
  if (!mayFindRescaling(effort)) return false;
  const Phase phase("look for a row scaling");
  const auto& split = scaled_.split();
  const bool hasRows = system_.hasEntries();
  const RescalingRange range{
      effort, hasRows, hasRows && (split.hasNegativeDiagonal || split.hasWeakRows || !spectrum_.rowRemedy.isNone()),
      planesOf<Scalar> == 2 && (split.isComplex || !hasRows) && !isExternal(settings_.hermitian.external()) &&
          !isExternal(settings_.skew.external())};
  const auto scoreOf = [&](const RowRescaling& rescaling) {
    system_.checkpoint();
    try {
      scaled_.rescale(rescaling);
      return probe_.scoreDefiniteness(split);
    } catch (const NotFiniteError&) {
      return -HUGE_VAL;
    }
  };
  // If the search is interrupted, H and S are those of some candidate.
  isMeasured_ = false;
  const RowRescaling found = range.hasRows || range.mayRotate ? findRescaling(scoreOf, range) : RowRescaling();
  scaled_.rescale(found);
  const bool isNew = !(found == spectrum_.rowRemedy);
  if (isNew) probe();
  isMeasured_ = true;
  searched_ = effort;
  return isNew;
}

template <class Scalar, class LO, class GO, class Node>
bool MeasuredSplit<Scalar, LO, GO, Node>::widenBounds() {
  const Phase phase("measure the spectrum");
  if (!probe_.widenBounds(scaled_.split(), settings_.splitting == SplittingKind::HSS, spectrum_)) return false;
  last_.reset();
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool MeasuredSplit<Scalar, LO, GO, Node>::provesIndefinite() {
  if (spectrum_.definiteness != Definiteness::Indefinite && !std::exchange(lookedForIndefinite_, true)) {
    const Phase phase("measure the spectrum");
    if (probe_.findsIndefinite(*scaled_.split().halves.hermitian, spectrum_.skewNorm))
      spectrum_.definiteness = Definiteness::Indefinite;
  }
  return spectrum_.definiteness == Definiteness::Indefinite;
}

#define SCHISMA_INSTANTIATE(Scalar) template class MeasuredSplit<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
