#ifndef SCHISMA_SKEWMINRES_HPP
#define SCHISMA_SKEWMINRES_HPP

#include <cmath>

#include "Schisma_HalfSolver.hpp"

namespace Schisma {

/// The minimal residual method for gamma I + S (Rapoport, 1978), at one product and one dot product a step.
///
/// Lanczos on S gives  S v(k) = beta(k+1) v(k+1) - beta(k) v(k-1).  In the QR factors of that tridiagonal matrix
/// plus gamma I the first superdiagonal vanishes, so each direction needs only the one two steps before it.
template <class T, class Device>
class SkewMinres : public KrylovSolver<T, Device> {
 public:
  using KrylovSolver<T, Device>::KrylovSolver;

  int scratchBlocks() const override { return 3; }

 private:
  struct Rotation {
    double cosine = 1;
    double sine = 0;
  };

  void iterate(const HalfSystem<T>& system, Block<T> r, Block<T> x, double rr) override {
    Space<T, Device>& space = this->space();
    const auto spare = space.borrow();
    const auto even = space.borrow();
    const auto odd = space.borrow();
    // The Lanczos vectors stay unnormalised: v has length `length`, and `before` has `lengthBefore`.
    Block<T> v = r;
    Block<T> before = spare;
    double length = std::sqrt(rr);
    double lengthBefore = 1;
    double beta = 0;
    double residual = length;
    Rotation last;
    Rotation beforeLast;
    for (int k = 0; !this->isDone(k, residual * residual); ++k) {
      // beta(k+1) v(k+1) = S v(k) + beta(k) v(k-1)
      system.half->multiply(v, before, system.sign / length, beta / lengthBefore);
      const double next = std::sqrt(space.dot(before, before));
      const double diagonal = last.cosine * system.shift + last.sine * beforeLast.cosine * beta;
      const double pivot = std::hypot(diagonal, next);
      // d(k) = (v(k) + sine(k-2) beta(k) d(k-2)) / pivot
      const Block<T> direction = k % 2 == 0 ? even : odd;
      space.update(direction, 1 / (pivot * length), v, beforeLast.sine * beta / pivot);
      beforeLast = last;
      last = {diagonal / pivot, next / pivot};
      space.update(x, last.cosine * residual, direction);
      residual *= -last.sine;
      std::swap(v, before);
      lengthBefore = length;
      length = beta = next;
    }
  }
};

}  // namespace Schisma

#endif
