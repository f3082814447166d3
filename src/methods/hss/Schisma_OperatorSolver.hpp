#ifndef SCHISMA_OPERATORSOLVER_HPP
#define SCHISMA_OPERATORSOLVER_HPP

#include <Tpetra_Operator.hpp>

#include "Schisma_HalfSolver.hpp"
#include "Schisma_Layout.hpp"

namespace Schisma {

/// A user's operator that approximates the inverse of a half-step's unscaled matrix.
template <class Scalar, class LO, class GO, class Node>
class OperatorSolver : public HalfSolver<RealOf<Scalar>> {
 public:
  using Real = RealOf<Scalar>;
  using Operator = Tpetra::Operator<Scalar, LO, GO, Node>;

  OperatorSolver(Teuchos::RCP<const Operator> inverse, const Layout<Scalar, LO, GO, Node>& layout, bool isSkew)
      : inverse_(std::move(inverse)), layout_(layout), isSkew_(isSkew) {}

  void solve(Block<Real> r, Block<Real> z, bool adjoint) override {
    const bool transposes = adjoint && inverse_->hasTransposeApply();
    if (adjoint && isSkew_ && !transposes) {
      throw std::invalid_argument("A transposed apply() needs an \"hss: skew operator\" that has one too.");
    }
    const Transfer unscaled{Side::Solution, true};
    layout_.storeAll(r, unscaled, shaped(in_, layout_.map(Side::Solution), r.columns));
    inverse_->apply(*in_, shaped(out_, layout_.map(Side::Solution), r.columns),
                    transposes ? Teuchos::CONJ_TRANS : Teuchos::NO_TRANS);
    layout_.loadAll(*out_, unscaled, z);
  }

 private:
  Teuchos::RCP<const Operator> inverse_;
  const Layout<Scalar, LO, GO, Node>& layout_;
  bool isSkew_;
  Teuchos::RCP<Tpetra::MultiVector<Scalar, LO, GO, Node>> in_, out_;
};

}  // namespace Schisma

#endif
