#ifndef SCHISMA_MERGEDINVERSE_HPP
#define SCHISMA_MERGEDINVERSE_HPP

#include <Thyra_LinearOpBase.hpp>

#include "Schisma_MergedVectors.hpp"

namespace Schisma {

/// A preconditioner for the merged form of a blocked operator, which takes that operator's vectors.
template <class Scalar>
class MergedInverse : public Thyra::LinearOpBase<Scalar> {
 public:
  using SpacePointer = Teuchos::RCP<const Thyra::VectorSpaceBase<Scalar>>;

  MergedInverse(OperatorPointer<Scalar> inverse, const Thyra::LinearOpBase<Scalar>& blocked)
      : inverse_(std::move(inverse)), range_(blocked.domain()), domain_(blocked.range()) {}

  SpacePointer range() const override { return range_; }
  SpacePointer domain() const override { return domain_; }

 private:
  bool opSupportedImpl(Thyra::EOpTransp mode) const override {
    return Thyra::real_trans(mode) == Thyra::NOTRANS || inverse_->hasTransposeApply();
  }

  void applyImpl(Thyra::EOpTransp mode, const Thyra::MultiVectorBase<Scalar>& X,
                 const Teuchos::Ptr<Thyra::MultiVectorBase<Scalar>>& Y, Scalar alpha, Scalar beta) const override {
    const auto x = MergedVectors<Scalar>::merge(X, inverse_->getDomainMap());
    const auto y = MergedVectors<Scalar>::merge(*Y, inverse_->getRangeMap());
    inverse_->apply(*x, *y, Thyra::real_trans(mode) == Thyra::NOTRANS ? Teuchos::NO_TRANS : Teuchos::TRANS, alpha,
                    beta);
    MergedVectors<Scalar>::split(*y, *Y);
  }

  OperatorPointer<Scalar> inverse_;
  SpacePointer range_, domain_;
};

}  // namespace Schisma

#endif
