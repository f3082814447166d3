#ifndef SCHISMA_CONVERGENCERECORD_HPP
#define SCHISMA_CONVERGENCERECORD_HPP

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace Schisma {

/// The digits that one set-up has gained in one solve, iteration by iteration.
class ConvergenceRecord {
 public:
  /// Another set-up takes over.
  void restart() { gained_.assign(1, 0); }

  /// Starts a run, from a true residual that has so many digits left to go. That corrects the last estimate.
  void startRun(double digitsLeft) {
    if (std::exchange(hasIterated_, false) && iterations() > 0) gained_.back() += digitsLeft_ - digitsLeft;
    digitsLeft_ = leftAtStart_ = digitsLeft;
  }
  /// `reduction` is estimated, from the start of the run. Digits beyond the goal are not counted.
  void countIteration(double reduction) {
    const double left = reduction >= 0 ? std::max(leftAtStart_ + std::log10(reduction), 0.0) : digitsLeft_;
    gained_.push_back(gained_.back() + std::exchange(digitsLeft_, left) - left);
    hasIterated_ = true;
  }
  /// The goal has been met, or has moved.
  void forgetGoal() { hasIterated_ = false; }

  int iterations() const { return static_cast<int>(gained_.size()) - 1; }
  double digits() const { return gained_.back(); }
  double digitsLeft() const { return digitsLeft_; }
  double iterationsPerDigit() const { return since(0); }
  /// Over the second half, since the first digits come easily.
  double recentIterationsPerDigit() const { return since(iterations() / 2); }

 private:
  double since(int first) const {
    constexpr double fewestDigits = 1e-7;  // less is rounding
    return (iterations() - first) / std::max(digits() - gained_[first], fewestDigits);
  }

  std::vector<double> gained_{0};
  double leftAtStart_ = 0, digitsLeft_ = 0;
  bool hasIterated_ = false;
};

}  // namespace Schisma

#endif
