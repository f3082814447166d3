#ifndef SCHISMA_MUELUINTERPRETER_HPP
#define SCHISMA_MUELUINTERPRETER_HPP

#include <MueLu_FactoryFactory_fwd.hpp>
#include <MueLu_TpetraOperator.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "Schisma_Types.hpp"

namespace Schisma {

/// What every form of createMueLuPreconditioner() calls.
template <class Scalar>
Teuchos::RCP<MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(Scalar)>> mueluPreconditionerOf(
    const Teuchos::RCP<const Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>>& A, const Teuchos::ParameterList& list);

/// Takes the place of MueLu::CreateTpetraPreconditioner for a list that may name "HSS". The result can be given to
/// MueLu::ReuseTpetraPreconditioner. Collective.
///
/// In MueLu's simple format, "HSS" can be any smoother's type or "coarse: type", with Ifpack2::HSS's keys in the
/// matching "params". For the factory format, see mueluFactories().
template <class Scalar>
Teuchos::RCP<MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(Scalar)>> createMueLuPreconditioner(
    const Teuchos::RCP<const Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(Scalar)>>& A, const Teuchos::ParameterList& list);

/// The same for any Tpetra operator with entries, const or not. Template arguments are optional, and must be A's.
template <class Scalar = void, class LO = DefaultLocal, class GO = DefaultGlobal, class Node = DefaultNode, class Op>
Teuchos::RCP<MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(typename Op::scalar_type)>> createMueLuPreconditioner(
    const Teuchos::RCP<Op>& A, const Teuchos::ParameterList& list = Teuchos::ParameterList()) {
  using Named = std::conditional_t<std::is_void_v<Scalar>, typename Op::scalar_type, Scalar>;
  const Teuchos::RCP<const Tpetra::Operator<Named, LO, GO, Node>> op = A;
  return mueluPreconditionerOf<Named>(op, list);
}

/// The same with the list in an XML file, which the first rank reads.
template <class Scalar = void, class LO = DefaultLocal, class GO = DefaultGlobal, class Node = DefaultNode, class Op,
          class Text, class = std::enable_if_t<std::is_convertible_v<const Text&, std::string>>>
Teuchos::RCP<MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(typename Op::scalar_type)>> createMueLuPreconditioner(
    const Teuchos::RCP<Op>& A, const Text& xmlFileName) {
  const std::string& file = xmlFileName;
  if (file.empty()) throw std::invalid_argument("The name of MueLu's XML file is empty.");
  Teuchos::ParameterList list;
  list.set("xml parameter file", file);
  return createMueLuPreconditioner<Scalar, LO, GO, Node>(A, list);
}

/// For MueLu::ParameterListInterpreter. It adds "factory" = "HSSSmoother", or "TrilinosSmoother" with "type" = "HSS";
/// either takes Ifpack2::HSS's keys in the sublist "ParameterList". It also adds "factory" = "GatheredSolver".
template <class Scalar>
Teuchos::RCP<MueLu::FactoryFactory<SCHISMA_TPETRA_TYPES(Scalar)>> mueluFactories();

}  // namespace Schisma

#endif
