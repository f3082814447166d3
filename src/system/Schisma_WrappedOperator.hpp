#ifndef SCHISMA_WRAPPEDOPERATOR_HPP
#define SCHISMA_WRAPPEDOPERATOR_HPP

#include <Tpetra_Operator.hpp>

#include "Schisma_Layout.hpp"
#include "Schisma_LinearOperator.hpp"
#include "Schisma_ProductCost.hpp"
#include "Schisma_Space.hpp"

namespace Schisma {

/// The combination  direct * M + adjoint * M^H  of an operator M, and the side on which M's result lies.
struct OperatorCombination {
  std::complex<double> direct = 1;
  std::complex<double> adjoint = 0;
  Side output = Side::Residual;
  Direction direction{};  ///< if M is the transpose or the adjoint of the system's matrix
};

/// A scaled operator that is known only through Tpetra::Operator::apply.
template <class Scalar, class LO, class GO, class Node>
class WrappedOperator : public LinearOperator<RealOf<Scalar>> {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using Operator = Tpetra::Operator<Scalar, LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  WrappedOperator(Teuchos::RCP<const Operator> op, const Layout<Scalar, LO, GO, Node>& layout,
                  Space<Real, Device>& space, OperatorCombination combination = {})
      : op_(std::move(op)), layout_(layout), space_(space), combination_(combination) {}

  void step(const Step& step, Block<Real> x, Block<Real> r, Block<Real> y) const override {
    if (step.y == 0 && step.x == 0 && step.r == 0 && combination_.adjoint == 0.0) {
      return product(x, step.m * combination_.direct, Teuchos::NO_TRANS, y);
    }
    const Block<Real> scratch = scratch_.block(x.rows, x.columns, x.planes);
    product(x, combination_.direct, Teuchos::NO_TRANS, scratch);
    space_.update(y, step.m, scratch, step.y);
    if (combination_.adjoint != 0.0) {
      product(x, combination_.adjoint, Teuchos::CONJ_TRANS, scratch);
      space_.update(y, step.m, scratch);
    }
    if (step.x != 0) space_.update(y, step.x, x);
    if (step.r != 0) space_.update(y, step.r, r);
  }

 private:
  void product(Block<Real> x, std::complex<double> factor, Teuchos::ETransp mode, Block<Real> y) const {
    Transfer in = combination_.direction.out();
    Transfer out = combination_.direction.isAdjoint() ? combination_.direction.in() : Transfer{combination_.output};
    MultiVector* from = &shaped(input_, layout_.map(in.side), x.columns);
    MultiVector* to = &shaped(output_, layout_.map(out.side), x.columns);
    if (mode != Teuchos::NO_TRANS) {
      std::swap(in, out);
      std::swap(from, to);
    }
    layout_.storeAll(x, in, *from, combination_.direction.factor(factor));
    op_->apply(*from, *to, mode);
    spend(x.columns * costOfApplying(*op_));
    layout_.loadAll(*to, out, y);
  }

  Teuchos::RCP<const Operator> op_;
  const Layout<Scalar, LO, GO, Node>& layout_;
  Space<Real, Device>& space_;
  OperatorCombination combination_;
  mutable Teuchos::RCP<MultiVector> input_, output_;
  mutable BlockStorage<Real, Device> scratch_;
};

}  // namespace Schisma

#endif
