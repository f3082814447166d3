#ifndef SCHISMA_MUELUINTERPRETER_HPP
#define SCHISMA_MUELUINTERPRETER_HPP

#include <MueLu_FactoryFactory_fwd.hpp>
#include <MueLu_TpetraOperator.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "Schisma_Types.hpp"

namespace Schisma {

/// Takes the place of MueLu::CreateTpetraPreconditioner for a list that may name the smoother "HSS". Collective.
///
/// In MueLu's simple format that is "smoother: type" = "HSS", with Ifpack2::HSS's keys in "smoother: params". For the
/// factory format, see mueluFactories().
template <class Scalar>
Teuchos::RCP<MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(Scalar)>> createMueLuPreconditioner(
    const Teuchos::RCP<const Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(Scalar)>>& A, const Teuchos::ParameterList& list);

/// For MueLu::ParameterListInterpreter. It adds "factory" = "HSSSmoother", or "TrilinosSmoother" with "type" = "HSS";
/// either takes Ifpack2::HSS's keys in the sublist "ParameterList".
template <class Scalar>
Teuchos::RCP<MueLu::FactoryFactory<SCHISMA_TPETRA_TYPES(Scalar)>> mueluFactories();

}  // namespace Schisma

#endif
