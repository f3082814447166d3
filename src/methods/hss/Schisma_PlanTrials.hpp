#ifndef SCHISMA_PLANTRIALS_HPP
#define SCHISMA_PLANTRIALS_HPP

#include <utility>

#include "Schisma_Plan.hpp"

namespace Schisma {

/// Tries the revisions that the cost model proposes, and takes back one that makes convergence slower.
class PlanTrials {
 public:
  /// Called after each full cycle of GMRES. Returns the plan to go on with, if that is another one.
  std::optional<Plan> review(const Plan& plan, const Spectrum& spectrum, const Settings& settings,
                             const Convergence& seen) {
    if (before_) {
      if (std::exchange(isFirstCycle_, false)) return std::nullopt;  // the first cycle of any plan flatters it
      hasEnded_ = seen.reductionPerIteration >= reductionBefore_;
      if (hasEnded_) return std::exchange(before_, std::nullopt);
      before_.reset();
    }
    const std::optional<Plan> revised = hasEnded_ ? std::nullopt : revisePlan(plan, spectrum, settings, seen);
    if (revised) {
      before_ = plan;
      reductionBefore_ = seen.reductionPerIteration;
      isFirstCycle_ = true;
    }
    return revised;
  }

 private:
  std::optional<Plan> before_;  ///< set while a revision is on trial
  double reductionBefore_ = 0;
  bool isFirstCycle_ = false;
  bool hasEnded_ = false;
};

}  // namespace Schisma

#endif
