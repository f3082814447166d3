#ifndef SCHISMA_CHEBYSHEVPOLYNOMIAL_HPP
#define SCHISMA_CHEBYSHEVPOLYNOMIAL_HPP

#include <vector>

#include "Schisma_Step.hpp"

namespace Schisma {

/// The rectangle [lower, upper] + i [-height, height], which holds the spectrum of a half-step's matrix.
struct Region {
  double lower = 0;
  double upper = 0;
  double height = 0;
};

/// Chebyshev iteration on an ellipse around a Region (Manteuffel, 1977). The foci are real or conjugate, so the
/// recurrence stays real.
class ChebyshevPolynomial {
 public:
  explicit ChebyshevPolynomial(const Region& region);

  /// The largest share of a residual that is left after `degree` iterations.
  double residualBound(int degree) const;
  int degreeFor(double tolerance, int largestDegree) const;

  /// The first iterate is this multiple of the right-hand side r.
  double firstFactor() const { return 1 / centre_; }
  /// The omega of each of the degree - 1 iterations that follow it.
  std::vector<double> weights(int degree) const;
  /// The degree - 1 steps that they make. The first has r as its x, and neither of the first two reads y.
  std::vector<Step> steps(int degree) const;

 private:
  double centre_;
  double width_;  ///< the semi-axes
  double height_;
};

}  // namespace Schisma

#endif
