#ifndef SCHISMA_CHEBYSHEV_HPP
#define SCHISMA_CHEBYSHEV_HPP

#include "Schisma_ChebyshevPolynomial.hpp"
#include "Schisma_HalfSolver.hpp"

namespace Schisma {

/// A fixed polynomial in M: one fused kernel and one halo exchange a step, and no reduction.
template <class T, class Device>
class Chebyshev : public HalfSolver<T> {
 public:
  Chebyshev(const HalfSystem<T>& system, Space<T, Device>& space, const Region& region, int degree)
      : system_(system), space_(space) {
    const ChebyshevPolynomial polynomial(region);
    firstFactor_ = polynomial.firstFactor();
    for (const bool adjoint : {false, true}) {
      steps(adjoint) = polynomial.steps(degree);
      if (system.metric != nullptr) continue;
      for (Step& step : steps(adjoint)) step = system.adjoint(adjoint).onHalf(step);
    }
  }

  void solve(Block<T> r, Block<T> z, bool adjoint) override {
    const std::vector<Step>& all = steps(adjoint);
    const int count = static_cast<int>(all.size());
    if (count == 0) return space_.assign(z, firstFactor_, r);
    const auto scratch = space_.borrow(r.columns);
    Block<T> x = z;
    Block<T> y = scratch;
    if (count % 2 == 0) std::swap(x, y);  // so that the last step writes z
    if (system_.metric == nullptr) {
      system_.half->step(all[0], r, r, x);
      system_.half->run(all.data() + 1, count - 1, x, r, y);
    } else {
      system_.adjoint(adjoint).step(all[0], r, r, x);
      for (int k = 1; k < count; ++k, std::swap(x, y)) system_.adjoint(adjoint).step(all[k], x, r, y);
    }
  }

  int scratchBlocks() const override { return 1; }

 private:
  std::vector<Step>& steps(bool adjoint) { return adjoint ? adjointSteps_ : steps_; }

  HalfSystem<T> system_;
  Space<T, Device>& space_;
  double firstFactor_ = 0;
  std::vector<Step> steps_, adjointSteps_;
};

}  // namespace Schisma

#endif
