#ifndef SCHISMA_INNERGMRES_HPP
#define SCHISMA_INNERGMRES_HPP

#include "Schisma_Gmres.hpp"
#include "Schisma_HalfSolver.hpp"

namespace Schisma {

/// Restarted GMRES, for a skew half that a preconditioner or a matrix P has robbed of its short recurrence.
template <class T, class Device>
class InnerGmres : public KrylovSolver<T, Device> {
 public:
  InnerGmres(const HalfSystem<T>& system, Space<T, Device>& space, InnerStop stop,
             std::shared_ptr<HalfSolver<T>> preconditioner)
      : KrylovSolver<T, Device>(system, space, stop),
        preconditioner_(std::move(preconditioner)),
        gmres_(space, basis_) {}

 private:
  static constexpr int restart = 30;

  void iterate(const HalfSystem<T>& system, Block<T> r, Block<T> x, double rr) override {
    Space<T, Device>& space = this->space();
    const auto advance = [&](Block<T> v, Block<T> z, Block<T> product) {
      preconditioner_ ? preconditioner_->solve(v, z, this->isAdjoint(system)) : space.assign(z, 1, v);
      system.multiply(z, product);
    };
    for (int k = 0; !this->isDone(k, rr); rr = space.dot(r, r)) {
      space.assign(gmres_.firstVector(1), 1, r);
      gmres_.begin();
      do {
        gmres_.step(advance);
      } while (!this->isDone(++k, rr * std::pow(gmres_.reduction(0), 2)) && gmres_.size() < restart &&
               gmres_.canGoOn());
      const Block<T> correction = gmres_.correction();
      space.update(x, 1, correction);
      system.multiply(correction, r, -1, 1);
    }
  }

  std::shared_ptr<HalfSolver<T>> preconditioner_;
  typename Gmres<T, Device>::Storage basis_;
  Gmres<T, Device> gmres_;
};

}  // namespace Schisma

#endif
