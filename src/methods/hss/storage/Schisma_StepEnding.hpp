#ifndef SCHISMA_STEPENDING_HPP
#define SCHISMA_STEPENDING_HPP

#include "Schisma_Launch.hpp"
#include "Schisma_Step.hpp"

namespace Schisma::Details {

/// All of a Step but the product, on the planes from one on.
template <class T>
struct StepEnding {
  const T* x;
  const T* r;
  const T* oldY;
  T* y;
  std::ptrdiff_t stride;
  T onY, onX, onR, onProduct;

  /// `diagonal` is the multiple of I that the product leaves out. A vector that must not be read is replaced by one
  /// that may, which spares the loop two branches.
  StepEnding(const Step& step, double diagonal, Block<T> xs, Block<T> rs, Block<T> ys, int plane)
      : x(xs.plane(plane)),
        r(step.r != 0 ? rs.plane(plane) : x),
        oldY(step.y != 0 ? ys.plane(plane) : x),
        y(ys.plane(plane)),
        stride(xs.stride),
        onY(static_cast<T>(step.y)),
        onX(static_cast<T>(step.x + step.m * diagonal)),
        onR(static_cast<T>(step.r)),
        onProduct(static_cast<T>(step.m)) {}

  template <int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void finish(Pack<T, Lanes>& product, int plane, int row) const {
    const std::ptrdiff_t at = plane * stride + row;
    product.scale(onProduct);
    product.addScaled(onX, x + at);
    product.addScaled(onR, r + at);
    product.addScaled(onY, oldY + at);
    product.flushTiny();
    product.store(y + at);
  }
};

}  // namespace Schisma::Details

#endif
