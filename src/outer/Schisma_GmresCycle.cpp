#include "Schisma_GmresCycle.hpp"

#include <algorithm>

#include "Schisma_Wavefront.hpp"

namespace Schisma {
namespace {

constexpr int shortRestart = 10;
constexpr int longestRestart = 40;

/// A run in single precision gains little beyond this.
constexpr double singleFloor = 1e-5;

/// Rows of very different size can scale a residual down until its squares vanish in single precision.
constexpr double smallestSingleNorm = 1e-12;

/// With true bounds the preconditioned matrix stays near a disc of radius 1; outside them a polynomial explodes.
constexpr double suspiciousGrowth = 10;

}  // namespace

template <class Scalar, class LO, class GO, class Node>
GmresCycle<Scalar, LO, GO, Node>::GmresCycle(Method<Scalar, LO, GO, Node>& method,
                                             Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>> op,
                                             GmresPolicy policy)
    : method_(method),
      operator_(std::move(op), method.layout(), method.space()),
      policy_(policy),
      restart_(policy.restart > 0 ? policy.restart : shortRestart),
      working_(method.space()) {
  if (method.allowsSingle() && !policy.isStale && !policy.alternates) single_.emplace(method.singleSpace());
}

// Columns in step share messages and launches, but on a CPU their bases push each other out of the cache: four
// together take up to half as long again as two pairs.
template <class Scalar, class LO, class GO, class Node>
int GmresCycle<Scalar, LO, GO, Node>::columnsAtOnce() const {
  const int most = Cycle<MultiVector>::columnsAtOnce();
  if (!single_ || !runsOnHost<Device>) return most;
  const auto& map = *method_.layout().rowMap();
  const double bytesPerPlane = (2.0 * shortRestart + 1) * sizeof(float) *
                               static_cast<double>(map.getGlobalNumElements()) / map.getComm()->getSize();
  return static_cast<int>(std::clamp<double>(cacheSizes().far / bytesPerPlane, 2, most * planesOf<Scalar>)) /
         planesOf<Scalar>;
}

template <class Scalar, class LO, class GO, class Node>
bool GmresCycle<Scalar, LO, GO, Node>::checkBounds() {
  return !std::exchange(checkedBounds_, true) && method_.widenBounds();
}

template <class Scalar, class LO, class GO, class Node>
void GmresCycle<Scalar, LO, GO, Node>::adapt() {
  if (std::exchange(blewUp_, false) && checkBounds()) return;
  if (lastLength_ < restart_) return;
  const bool couldBeLonger = policy_.restart == 0 && restart_ < longestRestart;
  if (policy_.retunes) method_.review({std::pow(lastReduction_, 1.0 / lastLength_), couldBeLonger});
  if (couldBeLonger && lastReduction_ > (restart_ == shortRestart ? 0.2 : 0.4)) restart_ *= 2;
}

template <class Scalar, class LO, class GO, class Node>
std::vector<double> GmresCycle<Scalar, LO, GO, Node>::begin(const MultiVector& residuals, const ActiveColumns& active) {
  adapt();
  lastLength_ = 0;
  const bool hasSameColumns = std::exchange(active_, active).indices == active.indices;
  if (!method_.allowsSingle()) single_.reset();
  scale_ = 1 / method_.layout().scaling().largestLeft;
  const auto start = [&](auto& gmres) {
    if (!hasSameColumns) gmres.forgetCorrections();
    const auto first = gmres.firstVector(active.size());
    for (int j = 0; j < active.size(); ++j) {
      method_.layout().load(residuals, active.indices[j], {Side::Residual}, scale_ / active.norms[j], first.column(j));
    }
    gmres.begin();
    std::vector<double> firstNorms(active.size());
    for (int j = 0; j < active.size(); ++j) firstNorms[j] = gmres.firstNorm(j);
    return firstNorms;
  };
  std::vector<double> norms = withGmres(start);
  if (single_ && *std::min_element(norms.begin(), norms.end()) < smallestSingleNorm) {
    single_.reset();
    norms = start(working_);
  }
  for (int j = 0; j < active.size(); ++j) norms[j] *= active.norms[j];
  return norms;
}

template <class Scalar, class LO, class GO, class Node>
bool GmresCycle<Scalar, LO, GO, Node>::step(std::vector<double>& reductions) {
  // The remembered corrections come last, when the Krylov space has had its turn.
  const int recalled = lastLength_ - restart_;
  if (single_) {
    single_->step([&](Block<float> v, Block<float> z, Block<float> product) {
      recalled < 0 ? method_.singleSweep().apply(v, z)
                   : method_.singleSpace().assign(z, 1, single_->remembered()[recalled]);
      method_.singleSweep().multiply(z, product);
    });
  } else {
    working_.step([&](Block<Real> v, Block<Real> z, Block<Real> product) {
      if (recalled >= 0) {
        method_.space().assign(z, 1, working_.remembered()[recalled]);
      } else if (policy_.alternates) {
        method_.space().assign(product, 1, v);
        method_.sweep().firstHalfStep(product, z);
        method_.sweep().secondHalfStep(product, z);
      } else {
        method_.sweep().apply(v, z);
      }
      operator_.multiply(z, product);
    });
  }
  return withGmres([&](const auto& gmres) {
    reductions.resize(active_.size());
    for (int j = 0; j < active_.size(); ++j) reductions[j] = gmres.reduction(j);
    lastLength_ = gmres.size();
    lastReduction_ = *std::max_element(reductions.begin(), reductions.end());
    const double growth = gmres.largestGrowth() * (policy_.alternates ? 1 : std::abs(method_.sweep().factor()));
    blewUp_ = !checkedBounds_ && recalled < 0 && growth > suspiciousGrowth;
    return lastLength_ < restart_ + static_cast<int>(gmres.remembered().size()) && gmres.canGoOn() && !blewUp_ &&
           !(single_ && lastReduction_ < singleFloor);
  });
}

template <class Scalar, class LO, class GO, class Node>
void GmresCycle<Scalar, LO, GO, Node>::finish(MultiVector& solution) {
  withGmres([&](auto& gmres) {
    const auto correction = gmres.correction();
    for (int j = 0; j < active_.size(); ++j) {
      method_.layout().store(correction.column(j), {Side::Solution}, active_.norms[j] / scale_, Scalar(1), solution,
                             active_.indices[j]);
    }
    const bool wasSlow = policy_.restart == 0 && lastLength_ >= restart_ && lastReduction_ > 0.15;
    wasSlow ? gmres.rememberCorrection() : gmres.forgetCorrections();
  });
}

template <class Scalar, class LO, class GO, class Node>
bool GmresCycle<Scalar, LO, GO, Node>::recover() {
  if (!single_) return checkBounds();
  single_.reset();
  return true;
}

#define SCHISMA_INSTANTIATE(Scalar) template class GmresCycle<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
