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

/// The shift and the inner solves of a sweep.
struct Plan {
  double gamma = 0;
  HalfPlan first, second;
};

/// Chooses whatever `settings` leaves open. It uses only what set-up measured.
Plan makePlan(const Spectrum& spectrum, const Settings& settings, OuterLoop outer);

/// A plan that should do better than `plan`, which reduced the residual by this factor in each iteration; or none.
std::optional<Plan> revisePlan(const Plan& plan, const Spectrum& spectrum, const Settings& settings,
                               double reductionPerIteration);

}  // namespace Schisma

#endif
