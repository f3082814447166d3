#ifndef SCHISMA_CGNE_HPP
#define SCHISMA_CGNE_HPP

#include "Schisma_HalfSolver.hpp"

namespace Schisma {

/// Craig's method (1955): conjugate gradients on M M^H. Both products are fused with an update, so it needs no
/// vector beside x, r and p.
template <class T, class Device>
class Cgne : public KrylovSolver<T, Device> {
 public:
  using KrylovSolver<T, Device>::KrylovSolver;

  int scratchBlocks() const override { return 1; }

 private:
  void iterate(const HalfSystem<T>& system, Block<T> r, Block<T> x, double rr) override {
    Space<T, Device>& space = this->space();
    const auto p = space.borrow();
    double previous = 0;
    for (int k = 0; !this->isDone(k, rr); ++k) {
      system.adjoint().multiply(r, p, 1, k == 0 ? 0 : rr / previous);  // p = M^H r + beta p
      const double alpha = rr / space.dot(p, p);
      space.update(x, alpha, p);
      system.multiply(p, r, -alpha, 1);  // r -= alpha M p
      previous = rr;
      rr = space.dot(r, r);
    }
  }
};

}  // namespace Schisma

#endif
