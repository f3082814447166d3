#include "Schisma_HssWork.hpp"

#include <algorithm>
#include <cmath>

#include "Schisma_PlanConstants.hpp"

namespace Schisma {
namespace {

/// Without a definite H, or with the semidefinite one of a saddle point, the plan's iterations have no ground.
constexpr double penaltyIfNotDefinite = 30;
/// With stabilisation on a mesh, H holds the convection too, and A is far from normal. Unless the mass dominates, the
/// plan then takes this many times its iterations.
constexpr double mostSkewnessIfStabilised = 1.2;
constexpr double penaltyIfStabilised = 3;

}  // namespace

Spectrum guessSpectrum(const Survey& survey, const MatrixShape& shape, double diameter) {
  // Row sums bound the norms, and on a mesh the signs of a row's entries keep those well below them.
  constexpr double normPerRowSum = 0.7;
  Spectrum spectrum;
  spectrum.shape = shape;
  spectrum.shape.isSaddlePoint = survey.isSaddlePoint();
  spectrum.lambdaMax = 1 + normPerRowSum * (survey.hermitianSum - 1);
  spectrum.skewNorm = normPerRowSum * survey.skewSum;
  // A mass matrix has its largest eigenvalue on the constants, and a few times less at its lower end.
  spectrum.lambdaMin = spectrum.smoothEstimate =
      std::clamp(survey.isLightlyDamped() ? 0 : survey.mass, 5 / (diameter * diameter), 0.5);
  spectrum.gammaEstimate = std::sqrt(spectrum.lambdaMin * spectrum.lambdaMax);
  spectrum.outflow = spectrum.skewNorm / diameter;
  return spectrum;
}

double HssCosts::iteration(const Plan& plan) const {
  const double steps = plan.isPolynomial() ? plan.polynomial.steps() : plan.hermitian.steps() + plan.skew.steps();
  return (PlanConstants::stepsPerSum + steps) * step;
}

double iterationsOf(const Plan& plan, const Spectrum& spectrum, const Survey& survey) {
  const bool isDefinite = spectrum.definiteness != Definiteness::Indefinite && !spectrum.shape.isSaddlePoint;
  const bool isStabilised =
      spectrum.shape.isIrregular && survey.skewness() < mostSkewnessIfStabilised && survey.mass < 1;
  return plan.expectedIterations * (isDefinite ? 1 : penaltyIfNotDefinite) * (isStabilised ? penaltyIfStabilised : 1);
}

}  // namespace Schisma
