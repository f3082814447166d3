#ifndef SCHISMA_LOOPOUTLOOK_HPP
#define SCHISMA_LOOPOUTLOOK_HPP

#include <algorithm>
#include <cmath>

#include "Schisma_MethodKind.hpp"
#include "Schisma_WorkEstimate.hpp"

namespace Schisma {

/// Prices a step of a time loop, in which a set-up that can be kept is shared among the steps to come. It takes those
/// to be as many as have passed, and ten at least.
class LoopOutlook {
 public:
  /// Takes note of a solve, which gained a digit in so many iterations.
  void noteSolve(MethodKind kind, double iterationsPerDigit) {
    if (iterationsPerDigit > 0) seen_[static_cast<int>(kind)] = digitsOfAnEstimate * iterationsPerDigit;
  }
  /// Likewise for a part of a solve, so that a method that is left as slow does not come back on its first estimate.
  void noteRate(MethodKind kind, double reductionPerIteration) {
    noteSolve(kind, -1 / std::log10(reductionPerIteration));
  }
  /// The iterations that a method has been seen to take, or 0.
  double seen(MethodKind kind) const { return seen_[static_cast<int>(kind)]; }

  /// Counts a new matrix. Returns whether the horizon has grown enough to try other methods.
  bool nextStep() {
    if (++steps_ < nextLook_) return false;
    nextLook_ = static_cast<int>(growthBetweenLooks * horizon());
    return true;
  }
  double horizon() const { return std::max(steps_, shortestHorizon); }

  double perStep(MethodKind kind, const WorkEstimate& work, bool canKeep, double entriesPerRow) const {
    const double solve = work.perIteration * (seen(kind) > 0 ? seen(kind) : doubtIfUnseen * work.iterations);
    if (!canKeep) return solve + work.setUp;
    return solve + refillPerEntry * entriesPerRow + work.setUp / horizon();
  }

 private:
  static constexpr double digitsOfAnEstimate = 6;
  static constexpr int shortestHorizon = 10;
  static constexpr double growthBetweenLooks = 4;
  /// It also stands for the iterations that an old set-up adds.
  static constexpr double doubtIfUnseen = 1.3;
  /// Cycles to copy new values under old factors.
  static constexpr double refillPerEntry = 15;

  std::array<double, allMethods.size()> seen_{};
  int steps_ = 0, nextLook_ = 1;
};

}  // namespace Schisma

#endif
