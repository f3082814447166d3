#ifndef SCHISMA_GRADIENTMETHOD_HPP
#define SCHISMA_GRADIENTMETHOD_HPP

#include "Schisma_HalfSolver.hpp"
#include "Schisma_InnerSolver.hpp"

namespace Schisma {

/// The gradient methods of the paper's section 3.3, for a Hermitian half. BB (Barzilai and Borwein, 1988) takes
/// the steepest-descent length of the step before, and BB2 the minimal-gradient one.
template <class T, class Device>
class GradientMethod : public KrylovSolver<T, Device> {
 public:
  GradientMethod(const HalfSystem<T>& system, Space<T, Device>& space, InnerStop stop, InnerSolver kind)
      : KrylovSolver<T, Device>(system, space, stop),
        minimisesGradient_(kind == InnerSolver::MinimalGradient || kind == InnerSolver::BB2),
        lags_(kind == InnerSolver::BB || kind == InnerSolver::BB2) {}

  int scratchBlocks() const override { return 1; }

 private:
  void iterate(const HalfSystem<T>& system, Block<T> r, Block<T> x, double rr) override {
    Space<T, Device>& space = this->space();
    const auto w = space.borrow();
    double previous = 0;
    for (int k = 0; !this->isDone(k, rr); ++k) {
      // x += length r, where length = r^H r / r^H M r, or r^H M r / r^H M^2 r for the minimal gradient
      system.multiply(r, w);
      double length = 0;
      if (minimisesGradient_) {
        const auto [rw, ww] = space.dots(r, w, w);
        length = rw / ww;
      } else {
        length = rr / space.dot(r, w);
      }
      if (!(length > 0 && std::isfinite(length))) {  // the matrix is not definite
        if (k == 0) space.assign(x, 1, r);
        return;
      }
      const double taken = lags_ && k > 0 ? previous : length;
      previous = length;
      space.update(x, taken, r);
      space.update(r, -taken, w);
      rr = space.dot(r, r);
    }
  }

  bool minimisesGradient_;
  bool lags_;
};

}  // namespace Schisma

#endif
