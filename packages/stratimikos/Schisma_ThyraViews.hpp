#ifndef SCHISMA_THYRAVIEWS_HPP
#define SCHISMA_THYRAVIEWS_HPP

#include <Teuchos_ParameterList.hpp>
#include <Thyra_LinearOpSourceBase.hpp>
#include <Thyra_TpetraLinearOp.hpp>

#include "Schisma_Types.hpp"

namespace Schisma {

/// Null unless the source holds a Tpetra operator.
template <class Scalar>
Teuchos::RCP<const Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>> tpetraOperatorIn(
    const Thyra::LinearOpSourceBase<Scalar>& source) {
  const auto* wrapper = dynamic_cast<const Thyra::TpetraLinearOp<SCHISMA_TPETRA_TYPES(Scalar)>*>(source.getOp().get());
  if (wrapper == nullptr) return Teuchos::null;
  return wrapper->getConstTpetraOperator();
}

template <class Scalar>
auto requireTpetraOperator(const Teuchos::RCP<const Thyra::LinearOpSourceBase<Scalar>>& source) {
  if (source.is_null() || tpetraOperatorIn(*source).is_null()) {
    throw std::invalid_argument("HSS works on Tpetra: supply the operator as a Thyra::TpetraLinearOp.");
  }
  return tpetraOperatorIn(*source);
}

/// Stratimikos users give every factory this sublist, which is not the solver's.
inline Teuchos::ParameterList withoutVerboseObject(const Teuchos::RCP<const Teuchos::ParameterList>& list) {
  Teuchos::ParameterList rest = list.is_null() ? Teuchos::ParameterList() : *list;
  rest.remove("VerboseObject", false);
  return rest;
}

}  // namespace Schisma

#endif
