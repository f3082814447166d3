#ifndef SCHISMA_APPROXIMATEINVERSE_HPP
#define SCHISMA_APPROXIMATEINVERSE_HPP

#include <stdexcept>

#include "Schisma_Block.hpp"

namespace Schisma {

/// What a cycle of GMRES has shown.
struct Convergence {
  double reductionPerIteration;
  bool couldBeLonger;  ///< whether a longer cycle is still to be tried
};

/// All that GMRES knows of a method: an approximate inverse M of the scaled A, which need not be linear and may change
/// between cycles. Every call is collective.
template <class Real>
class ApproximateInverse {
 public:
  ApproximateInverse() = default;
  ApproximateInverse(const ApproximateInverse&) = delete;
  ApproximateInverse& operator=(const ApproximateInverse&) = delete;
  virtual ~ApproximateInverse() = default;

  /// z = M r, up to a constant factor. It leaves r as it is.
  virtual void precondition(Block<Real> r, Block<Real> z) = 0;

  /// z = M^H r, likewise.
  virtual void preconditionAdjoint(Block<Real> /*r*/, Block<Real> /*z*/) {
    throw std::logic_error("This method has no adjoint.");
  }

  /// Whether M is rough enough to run on single-precision vectors.
  virtual bool allowsSingle() const { return false; }
  virtual void preconditionSingle(Block<float> /*r*/, Block<float> /*z*/, bool /*adjoint*/) {
    throw std::logic_error("This method does not run in single precision.");
  }

  /// Whether cycles should be long from the start, as where an application costs far more than orthogonalising.
  virtual bool wantsLongCycles() const { return false; }

  /// Whether a unit vector v with |A M v| = growth shows a fault that stabilise() should look into.
  virtual bool isSuspicious(double /*growth*/) const { return false; }
  /// Tells how a full cycle went, so that the method can tune itself.
  virtual void retune(const Convergence& /*seen*/) {}
  /// Called when the iteration is unstable. Returns whether the method found a cure.
  virtual bool stabilise() { return false; }
  /// Whether the method's guarantee is known not to hold, so that slow progress is not worth waiting for.
  virtual bool isOutsideGuarantee() { return false; }
  /// What the method has seen of the condition number of A; 0 if M tells nothing about it.
  virtual double conditionSeen() const { return 0; }
};

}  // namespace Schisma

#endif
