#ifndef SCHISMA_SWEEP_HPP
#define SCHISMA_SWEEP_HPP

#include <complex>

#include "Schisma_HalfSolver.hpp"
#include "Schisma_Plan.hpp"
#include "Schisma_SplitMatrix.hpp"

namespace Schisma {

/// The solvers or preconditioners that come from outside, for the two halves; either may be null.
template <class T>
using ExternalSolvers = PerHalf<std::shared_ptr<HalfSolver<T>>>;

/// One iteration from zero, on scaled Blocks, of HSS (Bai, Golub and Ng, 2003), or of MHSS or PMHSS (Bai, Benzi and
/// Chen, 2010 and 2011):
///
///     x += (gamma V + H)^-1 (b - A x)
///     x += (gamma V + S)^-1 (b - A x)
template <class T, class Device>
class Sweep {
 public:
  Sweep(Space<T, Device>& space, Halves<T> halves, SplittingKind splitting, double skewSign, const Plan& plan,
        const ExternalSolvers<T>& external = {});

  /// z = (gamma V + S)^-1 V (gamma V + H)^-1 r, or its adjoint. Times factor() it is the sweep. z may be r.
  /// It needs no product with A, and loose inner solves do it little harm.
  void apply(Block<T> r, Block<T> z, bool adjoint = false);
  std::complex<double> factor() const { return factor_; }

  /// The half-steps as the paper makes them. The Hermitian one sets z. The skew one corrects z from the residual
  /// that is left, and overwrites r.
  void hermitianHalfStep(Block<T> r, Block<T> z);
  void skewHalfStep(Block<T> r, Block<T> z);

  /// y = A x, from the stored halves.
  void multiply(Block<T> x, Block<T> y) { halves_.sum->multiply(x, y); }

  /// How many blocks apply() borrows.
  int scratchBlocks() const;

 private:
  void applyToFew(Block<T> r, Block<T> z, bool adjoint);

  Space<T, Device>& space_;
  Halves<T> halves_;
  bool isModified_;
  bool hermitianHalfCancels_;  ///< in PMHSS, W (gamma W + W)^-1 is a number
  std::complex<double> factor_, skewFactor_ = 1;
  std::shared_ptr<HalfSolver<T>> hermitian_, skew_;
  std::shared_ptr<HalfSolver<T>> polynomial_, adjointPolynomial_;  ///< null unless the plan is a polynomial in A
};

}  // namespace Schisma

#endif
