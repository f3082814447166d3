#ifndef SCHISMA_CONJUGATEGRADIENT_HPP
#define SCHISMA_CONJUGATEGRADIENT_HPP

#include "Schisma_HalfSolver.hpp"

namespace Schisma {

/// Conjugate gradients (Hestenes and Stiefel, 1952), for a Hermitian half. The preconditioner may be null.
template <class T, class Device>
class ConjugateGradient : public KrylovSolver<T, Device> {
 public:
  ConjugateGradient(const HalfSystem<T>& system, Space<T, Device>& space, InnerStop stop,
                    std::shared_ptr<HalfSolver<T>> preconditioner = nullptr)
      : KrylovSolver<T, Device>(system, space, stop), preconditioner_(std::move(preconditioner)) {}

  int scratchBlocks() const override { return 2; }
  /// Whether any solve so far met a direction in which the matrix is not positive.
  bool foundIndefinite() const { return foundIndefinite_; }

 private:
  void iterate(const HalfSystem<T>& system, Block<T> r, Block<T> x, double rr) override {
    Space<T, Device>& space = this->space();
    const auto p = space.borrow();
    const auto q = space.borrow();
    double previous = 0;
    for (int k = 0; !this->isDone(k, rr); ++k) {
      // p = z + (r^H z / its last value) p, where z is the preconditioned r
      if (preconditioner_) preconditioner_->solve(r, q, false);
      const double rz = preconditioner_ ? space.dot(r, q) : rr;
      space.update(p, 1, preconditioner_ ? static_cast<Block<T>>(q) : r, k == 0 ? 0 : rz / previous);
      previous = rz;
      system.multiply(p, q);
      const double curvature = space.dot(p, q);
      if (!(curvature > 0) || rz == 0) {
        foundIndefinite_ = true;
        if (k == 0) space.assign(x, 1, p);
        return;
      }
      // x += alpha p and r -= alpha M p, where alpha = r^H z / p^H M p
      space.update(x, rz / curvature, p);
      space.update(r, -rz / curvature, q);
      rr = space.dot(r, r);
    }
  }

  std::shared_ptr<HalfSolver<T>> preconditioner_;
  bool foundIndefinite_ = false;
};

}  // namespace Schisma

#endif
