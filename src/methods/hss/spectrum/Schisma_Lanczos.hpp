#ifndef SCHISMA_LANCZOS_HPP
#define SCHISMA_LANCZOS_HPP

#include <cmath>
#include <limits>

#include "Schisma_Errors.hpp"
#include "Schisma_HalfSolver.hpp"
#include "Schisma_Tridiagonal.hpp"

namespace Schisma {

/// The inner product x^H P y. Without a matrix it is the usual one.
template <class T>
struct InnerProduct {
  const LinearOperator<T>* matrix = nullptr;
  HalfSolver<T>* inverse = nullptr;

  /// z = P^-1 r, which leaves r as it is.
  template <class Device>
  void solve(Space<T, Device>& space, Block<T> r, Block<T> z) const {
    const auto copy = space.borrow();
    space.assign(copy, 1, r);
    inverse->solve(copy, z, false);
  }
};

/// A new direction this much smaller than the matrix is rounding noise.
template <class T>
constexpr double invarianceThreshold = 1e3 * std::numeric_limits<T>::epsilon() < 1e-5 ? 1e-11 : 1e-5;

inline void requireFinite(double value) {
  if (!std::isfinite(value)) throw NotFiniteError("A product with the operator gave NaN or infinity.");
}

/// The Lanczos process on P^-1 M, for a Hermitian M; or on a skew-Hermitian M, whose Ritz values are then i times
/// the ones reported. The vectors stay unnormalised, which saves a pass over them in each step.
template <class T, class Device>
class Lanczos {
 public:
  /// It overwrites `start`.
  Lanczos(const HalfSystem<T>& system, Space<T, Device>& space, Block<T> start, InnerProduct<T> product = {})
      : system_(system),
        space_(space),
        product_(product),
        spare_(space.borrow()),
        v_(start),
        dual_(start),
        dualBefore_(spare_) {
    if (product.matrix != nullptr) {
      dual_ = dualStorage_.block(start.rows, 1, start.planes);
      product.matrix->multiply(v_, dual_);
    }
    length_ = std::sqrt(space.dot(v_, dual_));
  }

  /// Adds a row to the tridiagonal matrix. Returns false if no further step can be made.
  bool step() {
    // beta(k+1) P v(k+1) = M v(k) - alpha(k) P v(k) -+ beta(k) P v(k-1), with the plus for a skew M
    const Block<T> next = dualBefore_;
    system_.multiply(v_, next, 1 / length_, (system_.isSkew ? beta_ : -beta_) / lengthBefore_);
    const double alpha = system_.isSkew ? 0 : space_.dot(v_, next) / length_;
    if (!system_.isSkew) space_.update(next, -alpha / length_, dual_);
    dualBefore_ = std::exchange(dual_, next);
    if (product_.matrix != nullptr) {
      product_.solve(space_, dual_, v_);
    } else {
      v_ = dual_;
    }
    lengthBefore_ = length_;
    length_ = std::sqrt(std::abs(space_.dot(v_, dual_)));
    requireFinite(length_);
    ritz_.append(alpha, std::exchange(beta_, length_));
    return beta_ > invarianceThreshold<T> * std::max(ritz_.largest(), -ritz_.smallest());
  }

  const Tridiagonal& ritz() const { return ritz_; }

 private:
  HalfSystem<T> system_;
  Space<T, Device>& space_;
  InnerProduct<T> product_;
  typename Space<T, Device>::Lease spare_;
  BlockStorage<T, Device> dualStorage_;
  Block<T> v_, dual_, dualBefore_;  ///< dual = P v
  double length_ = 1;
  double lengthBefore_ = 1;
  double beta_ = 0;
  Tridiagonal ritz_;
};

}  // namespace Schisma

#endif
