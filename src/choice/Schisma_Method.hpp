#ifndef SCHISMA_METHOD_HPP
#define SCHISMA_METHOD_HPP

#include <memory>
#include <string>

#include "Schisma_Errors.hpp"
#include "Schisma_Forecast.hpp"
#include "Schisma_GmresIteration.hpp"
#include "Schisma_MeasuredSystem.hpp"
#include "Schisma_SolveFindings.hpp"

namespace Schisma {

/// An approximate inverse of one system: for the solver to choose, or for another method to use as a part. It owns what
/// it builds, and costs nothing until measure() or setUp(). Every call that is not const is collective.
template <class Scalar, class LO, class GO, class Node>
class Method : public ApproximateInverse<RealOf<Scalar>> {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using System = MeasuredSystem<Scalar, LO, GO, Node>;
  using Operator = Tpetra::Operator<Scalar, LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  /// The method that is running, if any. Another may guess better from it, and share its parts.
  struct Incumbent {
    std::shared_ptr<Method> method;
    Forecast seen;
  };

  /// The system must outlive this.
  explicit Method(System& system) : system_(system) {}

  System& system() const { return system_; }

  /// Why it cannot take this system, to follow its name in a sentence; empty if it can.
  virtual std::string obstacle() { return system_.hasEntries() ? "" : needsEntries; }
  /// From what it knows so far, at next to no cost. It only orders the candidates: once a method has run, what was
  /// counted takes its place.
  virtual Forecast guess(const Incumbent& incumbent) = 0;
  /// Takes one more stage of the set-up that would improve guess(). Returns false if there is none. It may throw
  /// MethodFailure.
  virtual bool measure() { return false; }
  /// What about the system speaks for it, in a line.
  virtual std::string merit() { return "it should take the least work"; }

  /// Builds it for the system's values, once. It calls the system's checkpoint() between its stages, and throws
  /// MethodFailure on all ranks if it cannot be built.
  virtual void setUp(const Incumbent& incumbent) = 0;
  /// Likewise for new values, on the structure that it has.
  virtual void renew() = 0;
  /// Whether that makes it as good as a new one.
  virtual bool renewsWholly() const { return false; }
  /// Whether what was built for earlier values can serve new ones.
  virtual bool canKeep() const { return false; }
  /// In the place of renew().
  virtual void keep() {}

  /// What its Blocks belong to. Like all that follows, it needs setUp().
  virtual ScaledMatrix<Scalar, LO, GO, Node>& matrix() = 0;
  /// Which variant it is; may be empty.
  virtual std::string variant() const { return ""; }
  /// What the user should be told before it runs; may be empty.
  virtual std::string warning() const { return ""; }
  virtual std::unique_ptr<OuterIteration<MultiVector>> makeIteration(const Teuchos::RCP<const Operator>& op,
                                                                     GmresPolicy policy) {
    return std::make_unique<GmresIteration<Scalar, LO, GO, Node>>(matrix(), *this, op, policy);
  }
  /// Called when it has failed. Returns whether it has found a way to try again.
  virtual bool recover() { return false; }
  /// Whether a solve has changed it.
  virtual bool hasTunedItself() const { return false; }
  virtual Singularity singularity() const { return Singularity::Unknown; }

  /// How it is used inside another method: z += weight * M (r - A z), so many times.
  struct Smoothing {
    double weight = 1;
    int sweeps = 1;
    bool comesFirstToo = false;  ///< whether it should run before a coarse correction, and not only after it
    int steps = 1;               ///< about how many products with A one M costs
  };
  virtual Smoothing smoothing() const { return {}; }

  /// Y = alpha * M X + beta * Y on the user's vectors, with M or its transpose or adjoint. X and Y may overlap.
  virtual void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) {
    matrix().apply(X, Y, Direction{mode}, alpha, beta, [&](Block<Real> r, Block<Real> z) {
      Direction{mode}.isAdjoint() ? this->preconditionAdjoint(r, z) : this->precondition(r, z);
    });
  }

 protected:
  static constexpr const char* needsEntries = "needs matrix entries: supply A as a Tpetra::RowMatrix";

 private:
  System& system_;
};

/// One variant of a method, for a choice to consider.
template <class Scalar, class LO, class GO, class Node>
struct Offer {
  using Creator = std::function<std::shared_ptr<Method<Scalar, LO, GO, Node>>(MeasuredSystem<Scalar, LO, GO, Node>&)>;

  std::string name;  ///< its value of the key "Method"
  Creator create;
};

/// A Creator for the class `Made`, whose constructor takes these arguments after the system.
template <class Made, class... Arguments>
auto creatorOf(Arguments... arguments) {
  return [=](typename Made::System& system) { return std::make_shared<Made>(system, arguments...); };
}

}  // namespace Schisma

#endif
