#include "Schisma_GmresIteration.hpp"

#include <algorithm>

#include "Schisma_Phase.hpp"
#include "Schisma_ResidualNorms.hpp"

namespace Schisma {
namespace {

/// A run in single precision gains little beyond this, and so does one whose projection has lost as many digits.
constexpr double singleFloor = 1e-5;

/// Rows of very different size can scale a residual down until its squares vanish in single precision.
constexpr double smallestSingleNorm = 1e-12;

}  // namespace

template <class Scalar, class LO, class GO, class Node>
GmresIteration<Scalar, LO, GO, Node>::GmresIteration(ScaledMatrix<Scalar, LO, GO, Node>& form,
                                                     ApproximateInverse<Real>& method,
                                                     Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>> op,
                                                     GmresPolicy policy)
    : matrix_(form),
      method_(method),
      operator_(std::move(op), form.layout(), form.space(),
                OperatorCombination{form.layout().scaling().rotation, 0, Side::Residual, policy.direction}),
      policy_(policy),
      restart_(policy.restart, method.wantsLongCycles()),
      working_(form.space(), form.space().basisStorage()) {
  if (method.allowsSingle() && !policy.isStale && !policy.isApproximate)
    single_.emplace(form.singleSpace(), form.singleSpace().basisStorage());
}

template <class Scalar, class LO, class GO, class Node>
int GmresIteration<Scalar, LO, GO, Node>::columnsAtOnce() const {
  if (!single_ || !runsOnHost<Device>) return mostColumnsAtOnce;
  const auto rows = static_cast<double>(matrix_.layout().rowMap()->getGlobalNumElements());
  return columnsInCache(matrix_.space().ranks(), rows, planesOf<Scalar>);
}

template <class Scalar, class LO, class GO, class Node>
std::optional<Convergence> GmresIteration<Scalar, LO, GO, Node>::lastRun() const {
  if (blewUp_ || lastLength_ < restart_.length()) return std::nullopt;
  return Convergence{std::pow(lastReduction_, 1.0 / lastLength_), restart_.couldBeLonger()};
}

template <class Scalar, class LO, class GO, class Node>
bool GmresIteration<Scalar, LO, GO, Node>::adapt(const SolveStatus& /*status*/) {
  if (std::exchange(blewUp_, false) && method_.stabilise()) lastLength_ = 0;
  if (const std::optional<Convergence> seen = lastRun()) {
    if (policy_.retunes && !policy_.isStale) method_.retune(*seen);
    restart_.review(lastReduction_);
  }
  lastLength_ = 0;
  return false;
}

template <class Scalar, class LO, class GO, class Node>
std::vector<double> GmresIteration<Scalar, LO, GO, Node>::begin(const MultiVector& residuals,
                                                                const ActiveColumns& active) {
  const Phase phase("GMRES");
  lastLength_ = 0;
  const bool hasSameColumns = std::exchange(active_, active).indices == active.indices;
  if (!hasSameColumns) working_.forgetCorrections();
  if (!method_.allowsSingle()) single_.reset();
  scale_ = 1 / matrix_.layout().scaling().largestLeft;
  const auto start = [&](auto& gmres) {
    if (!hasSameColumns) gmres.forgetCorrections();
    const auto first = gmres.firstVector(active.size());
    for (int j = 0; j < active.size(); ++j) {
      matrix_.layout().load(residuals, active.indices[j], policy_.direction.in(), scale_ / active.norms[j],
                            first.column(j));
    }
    gmres.begin();
    std::vector<double> firstNorms(active.size());
    for (int j = 0; j < active.size(); ++j) firstNorms[j] = gmres.firstNorm(j);
    return firstNorms;
  };
  std::vector<double> norms = withGmres(start);
  const auto isOutOfRange = [](double norm) { return norm < smallestSingleNorm || std::isinf(norm); };
  if (single_ && std::any_of(norms.begin(), norms.end(), isOutOfRange)) {
    single_.reset();
    norms = start(working_);
  }
  for (int j = 0; j < active.size(); ++j) norms[j] *= active.norms[j];
  return norms;
}

template <class Scalar, class LO, class GO, class Node>
void GmresIteration<Scalar, LO, GO, Node>::precondition(Block<Real> v, Block<Real> z) {
  policy_.direction.isAdjoint() ? method_.preconditionAdjoint(v, z) : method_.precondition(v, z);
  if (!projection_) return;
  Transfer transfer = policy_.direction.out();
  MultiVector& directions = shaped(projected_, matrix_.layout().map(transfer.side), z.columns);
  matrix_.layout().storeAll(z, transfer, directions);
  projection_(directions);
  transfer.divide = true;
  matrix_.layout().loadAll(directions, transfer, z);
}

template <class Scalar, class LO, class GO, class Node>
bool GmresIteration<Scalar, LO, GO, Node>::deflate(const typename OuterIteration<MultiVector>::Projection& projection) {
  projection_ = projection;
  // Rounded to single precision, the entries of an island no longer cancel.
  if (projection_) single_.reset();
  working_.forgetCorrections();
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool GmresIteration<Scalar, LO, GO, Node>::step(std::vector<double>& reductions) {
  // The remembered corrections come last, when the Krylov space has had its rotation.
  const int recalled = lastLength_ - restart_.length();
  // z = M v, and product = A z
  const auto advance = [&](auto& gmres, auto& space, const auto& applyM, const auto& matrix) {
    const Phase phase("GMRES");
    gmres.step([&](auto v, auto z, auto product) {
      {
        const Phase inner("precondition");
        recalled < 0 ? applyM(v, z) : space.assign(z, 1, gmres.remembered()[recalled]);
      }
      const Phase inner("multiply by A");
      matrix.multiply(z, product);
    });
  };
  const bool adjoint = policy_.direction.isAdjoint();
  if (single_) {
    advance(
        *single_, matrix_.singleSpace(),
        [&](Block<float> v, Block<float> z) { method_.preconditionSingle(v, z, adjoint); },
        *matrix_.singleProduct(adjoint));
  } else {
    advance(
        working_, matrix_.space(), [&](Block<Real> v, Block<Real> z) { precondition(v, z); }, operator_);
  }
  return withGmres([&](const auto& gmres) {
    reductions.resize(active_.size());
    for (int j = 0; j < active_.size(); ++j) reductions[j] = gmres.reduction(j);
    lastLength_ = gmres.size();
    lastReduction_ = *std::max_element(reductions.begin(), reductions.end());
    blewUp_ = recalled < 0 && method_.isSuspicious(gmres.largestGrowth());
    return lastLength_ < restart_.length() + static_cast<int>(gmres.remembered().size()) && gmres.canGoOn() &&
           !blewUp_ && !((single_ || projection_) && lastReduction_ < singleFloor);
  });
}

template <class Scalar, class LO, class GO, class Node>
template <class T>
void GmresIteration<Scalar, LO, GO, Node>::add(Block<T> correction, MultiVector& solution) const {
  const std::complex<double> rotation = policy_.direction.factor(matrix_.layout().scaling().rotation);
  for (int j = 0; j < active_.size(); ++j) {
    matrix_.layout().store(correction.column(j), policy_.direction.out(), active_.norms[j] / scale_ * rotation,
                           Scalar(1), solution, active_.indices[j]);
  }
}

template <class Scalar, class LO, class GO, class Node>
void GmresIteration<Scalar, LO, GO, Node>::addProgress(MultiVector& solution) {
  const auto addFrom = [&](auto& gmres, auto& space) {
    const auto correction = space.borrow(active_.size());
    gmres.writeCorrection(correction);
    add(correction, solution);
  };
  single_ ? addFrom(*single_, matrix_.singleSpace()) : addFrom(working_, matrix_.space());
}

template <class Scalar, class LO, class GO, class Node>
void GmresIteration<Scalar, LO, GO, Node>::finish(MultiVector& solution) {
  const Phase phase("GMRES");
  withGmres([&](auto& gmres) {
    add(gmres.correction(), solution);
    const bool wasSlow = lastLength_ >= restart_.length() && restart_.needsRecall(lastReduction_);
    wasSlow ? gmres.rememberCorrection() : gmres.forgetCorrections();
  });
}

template <class Scalar, class LO, class GO, class Node>
bool GmresIteration<Scalar, LO, GO, Node>::stabilise() {
  if (!single_) return method_.stabilise();
  single_.reset();
  return true;
}

#define SCHISMA_INSTANTIATE(Scalar) template class GmresIteration<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
