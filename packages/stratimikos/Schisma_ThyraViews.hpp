#ifndef SCHISMA_THYRAVIEWS_HPP
#define SCHISMA_THYRAVIEWS_HPP

#include <Thyra_LinearOpSourceBase.hpp>

#include "Schisma_ThyraBlocks.hpp"
#include "Schisma_ThyraOutput.hpp"
#include "Schisma_TpetraForm.hpp"

namespace Schisma {

/// Null unless the source holds a Tpetra operator as it is.
template <class Scalar>
OperatorPointer<Scalar> tpetraOperatorIn(const Thyra::LinearOpSourceBase<Scalar>& source) {
  const auto* wrapper = dynamic_cast<const Thyra::TpetraLinearOp<SCHISMA_TPETRA_TYPES(Scalar)>*>(source.getOp().get());
  if (wrapper == nullptr) return Teuchos::null;
  return wrapper->getConstTpetraOperator();
}

template <class Scalar>
bool hasTpetraForm(const Thyra::LinearOpSourceBase<Scalar>& source) {
  if (!tpetraOperatorIn(source).is_null()) return true;
  return !source.getOp().is_null() && ThyraBlocks<Scalar>(*source.getOp()).obstacle().empty();
}

/// Collective, and may copy: see tpetraFormOf().
template <class Scalar>
OperatorPointer<Scalar> requireTpetraOperator(const Teuchos::RCP<const Thyra::LinearOpSourceBase<Scalar>>& source) {
  if (source.is_null() || source->getOp().is_null()) {
    throw std::invalid_argument("HSS works on Tpetra: supply the operator as a Thyra::TpetraLinearOp.");
  }
  return tpetraFormOf<Scalar>(*source->getOp());
}

}  // namespace Schisma

#endif
