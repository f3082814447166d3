#include "Schisma_GmresCycle.hpp"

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
GmresCycle<Scalar, LO, GO, Node>::GmresCycle(WorkingForm<Scalar, LO, GO, Node>& form, SolutionMethod<Real>& method,
                                             Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>> op,
                                             GmresPolicy policy)
    : form_(form),
      method_(method),
      operator_(std::move(op), form.layout(), form.space(),
                OperatorForm{form.layout().scaling().turn, 0, Side::Residual, policy.direction}),
      policy_(policy),
      restart_(policy.restart, method.wantsLongCycles()),
      working_(form.space(), form.space().basisStorage()) {
  if (method.allowsSingle() && !policy.isStale && !policy.isApproximate)
    single_.emplace(form.singleSpace(), form.singleSpace().basisStorage());
}

template <class Scalar, class LO, class GO, class Node>
int GmresCycle<Scalar, LO, GO, Node>::columnsAtOnce() const {
  if (!single_ || !runsOnHost<Device>) return mostColumnsAtOnce;
  const auto rows = static_cast<double>(form_.layout().rowMap()->getGlobalNumElements());
  return columnsInCache(form_.space().ranks(), rows, planesOf<Scalar>);
}

template <class Scalar, class LO, class GO, class Node>
std::optional<Convergence> GmresCycle<Scalar, LO, GO, Node>::lastRun() const {
  if (blewUp_ || lastLength_ < restart_.length()) return std::nullopt;
  return Convergence{std::pow(lastReduction_, 1.0 / lastLength_), restart_.couldBeLonger()};
}

template <class Scalar, class LO, class GO, class Node>
bool GmresCycle<Scalar, LO, GO, Node>::adapt(const Standing& /*standing*/) {
  if (std::exchange(blewUp_, false) && method_.stabilise()) lastLength_ = 0;
  if (const std::optional<Convergence> seen = lastRun()) {
    if (policy_.retunes && !policy_.isStale) method_.retune(*seen);
    restart_.review(lastReduction_);
  }
  lastLength_ = 0;
  return false;
}

template <class Scalar, class LO, class GO, class Node>
std::vector<double> GmresCycle<Scalar, LO, GO, Node>::begin(const MultiVector& residuals, const ActiveColumns& active) {
  const Phase phase("GMRES");
  lastLength_ = 0;
  const bool hasSameColumns = std::exchange(active_, active).indices == active.indices;
  if (!hasSameColumns) working_.forgetCorrections();
  if (!method_.allowsSingle()) single_.reset();
  scale_ = 1 / form_.layout().scaling().largestLeft;
  const auto start = [&](auto& gmres) {
    if (!hasSameColumns) gmres.forgetCorrections();
    const auto first = gmres.firstVector(active.size());
    for (int j = 0; j < active.size(); ++j) {
      form_.layout().load(residuals, active.indices[j], policy_.direction.in(), scale_ / active.norms[j],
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
void GmresCycle<Scalar, LO, GO, Node>::precondition(Block<Real> v, Block<Real> z) {
  policy_.direction.isAdjoint() ? method_.preconditionAdjoint(v, z) : method_.precondition(v, z);
  if (!projection_) return;
  Transfer transfer = policy_.direction.out();
  MultiVector& directions = shaped(projected_, form_.layout().map(transfer.side), z.columns);
  form_.layout().storeAll(z, transfer, directions);
  projection_(directions);
  transfer.divide = true;
  form_.layout().loadAll(directions, transfer, z);
}

template <class Scalar, class LO, class GO, class Node>
bool GmresCycle<Scalar, LO, GO, Node>::deflate(const typename Cycle<MultiVector>::Projection& projection) {
  projection_ = projection;
  // Rounded to single precision, the entries of an island no longer cancel.
  if (projection_) single_.reset();
  working_.forgetCorrections();
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool GmresCycle<Scalar, LO, GO, Node>::step(std::vector<double>& reductions) {
  // The remembered corrections come last, when the Krylov space has had its turn.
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
        *single_, form_.singleSpace(),
        [&](Block<float> v, Block<float> z) { method_.preconditionSingle(v, z, adjoint); },
        *form_.singleProduct(adjoint));
  } else {
    advance(
        working_, form_.space(), [&](Block<Real> v, Block<Real> z) { precondition(v, z); }, operator_);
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
void GmresCycle<Scalar, LO, GO, Node>::add(Block<T> correction, MultiVector& solution) const {
  const std::complex<double> turn = policy_.direction.factor(form_.layout().scaling().turn);
  for (int j = 0; j < active_.size(); ++j) {
    form_.layout().store(correction.column(j), policy_.direction.out(), active_.norms[j] / scale_ * turn, Scalar(1),
                         solution, active_.indices[j]);
  }
}

template <class Scalar, class LO, class GO, class Node>
void GmresCycle<Scalar, LO, GO, Node>::addProgress(MultiVector& solution) {
  const auto addFrom = [&](auto& gmres, auto& space) {
    const auto correction = space.borrow(active_.size());
    gmres.writeCorrection(correction);
    add(correction, solution);
  };
  single_ ? addFrom(*single_, form_.singleSpace()) : addFrom(working_, form_.space());
}

template <class Scalar, class LO, class GO, class Node>
void GmresCycle<Scalar, LO, GO, Node>::finish(MultiVector& solution) {
  const Phase phase("GMRES");
  withGmres([&](auto& gmres) {
    add(gmres.correction(), solution);
    const bool wasSlow = lastLength_ >= restart_.length() && restart_.needsRecall(lastReduction_);
    wasSlow ? gmres.rememberCorrection() : gmres.forgetCorrections();
  });
}

// Flexible GMRES takes any directions.
template <class Scalar, class LO, class GO, class Node>
double GmresCycle<Scalar, LO, GO, Node>::project(const MultiVector& residual, const ActiveColumns& active,
                                                 const std::vector<Teuchos::RCP<MultiVector>>& directions,
                                                 MultiVector& solution) {
  begin(residual, active);
  Transfer unscaling = policy_.direction.out();
  unscaling.divide = true;
  const auto minimise = [&](auto& gmres, const auto& matrix) {
    for (const auto& direction : directions) {
      const double length = columnNorms(*direction)[0];
      if (!(length > 0 && gmres.canGoOn())) break;
      gmres.step([&](auto /*v*/, auto z, auto product) {
        form_.layout().load(*direction, 0, unscaling, 1 / (scale_ * length), z);
        matrix.multiply(z, product);
      });
    }
    return gmres.reduction(0);
  };
  const double left =
      single_ ? minimise(*single_, *form_.singleProduct(policy_.direction.isAdjoint())) : minimise(working_, operator_);
  finish(solution);
  return left;
}

template <class Scalar, class LO, class GO, class Node>
bool GmresCycle<Scalar, LO, GO, Node>::stabilise() {
  if (!single_) return method_.stabilise();
  single_.reset();
  return true;
}

#define SCHISMA_INSTANTIATE(Scalar) template class GmresCycle<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
