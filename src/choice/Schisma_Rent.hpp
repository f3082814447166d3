#ifndef SCHISMA_RENT_HPP
#define SCHISMA_RENT_HPP

#include <algorithm>

namespace Schisma {

/// The Ledger's rule for a set-up that ages, with a new one of the same method as the candidate. The rent is the
/// iterations beyond those of a new set-up, and the price of that is counted in iterations too.
class Rent {
 public:
  /// Takes note of a solve with a new set-up.
  void start(double iterations, double digits) {
    perDigit_ = iterations / digits;
    paid_ = 0;
    solves_ = 0;
    // So that keeping is tried again after a while, even if it has never paid.
    constexpr double fading = 0.9;
    first_ *= fading;
  }

  /// Takes note of a solve with an older one.
  void pay(double iterations, double digits) {
    last_ = excess(iterations, digits);
    paid_ = std::max(0.0, paid_ + last_);
    if (++solves_ == 1) first_ = last_;
  }

  /// Whether the next solve should have a new set-up. With a rent that grows steadily, that makes the mean cost least.
  bool isDue(double price) const { return paid_ + (solves_ == 0 ? first_ : last_ * (solves_ + 1) / solves_) >= price; }

  /// Whether even the solve under way should, which has so many digits left.
  bool isOverdue(double price, double iterations, double digits, double digitsLeft) const {
    const double paid = paid_ + excess(iterations, digits);
    return perDigit_ > 0 && paid >= price && excess(iterations, digits) * digitsLeft >= price * std::max(digits, 0.0);
  }

 private:
  double excess(double iterations, double digits) const { return perDigit_ > 0 ? iterations - perDigit_ * digits : 0; }

  double perDigit_ = 0;  ///< iterations, with a new set-up
  double paid_ = 0, first_ = 0, last_ = 0;
  int solves_ = 0;
};

}  // namespace Schisma

#endif
