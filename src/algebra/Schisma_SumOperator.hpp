#ifndef SCHISMA_SUMOPERATOR_HPP
#define SCHISMA_SUMOPERATOR_HPP

#include <memory>

#include "Schisma_LinearOperator.hpp"
#include "Schisma_Space.hpp"

namespace Schisma {

/// H + sign * S, or W + sign * i T, from one product with each.
template <class T, class Device>
class SumOperator : public LinearOperator<T> {
 public:
  using Pointer = std::shared_ptr<const LinearOperator<T>>;

  SumOperator(Pointer hermitian, Pointer skew, double sign, bool skewIsImaginary, Space<T, Device>& space)
      : hermitian_(std::move(hermitian)),
        skew_(std::move(skew)),
        sign_(sign),
        skewIsImaginary_(skewIsImaginary),
        space_(space) {}

  void step(const Step& step, Block<T> x, Block<T> r, Block<T> y) const override {
    if (!skewIsImaginary_) {
      skew_->step(step + (sign_ - 1) * step.m * Terms::Mx, x, r, y);
      return hermitian_->multiply(x, y, step.m, 1);
    }
    const auto product = space_.borrow(x.columns);
    skew_->multiply(x, product);
    hermitian_->step(step, x, r, y);
    space_.updateComplex(y, {0, sign_ * step.m}, product);
  }

 private:
  Pointer hermitian_, skew_;
  double sign_;
  bool skewIsImaginary_;
  Space<T, Device>& space_;
};

}  // namespace Schisma

#endif
