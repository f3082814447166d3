#ifndef SCHISMA_PLAN_HPP
#define SCHISMA_PLAN_HPP

#include <optional>

#include "Schisma_ChebyshevPolynomial.hpp"
#include "Schisma_Settings.hpp"
#include "Schisma_Spectrum.hpp"

namespace Schisma {

/// What runs around the sweeps. It decides how accurate and how costly a sweep should be.
enum class OuterLoop {
  Foreign,     ///< a Belos solver in working precision
  Own,         ///< Belos::HSSSolMgr's GMRES
  Stationary,  ///< no Krylov method makes up for loose inner solves
};

struct HalfPlan {
  Region region;
  double tolerance = 0;
  int iterations = 0;  ///< Chebyshev's degree, or the cap for another solver
};

/// What the cost model takes the slowest part of the error to be like.
struct SlowMode {
  double diffusion = 0;          ///< H's smallest eigenvalue
  double damping = 0;            ///< how fast it dies away, with the help of convection
  bool suitsOuterMethod = true;  ///< false once the outer method has stalled on it without a skew solve
};

/// The shift and the inner solves of a sweep.
struct Plan {
  double gamma = 0;
  HalfPlan first, second;
  SlowMode assumed;
  double expectedIterations = 0;  ///< for six digits
};

/// Chooses whatever `settings` leaves open, from what set-up measured. docs/method.md explains the model.
Plan makePlan(const Spectrum& spectrum, const Settings& settings, OuterLoop outer);

/// What a cycle of GMRES has shown.
struct Convergence {
  double reductionPerIteration;
  bool couldBeLonger;  ///< whether a longer cycle is still to be tried
};

/// A new plan, if `plan` reduced the residual far more slowly than it should have, and another might do better.
std::optional<Plan> revisePlan(const Plan& plan, const Spectrum& spectrum, const Settings& settings,
                               const Convergence& seen);

}  // namespace Schisma

#endif
