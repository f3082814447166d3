#ifndef SCHISMA_PART_HPP
#define SCHISMA_PART_HPP

#include <limits>
#include <memory>
#include <utility>

#include "Schisma_Block.hpp"
#include "Schisma_Step.hpp"

namespace Schisma {

/// A scaled H, S or P, as the iterations see it.
template <class T>
class Part {
 public:
  Part() = default;
  Part(const Part&) = delete;
  Part& operator=(const Part&) = delete;
  virtual ~Part() = default;

  /// One Step with this matrix as M. The blocks have one shape, and x is not y.
  virtual void step(const Step& step, Block<T> x, Block<T> r, Block<T> y) const = 0;

  /// A three-term recurrence: x and y trade places after each step.
  virtual void run(const Step* steps, int count, Block<T> x, Block<T> r, Block<T> y) const {
    for (int k = 0; k < count; ++k, std::swap(x, y)) step(steps[k], x, r, y);
  }
};

/// A disc that is known to hold every eigenvalue of a part.
struct Disc {
  double centre = 0;
  double radius = std::numeric_limits<double>::infinity();
};

/// The two parts of a splitting, and the matrix P that takes the place of I if there is one.
template <class T>
struct Parts {
  std::shared_ptr<const Part<T>> first, second, metric;
};

/// The matrix  shift * V + sign * K  of a half-step, where V is `metric` or the identity.
template <class T>
struct HalfSystem {
  const Part<T>* part = nullptr;
  double shift = 0;
  const Part<T>* metric = nullptr;
  double sign = 1;
  bool isSkew = false;  ///< of K; otherwise it is Hermitian

  HalfSystem adjoint(bool wanted = true) const {
    return {part, shift, metric, wanted && isSkew ? -sign : sign, isSkew};
  }

  /// The same Step in terms of K alone, for V = I.
  Step onPart(const Step& step) const { return {step.y, step.x + shift * step.m, step.r, sign * step.m}; }

  void step(const Step& step, Block<T> x, Block<T> r, Block<T> y) const {
    if (metric == nullptr) return part->step(onPart(step), x, r, y);
    part->step({step.y, step.x, step.r, sign * step.m}, x, r, y);
    if (shift != 0) metric->step({1, 0, 0, shift * step.m}, x, r, y);
  }

  /// y = factor * M x + keep * y
  void multiply(Block<T> x, Block<T> y, double factor = 1, double keep = 0) const {
    step({keep, 0, 0, factor}, x, x, y);
  }
};

}  // namespace Schisma

#endif
