#include "Schisma_SpectrumProbe.hpp"

#include <algorithm>

#include "Schisma_ConjugateGradient.hpp"
#include "Schisma_Estimators.hpp"
#include "Schisma_TransferKernels.hpp"
#include "Schisma_Types.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {
namespace {

constexpr int hermitianSteps = 9;
constexpr int skewSteps = 16;
constexpr int scoreSteps = 40;
constexpr int metricSteps = 40;
constexpr int recoverySteps = 60;
constexpr int diagnosisSteps = 300;
constexpr int mostSteps = 2000;

/// Once Lanczos is this close to a row-sum bound, more steps could gain little.
constexpr double closeEnough = 0.9;

/// From this to its inverse, the squares of Lanczos's vectors are far inside the range of single precision.
constexpr double smallestSingleBound = 1e-6;

/// Single-precision values can push the zero eigenvalue of a semidefinite H this far below zero.
constexpr double negativeNoise = 1e-6;

/// Forming H from a skew A leaves noise too.
template <class Real>
bool isNegative(double eigenvalue, double lambdaMax, double skewNorm) {
  return -eigenvalue > std::max(negativeNoise * lambdaMax, invarianceThreshold<Real> * skewNorm);
}

const char* const metricNotDefinite = "The matrix P (\"hss: metric\") is not positive definite.";

}  // namespace

template <class Real, class Device>
template <class T>
auto SpectrumProbe<Real, Device>::extremesIn(Space<T, Device>& space, const RandomFill<T>& fillRandom,
                                             const HalfSystem<T>& system, double knownBound, int steps) -> Extremes {
  if (knownBound == 0) return {0, 0, 0};
  const auto start = space.borrow();
  fillRandom(start, 1);
  Lanczos<T, Device> lanczos(system, space, start);
  const Tridiagonal& ritz = lanczos.ritz();
  const auto reach = [&] { return std::max(ritz.largest(), -ritz.smallest()); };
  bool canGoOn = true;
  while (canGoOn && ritz.size() < steps && reach() < closeEnough * knownBound) canGoOn = lanczos.step();
  // An eigenvalue further out than the margin would have outgrown its share of a random vector by now.
  const double growth = std::log(4 * std::sqrt(globalRows_)) / std::max(ritz.size(), 1);
  const double margin = canGoOn ? growth * growth / (system.isSkew ? 2 : 4) + 0.01 : 1e-4;
  return {ritz.smallest(), ritz.largest(), std::min(knownBound, (1 + margin) * reach())};
}

template <class Real, class Device>
auto SpectrumProbe<Real, Device>::extremes(const HalfSystem<Real>& system, double knownBound, int steps) -> Extremes {
  return extremesIn(space_, fillRandom_, system, knownBound, steps);
}

// A bound needs few digits, and single precision halves the time of a step. The sign of an eigenvalue needs them all.
template <class Real, class Device>
auto SpectrumProbe<Real, Device>::skewExtremes(const SplitMatrix<Real, Device>& split, const ProbeRequest& request)
    -> Extremes {
  const bool isModified = request.splitting != SplittingKind::HSS;
  const double bound = split.skewDisc.radius;
  if (request.allowsSingle && split.singleHalves.skew && !isModified && bound > smallestSingleBound &&
      bound < 1 / smallestSingleBound)
    return extremesIn(singleSpace_, fillSingle_, {split.singleHalves.skew.get(), 0, nullptr, 1, true}, bound,
                      skewSteps);
  return extremes({split.halves.skew.get(), 0, nullptr, 1, !isModified}, bound, skewSteps);
}

template <class Real, class Device>
bool SpectrumProbe<Real, Device>::widenBounds(const SplitMatrix<Real, Device>& split, bool isSkewHermitian,
                                              Spectrum& spectrum) {
  const auto widen = [&](const HalfSystem<Real>& system, const Disc& disc, double& bound) {
    if (bound >= disc.centre + disc.radius) return false;
    const Extremes found = extremes(system, Disc().radius, recoverySteps);
    if (std::max(found.largest, -found.smallest) <= bound) return false;
    bound = std::min(found.bound, disc.centre + disc.radius);
    return true;
  };
  const bool widenedH = widen({split.halves.hermitian.get()}, split.hermitianDisc, spectrum.lambdaMax);
  return widen({split.halves.skew.get(), 0, nullptr, 1, isSkewHermitian}, split.skewDisc, spectrum.skewNorm) ||
         widenedH;
}

template <class Real, class Device>
bool SpectrumProbe<Real, Device>::findsIndefinite(const LinearOperator<Real>& hermitian, double skewNorm) {
  const Extremes found = extremes({&hermitian}, Disc().radius, diagnosisSteps);
  return isNegative<Real>(found.smallest, found.largest, skewNorm);
}

template <class Real, class Device>
double SpectrumProbe<Real, Device>::scoreDefiniteness(const SplitMatrix<Real, Device>& split) {
  const Extremes found = extremes({split.halves.hermitian.get()}, Disc().radius, scoreSteps);
  const double skewNorm =
      std::isfinite(split.skewDisc.radius)
          ? split.skewDisc.radius
          : extremes({split.halves.skew.get(), 0, nullptr, 1, true}, Disc().radius, skewSteps).bound;
  if (isNegative<Real>(found.smallest, found.largest, skewNorm) || split.hasNegativeDiagonal)
    return std::min(found.smallest, -negativeNoise);
  // The inverse of the products that a solve needs, which go with sigma / l1 + sqrt(lN / l1).
  const double l1 = std::max(found.smallest, 0.0);
  return l1 > 0 ? l1 / (skewNorm + std::sqrt(l1 * found.largest)) : 0;
}

template <class Real, class Device>
void SpectrumProbe<Real, Device>::measureMetric(const LinearOperator<Real>& metric, Spectrum& spectrum) {
  const Extremes found = extremes({&metric}, Disc().radius, metricSteps);
  if (!(found.smallest > invarianceThreshold<Real> * found.largest)) throw std::invalid_argument(metricNotDefinite);
  spectrum.metricMin = 0.9 * found.smallest;
  spectrum.metricMax = found.bound;

  const auto x = space_.borrow();
  const auto px = space_.borrow();
  const auto ppx = space_.borrow();
  fillRandom_(x, 2);
  metric.multiply(x, px, 1 / found.largest);
  metric.multiply(px, ppx, 1 / found.largest);
  const double squared = space_.dot(px, px);
  if (std::abs(space_.dot(x, ppx) - squared) > 100 * invarianceThreshold<Real> * squared) {
    throw std::invalid_argument("The matrix P (\"hss: metric\") is not Hermitian.");
  }
}

// A is complex symmetric exactly when H and -i S are both real.
template <class Real, class Device>
void SpectrumProbe<Real, Device>::requireComplexSymmetric(const Halves<Real>& halves) {
  const auto x = space_.borrow();
  const auto y = space_.borrow();
  fillRandom_(x, 2);
  double whole = 0;
  double imaginary = 0;
  for (const auto& half : std::array{halves.hermitian, halves.skew}) {
    half->multiply(x, y);
    whole += space_.dot(y, y);
    space_.fill(y.onePlane(0), 0);
    imaginary += space_.dot(y, y);
  }
  if (std::sqrt(imaginary) > 100 * invarianceThreshold<Real> * std::sqrt(whole)) {
    throw std::invalid_argument(
        "MHSS and PMHSS need a complex symmetric matrix (A = A^T), and this one is not. Set \"hss: splitting\" to "
        "\"HSS\".");
  }
}

// The vector that is constant before scaling, and zero at Dirichlet points, whose rows have a size of their own.
template <class Real, class Device>
void SpectrumProbe<Real, Device>::fillSmooth(const SplitMatrix<Real, Device>& split, Block<Real> column) {
  space_.fill(column, 1);
  loadColumn<Device>(column.data, RowWeights<Real>{split.scaling.right.data(), true}, split.scaling.largestLeft,
                     column.onePlane(0));
  zeroWhere(split.isFixed, column.data);
}

template <class Real, class Device>
void SpectrumProbe<Real, Device>::measureSmoothMode(const SplitMatrix<Real, Device>& split, Spectrum& spectrum) {
  const auto x = space_.borrow();
  const auto y = space_.borrow();
  fillSmooth(split, x);
  split.halves.hermitian->multiply(x, y);
  const auto [xx, xhx] = space_.dots(x, y, x);
  if (!(xx > 0 && std::isfinite(xx + xhx)) || spectrum.lambdaMax == 0) return;
  spectrum.lambdaMin = std::min(spectrum.lambdaMin, xhx / xx);
  if (std::abs(xhx / xx) < negativeNoise * spectrum.lambdaMax) {
    // Without boundaries the constants are a null space, which a consistent b has no part in. The next mode counts.
    const double next = spectrum.lambdaMin < -negativeNoise * spectrum.lambdaMax
                            ? spectrum.lambdaMin
                            : smallestBeside(*split.halves.hermitian, x);
    spectrum.lambdaMin = std::min(spectrum.lambdaMin, next);
    spectrum.smoothEstimate = std::max(0.0, next);
    spectrum.hasNullConstants = true;
    return;
  }
  // On a mesh m points across, the quotient exceeds the floor by about 1/m, and l1 does by 5/m^2.
  const double excess = std::max(0.0, xhx / xx - spectrum.lambdaFloor);
  spectrum.smoothEstimate = spectrum.lambdaFloor + excess * std::min(1.0, 10 * excess / spectrum.lambdaMax);
  // On an irregular mesh the floor misses a mass term, which the rows away from the boundary show.
  double inBulk = localCappedDot<Device>(x.rows, x.data, y.data, xhx / xx);
  space_.ranks().sum(&inBulk, 1);
  if (inBulk / xx > 2 * spectrum.smoothEstimate) spectrum.smoothEstimate = inBulk / xx;
  if (spectrum.skewNorm == 0) return;
  split.halves.skew->multiply(x, y, 1 / spectrum.skewNorm);
  spectrum.outflow = spectrum.skewNorm * space_.dot(y, y) / xx;
}

template <class Real, class Device>
double SpectrumProbe<Real, Device>::smallestEigenvalue(const SplitMatrix<Real, Device>& split) {
  const auto start = space_.borrow();
  {
    const auto noise = space_.borrow();
    fillSmooth(split, start);
    fillRandom_(noise, 1);
    const double squared = space_.dot(start, start);
    space_.update(start, 1, noise, squared > 0 ? std::sqrt(space_.dot(noise, noise) / squared) : 0);
  }
  return settledSmallest(*split.halves.hermitian, start, 0.95);
}

template <class Real, class Device>
double SpectrumProbe<Real, Device>::smallestBeside(const LinearOperator<Real>& hermitian, Block<Real> excluded) {
  const auto start = space_.borrow();
  fillRandom_(start, 1);
  const auto [along, squared] = space_.dots(start, excluded, excluded);
  space_.update(start, -along / squared, excluded);
  return space_.dot(start, start) > 0 ? settledSmallest(hermitian, start, 0.7) : 0;
}

// It stops once 20 steps leave more than the share `settled` of the estimate, or once that is not positive.
template <class Real, class Device>
double SpectrumProbe<Real, Device>::settledSmallest(const LinearOperator<Real>& hermitian, Block<Real> start,
                                                    double settled) {
  Lanczos<Real, Device> lanczos({&hermitian}, space_, start);
  for (double before = HUGE_VAL; lanczos.step() && lanczos.ritz().size() < mostSteps;) {
    if (lanczos.ritz().size() % 20 != 0) continue;
    const double smallest = lanczos.ritz().smallest();
    if (smallest > settled * std::exchange(before, smallest) || smallest <= 0) break;
  }
  return lanczos.ritz().smallest();
}

template <class Real, class Device>
void SpectrumProbe<Real, Device>::estimate(const Halves<Real>& halves, const ProbeRequest& request,
                                           Spectrum& spectrum) {
  const auto gradient = space_.borrow();
  const bool remembers = request.start == EstimatorStart::Previous;
  const auto lastGradient = [&] { return lastGradient_.block(space_.rows(), 1, space_.planes()); };
  EstimatorSettings estimator = request.estimator;
  if (remembers && hasLastGradient_) {
    space_.assign(gradient, 1, lastGradient());
    estimator.iterations = (estimator.iterations + 1) / 2;
  } else if (request.start == EstimatorStart::Ones) {
    space_.fill(gradient, 1);
  } else {
    fillRandom_(gradient, 0);
  }

  ConjugateGradient<Real, Device> inverse({halves.metric.get()}, space_, {invarianceThreshold<Real> / 10, 10000});
  const HalfSystem<Real> shifted{halves.hermitian.get(), estimator.shift, halves.metric.get()};
  const Estimate found = estimateGamma(shifted, estimator, space_, gradient, {halves.metric.get(), &inverse});
  if (inverse.foundIndefinite()) throw std::invalid_argument(metricNotDefinite);

  hasLastGradient_ = remembers && estimator.method != EstimatorMethod::Lanczos &&
                     (found.stop == EstimatorStop::Iterations || found.stop == EstimatorStop::Tolerance);
  if (hasLastGradient_) space_.assign(lastGradient(), 1, gradient);
  // A start vector in H's null space tells nothing; the Lanczos values at hand do.
  const bool isBlind = !halves.metric && found.lambdaMax <= negativeNoise * spectrum.lambdaMax;
  spectrum.gammaEstimate = isBlind ? std::sqrt(std::abs(spectrum.lambdaMin) * spectrum.lambdaMax) : found.gamma;
  for (const EstimatorStep& step : found.steps) spectrum.gammaHistory.push_back(step.gamma);
  if (!halves.metric) spectrum.lambdaMin = std::min(spectrum.lambdaMin, found.lambdaMin);
}

template <class Real, class Device>
Spectrum SpectrumProbe<Real, Device>::measure(const SplitMatrix<Real, Device>& split, const ProbeRequest& request) {
  const Halves<Real>& halves = split.halves;
  const bool isModified = request.splitting != SplittingKind::HSS;
  if (isModified) requireComplexSymmetric(halves);
  Spectrum spectrum;
  spectrum.shape = split.shape;
  spectrum.hasMetric = halves.metric != nullptr;
  if (spectrum.hasMetric) measureMetric(*halves.metric, spectrum);

  const Extremes hermitian =
      extremes({halves.hermitian.get()}, split.hermitianDisc.centre + split.hermitianDisc.radius, hermitianSteps);
  spectrum.lambdaMin = hermitian.smallest;
  spectrum.lambdaFloor = std::max(0.0, split.hermitianDisc.centre - split.hermitianDisc.radius);
  spectrum.lambdaMax = request.bounds.hermitian > 0 ? request.bounds.hermitian : hermitian.bound;
  const Extremes skew = skewExtremes(split, request);
  spectrum.skewNorm = request.bounds.skew > 0 ? request.bounds.skew : skew.bound;
  if (isModified && skew.largest + skew.smallest < 0) spectrum.skewSign = -1;

  if (request.splitting == SplittingKind::PMHSS && !spectrum.hasMetric) {
    // Its halves have no multiple of I to keep them from zero, so Chebyshev needs W's lower end.
    spectrum.lambdaMin = std::min(spectrum.lambdaMin, smallestEigenvalue(split));
    if (request.estimatesGamma) spectrum.gammaEstimate = 1;  // what every estimator finds at once for W^-1 W = I
  } else if (request.estimatesGamma) {
    estimate(halves, request, spectrum);
    if (request.measuresSmoothMode && !spectrum.hasMetric) measureSmoothMode(split, spectrum);
  }
  const bool isTIndefinite = isModified && std::min(skew.largest, -skew.smallest) > negativeNoise * skew.bound;
  if (split.scaling.sign < 0) spectrum.definiteness = Definiteness::Negative;
  if (split.hasNegativeDiagonal || isNegative<Real>(spectrum.lambdaMin, hermitian.bound, skew.bound) || isTIndefinite) {
    spectrum.definiteness = Definiteness::Indefinite;
  }
  return spectrum;
}

#define SCHISMA_INSTANTIATE(Real) template class SpectrumProbe<Real, DefaultDevice>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
