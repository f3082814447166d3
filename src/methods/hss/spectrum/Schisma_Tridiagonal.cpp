#include "Schisma_Tridiagonal.hpp"

#include <algorithm>
#include <cmath>

namespace Schisma {

bool Tridiagonal::liesWithin(double bound, double sign) const {
  double pivot = 1;
  for (std::size_t k = 0; k < diagonal_.size(); ++k) {
    pivot = sign * (bound - diagonal_[k]) - coupling_[k] * (coupling_[k] / pivot);
    if (!(pivot > 0)) return false;
  }
  return true;
}

// The extremes only ever move outward, so one that has settled costs a single test.
double Tridiagonal::moveOutward(double extreme, double sign, double reach) const {
  const double resolution = 4e-15 * reach;
  double inside = extreme;
  double outside = extreme + sign * reach;
  if (liesWithin(extreme + sign * resolution, sign)) return extreme;
  while (std::abs(outside - inside) > resolution / 4) {
    const double middle = (inside + outside) / 2;
    (liesWithin(middle, sign) ? outside : inside) = middle;
  }
  return inside;
}

void Tridiagonal::append(double diagonal, double coupling) {
  diagonal_.push_back(diagonal);
  coupling_.push_back(size() == 1 ? 0 : coupling);
  if (size() == 1) {
    smallest_ = largest_ = diagonal;
    return;
  }
  const double reach = std::max(std::abs(smallest_), std::abs(largest_)) + std::abs(diagonal) + std::abs(coupling);
  smallest_ = moveOutward(smallest_, -1, reach);
  largest_ = moveOutward(largest_, 1, reach);
}

}  // namespace Schisma
