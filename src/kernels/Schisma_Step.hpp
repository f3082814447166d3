#ifndef SCHISMA_STEP_HPP
#define SCHISMA_STEP_HPP

namespace Schisma {

/// The factors of one step  y <- y * step.y + x * step.x + r * step.r + M x * step.m.
/// A vector whose factor is zero is not read, so it may hold anything.
struct Step {
  double y = 0;
  double x = 0;
  double r = 0;
  double m = 0;
};

}  // namespace Schisma

#endif
