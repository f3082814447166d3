#include "Schisma_IluMethod.hpp"

#include <sstream>

#include "Schisma_Fields.hpp"
#include "Schisma_HostTasks.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {
namespace {

struct IluVariant {
  DropRule rule;
  bool keepsOrder;
};

/// The user's order is what Ifpack2 would take. The last variant bounds its pivots, and so cannot blow up.
constexpr std::array<IluVariant, 5> iluVariants{
    {{{1e-2, 40}, false}, {{1e-3, 300}, false}, {{1e-2, 40}, true}, {{1e-5, 2500}, false}, {{3e-2, 20, 0.3}, false}}};
constexpr int fullestIluVariant = 3;
constexpr int lastIluVariant = iluVariants.size() - 1;

/// Stable factors leave about a vector's length in v - A M v, and unstable ones powers of ten more. A few outliers in
/// between cost GMRES an iteration each.
constexpr double mostResidualIfStable = 300;

// Cycles, for a row and for each of its entries.
constexpr double copyPerStoredEntry = 60;
constexpr double factorPerRow = 300;
constexpr double factorPerEntry = 50;
constexpr double factorPerUpdate = 5;
constexpr double iterationPerRow = 30;
constexpr double iterationPerEntry = 2.7;

/// Before the factors are known: their entries for each of A's, and the iterations of a steady problem. A time step
/// takes half as many.
constexpr double usualFill = 1.3;
constexpr double usualIluIterations = 12;
/// Without a flow to carry it out, as for a pressure or a symmetric matrix, error must diffuse across the graph.
constexpr double iterationsPerStepAcross = 0.7;
/// Where one step leaves nothing of a smooth vector; otherwise these are divided by the share that it removes.
constexpr double fewestIluIterations = 6;
constexpr double leastShareRemoved = 0.01;
/// More of that vector's energy than this comes from a mass matrix, and not from roughness.
constexpr double mostRoughShare = 0.2;
/// The iterations grow with this power of the ranks: transport takes twice as many on 64 as on one.
constexpr double exponentOfRanks = 1.0 / 6;
/// The threads that a rank's rows are thick enough for, before their bandwidth is known.
constexpr double usualMostParts = 6;
/// On a device, before the factors are known.
constexpr double usualSweeps = 8;
/// One for the product, and one for the overlap.
constexpr int halosOfIlu = 2;
/// Each digit less in the tolerance multiplies the entries by this, and divides the iterations by as much.
constexpr double fillPerDigit = 2.7;

}  // namespace

template <class Scalar, class LO, class GO, class Node>
auto IluMethod<Scalar, LO, GO, Node>::expectedSize(int variant) -> Size {
  if (variant == variant_ && hasFactors()) return size_;
  const Survey& survey = this->system().survey();
  const DropRule& rule = iluVariants[variant].rule;
  // Beside a large S the diagonal is small, and the fill is slow to die away.
  const double fill = usualFill * std::sqrt(std::max(1.0, survey.skewness())) *
                      std::pow(fillPerDigit, std::log10(iluVariants[0].rule.tolerance / rule.tolerance));
  const double entries = fill * survey.nonzerosPerRow;
  const double rows = 1 + Overlap::expectedShare(survey);
  return {rows * entries, rows * std::min(entries * entries / 4, rule.updatesPerEntry * survey.nonzerosPerRow),
          actsAsDevice<Device>() ? usualSweeps : 1, 2 * usualSweeps};
}

template <class Scalar, class LO, class GO, class Node>
double IluMethod<Scalar, LO, GO, Node>::idleness() const {
  const double threads = this->system().threads();
  return std::max(1.0, threads / (parts_ > 0               ? parts_
                                  : actsAsDevice<Device>() ? 1
                                                           : std::min(threads, usualMostParts)));
}

template <class Scalar, class LO, class GO, class Node>
double IluMethod<Scalar, LO, GO, Node>::cyclesToFactor(const Size& size) const {
  return factorPerRow + planesOf<Scalar> * (factorPerEntry * size.entries + factorPerUpdate * size.updates);
}

template <class Scalar, class LO, class GO, class Node>
double IluMethod<Scalar, LO, GO, Node>::cyclesPerIteration(const Size& size) {
  return iterationPerRow +
         planesOf<Scalar> * iterationPerEntry * (size.passes * size.entries + this->system().survey().nonzerosPerRow);
}

template <class Scalar, class LO, class GO, class Node>
WorkEstimate IluMethod<Scalar, LO, GO, Node>::estimate() {
  auto& system = this->system();
  const Size size = expectedSize(variant_);
  WorkEstimate work{fixedCycles / system.globalRows(), cyclesPerIteration(size), usualIluIterations};
  if (isSetUp()) {
    work.iterations = fewestIluIterations / std::clamp(shareRemoved_, leastShareRemoved, 1.0);
    if (hasPressure(system) || system.survey().isLightlyDamped())
      work.iterations = std::max(work.iterations, iterationsPerStepAcross * system.diameter());
  } else {
    work.setUp += copyPerStoredEntry * system.entriesPerRow() + cyclesToFactor(size);
    const Survey& survey = system.survey();
    work.iterations *= survey.isTimeStep() ? 0.5 : std::max(1.0, survey.skewness());
    if (survey.isSymmetric && !survey.isTimeStep()) work.iterations += iterationsPerStepAcross * system.diameter();
    // A variant comes after others that have failed, and the last is no more than a hope.
    work.iterations *= std::pow(2, variant_);
    if (variant_ == lastIluVariant) work.iterations *= 100;
  }
  work.iterations *= system.stiffness() * std::pow(system.ranks().size(), exponentOfRanks);
  work.setUp *= idleness();
  // A device factors on the host, but solves with all its threads.
  if (!actsAsDevice<Device>()) work.perIteration *= idleness();
  work.perIteration += system.cyclesToWait(halosOfIlu, 1, size.launches);
  return work;
}

template <class Scalar, class LO, class GO, class Node>
bool IluMethod<Scalar, LO, GO, Node>::refineEstimate() {
  if (isSetUp()) return false;
  setUp();
  return true;
}

template <class Scalar, class LO, class GO, class Node>
std::string IluMethod<Scalar, LO, GO, Node>::merit() {
  return this->system().survey().isSaddlePoint() ? "some rows have no diagonal, as in a saddle point"
                                                 : "its factors are cheap, and should need few iterations";
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::factor() {
  const Phase phase("factor incompletely");
  const Ranks& ranks = this->system().ranks();
  const Subdomain& subdomain = form_->subdomain();
  const auto parts = static_cast<int>(subdomain.parts().size());
  DropRule rule = iluVariants[variant_].rule;
  if (ranks.size() > 1 || parts > 1) {
    const Survey& survey = this->system().survey();
    rule.opensOutflow = survey.skewness() > 1 && !survey.isSaddlePoint();
  }
  const HostVector<double> ofOverlap = form_->valuesOfOverlap();
  std::array<double, 5> counts{0, 0, 1.0 * parts, 0, 0};
  const auto factorInto = [&](auto& factors, auto& unused, const auto& own) {
    unused.clear();
    factors.resize(parts);
    CopiesOn<HostDevice> copies;
    const auto rows = subdomain.rows(own.view([&](const auto& array) { return copies.of(array); }), ofOverlap);
    forTasks(parts, [&](int k) { factors[k].compute(rows, subdomain.parts()[k].turns, rule); });
    for (const auto& part : factors) {
      counts[0] += part.entries();
      counts[1] += part.updates();
      counts[3] += part.passes();
      counts[4] += part.launches();
    }
  };
  ranks.template together<MethodFailure>([&] {
    form_->isSingle() ? factorInto(single_, full_, form_->singleRows()) : factorInto(full_, single_, form_->fullRows());
  });
  ranks.sum(counts.data(), counts.size());
  size_ = {counts[0] / this->system().globalRows(), counts[1] / this->system().globalRows(), counts[3] / counts[2],
           counts[4] / counts[2]};
  parts_ = counts[2] / ranks.size();
}

template <class Scalar, class LO, class GO, class Node>
template <class T>
void IluMethod<Scalar, LO, GO, Node>::solve(Block<T> r, Block<T> z, bool adjoint) {
  const auto solvePart = [this, adjoint](int part, Block<T> from, Block<T> to) {
    form_->isSingle() ? single_[part].solve(from, to, adjoint) : full_[part].solve(from, to, adjoint);
  };
  for (int j = 0; j < r.columns; ++j)
    form_->subdomain().template apply<T>(solvePart, r.column(j), z.column(j), adjoint);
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
    const double subdomains = parts_ * space.ranks().size();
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
  const double residual = allowsSingle() ? probeWith(form_->singleSpace(), *form_->singleProduct(false))
                                         : probeWith(form_->space(), *form_->product(false));
  if (!(residual <= mostResidualIfStable) && variant_ != lastIluVariant)
    throw MethodFailure("the incomplete factors were unstable");
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::setUp() {
  auto& system = this->system();
  if (factoredAt_ != system.version()) {
    if (!form_) form_.emplace(system);
    factoredAt_ = -1;
    failure_.clear();
    try {
      form_->fill(iluVariants[variant_].keepsOrder);
      factor();
      probe();
    } catch (const MethodFailure& failure) {
      failure_ = failure.what();
      failedAt_ = system.version();
      single_.clear();
      full_.clear();
    }
    factoredAt_ = system.version();
  }
  if (!failure_.empty()) throw MethodFailure(failure_);
}

template <class Scalar, class LO, class GO, class Node>
bool IluMethod<Scalar, LO, GO, Node>::keepSetUp() {
  if (hasFactors()) form_->refill();
  return hasFactors();
}

template <class Scalar, class LO, class GO, class Node>
double IluMethod<Scalar, LO, GO, Node>::cyclesToRenew() {
  return idleness() * cyclesToFactor(size_);
}

template <class Scalar, class LO, class GO, class Node>
std::string IluMethod<Scalar, LO, GO, Node>::variant() const {
  std::ostringstream text;
  text << "drop tolerance " << iluVariants[variant_].rule.tolerance
       << (iluVariants[variant_].keepsOrder ? ", in the given order" : ", in RCM order")
       << (variant_ == lastIluVariant ? ", with bounded pivots" : "");
  return text.str();
}

template <class Scalar, class LO, class GO, class Node>
bool IluMethod<Scalar, LO, GO, Node>::isTooWeak(int iterationsDone, double iterationsAhead) {
  if (variant_ > 0 || hasReturned_) return false;
  const Size next{fillPerDigit * size_.entries, fillPerDigit * fillPerDigit * size_.updates, size_.passes,
                  size_.launches};
  const double now = cyclesPerIteration(size_);
  const double toFactor = cyclesToFactor(next) * (actsAsDevice<Device>() ? idleness() : 1);
  const double then = toFactor + cyclesPerIteration(next) * iterationsAhead / fillPerDigit;
  return isLeftAsSlow_ = then < now * iterationsAhead && 2 * now * iterationsDone > toFactor;
}

template <class Scalar, class LO, class GO, class Node>
bool IluMethod<Scalar, LO, GO, Node>::nextVariant() {
  if (hasReturned_ || variant_ == lastIluVariant) return false;
  if (std::exchange(isLeftAsSlow_, false)) lastStable_ = variant_;
  hasReturned_ = lastStable_ >= 0 && (!failure_.empty() || variant_ + 1 == lastIluVariant);
  variant_ = hasReturned_ ? lastStable_ : variant_ + 1;
  auto& system = this->system();
  if (variant_ == fullestIluVariant && !system.isSmall() && !system.growth().isLikeAMesh()) ++variant_;
  factoredAt_ = -1;
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::forget() {
  if (variant_ > 0) factoredAt_ = -1;
  variant_ = 0;
  lastStable_ = -1;
  hasReturned_ = isLeftAsSlow_ = false;
}

#define SCHISMA_INSTANTIATE(Scalar) SCHISMA_INSTANTIATE_METHOD(IluMethod, Scalar)
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
