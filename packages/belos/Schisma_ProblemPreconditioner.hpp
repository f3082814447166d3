#ifndef SCHISMA_PROBLEMPRECONDITIONER_HPP
#define SCHISMA_PROBLEMPRECONDITIONER_HPP

#include <BelosLinearProblem.hpp>
#include <Tpetra_Operator.hpp>

namespace Schisma {

/// The approximate inverse of A that a problem's left and right preconditioners make together; null if it has neither.
template <class Scalar, class MV, class OP>
Teuchos::RCP<const OP> preconditionerOf(const Belos::LinearProblem<Scalar, MV, OP>& problem) {
  if (!problem.isLeftPrec() || !problem.isRightPrec())
    return problem.isLeftPrec() ? problem.getLeftPrec() : problem.getRightPrec();

  struct Both : OP {
    Teuchos::RCP<const OP> left, right;

    Teuchos::RCP<const typename MV::map_type> getDomainMap() const override { return left->getDomainMap(); }
    Teuchos::RCP<const typename MV::map_type> getRangeMap() const override { return right->getRangeMap(); }
    void apply(const MV& x, MV& y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) const override {
      MV between(left->getRangeMap(), x.getNumVectors());
      (mode == Teuchos::NO_TRANS ? left : right)->apply(x, between, mode);
      (mode == Teuchos::NO_TRANS ? right : left)->apply(between, y, mode, alpha, beta);
    }
  };
  const auto both = Teuchos::rcp(new Both);
  both->left = problem.getLeftPrec();
  both->right = problem.getRightPrec();
  return both;
}

}  // namespace Schisma

#endif
