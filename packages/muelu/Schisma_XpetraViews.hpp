#ifndef SCHISMA_XPETRAVIEWS_HPP
#define SCHISMA_XPETRAVIEWS_HPP

#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>
#include <Xpetra_TpetraMultiVector.hpp>

/// The same objects as Tpetra and as Xpetra, which MueLu speaks. Nothing is copied.
namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>> asTpetra(
    const Teuchos::RCP<Xpetra::Matrix<Scalar, LO, GO, Node>>& matrix) {
  const auto* wrap = dynamic_cast<const Xpetra::CrsMatrixWrap<Scalar, LO, GO, Node>*>(matrix.get());
  const auto* crs =
      wrap == nullptr ? nullptr
                      : dynamic_cast<const Xpetra::TpetraCrsMatrix<Scalar, LO, GO, Node>*>(wrap->getCrsMatrix().get());
  if (crs == nullptr) throw std::invalid_argument("The HSS smoother needs a Tpetra::CrsMatrix on every level.");
  return crs->getTpetra_CrsMatrix();
}

/// MueLu wants a matrix that it may change, but only reads it.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Xpetra::Matrix<Scalar, LO, GO, Node>> asXpetra(
    const Teuchos::RCP<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>>& matrix) {
  const Teuchos::RCP<Xpetra::CrsMatrix<Scalar, LO, GO, Node>> crs =
      Teuchos::rcp(new Xpetra::TpetraCrsMatrix<Scalar, LO, GO, Node>(
          Teuchos::rcp_const_cast<Tpetra::CrsMatrix<Scalar, LO, GO, Node>>(matrix)));
  return Teuchos::rcp(new Xpetra::CrsMatrixWrap<Scalar, LO, GO, Node>(crs));
}

}  // namespace Schisma

#endif
