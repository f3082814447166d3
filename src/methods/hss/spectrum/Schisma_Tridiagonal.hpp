#ifndef SCHISMA_TRIDIAGONAL_HPP
#define SCHISMA_TRIDIAGONAL_HPP

#include <vector>

namespace Schisma {

/// A growing symmetric tridiagonal matrix, and its extreme eigenvalues.
class Tridiagonal {
 public:
  /// `coupling` joins the new row to the one before.
  void append(double diagonal, double coupling);

  int size() const { return static_cast<int>(diagonal_.size()); }
  double smallest() const { return smallest_; }
  double largest() const { return largest_; }

 private:
  /// Whether sign * (the matrix - bound) is negative definite.
  bool liesWithin(double bound, double sign) const;
  double moveOutward(double extreme, double sign, double reach) const;

  std::vector<double> diagonal_, coupling_;
  double smallest_ = 0;
  double largest_ = 0;
};

}  // namespace Schisma

#endif
