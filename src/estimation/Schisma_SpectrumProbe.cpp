#include "Schisma_SpectrumProbe.hpp"

#include <algorithm>

#include "Schisma_ConjugateGradient.hpp"
#include "Schisma_Estimators.hpp"
#include "Schisma_Types.hpp"

namespace Schisma {
namespace {

constexpr int hermitianSteps = 10;
constexpr int skewSteps = 16;
constexpr int metricSteps = 40;
constexpr int recoverySteps = 60;
constexpr int diagnosisSteps = 300;

/// Once Lanczos is this close to a row-sum bound, more steps could gain little.
constexpr double closeEnough = 0.9;

/// Single-precision values can push the zero eigenvalue of a semidefinite H this far below zero.
constexpr double negativeNoise = 1e-6;

const char* const metricNotDefinite = "The matrix P (\"hss: metric\") is not positive definite.";

}  // namespace

template <class Real, class Device>
typename SpectrumProbe<Real, Device>::Extremes SpectrumProbe<Real, Device>::extremes(const HalfSystem<Real>& system,
                                                                                     double knownBound, int steps) {
  if (knownBound == 0) return {0, 0, 0};
  const auto start = space_.borrow();
  fillRandom_(start, 1);
  Lanczos<Real, Device> lanczos(system, space_, start);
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
bool SpectrumProbe<Real, Device>::widenBounds(const Split<Real, Device>& split, bool secondIsSkew, Spectrum& spectrum) {
  const auto widen = [&](const HalfSystem<Real>& system, const Disc& disc, double& bound) {
    if (bound >= disc.centre + disc.radius) return false;
    const Extremes found = extremes(system, Disc().radius, recoverySteps);
    if (std::max(found.largest, -found.smallest) <= bound) return false;
    bound = std::min(found.bound, disc.centre + disc.radius);
    return true;
  };
  const bool first = widen({split.parts.first.get()}, split.firstDisc, spectrum.lambdaMax);
  return widen({split.parts.second.get(), 0, nullptr, 1, secondIsSkew}, split.secondDisc, spectrum.skewNorm) || first;
}

template <class Real, class Device>
bool SpectrumProbe<Real, Device>::findsIndefinite(const Part<Real>& hermitian) {
  const Extremes found = extremes({&hermitian}, Disc().radius, diagnosisSteps);
  return found.smallest < -negativeNoise * found.largest;
}

template <class Real, class Device>
double SpectrumProbe<Real, Device>::typicalEigenvalue(const Part<Real>& hermitian) {
  return extremes({&hermitian}, Disc().radius, 1).largest;
}

template <class Real, class Device>
void SpectrumProbe<Real, Device>::measureMetric(const Part<Real>& metric, Spectrum& spectrum) {
  const Extremes found = extremes({&metric}, Disc().radius, metricSteps);
  if (!(found.smallest > invarianceThreshold<Real> * found.largest)) throw std::invalid_argument(metricNotDefinite);
  spectrum.metricMin = 0.9 * found.smallest;
  spectrum.metricMax = found.bound;

  const auto x = space_.borrow();
  const auto px = space_.borrow();
  const auto ppx = space_.borrow();
  fillRandom_(x, 2);
  metric.step({0, 0, 0, 1 / found.largest}, x, x, px);
  metric.step({0, 0, 0, 1 / found.largest}, px, px, ppx);
  const double squared = space_.dot(px, px);
  if (std::abs(space_.dot(x, ppx) - squared) > 100 * invarianceThreshold<Real> * squared) {
    throw std::invalid_argument("The matrix P (\"hss: metric\") is not Hermitian.");
  }
}

// A is complex symmetric exactly when H and -i S are both real.
template <class Real, class Device>
void SpectrumProbe<Real, Device>::requireComplexSymmetric(const Parts<Real>& parts) {
  const auto x = space_.borrow();
  const auto y = space_.borrow();
  fillRandom_(x, 2);
  double whole = 0;
  double imaginary = 0;
  for (const auto& part : {parts.first, parts.second}) {
    part->step({0, 0, 0, 1}, x, x, y);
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

template <class Real, class Device>
void SpectrumProbe<Real, Device>::estimate(const Parts<Real>& parts, const Settings& settings, Spectrum& spectrum) {
  const auto gradient = space_.borrow();
  const bool remembers = settings.estimatorStart == EstimatorStart::Previous;
  const auto lastGradient = [&] { return lastGradient_.block(space_.rows(), 1, space_.planes()); };
  EstimatorSettings estimator = settings.estimator;
  if (remembers && hasLastGradient_) {
    space_.assign(gradient, 1, lastGradient());
    estimator.iterations = (estimator.iterations + 1) / 2;
  } else if (settings.estimatorStart == EstimatorStart::Ones) {
    space_.fill(gradient, 1);
  } else {
    fillRandom_(gradient, 0);
  }

  ConjugateGradient<Real, Device> inverse({parts.metric.get()}, space_, {invarianceThreshold<Real> / 10, 10000});
  const HalfSystem<Real> shifted{parts.first.get(), estimator.shift, parts.metric.get()};
  const Estimate found = estimateGamma(shifted, estimator, space_, gradient, {parts.metric.get(), &inverse});
  if (inverse.foundIndefinite()) throw std::invalid_argument(metricNotDefinite);

  hasLastGradient_ = remembers && estimator.method != EstimatorMethod::Lanczos &&
                     (found.stop == EstimatorStop::Iterations || found.stop == EstimatorStop::Tolerance);
  if (hasLastGradient_) space_.assign(lastGradient(), 1, gradient);
  // A start vector in H's null space tells nothing; the Lanczos values at hand do.
  const bool isBlind = !parts.metric && found.lambdaMax <= negativeNoise * spectrum.lambdaMax;
  spectrum.gammaEstimate = isBlind ? std::sqrt(std::abs(spectrum.lambdaMin) * spectrum.lambdaMax) : found.gamma;
  for (const EstimatorStep& step : found.steps) spectrum.gammaHistory.push_back(step.gamma);
  if (!parts.metric) spectrum.lambdaMin = std::min(spectrum.lambdaMin, found.lambdaMin);
}

template <class Real, class Device>
Spectrum SpectrumProbe<Real, Device>::measure(const Split<Real, Device>& split, const Settings& settings) {
  const Parts<Real>& parts = split.parts;
  const bool isModified = settings.splitting != SplittingKind::HSS;
  if (isModified) requireComplexSymmetric(parts);
  Spectrum spectrum;
  if (parts.metric) measureMetric(*parts.metric, spectrum);

  // PMHSS has no shift to keep its halves away from zero, so it needs the lower ends too.
  const bool needsLowerEnds = settings.splitting == SplittingKind::PMHSS && !parts.metric;
  const auto measurePart = [&](const HalfSystem<Real>& system, const Disc& disc, int steps) {
    const double known = disc.centre + disc.radius;
    Extremes found = needsLowerEnds ? extremes(system, Disc().radius, metricSteps) : extremes(system, known, steps);
    found.bound = std::min(found.bound, known);
    return found;
  };
  const Extremes first = measurePart({parts.first.get()}, split.firstDisc, hermitianSteps);
  spectrum.lambdaMin = first.smallest;
  spectrum.lambdaFloor = std::max(0.0, split.firstDisc.centre - split.firstDisc.radius);
  spectrum.lambdaMax = settings.hermitian.bound > 0 ? settings.hermitian.bound : first.bound;
  spectrum.skewNorm = settings.skew.bound;
  if (settings.skew.bound == 0 || isModified) {
    const Extremes second = measurePart({parts.second.get(), 0, nullptr, 1, !isModified}, split.secondDisc, skewSteps);
    if (settings.skew.bound == 0) spectrum.skewNorm = second.bound;
    if (isModified) {
      spectrum.secondSign = second.largest + second.smallest < 0 ? -1 : 1;
      spectrum.secondMin = spectrum.secondSign > 0 ? second.smallest : -second.largest;
    }
  }

  if (settings.gamma == 0 && needsLowerEnds) {
    spectrum.gammaEstimate = 1;  // every estimator finds at its first step that W^-1 W = I
  } else if (settings.gamma == 0) {
    estimate(parts, settings, spectrum);
  }
  const bool isIndefinite = split.hasNegativeDiagonal || spectrum.lambdaMin < -negativeNoise * spectrum.lambdaMax ||
                            spectrum.secondMin < -negativeNoise * spectrum.skewNorm;
  if (split.scaling.sign < 0) spectrum.definiteness = Definiteness::Negative;
  if (isIndefinite) spectrum.definiteness = Definiteness::Indefinite;
  return spectrum;
}

#define SCHISMA_INSTANTIATE(Real) template class SpectrumProbe<Real, DefaultDevice>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
