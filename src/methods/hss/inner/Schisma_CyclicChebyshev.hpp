#ifndef SCHISMA_CYCLICCHEBYSHEV_HPP
#define SCHISMA_CYCLICCHEBYSHEV_HPP

#include <array>

#include "Schisma_ChebyshevPolynomial.hpp"
#include "Schisma_HalfSolver.hpp"

namespace Schisma {

/// Chebyshev iteration on gamma I + S, where S couples each of two sets of rows only to the other (Golub and Varga,
/// 1961). The iterate n on one set needs the iterate n - 1 on the other alone, so each step is made on one set:
///
///     x(n) = (1 - omega(n)) x(n-2) + omega(n) (r - S x(n-1)) / gamma  on set n mod 2,  x(0) = 0,  x(1) = r / gamma
///
/// The result is x(degree) on set 0 and x(degree + 1) on set 1, for an even degree.
template <class T, class Device>
class CyclicChebyshev : public HalfSolver<T> {
 public:
  CyclicChebyshev(const HalfSystem<T>& system, Space<T, Device>& space, const Region& region, int degree,
                  const std::array<RowRange, 2>& sets)
      : skew_(*system.half),
        gamma_(system.shift),
        space_(space),
        sets_(sets),
        omega_(ChebyshevPolynomial(region).weights(degree + 1)) {
    omega_.insert(omega_.begin(), {0, 1});
  }

  void solve(Block<T> r, Block<T> z, bool adjoint) override { adjoint ? solveAdjoint(r, z) : solveForward(r, z); }
  bool keepsRightHandSide() const override { return false; }
  int scratchBlocks() const override { return 1; }

 private:
  int last() const { return static_cast<int>(omega_.size()) - 1; }

  void solveForward(Block<T> rightHandSide, Block<T> z) {
    using Terms::Mx, Terms::r, Terms::y;
    const auto scratch = space_.borrow(z.columns);
    const std::array<Block<T>, 2> x{z, scratch};
    for (const Block<T>& block : x) space_.fill(block, 0);
    // x(1) is never stored, so the two steps that need it read r.
    skew_.stepRows(omega_[2] / gamma_ * (r - Mx / gamma_), rightHandSide, rightHandSide, x[0], sets_[0]);
    skew_.stepRows((r - omega_[3] * Mx) / gamma_, x[0], rightHandSide, x[1], sets_[1]);
    for (int n = 4; n <= last(); ++n) {
      skew_.stepRows((1 - omega_[n]) * y + omega_[n] / gamma_ * (r - Mx), x[1 - n % 2], rightHandSide, x[n % 2],
                     sets_[n % 2]);
    }
    space_.updateRows(z, 1, x[1], 0, sets_[1]);
  }

  /// The same steps, transposed and from last to first. The last two w start from r, and
  ///
  ///     w(n) = (1 - omega(n+2)) w(n+2) + omega(n+1) S w(n+1) / gamma,  z = the sum of omega(n) w(n) / gamma
  void solveAdjoint(Block<T> r, Block<T> z) {
    using Terms::Mx, Terms::y;
    const auto scratch = space_.borrow(z.columns);
    const std::array<Block<T>, 2> w{scratch, r};
    space_.assign(scratch, 1, r);
    space_.fill(z, 0);
    for (int n = last(); n > 0; --n) {
      if (n < last()) {
        const double keep = n + 1 == last() ? 1 : 1 - omega_[n + 2];
        skew_.stepRows(keep * y + omega_[n + 1] / gamma_ * Mx, w[1 - n % 2], w[1 - n % 2], w[n % 2], sets_[n % 2]);
      }
      space_.updateRows(z, omega_[n] / gamma_, w[n % 2], 1, sets_[n % 2]);
    }
  }

  const LinearOperator<T>& skew_;
  double gamma_;
  Space<T, Device>& space_;
  std::array<RowRange, 2> sets_;
  std::vector<double> omega_;  ///< by n
};

}  // namespace Schisma

#endif
