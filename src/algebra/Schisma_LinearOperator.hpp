#ifndef SCHISMA_LINEAROPERATOR_HPP
#define SCHISMA_LINEAROPERATOR_HPP

#include <utility>

#include "Schisma_Block.hpp"
#include "Schisma_Step.hpp"

namespace Schisma {

/// A matrix M as the iterations see it: the scaled A, H, S or P.
template <class T>
class LinearOperator {
 public:
  using Number = T;

  LinearOperator() = default;
  LinearOperator(const LinearOperator&) = delete;
  LinearOperator& operator=(const LinearOperator&) = delete;
  virtual ~LinearOperator() = default;

  /// One Step. The blocks have one shape, and x is not y.
  virtual void step(const Step& step, Block<T> x, Block<T> r, Block<T> y) const = 0;

  /// A Step that is needed in `rows` only. Other rows of y may get any finite numbers.
  virtual void stepRows(const Step& whole, Block<T> x, Block<T> r, Block<T> y, RowRange /*rows*/) const {
    step(whole, x, r, y);
  }

  /// A three-term recurrence: x and y trade places after each step.
  virtual void run(const Step* steps, int count, Block<T> x, Block<T> r, Block<T> y) const {
    for (int k = 0; k < count; ++k, std::swap(x, y)) step(steps[k], x, r, y);
  }

  /// y = factor * M x + keep * y
  void multiply(Block<T> x, Block<T> y, double factor = 1, double keep = 0) const {
    step(factor * Terms::Mx + keep * Terms::y, x, x, y);
  }
};

}  // namespace Schisma

#endif
