#ifndef SCHISMA_HALFSYSTEM_HPP
#define SCHISMA_HALFSYSTEM_HPP

#include "Schisma_LinearOperator.hpp"

namespace Schisma {

/// The matrix  M = shift * V + sign * K  of a half-step, where K is H or S, and V is `metric` or the identity.
template <class T>
struct HalfSystem {
  const LinearOperator<T>* half = nullptr;
  double shift = 0;
  const LinearOperator<T>* metric = nullptr;
  double sign = 1;
  bool isSkew = false;  ///< of K; otherwise it is Hermitian

  HalfSystem adjoint(bool wanted = true) const {
    return {half, shift, metric, wanted && isSkew ? -sign : sign, isSkew};
  }

  /// The same Step in terms of K alone, for V = I.
  Step onHalf(const Step& step) const { return withoutShift(step) + shift * step.m * Terms::x; }

  void step(const Step& step, Block<T> x, Block<T> r, Block<T> y) const {
    if (metric == nullptr) return half->step(onHalf(step), x, r, y);
    half->step(withoutShift(step), x, r, y);
    if (shift != 0) metric->multiply(x, y, shift * step.m, 1);
  }

  /// y = factor * M x + keep * y
  void multiply(Block<T> x, Block<T> y, double factor = 1, double keep = 0) const {
    step(factor * Terms::Mx + keep * Terms::y, x, x, y);
  }

 private:
  Step withoutShift(Step step) const {
    step.m *= sign;
    return step;
  }
};

}  // namespace Schisma

#endif
