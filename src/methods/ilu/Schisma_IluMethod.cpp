#include "Schisma_IluMethod.hpp"

#include <sstream>

#include "Schisma_Fields.hpp"
#include "Schisma_HostTasks.hpp"
#include "Schisma_MinimumDegree.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {
namespace {

/// Stable factors leave about a vector's length in v - A M v, and unstable ones powers of ten more. A few outliers in
/// between cost GMRES an iteration each.
constexpr double mostResidualIfStable = 300;

/// Each digit less in the tolerance multiplies the entries by this for each dimension of the mesh, and raises the
/// iterations to this power. So more fill helps most where they are many.
constexpr double fillPerDigit = 1.3, powerPerDigit = 0.72;
/// Of the usual variant on a steady flow: its entries for each of A's, and its iterations. A time step takes half as
/// many, and no factors can take fewer than those.
constexpr double usualFill = 1.3;
constexpr double usualIluIterations = 16;
/// Without a flow to carry it out, as for a pressure or a symmetric matrix, error must diffuse across the graph.
constexpr double iterationsPerStepAcross = 0.7;
/// More of a smooth vector's energy than this comes from a mass matrix, and not from roughness.
constexpr double mostRoughShare = 0.2;

double digitsFiner(const IluVariant& variant, const IluVariant& other) {
  constexpr double finestFelt = 1e-7;  // by single precision
  return std::log10(std::max(other.rule.tolerance, finestFelt) / std::max(variant.rule.tolerance, finestFelt));
}

double fillBeside(const IluVariant& variant, const IluVariant& other, const Growth& growth) {
  return std::pow(fillPerDigit, std::min(growth.dimension, 3.0) * digitsFiner(variant, other));
}

double iterationsBeside(const IluVariant& variant, const IluVariant& other, double ofOther) {
  return std::pow(ofOther, std::pow(powerPerDigit, digitsFiner(variant, other)));
}

}  // namespace

#ifndef SCHISMA_COMPILING_COMPLEX
IluVariant IluVariant::withTolerance(double tolerance, EliminationOrder order) {
  // The updates go with the square of the fill, and may be a few times the usual ones.
  return {{tolerance, 40 * std::pow(1e-2 / tolerance, 0.8)}, order};
}

IluVariant IluVariant::usual() { return withTolerance(1e-2, EliminationOrder::ReverseCuthillMcKee); }

// The given order is what Ifpack2 would take. The last variant bounds its pivots, and so cannot blow up.
std::vector<IluVariant> IluVariant::ladder(const IluSettings& settings) {
  using Order = EliminationOrder;
  const Order first = settings.order.value_or(Order::ReverseCuthillMcKee);
  if (settings.tolerance >= 0) return {withTolerance(settings.tolerance, first)};
  const double tolerance = usual().rule.tolerance;
  std::vector<IluVariant> ladder{
      withTolerance(tolerance, first), withTolerance(tolerance / 10, first),
      withTolerance(1e-5, settings.order.value_or(hasMinimumDegree() ? Order::MinimumDegree : first)),
      withTolerance(10 * tolerance, first)};
  if (!settings.order) ladder.push_back(withTolerance(tolerance, Order::Given));
  ladder.push_back({{3e-2, 20, 0.3}, first});
  return ladder;
}
#endif

template <class Scalar, class LO, class GO, class Node>
std::string IluMethod<Scalar, LO, GO, Node>::obstacle() {
  if (variant_.order == EliminationOrder::MinimumDegree && !hasMinimumDegree())
    return "needs a Trilinos with Amesos2 for a minimum degree order";
  return Base::obstacle();
}

template <class Scalar, class LO, class GO, class Node>
auto IluMethod<Scalar, LO, GO, Node>::among(const typename Base::Incumbent& incumbent, EliminationOrder order)
    -> std::shared_ptr<IluMethod> {
  const auto ilu = std::dynamic_pointer_cast<IluMethod>(incumbent.method);
  return ilu && ilu->variant_.order == order ? ilu : nullptr;
}

template <class Scalar, class LO, class GO, class Node>
auto IluMethod<Scalar, LO, GO, Node>::expectedSize(const IluMethod* known) -> Size {
  auto& system = this->system();
  const Survey& survey = system.survey();
  const double rows = system.rowsPerRank() * (1 + Overlap::expectedShare(survey));
  const double ofA = rows * survey.nonzerosPerRow;
  Size size;
  // Rough factors tell little of the fill that they have dropped.
  if (known != nullptr && !known->isRougherThan(IluVariant::usual())) {
    const double fill = fillBeside(variant_, known->variant_, system.growth());
    size = {fill * known->size_.entries, fill * fill * known->size_.updates, fill * known->size_.solve,
            known->size_.parts};
  } else {
    if (variant_.order == EliminationOrder::MinimumDegree) {
      const Growth growth = system.growth().ofPart(rows / system.globalRows());
      size = {growth.entriesOfFactors(ofA), growth.flopsOfFactors() / 2};
    } else {
      // Beside a large S the diagonal is small, and the fill is slow to die away.
      size.entries = ofA * usualFill * std::sqrt(std::max(1.0, survey.skewness())) *
                     fillBeside(variant_, IluVariant::usual(), system.growth());
      size.updates = size.entries * size.entries / rows / 4;
      size.parts = actsAsDevice<Device>() ? 1 : system.threads();
    }
    const double bytesPerEntry = sizeof(NearIndex) + planesOf<Scalar> * sizeof(float);
    // A device needs sweeps or levels.
    const double passes = actsAsDevice<Device>() ? usualIluIterations : Price::threads() / size.parts;
    size.solve = passes * (costOfPacks<Device>(size.entries, size.entries * bytesPerEntry, 2 * rows, planesOf<Scalar>) +
                           Price::launching(4));
  }
  size.updates = std::min(size.updates, variant_.rule.updatesPerEntry * ofA);
  return size;
}

template <class Scalar, class LO, class GO, class Node>
double IluMethod<Scalar, LO, GO, Node>::costOfFactoring(const Size& size, bool hasPattern) {
  // An entry is searched for, stored, given a level and packed. On a pattern it is only stored and packed.
  const double visits = hasPattern ? 2.5 * size.entries + size.updates / 4 : 8 * size.entries + size.updates / 2;
  return Price::visitingOnHost(visits * (1 + planesOf<Scalar>) / 2, size.parts);
}

template <class Scalar, class LO, class GO, class Node>
double IluMethod<Scalar, LO, GO, Node>::expectedIterations() {
  auto& system = this->system();
  const Survey& survey = system.survey();
  const auto ofThis = [&](double ofUsual) { return iterationsBeside(variant_, IluVariant::usual(), ofUsual); };
  const double across = iterationsPerStepAcross * system.diameter();
  double iterations = usualIluIterations / 2;
  if (matrix_) {
    iterations = std::max(ofThis(iterations), iterations / std::clamp(shareRemoved_, 0.01, 1.0));
    if (hasPressure(system) || survey.isLightlyDamped()) iterations = std::max(iterations, ofThis(across));
  } else {
    if (!survey.isTimeStep()) iterations = usualIluIterations * std::max(1.0, survey.skewness());
    if (survey.isTimeStep() && survey.hasSumsOfBothSigns && survey.skewness() < 1) iterations = usualIluIterations;
    if (survey.isSymmetric && !survey.isTimeStep()) iterations += across;
    iterations = ofThis(iterations);
  }
  // Transport takes twice as many on 64 ranks as on one.
  return iterations * system.stiffness() * std::pow(system.ranks().size(), 1.0 / 6);
}

template <class Scalar, class LO, class GO, class Node>
Forecast IluMethod<Scalar, LO, GO, Node>::guess(const typename Base::Incumbent& incumbent) {
  auto& system = this->system();
  const auto known = among(incumbent, variant_.order);
  const Size size = matrix_ ? size_ : expectedSize(known.get());
  const double nonzeros = system.rowsPerRank() * system.survey().nonzerosPerRow;
  const double iteration =
      size.solve + costOfPacks<Device>(nonzeros, nonzeros * (sizeof(NearIndex) + planesOf<Scalar> * sizeof(float)),
                                       system.rowsPerRank(), planesOf<Scalar>);
  Forecast forecast{0, costOfFactoring(size, true) + Price::visiting(nonzeros), iteration + system.waiting(2, 0),
                    expectedIterations()};
  if (matrix_) return forecast;

  forecast.setUp = costOfFactoring(size, false) + iteration;
  if (known) {
    forecast.iterations = iterationsBeside(variant_, known->variant_, incumbent.seen.iterations);
  } else {
    const bool isByDegree = variant_.order == EliminationOrder::MinimumDegree;
    forecast.setUp +=
        Price::visitingOnHost(system.entriesPerRank() * (isByDegree ? visitsForMinimumDegree : visitsForCuthillMcKee)) +
        Price::visiting(2 * system.entriesPerRank() + 2 * nonzeros);

    if (variant_.order == EliminationOrder::Given)
      forecast.iterations = 4 * std::max(forecast.iterations, incumbent.seen.iterations);
  }
  if (variant_.rule.leastPivot > 0) forecast.iterations = HUGE_VAL;
  return forecast;
}

template <class Scalar, class LO, class GO, class Node>
std::string IluMethod<Scalar, LO, GO, Node>::merit() {
  return this->system().survey().isSaddlePoint() ? "some rows have no diagonal, as in a saddle point"
                                                 : "its factors are cheap, and should need few iterations";
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::factor(bool hasPattern) {
  const Phase phase(hasPattern ? "factor on the old pattern" : "factor incompletely");
  const Ranks& ranks = this->system().ranks();
  const Subdomain& subdomain = matrix_->subdomain();
  const auto parts = static_cast<int>(subdomain.parts().size());
  DropRule rule = variant_.rule;
  if (ranks.size() > 1 || parts > 1) {
    const Survey& survey = this->system().survey();
    rule.opensOutflow = survey.skewness() > 1 && !survey.isSaddlePoint();
  }
  rule.mostUpdates = WorkLimit::left() / costOfFactoring({0, 1}, false);
  const HostVector<double> ofOverlap = matrix_->valuesOfOverlap();
  const auto factorInto = [&](auto& factors, const auto& own) {
    factors.resize(parts);
    const auto rows = subdomain.rows(own, ofOverlap);
    std::exception_ptr failure;
    try {
      forTasks(parts, [&](int k) {
        const RowRange positions = subdomain.parts()[k].positions;
        hasPattern ? factors[k].recompute(rows, positions, rule) : factors[k].compute(rows, positions, rule);
      });
    } catch (...) {
      failure = std::current_exception();
    }
    Size size{0, 0, 0, 1.0 * parts};
    for (const auto& part : factors) {
      size.entries += part.entries();
      size.updates += part.updates();
      size.solve += part.cost() * Price::threads() / parts;
    }
    spend(costOfFactoring(size, hasPattern));
    if (failure) std::rethrow_exception(failure);
    if (!hasPattern) size_ = size;
  };
  ranks.template together<MethodFailure>([&] {
    matrix_->isSingle() ? factorInto(single_, matrix_->singleRows()) : factorInto(full_, matrix_->fullRows());
  });
  if (hasPattern) return;
  std::array sums{size_.entries, size_.updates, size_.solve, size_.parts};
  ranks.sum(sums.data(), sums.size());
  size_ = {sums[0] / ranks.size(), sums[1] / ranks.size(), sums[2] / ranks.size(), sums[3] / ranks.size()};
}

template <class Scalar, class LO, class GO, class Node>
template <class T>
void IluMethod<Scalar, LO, GO, Node>::solve(Block<T> r, Block<T> z, bool adjoint) {
  const auto solvePart = [this, adjoint](int part, Block<T> from, Block<T> to) {
    matrix_->isSingle() ? single_[part].solve(from, to, adjoint) : full_[part].solve(from, to, adjoint);
  };
  spend(size_.solve * std::sqrt(r.columns));
  matrix_->subdomain().template apply<T>(solvePart, r, z, adjoint);
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::precondition(Block<Real> r, Block<Real> z) {
  solve(r, z, false);
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::preconditionAdjoint(Block<Real> r, Block<Real> z) {
  solve(r, z, true);
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::preconditionSingle(Block<float> r, Block<float> z, bool adjoint) {
  solve(r, z, adjoint);
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::probe() {
  const Phase phase("try the factors");
  const auto probeWith = [&](auto& space, const auto& matrix) {
    const auto v = space.borrow();
    const auto z = space.borrow();
    const auto left = space.borrow();
    space.fill(v, 1);
    const double subdomains = size_.parts * space.ranks().size();
    if (subdomains > 1) matrix.multiply(v, left);
    const double energy = subdomains > 1 ? space.localDot(v, left) : 0;
    solve(v.column(0), z.column(0), false);
    matrix.step(Terms::r - Terms::Mx, z, v, left);
    std::array sums{space.localDot(v, left), space.localDot(left, left), space.localDot(z, z), energy};
    space.ranks().sum(sums.data(), sums.size());
    const auto [along, squared, grown, allEnergy] = sums;
    const double rows = this->system().globalRows();
    growth_ = std::sqrt(grown / rows);
    // On a mesh the scaling leaves v partly rough, by about v^H A v, and any factors remove that part. Among
    // several subdomains it would hide how little is removed of the rest.
    const double rough = std::clamp(allEnergy / rows, 0.0, mostRoughShare);
    shareRemoved_ = (std::abs(1 - along / rows) - rough) / (1 - rough);
    return std::sqrt(squared / rows);
  };
  const double residual = allowsSingle() ? probeWith(matrix_->singleSpace(), *matrix_->singleProduct(false))
                                         : probeWith(matrix_->space(), *matrix_->product(false));
  if (!std::isfinite(residual + growth_) || (residual > mostResidualIfStable && variant_.rule.leastPivot == 0))
    throw MethodFailure("the incomplete factors were unstable");
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::setUp(const typename Base::Incumbent& incumbent) {
  const auto known = among(incumbent, variant_.order);
  matrix_ =
      known ? known->matrix_ : std::make_shared<OrderedMatrix<Scalar, LO, GO, Node>>(this->system(), variant_.order);
  this->system().checkpoint();
  factor(false);
  probe();
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::renew() {
  matrix_->refill();
  factor(true);
  // Under our own GMRES, unstable factors show in the solve.
  if (this->system().options().needsLinearMethods() || this->system().options().isCoarseLevel) probe();
}

template <class Scalar, class LO, class GO, class Node>
std::string IluMethod<Scalar, LO, GO, Node>::variant() const {
  constexpr std::array orders{"RCM", "minimum degree", "the given"};
  std::ostringstream text;
  text << "drop tolerance " << variant_.rule.tolerance << ", in " << orders[static_cast<int>(variant_.order)]
       << " order" << (variant_.rule.leastPivot > 0 ? ", with bounded pivots" : "");
  return text.str();
}

#define SCHISMA_INSTANTIATE(Scalar) template class IluMethod<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
