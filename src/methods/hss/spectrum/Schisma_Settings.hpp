#ifndef SCHISMA_SETTINGS_HPP
#define SCHISMA_SETTINGS_HPP

#include <tuple>

#include "Schisma_EstimatorSettings.hpp"
#include "Schisma_Half.hpp"
#include "Schisma_InnerSolver.hpp"
#include "Schisma_SystemSettings.hpp"

namespace Schisma {

enum class GammaRule { Auto, OptimalBound, Smoothing };

/// Undamped, HSS leaves the roughest error as large as it was, with its sign turned.
constexpr double smootherDamping = 0.7;

/// How one of the two shifted systems is solved.
struct HalfSettings {
  InnerSolver solver = InnerSolver::Chebyshev;
  InnerSolver preconditioner = InnerSolver::None;
  double tolerance = 0;  ///< 0: chosen in set-up
  int maxIterations = 1000;
  double bound = 0;  ///< on the norm of H or S; 0: measured in set-up

  InnerSolver external() const { return isExternal(solver) ? solver : preconditioner; }
  auto fields() const { return std::make_tuple(solver, preconditioner, tolerance, maxIterations, bound); }
};

/// Everything that a parameter list says about the method. docs/parameters.md explains each field.
struct Settings {
  double gamma = 0;
  GammaRule gammaRule = GammaRule::Auto;
  EstimatorSettings estimator{EstimatorMethod::SteepestDescent, 0};  ///< 0 iterations: as many as the rule needs
  EstimatorStart estimatorStart = EstimatorStart::Random;
  Scaling scaling = Scaling::Diagonal;
  bool scalingWasChosen = false;
  SplittingKind splitting = SplittingKind::HSS;
  Precision precision = Precision::Mixed;
  HalfSettings hermitian;
  HalfSettings skew;
  int sweeps = 1;
  double dampingFactor = 1;
  bool zeroStartingSolution = true;

  const HalfSettings& half(Half which) const { return which == Half::Hermitian ? hermitian : skew; }

  /// Whether set-up would do the same under both.
  bool setsUpLike(const Settings& other) const {
    const auto fields = [](const Settings& s) {
      return std::make_tuple(s.gamma, s.gammaRule, s.estimator.method, s.estimator.iterations, s.estimator.tolerance,
                             s.estimator.shift, s.estimatorStart, s.scaling, s.splitting, s.precision,
                             s.hermitian.fields(), s.skew.fields());
    };
    return fields(*this) == fields(other);
  }

  /// Whether a sweep is one fixed linear operator.
  bool isLinear() const {
    const auto fixed = [](InnerSolver solver) { return solver == InnerSolver::Chebyshev || isExternal(solver); };
    return fixed(skew.solver) && fixed(hermitian.solver);
  }
};

/// The precision that is enough for any plan under these settings, and so the one to measure in. Single precision would
/// spoil an exact inner solve, and P sets a scale of its own that it may not hold.
inline Precision highestPrecision(const Settings& settings, bool hasMetric) {
  const bool needsFull = hasMetric || isExternal(settings.hermitian.external()) || isExternal(settings.skew.external());
  return needsFull ? Precision::Full : settings.precision;
}

/// Whether set-up may reorder and rescale the equations. The user's own halves, shift matrix and inverses belong to
/// them as they were written.
template <class Inputs>
bool mayRewriteEquations(const Settings& settings, const Inputs& operands) {
  return settings.scaling == Scaling::Diagonal && settings.splitting == SplittingKind::HSS &&
         operands.metric.is_null() && operands.hermitianPart.is_null() &&
         settings.hermitian.external() != InnerSolver::Operator && settings.skew.external() != InnerSolver::Operator;
}

}  // namespace Schisma

#endif
