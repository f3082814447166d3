#include "Schisma_MultigridMethod.hpp"

#include "Schisma_AuxiliarySpaces.hpp"
#include "Schisma_FlowAggregation.hpp"
#include "Schisma_HssMethod.hpp"
#include "Schisma_IluMethod.hpp"
#include "Schisma_LinearElements.hpp"

namespace Schisma {
namespace {

// Cycles for each entry of A, to build all coarse levels.
constexpr double pairingPerEntry = 150;
constexpr double smoothedAggregationPerEntry = 1000;
constexpr double multigridIterations = 14;
/// The work of a K-cycle, in iterations of its finest smoother alone; and that of a V-cycle, which smooths twice.
constexpr double smoothingsPerKCycle = 2.4;
constexpr double smoothingsPerVCycle = 3;
/// The same for a single, far smaller coarse level, below a smoothing that comes only after it.
constexpr double smoothingsPerFlowCycle = 1.4;
constexpr double galerkinPerEntry = 40;
/// The halos, and the reductions, of the coarse levels in one cycle. Small levels on few ranks have next to none.
constexpr double waitsBelowTheFinest = 10;
/// A row sum below this share of the diagonal shows that constants are smooth, unless a mass matrix explains it.
constexpr double mostMassIfSmooth = 0.02;
/// No coarsening here is made for a constraint that is no pressure.
constexpr double penaltyIfSaddlePoint = 10;
/// Beyond this skew part, beside the Hermitian one, elimination is unstable or its fill does not die away.
constexpr double mostSkewnessForIlu = 12;
/// Factors that end at a cut smooth badly beside it once S outweighs H. Fitted on `glazing` in 2 to 32 strips.
constexpr double slowingByCuts = 4;

template <class Method, class System>
Method& readyOn(System& system) {
  auto& method = system.template shared<Method>();
  method.setUp();
  return method;
}

template <class Scalar, class LO, class GO, class Node>
bool iluSmooths(MeasuredSystem<Scalar, LO, GO, Node>& level) {
  return !actsAsDevice<typename Node::device_type>() && level.survey().skewness() <= mostSkewnessForIlu &&
         !level.template shared<IluMethod<Scalar, LO, GO, Node>>().hasFailed();
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
std::string HierarchyMethod<Scalar, LO, GO, Node>::obstacle() {
  return this->system().hasEntries() ? Levels::obstacle(this->system()) : this->needsEntries;
}

template <class Scalar, class LO, class GO, class Node>
WorkEstimate HierarchyMethod<Scalar, LO, GO, Node>::workWith(WorkEstimate smoother, double cyclesPerEntry,
                                                             double smoothingsPerCycle, double iterations) {
  auto& system = this->system();
  return {isSetUp() ? 0 : smoother.setUp + cyclesPerEntry * system.entriesPerRow() + fixedCycles / system.globalRows(),
          smoothingsPerCycle * smoother.perIteration + system.cyclesToWait(waitsBelowTheFinest, waitsBelowTheFinest),
          iterations};
}

template <class Scalar, class LO, class GO, class Node>
void HierarchyMethod<Scalar, LO, GO, Node>::setUp() {
  auto& system = this->system();
  if (isSetUp()) return finest().setUp();  // another method may have changed what the two share
  if (!system.isSmall() && !system.growth().isLikeAMesh())
    throw MethodFailure("the graph is not that of a mesh, so its coarse levels would be dense");
  SystemOptions options = system.options();
  options.directMegabytes = -1;  // the list speaks of the method "Direct", and not of a last level
  options.hss = {};
  options.hss.precision = system.options().hss.precision;
  options.hss.gammaRule = GammaRule::Smoothing;
  if (!hierarchy_) hierarchy_.emplace(parts());
  try {
    hierarchy_->setUp(system, options);
  } catch (...) {
    hierarchy_.reset();
    throw;
  }
  builtAt_ = system.version();
  double cycles = 0;
  for (auto* const method : hierarchy_->methods()) {
    const auto& level = method->system();
    cycles += level.globalRows() * (method->cyclesToRenew() + galerkinPerEntry * level.entriesPerRow());
  }
  cyclesToRenew_ = system.ranks().largest(cycles) / system.globalRows();
}

template <class Scalar, class LO, class GO, class Node>
bool HierarchyMethod<Scalar, LO, GO, Node>::keepSetUp() {
  if (hierarchy_ && !finest().keepSetUp()) finest().setUp();
  return hierarchy_.has_value();
}

template <class Scalar, class LO, class GO, class Node>
std::string HierarchyMethod<Scalar, LO, GO, Node>::variant() const {
  return hierarchy_ ? "levels: " + std::to_string(hierarchy_->levels()) : "";
}

template <class Scalar, class LO, class GO, class Node>
auto MultigridMethod<Scalar, LO, GO, Node>::findStructure() -> Structure {
  if constexpr (planesOf<Scalar> == 1) {
    auto& system = this->system();
    if (!system.options().hints.gradient.is_null()) return Structure::Edges;
    if (system.options().mayBeFlow && hasPressure(system)) return Structure::Flow;
    if (system.survey().isSymmetric && !system.template shared<LinearElements<Scalar>>().interpolation().is_null())
      return Structure::Quadratic;
  }
  return Structure::Scalars;
}

template <class Scalar, class LO, class GO, class Node>
bool MultigridMethod<Scalar, LO, GO, Node>::refineEstimate() {
  if (structure_) return false;
  structure_ = findStructure();
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool MultigridMethod<Scalar, LO, GO, Node>::hasFittingCoarsening() {
  refineEstimate();
  const Survey& survey = this->system().survey();
  return structure_ != Structure::Scalars ||
         (!survey.hasVectorNodes && std::abs(survey.mass) <= mostMassIfSmooth && !survey.isSaddlePoint());
}

template <class Scalar, class LO, class GO, class Node>
WorkEstimate MultigridMethod<Scalar, LO, GO, Node>::estimate() {
  auto& system = this->system();
  auto& ilu = system.template shared<IluMethod<Scalar, LO, GO, Node>>();
  // Beside the factors, a look for the pressure costs nothing.
  const bool isSaddlePoint = system.survey().isSaddlePoint();
  const bool isFlow = structure_ ? structure_ == Structure::Flow : ilu.isSetUp() ? hasPressure(system) : isSaddlePoint;
  if (isFlow) return this->workWith(ilu.estimate(), pairingPerEntry, smoothingsPerFlowCycle, multigridIterations);
  const double iterations = multigridIterations * (isSaddlePoint ? penaltyIfSaddlePoint : 1) * system.stiffness();
  if (structure_ == Structure::Quadratic || (planesOf<Scalar> == 1 && !system.options().hints.gradient.is_null())) {
    return this->workWith(system.template shared<HssSmoother<Scalar, LO, GO, Node>>().estimate(), pairingPerEntry,
                          smoothingsPerVCycle, iterations);
  }
  if (!iluSmooths(system)) {
    return this->workWith(system.template shared<HssSmoother<Scalar, LO, GO, Node>>().estimate(), 2 * pairingPerEntry,
                          2 * smoothingsPerKCycle, 2 * iterations);
  }
  const Survey& survey = system.survey();
  const double slowing = 1 + slowingByCuts * std::max(0.0, survey.skewness() - 1) * survey.ghostsPerRow;
  return this->workWith(ilu.estimate(), pairingPerEntry, smoothingsPerKCycle, slowing * iterations);
}

template <class Scalar, class LO, class GO, class Node>
std::string MultigridMethod<Scalar, LO, GO, Node>::variant() const {
  constexpr std::array names{"", ", field by field", ", from quadratic to linear elements", ", on auxiliary spaces"};
  const std::string levels = HierarchyMethod<Scalar, LO, GO, Node>::variant();
  return levels.empty() ? "" : levels + names[static_cast<int>(*structure_)];
}

template <class Scalar, class LO, class GO, class Node>
auto MultigridMethod<Scalar, LO, GO, Node>::parts() -> typename Hierarchy<Scalar, LO, GO, Node>::Parts {
  using Ilu = IluMethod<Scalar, LO, GO, Node>;
  refineEstimate();
  const auto smoother = [structure = *structure_](auto& level, int depth) -> SolverMethod<Scalar, LO, GO, Node>& {
    // A polynomial is stable on a curl, and on long rows it is ready long before any factors.
    const bool wantsHss = depth == 0 && (structure == Structure::Edges || structure == Structure::Quadratic);
    for (bool triesIlu = structure == Structure::Flow || (!wantsHss && iluSmooths(level)); triesIlu;) {
      try {
        return readyOn<Ilu>(level);
      } catch (const MethodFailure&) {  // the level is more skew than its sample, or a constraint needs more fill
        triesIlu = structure == Structure::Flow && level.template shared<Ilu>().nextVariant();
      }
    }
    return readyOn<HssSmoother<Scalar, LO, GO, Node>>(level);
  };
  std::unique_ptr<Coarsening<Scalar, LO, GO, Node>> coarsening;
  if constexpr (planesOf<Scalar> == 1) {
    auto& system = this->system();
    if (structure_ == Structure::Edges) coarsening = std::make_unique<AuxiliarySpaces<Scalar>>(system.options().hints);
    if (structure_ == Structure::Flow)
      coarsening = std::make_unique<FlowAggregation<Scalar>>(*system.template shared<Fields<Scalar>>().flow());
    if (structure_ == Structure::Quadratic)
      coarsening = std::make_unique<QuadraticToLinear<Scalar>>(system.template shared<LinearElements<Scalar>>());
  }
  if (!coarsening) coarsening = std::make_unique<PairwiseAggregation<Scalar, LO, GO, Node>>();
  using CycleKind = typename Hierarchy<Scalar, LO, GO, Node>::CycleKind;
  return {std::move(coarsening), smoother, this->system().options().needsLinearMethods() ? CycleKind::W : CycleKind::K};
}

template <class Scalar, class LO, class GO, class Node>
std::string HssMultigridMethod<Scalar, LO, GO, Node>::obstacle() {
  if (planesOf<Scalar> == 2) return "takes real matrices only";
  if (this->system().hasEntries() && !Coarsening<Scalar, LO, GO, Node>::registered())
    return "needs Schisma built against a Trilinos with MueLu, and a call to Schisma::registerSolvers() first";
  return HierarchyMethod<Scalar, LO, GO, Node>::obstacle();
}

template <class Scalar, class LO, class GO, class Node>
WorkEstimate HssMultigridMethod<Scalar, LO, GO, Node>::estimate() {
  auto& system = this->system();
  const Spectrum* const spectrum = MeasuredSplit<Scalar, LO, GO, Node>::known(system);
  const bool isIndefinite = spectrum != nullptr && spectrum->definiteness == Definiteness::Indefinite;
  return this->workWith(
      system.template shared<HssSmoother<Scalar, LO, GO, Node>>().estimate(), smoothedAggregationPerEntry,
      smoothingsPerVCycle,
      multigridIterations * (isIndefinite || system.survey().isSaddlePoint() ? penaltyIfSaddlePoint : 1));
}

template <class Scalar, class LO, class GO, class Node>
bool HssMultigridMethod<Scalar, LO, GO, Node>::refineEstimate() {
  return this->system().template shared<HssSmoother<Scalar, LO, GO, Node>>().refineEstimate();
}

template <class Scalar, class LO, class GO, class Node>
auto HssMultigridMethod<Scalar, LO, GO, Node>::parts() -> typename Hierarchy<Scalar, LO, GO, Node>::Parts {
  const auto smoother = [](auto& level, int /*depth*/) -> SolverMethod<Scalar, LO, GO, Node>& {
    return readyOn<HssSmoother<Scalar, LO, GO, Node>>(level);
  };
  return {Coarsening<Scalar, LO, GO, Node>::registered()(), smoother};
}

#define SCHISMA_INSTANTIATE(Scalar)                             \
  template class HierarchyMethod<SCHISMA_TPETRA_TYPES(Scalar)>; \
  SCHISMA_INSTANTIATE_METHOD(MultigridMethod, Scalar)           \
  SCHISMA_INSTANTIATE_METHOD(HssMultigridMethod, Scalar)
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
