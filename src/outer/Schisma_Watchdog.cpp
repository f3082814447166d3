#include "Schisma_Watchdog.hpp"

#include <algorithm>
#include <cmath>

namespace Schisma {

bool Watchdog::Marks::beat(double newTrue, double newOwn, double factor) {
  const auto lower = [&](double& mark, double value) {
    const bool beaten = value < factor * mark;
    if (beaten) mark = value;
    return beaten;
  };
  const bool trueBeaten = lower(trueNorm, newTrue);
  return lower(ownNorm, newOwn) || trueBeaten;
}

void Watchdog::observe(int iteration, double trueNorm, double ownNorm, double estimated) {
  if (gain_.beat(trueNorm, ownNorm, 0.98)) lastGain_ = iteration;
  if (stride_.beat(trueNorm, ownNorm, 0.2)) lastStride_ = iteration;
  growth_ = std::min(trueNorm / gain_.trueNorm, ownNorm / gain_.ownNorm);
  const double achieved = previousOwn_ > 0 ? ownNorm / previousOwn_ : 0;
  fellShort_ = estimated < 1 && achieved > 1.01 * std::sqrt(estimated);
  if (achieved < 0.5) {
    emptyRuns_ = 0;
  } else if (fellShort_ && estimated < 0.5) {
    ++emptyRuns_;
  }
  previousOwn_ = ownNorm;
}

void Watchdog::forgive(int iteration) {
  *this = Watchdog();
  lastGain_ = lastStride_ = iteration;
}

}  // namespace Schisma
