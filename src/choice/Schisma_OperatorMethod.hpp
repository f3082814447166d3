#ifndef SCHISMA_OPERATORMETHOD_HPP
#define SCHISMA_OPERATORMETHOD_HPP

#include "Schisma_Errors.hpp"
#include "Schisma_Method.hpp"

namespace Schisma {

/// The base class for a method that is a Tpetra::Operator, such as a preconditioner of Ifpack2 or MueLu. Derive from
/// it, and give the class to Schisma::MethodRegistry. Every call is collective.
template <class Scalar, class LO = DefaultLocal, class GO = DefaultGlobal, class Node = DefaultNode>
class OperatorMethod : public Method<Scalar, LO, GO, Node> {
 public:
  using Base = Method<Scalar, LO, GO, Node>;                ///< what the solver sees
  using Operator = Tpetra::Operator<Scalar, LO, GO, Node>;  ///< what build() returns
  using Matrix = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;   ///< what it gets
  using Base::Base;

  /// What the method should take, as a multiple of a product with A.
  struct Products {
    double toSetUp;     ///< once for each matrix that it is built for
    double toApply;     ///< to one vector
    double iterations;  ///< under GMRES, for six digits; a guess, which a trial replaces
  };

  /// \cond
  Forecast guess(const typename Base::Incumbent& /*incumbent*/) override {
    const Products counts = products();
    const double product = productCost();
    return {counts.toSetUp * product, counts.toSetUp * product, (counts.toApply + 1) * product, counts.iterations};
  }
  void setUp(const typename Base::Incumbent& /*incumbent*/) override { renew(); }
  void renew() override {
    auto& system = this->system();
    if (!vectors_) vectors_.emplace(system.operands().any().getDomainMap(), system.rangeMap());
    spend(products().toSetUp * productCost());
    // An operator that cannot be applied should fail here, and not in the solve.
    const auto r = vectors_->space().borrow();
    vectors_->layout().fillRandom(r, 1);
    system.ranks().template together<MethodFailure>([&] {
      system.ranks().orAbort([&] {
        inverse_ = build(system.hasEntries() ? system.givenRows().shared() : Teuchos::null);
        applyInverse(r, r, Direction{});
      });
    });
  }
  bool renewsWholly() const override { return true; }
  bool canKeep() const override { return true; }
  ScaledMatrix<Scalar, LO, GO, Node>& matrix() override { return *vectors_; }
  void precondition(Block<RealOf<Scalar>> r, Block<RealOf<Scalar>> z) override { tryInverse(r, z, Teuchos::NO_TRANS); }
  void preconditionAdjoint(Block<RealOf<Scalar>> r, Block<RealOf<Scalar>> z) override {
    tryInverse(r, z, Teuchos::CONJ_TRANS);
  }
  bool wantsLongCycles() const override { return true; }
  /// \endcond

 private:
  /// What the method should take.
  virtual Products products() const = 0;
  /// Returns an approximate inverse of A, or throws.
  virtual Teuchos::RCP<const Operator> build(const Teuchos::RCP<const Matrix>& A) = 0;

  /// The user's own vectors, as they are.
  struct Unscaled : ScaledMatrix<Scalar, LO, GO, Node> {
    using Map = Teuchos::RCP<const Tpetra::Map<LO, GO, Node>>;
    Unscaled(const Map& domain, const Map& range) { this->layOut(sharedOut(domain), domain, range, {}); }
  };

  double productCost() const { return this->system().costOfAProduct(); }

  void applyInverse(Block<RealOf<Scalar>> r, Block<RealOf<Scalar>> z, Direction direction) {
    const auto& layout = vectors_->layout();
    auto& in = shaped(in_, layout.map(direction.in().side), r.columns);
    auto& out = shaped(out_, layout.map(direction.out().side), r.columns);
    layout.storeAll(r, direction.in(), in);
    out.putScalar(Scalar(0));
    inverse_->apply(in, out, direction.mode);
    layout.loadAll(out, direction.out(), z);
    spend(r.columns * products().toApply * productCost());
  }

  /// After an exception the result is NaN, on which the solver drops the method.
  void tryInverse(Block<RealOf<Scalar>> r, Block<RealOf<Scalar>> z, Teuchos::ETransp mode) {
    try {
      applyInverse(r, z, Direction{mode});
    } catch (const std::exception&) {
      vectors_->space().fill(z, std::numeric_limits<double>::quiet_NaN());
    }
  }

  std::optional<Unscaled> vectors_;
  Teuchos::RCP<const Operator> inverse_;
  Teuchos::RCP<Tpetra::MultiVector<Scalar, LO, GO, Node>> in_, out_;
};

}  // namespace Schisma

#endif
