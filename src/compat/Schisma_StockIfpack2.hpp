#ifndef SCHISMA_STOCKIFPACK2_HPP
#define SCHISMA_STOCKIFPACK2_HPP

#include <Ifpack2_Details_Factory.hpp>

#include "Schisma_Types.hpp"

#ifdef SCHISMA_SUPPLIES_COMPLEX
#include <Ifpack2_RILUK.hpp>
#include <Teuchos_StrUtils.hpp>
#endif

namespace Schisma::Compat {

/// Ifpack2's own factory.
template <class Scalar, class LO, class GO, class Node>
struct StockIfpack2 {
  static bool isSupported(const std::string& name) {
    return Ifpack2::Details::Factory<Scalar, LO, GO, Node>().isSupported(name);
  }

  static Teuchos::RCP<Ifpack2::Preconditioner<Scalar, LO, GO, Node>> create(
      const std::string& name, const Teuchos::RCP<const Tpetra::RowMatrix<Scalar, LO, GO, Node>>& matrix, int overlap) {
    Ifpack2::Details::Factory<Scalar, LO, GO, Node> factory;
    return overlap == 0 ? factory.create(name, matrix) : factory.create(name, matrix, overlap);
  }
};

#ifdef SCHISMA_SUPPLIES_COMPLEX
/// Of Ifpack2, Schisma compiles only RILUK for complex scalars: the whole factory would take many minutes.
template <class LO, class GO, class Node>
struct StockIfpack2<std::complex<double>, LO, GO, Node> {
  using RowMatrix = Tpetra::RowMatrix<std::complex<double>, LO, GO, Node>;

  static bool isSupported(const std::string& name) { return Teuchos::StrUtils::allCaps(name) == "RILUK"; }

  static Teuchos::RCP<Ifpack2::Preconditioner<std::complex<double>, LO, GO, Node>> create(
      const std::string& name, const Teuchos::RCP<const RowMatrix>& matrix, int /*overlap*/) {
    if (!isSupported(name)) {
      throw std::invalid_argument(
          "This Trilinos was built without complex scalars, so of Ifpack2's preconditioners "
          "only \"RILUK\" is there for them, not \"" +
          name + "\".");
    }
    return Teuchos::rcp(new Ifpack2::RILUK<RowMatrix>(matrix));
  }
};
#endif

}  // namespace Schisma::Compat

#endif
