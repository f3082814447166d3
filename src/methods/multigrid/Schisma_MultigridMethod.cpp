#include "Schisma_MultigridMethod.hpp"

#include "Schisma_CoarseningRegistry.hpp"
#include "Schisma_Fields.hpp"
#include "Schisma_HssMethod.hpp"
#include "Schisma_IluMethod.hpp"

namespace Schisma {
namespace {

constexpr double multigridIterations = 14;
/// Where the coarsening is not made for the smooth vectors, as those of a solid or of a constraint that is no pressure;
/// or where a mass leaves it nothing to do.
constexpr double penaltyIfUnfit = 10;
/// The halos, and the reductions, of the coarse levels in one cycle. Small levels on few ranks have next to none.
constexpr double waitsBelowTheFinest = 10;
/// Beyond this skew part, beside the Hermitian one, elimination is unstable or its fill does not die away.
constexpr double mostSkewnessForIlu = 12;

}  // namespace

template <class Scalar, class LO, class GO, class Node>
std::string MultigridMethod<Scalar, LO, GO, Node>::obstacle() {
  if (!this->system().hasEntries()) return this->needsEntries;
  const std::vector<std::string> names = CoarseningRegistry<Scalar, LO, GO, Node>::names();
  if (settings_.coarsening == "Auto" || std::count(names.begin(), names.end(), settings_.coarsening) > 0)
    return Hierarchy<Scalar, LO, GO, Node>::obstacle(this->system().rows());
  return planesOf<Scalar> == 2
             ? "takes real matrices only"
             : "needs Schisma built against a Trilinos with MueLu, and a call to Schisma::registerSolvers() first";
}

template <class Scalar, class LO, class GO, class Node>
bool MultigridMethod<Scalar, LO, GO, Node>::measure() {
  if (traits_) return false;
  auto& system = this->system();
  if (!system.isSmall() && !system.growth().isLikeAMesh())
    throw MethodFailure("the graph is not that of a mesh, so its coarse levels would be dense");
  coarsening_ = CoarseningRegistry<Scalar, LO, GO, Node>::create(settings_.coarsening, system);
  if (!coarsening_) throw MethodFailure("the matrix does not suit the \"Coarsening\" \"" + settings_.coarsening + '"');
  traits_ = coarsening_->traits();
  return true;
}

template <class Scalar, class LO, class GO, class Node>
SmootherKind MultigridMethod<Scalar, LO, GO, Node>::smootherOf(typename Base::System& level, int depth,
                                                               const Traits& traits) const {
  if (settings_.smoother) return *settings_.smoother;
  if (traits.smoother && (depth == 0 || traits.smoother == SmootherKind::IncompleteLU)) return *traits.smoother;
  const bool iluSuits = !actsAsDevice<typename Base::Device>() && level.survey().skewness() <= mostSkewnessForIlu;
  return iluSuits ? SmootherKind::IncompleteLU : SmootherKind::HSS;
}

template <class Scalar, class LO, class GO, class Node>
Forecast MultigridMethod<Scalar, LO, GO, Node>::guess(const typename Base::Incumbent& incumbent) {
  using Price = Cost<typename Base::Device>;
  auto& system = this->system();
  const Survey& survey = system.survey();
  const auto ilu = IluMethod<Scalar, LO, GO, Node>::among(incumbent, IluVariant::usual().order);
  // Until it has looked, it hopes for the best. Beside the factors, a look for a pressure costs nothing.
  const bool isSmoothed = settings_.coarsening == MultigridSettings::smoothedAggregation;
  const bool mayBeFlow =
      !isSmoothed && system.options().mayBeFlow && (ilu ? hasPressure(system) : survey.isSaddlePoint());
  const Traits traits = traits_.value_or(Traits{
      "", {}, isSmoothed ? visitsToSmoothAggregates : visitsToPair, mayBeFlow || isSmoothed ? 1.4 : 2.4, !isSmoothed});

  const bool isHss = smootherOf(system, 0, traits) == SmootherKind::HSS;
  const Forecast smoother = isHss ? HssSmoother<Scalar, LO, GO, Node>(system).guess({})
                            : ilu && !ilu->isRougherThan(IluVariant::usual())
                                ? ilu->guess({})
                                : IluMethod<Scalar, LO, GO, Node>(system, IluVariant::usual()).guess(incumbent);
  const auto coarsening = [&](double visits) {
    return Price::visitingOnHost(visits * system.entriesPerRank(), Price::threads());
  };
  // HSS smooths both before and after the coarse correction.
  const double smoothings = traits.smoothingsPerCycle * (isHss && !traits.smoother ? 2 : 1);
  Forecast forecast{hierarchy_ ? 0 : smoother.setUp + coarsening(traits.visitsPerEntry),
                    2 * smoother.renewal + coarsening(visitsToPair / 4),
                    smoothings * smoother.perIteration + system.waiting(waitsBelowTheFinest, waitsBelowTheFinest),
                    multigridIterations};
  if (!traits.holdsSmoothVectors) {
    forecast.iterations *= system.stiffness();
    if (survey.isSaddlePoint() || (survey.isSymmetric && survey.hasVectorNodes) ||
        survey.shift > Survey::leastMassOfATimeStep)
      forecast.iterations *= penaltyIfUnfit;
  }
  // Where the velocity has little but its mass, as in Darcy flow, coarse velocities are of no use.
  if (mayBeFlow && survey.mass > 1) forecast.iterations *= penaltyIfUnfit;
  // Plain aggregates suit HSS less than smoothed ones. Factors that end at a cut smooth badly once S outweighs H.
  if (!isSmoothed && !traits.smoother && !mayBeFlow)
    forecast.iterations *= isHss ? 2 : 1 + 4 * std::max(0.0, survey.skewness() - 1) * survey.ghostsPerRow;
  return forecast;
}

template <class Scalar, class LO, class GO, class Node>
auto MultigridMethod<Scalar, LO, GO, Node>::makeSmoother(typename Base::System& level, int depth,
                                                         const typename Base::Incumbent& incumbent) const
    -> std::shared_ptr<Base> {
  // The level may be more skew than its sample, and a constraint may need more fill.
  if (smootherOf(level, depth, *traits_) == SmootherKind::IncompleteLU) {
    const bool insists = settings_.smoother || traits_->smoother == SmootherKind::IncompleteLU;
    for (const IluVariant& variant : IluVariant::ladder({})) {
      if (variant.rule.tolerance > IluVariant::usual().rule.tolerance && variant.rule.leastPivot == 0) continue;
      try {
        const auto ilu = std::make_shared<IluMethod<Scalar, LO, GO, Node>>(level, variant);
        ilu->setUp(incumbent);
        return ilu;
      } catch (const MethodFailure&) {
        level.checkpoint();
        if (!insists) break;
      }
    }
  }
  const auto hss = std::make_shared<HssSmoother<Scalar, LO, GO, Node>>(level);
  hss->setUp({});
  return hss;
}

template <class Scalar, class LO, class GO, class Node>
void MultigridMethod<Scalar, LO, GO, Node>::setUp(const typename Base::Incumbent& incumbent) {
  auto& system = this->system();
  measure();
  CycleKind cycle = settings_.cycle.value_or(CycleKind::K);
  if (cycle == CycleKind::K && system.options().needsLinearMethods()) cycle = CycleKind::W;
  const auto smoother = [this](auto& level, int depth) { return makeSmoother(level, depth, {}); };
  hierarchy_.emplace(typename Hierarchy<Scalar, LO, GO, Node>::Parts{std::move(coarsening_), smoother, cycle});
  // Running factors serve as the smoother. Rough ones smooth badly, and lend only their order.
  const auto ilu = IluMethod<Scalar, LO, GO, Node>::among(incumbent, IluVariant::usual().order);
  const bool borrows = ilu && smootherOf(system, 0, *traits_) == SmootherKind::IncompleteLU;
  hierarchy_->setUp(system, !borrows                                  ? nullptr
                            : ilu->isRougherThan(IluVariant::usual()) ? makeSmoother(system, 0, incumbent)
                                                                      : ilu);
}

template <class Scalar, class LO, class GO, class Node>
std::string MultigridMethod<Scalar, LO, GO, Node>::variant() const {
  if (!hierarchy_ || hierarchy_->levels() == 0) return "";
  return "levels: " + std::to_string(hierarchy_->levels()) + (traits_->words.empty() ? "" : ", " + traits_->words);
}

#define SCHISMA_INSTANTIATE(Scalar) template class MultigridMethod<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
