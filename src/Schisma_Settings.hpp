#ifndef SCHISMA_SETTINGS_HPP
#define SCHISMA_SETTINGS_HPP

namespace Schisma {

enum class EstimatorMethod { SteepestDescent, MinimalGradient, Lanczos };
enum class EstimatorStart { Random, Ones, Previous };
enum class GammaRule { Auto, OptimalBound, Smoothing };
enum class Scaling { Diagonal, None, ColumnNorm };
enum class SplittingKind { HSS, MHSS, PMHSS };
enum class Precision { Mixed, Full };

enum class InnerSolver {
  None,
  Chebyshev,
  CG,
  BB,
  BB2,
  SteepestDescent,
  MinimalGradient,
  CGNE,
  MinimalResidual,
  Ifpack2,
  MueLu,
  Operator
};

/// Whether something outside Schisma does the work.
constexpr bool isExternal(InnerSolver solver) {
  return solver == InnerSolver::Ifpack2 || solver == InnerSolver::MueLu || solver == InnerSolver::Operator;
}

/// How gamma is estimated.
struct EstimatorSettings {
  EstimatorMethod method = EstimatorMethod::SteepestDescent;
  int iterations = 50;   ///< the paper's eta: the index of the last estimate
  double tolerance = 0;  ///< stop once two steps in a row change gamma by less than this, relatively
  double shift = 0;      ///< the iteration runs on shift * I + H
};

/// How one of the two shifted systems is solved.
struct HalfSettings {
  InnerSolver solver = InnerSolver::Chebyshev;
  InnerSolver preconditioner = InnerSolver::None;
  double tolerance = 0;  ///< 0: chosen in set-up
  int maxIterations = 1000;
  double bound = 0;  ///< on the norm of the part; 0: measured in set-up

  InnerSolver external() const { return isExternal(solver) ? solver : preconditioner; }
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

  /// Whether a sweep is one fixed linear operator.
  bool isLinear() const {
    const auto fixed = [](InnerSolver solver) { return solver == InnerSolver::Chebyshev || isExternal(solver); };
    return fixed(skew.solver) && fixed(hermitian.solver);
  }
};

}  // namespace Schisma

#endif
