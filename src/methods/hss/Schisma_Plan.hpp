#ifndef SCHISMA_PLAN_HPP
#define SCHISMA_PLAN_HPP

#include <optional>

#include "Schisma_ApproximateInverse.hpp"
#include "Schisma_ChebyshevPolynomial.hpp"
#include "Schisma_Settings.hpp"
#include "Schisma_Spectrum.hpp"

namespace Schisma {

struct HalfPlan {
  Region region;
  double tolerance = 0;
  int iterations = 0;  ///< Chebyshev's degree, or the cap for another solver
  InnerSolver solver = InnerSolver::Chebyshev;
  InnerSolver preconditioner = InnerSolver::None;
  bool alternatesSets = false;  ///< Chebyshev makes each step on one of two sets

  /// The products that Chebyshev makes, in whole steps.
  int steps() const { return alternatesSets ? iterations / 2 : iterations - 1; }
  InnerSolver external() const { return isExternal(solver) ? solver : preconditioner; }
};

/// What the cost model takes the slowest part of the error to be like.
struct SlowMode {
  double diffusion = 0;          ///< H's smallest eigenvalue
  double damping = 0;            ///< how fast it dies away, with the help of convection
  bool suitsOuterMethod = true;  ///< false once the outer method has stalled on it without a skew solve
  bool suitsPolynomial = true;   ///< false once a plan for an easy step has been slow on it
};

/// The shift and the inner solves of a sweep.
struct Plan {
  Plan(double shift = 0, const HalfPlan& forH = {}, const HalfPlan& forS = {}, const SlowMode& mode = {},
       double iterations = 0)
      : gamma(shift), hermitian(forH), skew(forS), assumed(mode), expectedIterations(iterations) {}

  double gamma;
  HalfPlan hermitian, skew;
  SlowMode assumed;
  double expectedIterations;               ///< for six digits
  Precision precision = Precision::Mixed;  ///< of the stored H and S

  /// If it has a degree, Chebyshev on A itself takes the place of the two half-solves.
  HalfPlan polynomial;
  bool isForEasyStep = false;  ///< one polynomial of low degree, in A or in S

  bool isPolynomial() const { return polynomial.iterations > 0; }
  const HalfPlan& half(Half which) const { return which == Half::Hermitian ? hermitian : skew; }
};

/// Chooses whatever `settings` leaves open, from what set-up measured. docs/method.md explains the model.
Plan makePlan(const Spectrum& spectrum, const Settings& settings, OuterLoop outer);

/// A new plan, if `plan` reduced the residual far more slowly than it should have, and another might do better.
std::optional<Plan> revisePlan(const Plan& plan, const Spectrum& spectrum, const Settings& settings,
                               const Convergence& seen);

}  // namespace Schisma

#endif
