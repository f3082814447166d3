#include "Schisma_Plan.hpp"

#include <algorithm>
#include <cmath>

namespace Schisma {
namespace {

double chooseGamma(const Spectrum& spectrum, const Settings& settings) {
  if (settings.gamma > 0) return settings.gamma;
  if (settings.splitting == SplittingKind::PMHSS && spectrum.metricMin == spectrum.metricMax) return 1;
  const double metric = (spectrum.metricMin + spectrum.metricMax) / 2;
  const double lN = spectrum.lambdaMax / metric;
  const double sigma = spectrum.skewNorm / metric;
  double gamma = spectrum.gammaEstimate;
  if (settings.gammaRule == GammaRule::Smoothing) gamma = std::max(lN / 2, sigma / 100);
  if (settings.gammaRule == GammaRule::Auto) gamma = std::max({gamma / 4, std::min(sigma / 4, lN), sigma / 100});
  if (lN == 0) gamma = sigma / 100;
  return gamma > 0 ? gamma : 1;
}

HalfPlan planHalf(const Region& region, const HalfSettings& settings, double tolerance) {
  HalfPlan plan{region, settings.tolerance > 0 ? settings.tolerance : tolerance, settings.maxIterations};
  if (settings.solver == InnerSolver::Chebyshev) {
    plan.iterations = ChebyshevPolynomial(region).degreeFor(plan.tolerance, settings.maxIterations);
  }
  return plan;
}

}  // namespace

std::optional<Plan> revisePlan(const Plan&, const Spectrum&, const Settings&, double) { return {}; }
Plan makePlan(const Spectrum& spectrum, const Settings& settings, OuterLoop outer) {
  const double gamma = chooseGamma(spectrum, settings);
  const double low = gamma * spectrum.metricMin;
  const double high = gamma * spectrum.metricMax;
  Region first{low + std::min(spectrum.lambdaFloor, spectrum.lambdaMax), high + spectrum.lambdaMax, 0};
  Region second{low, high, spectrum.skewNorm};
  if (settings.splitting != SplittingKind::HSS) second = {low, high + spectrum.skewNorm, 0};
  const bool tight = outer == OuterLoop::Stationary;
  return {gamma, planHalf(first, settings.hermitian, tight ? 1e-4 : 0.2),
          planHalf(second, settings.skew, tight ? 1e-4 : 0.1)};
}

}  // namespace Schisma
