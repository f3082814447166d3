#ifndef SCHISMA_STOPREASON_HPP
#define SCHISMA_STOPREASON_HPP

namespace Schisma {

/// Why a solve ended. docs/stop-reasons.md says what to do about each.
enum class StopReason {
  NotSolved,          ///< solve() has not been called
  Converged,          ///< the true residual of every column met the tolerance
  MaximumIterations,  ///< it was still making progress
  Stagnation,         ///< the residual had stopped falling
  Divergence,         ///< the residual grew
  Indefinite,         ///< progress was poor, and H is not definite
  NotFinite,          ///< NaN or infinity in the matrix, the right-hand side or the initial guess
  StatusTest,         ///< the caller's own status test ended it
  Incompatible        ///< A is singular, b lies outside its range, and x is the least-squares solution
};

/// Whether the method was at fault. A solve that was only cut short says nothing against it.
constexpr bool isFailure(StopReason reason) {
  return reason == StopReason::Stagnation || reason == StopReason::Divergence || reason == StopReason::Indefinite;
}

/// The name that the report of hss-solve has for it.
constexpr const char* toString(StopReason reason) {
  switch (reason) {
    case StopReason::Converged:
      return "converged";
    case StopReason::MaximumIterations:
      return "maximum iterations";
    case StopReason::Stagnation:
      return "stagnation";
    case StopReason::Divergence:
      return "divergence";
    case StopReason::Indefinite:
      return "H is not definite";
    case StopReason::NotFinite:
      return "not finite";
    case StopReason::StatusTest:
      return "status test";
    case StopReason::Incompatible:
      return "incompatible";
    default:
      return "not solved";
  }
}

}  // namespace Schisma

#endif
