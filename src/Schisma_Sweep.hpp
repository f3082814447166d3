#ifndef SCHISMA_SWEEP_HPP
#define SCHISMA_SWEEP_HPP

#include <array>
#include <complex>

#include "Schisma_HalfSolver.hpp"
#include "Schisma_Plan.hpp"

namespace Schisma {

/// The solvers or preconditioners that come from outside, for the first and the second half; either may be null.
template <class T>
using ExternalSolvers = std::array<std::shared_ptr<HalfSolver<T>>, 2>;

/// One iteration of HSS, MHSS or PMHSS from zero, on scaled Blocks.
template <class T, class Device>
class Sweep {
 public:
  Sweep(Space<T, Device>& space, Parts<T> parts, const Settings& settings, const Spectrum& spectrum, const Plan& plan,
        const ExternalSolvers<T>& external = {});

  /// z = (gamma V + S)^-1 V (gamma V + H)^-1 r, or its adjoint. Times factor() it is the sweep. z may be r.
  /// It needs no product with A, and loose inner solves do it little harm.
  void apply(Block<T> r, Block<T> z, bool adjoint = false);
  std::complex<double> factor() const { return factor_; }

  /// The half-steps as the paper makes them. The first sets z. The second corrects z from the residual that the first
  /// left, and overwrites r.
  void firstHalfStep(Block<T> r, Block<T> z);
  void secondHalfStep(Block<T> r, Block<T> z);

  /// y = (H + S) x from the stored parts, for HSS; y = (W + iT) x otherwise.
  void multiply(Block<T> x, Block<T> y);

  /// How many blocks apply() borrows.
  int scratchBlocks() const;

 private:
  void applyToFew(Block<T> r, Block<T> z, bool adjoint);

  Space<T, Device>& space_;
  Parts<T> parts_;
  bool isModified_;
  bool firstHalfCancels_;  ///< in PMHSS, W (gamma W + W)^-1 is a number
  std::complex<double> factor_, secondFactor_ = 1;

  std::shared_ptr<HalfSolver<T>> first_, second_;
};

}  // namespace Schisma

#endif
