#include "Schisma_MueLuInterpreter.hpp"

#include <MueLu_FactoryFactory.hpp>
#include <MueLu_SmootherFactory.hpp>
#include <Tpetra_BlockCrsMatrix.hpp>

#include "MueLu_GatheredSolver.hpp"
#include "MueLu_HSSSmoother.hpp"
#include "Schisma_Hierarchies.hpp"
#include "Schisma_MatrixRows.hpp"
#include "Schisma_MueLuLists.hpp"
#include "Schisma_XpetraViews.hpp"

namespace Schisma {
namespace {

using MueLuLists::says;
using MueLuLists::sublistOf;

/// Tells MueLu the unknowns at each node, unless the list does.
void suggestEquations(Teuchos::ParameterList& list, int equations) {
  const MueLuLists::Format format = MueLuLists::formatOf(list);
  if (format == MueLuLists::Format::Simple) list.get("number of equations", equations);
  if (format == MueLuLists::Format::Factories) list.sublist("Matrix").get("PDE equations", equations);
  if (format == MueLuLists::Format::ML) list.get("PDE equations", equations);
}

template <class Scalar>
class Factories : public MueLu::FactoryFactory<SCHISMA_TPETRA_TYPES(Scalar)> {
 public:
  Teuchos::RCP<const MueLu::FactoryBase> BuildFactory(
      const Teuchos::ParameterEntry& entry, const std::map<std::string, Teuchos::RCP<const MueLu::FactoryBase>>& known,
      const std::map<std::string, Teuchos::RCP<MueLu::FactoryManagerBase>>& managers) const override {
    const Teuchos::ParameterList list = entry.isList() ? Teuchos::getValue<Teuchos::ParameterList>(entry)
                                                       : Teuchos::ParameterList().setEntry("factory", entry);
    if (says(list, "factory", "GatheredSolver")) {
      return Teuchos::rcp(new MueLu::SmootherFactory<SCHISMA_TPETRA_TYPES(Scalar)>(
          Teuchos::rcp(new MueLu::GatheredSolver<Scalar>(sublistOf(list, "ParameterList")))));
    }
    if (!says(list, "factory", "HSSSmoother") &&
        !(says(list, "factory", "TrilinosSmoother") && says(list, "type", "HSS"))) {
      return MueLu::FactoryFactory<SCHISMA_TPETRA_TYPES(Scalar)>::BuildFactory(entry, known, managers);
    }
    MueLuLists::refuseOverlapAndSweeps(list, "");
    return Teuchos::rcp(new MueLu::SmootherFactory<SCHISMA_TPETRA_TYPES(Scalar)>(
        Teuchos::rcp(new MueLu::HSSSmoother<Scalar>(sublistOf(list, "ParameterList")))));
  }
};

}  // namespace

template <class Scalar>
Teuchos::RCP<MueLu::FactoryFactory<SCHISMA_TPETRA_TYPES(Scalar)>> mueluFactories() {
  return Teuchos::rcp(new Factories<Scalar>);
}

template <class Scalar>
Teuchos::RCP<MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(Scalar)>> createMueLuPreconditioner(
    const Teuchos::RCP<const Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(Scalar)>>& A, const Teuchos::ParameterList& list) {
  return mueluPreconditionerOf<Scalar>(A, list);
}

template <class Scalar>
Teuchos::RCP<MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(Scalar)>> mueluPreconditionerOf(
    const Teuchos::RCP<const Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>>& A, const Teuchos::ParameterList& list) {
  const auto matrix = withEntries(A);
  if (matrix.is_null()) {
    throw std::invalid_argument("MueLu needs A as a Tpetra::CrsMatrix, a BlockCrsMatrix or another RowMatrix.");
  }
  // MueLu 13.2 cannot coarsen a BlockCrsMatrix, so it gets the same entries as a CrsMatrix.
  MatrixRows<SCHISMA_TPETRA_TYPES(Scalar)> rows;
  rows.read(matrix);
  Teuchos::ParameterList whole = MueLuLists::withFileRead(list, matrix->getComm());
  const auto* blocks = dynamic_cast<const Tpetra::BlockCrsMatrix<SCHISMA_TPETRA_TYPES(Scalar)>*>(matrix.get());
  if (blocks != nullptr) suggestEquations(whole, blocks->getBlockSize());
  const auto hierarchy = Hierarchies<Scalar>::fromList(asXpetra(rows.shared()), whole, mueluFactories<Scalar>());
  return Teuchos::rcp(new MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(Scalar)>(hierarchy));
}

#define SCHISMA_INSTANTIATE(Scalar)                                                                              \
  template Teuchos::RCP<MueLu::FactoryFactory<SCHISMA_TPETRA_TYPES(Scalar)>> mueluFactories<Scalar>();           \
  template Teuchos::RCP<MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(Scalar)>> mueluPreconditionerOf<Scalar>(      \
      const Teuchos::RCP<const Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>>&, const Teuchos::ParameterList&); \
  template Teuchos::RCP<MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(Scalar)>> createMueLuPreconditioner<Scalar>(  \
      const Teuchos::RCP<const Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(Scalar)>>&, const Teuchos::ParameterList&);
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
