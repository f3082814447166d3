#include "Schisma_ChebyshevPolynomial.hpp"

#include <cmath>

namespace Schisma {
namespace {

double root(double centre, double width, double height) {
  return std::sqrt((centre - width) * (centre + width) + height * height);
}

double rate(double centre, double width, double height) {
  return (width + height) / (centre + root(centre, width, height));
}

}  // namespace

ChebyshevPolynomial::ChebyshevPolynomial(const Region& region)
    : centre_((region.lower + region.upper) / 2), width_((region.upper - region.lower) / 2), height_(region.height) {
  if (width_ == 0 || height_ == 0) return;
  // Of the ellipses through the corners, take the one on which the iteration is fastest.
  constexpr int candidates = 64;
  const double narrowest = width_;
  double best = 2;
  for (int k = 1; k < candidates; ++k) {
    const double width = narrowest + region.lower * k / candidates;
    const double height = region.height / std::sqrt(1 - (narrowest / width) * (narrowest / width));
    if (rate(centre_, width, height) < best) {
      best = rate(centre_, width, height);
      width_ = width;
      height_ = height;
    }
  }
}

double ChebyshevPolynomial::residualBound(int degree) const {
  const double q = root(centre_, width_, height_);
  const auto power = [&](double base) { return std::pow(base / (centre_ + q), degree); };
  return (power(width_ + height_) + power(std::abs(width_ - height_))) / (1 + power(centre_ - q));
}

int ChebyshevPolynomial::degreeFor(double tolerance, int largestDegree) const {
  int degree = 1;
  while (degree < largestDegree && residualBound(degree) > tolerance) ++degree;
  // On the imaginary axis a polynomial of odd degree that stops short can exceed 1; an even one never does.
  return degree > 1 && degree % 2 == 1 && residualBound(degree) > 1 ? degree - 1 : degree;
}

std::vector<double> ChebyshevPolynomial::weights(int degree) const {
  const double focus = (width_ - height_) * (width_ + height_) / (4 * centre_ * centre_);
  std::vector<double> weights;
  double omega = 2;
  for (int k = 1; k < degree; ++k) weights.push_back(omega = 1 / (1 - focus * omega));
  return weights;
}

std::vector<Step> ChebyshevPolynomial::steps(int degree) const {
  using namespace Terms;
  std::vector<Step> steps;
  for (const double omega : weights(degree)) {
    const std::size_t k = steps.size() + 1;
    // x(k+1) = (1 - omega) x(k-1) + omega (x(k) + (r - M x(k)) / centre),  x(0) = 0,  x(1) = r / centre
    Step step = (1 - omega) * y + omega * (x + r / centre_ - Mx / centre_);
    // x(1) is never stored, so the two steps that need it read r.
    if (k == 1) step = (step.x / centre_ + step.r) * x + step.m / centre_ * Mx;
    if (k == 2) step = step + step.y * (r / centre_ - y);
    steps.push_back(step);
  }
  return steps;
}

}  // namespace Schisma
