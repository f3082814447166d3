#include "Schisma_MueLuInterpreter.hpp"

#include <MueLu_FactoryFactory.hpp>
#include <MueLu_SmootherFactory.hpp>

#include "MueLu_HSSSmoother.hpp"
#include "Schisma_Hierarchies.hpp"
#include "Schisma_ParameterTable.hpp"
#include "Schisma_XpetraViews.hpp"

namespace Schisma {
namespace {

bool says(const Teuchos::ParameterList& list, const std::string& key, const std::string& value) {
  return list.isType<std::string>(key) && sameName(list.get<std::string>(key), value);
}

Teuchos::ParameterList sublistOf(const Teuchos::ParameterList& list, const std::string& name) {
  return list.isSublist(name) ? list.sublist(name) : Teuchos::ParameterList();
}

template <class Scalar>
class Factories : public MueLu::FactoryFactory<SCHISMA_TPETRA_TYPES(Scalar)> {
 public:
  Teuchos::RCP<const MueLu::FactoryBase> BuildFactory(
      const Teuchos::ParameterEntry& entry, const std::map<std::string, Teuchos::RCP<const MueLu::FactoryBase>>& known,
      const std::map<std::string, Teuchos::RCP<MueLu::FactoryManagerBase>>& managers) const override {
    const Teuchos::ParameterList list = entry.isList() ? Teuchos::getValue<Teuchos::ParameterList>(entry)
                                                       : Teuchos::ParameterList().setEntry("factory", entry);
    if (!says(list, "factory", "HSSSmoother") &&
        !(says(list, "factory", "TrilinosSmoother") && says(list, "type", "HSS"))) {
      return MueLu::FactoryFactory<SCHISMA_TPETRA_TYPES(Scalar)>::BuildFactory(entry, known, managers);
    }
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
  using Levels = Hierarchies<Scalar>;
  // The simple format has no hook for a new smoother, so MueLu builds none and they are added afterwards.
  const bool addsSmoothers = says(list, "smoother: type", "HSS");
  const char* const when = "smoother: pre or post";
  Teuchos::ParameterList rest = list;
  if (addsSmoothers) {
    rest.remove("smoother: type");
    rest.remove("smoother: params", false);
    rest.set(when, "none");
  }
  const auto hierarchy = Levels::fromList(asXpetra(A), rest, mueluFactories<Scalar>());
  for (int level = 0; addsSmoothers && !says(list, when, "none") && level + 1 < hierarchy->GetNumLevels(); ++level) {
    const auto smoother = Teuchos::rcp(new MueLu::HSSSmoother<Scalar>(sublistOf(list, "smoother: params")));
    const auto matrix = Levels::get(*hierarchy, level, "A");
    if (matrix.is_null()) break;  // repartitioning has left this rank without the level
    smoother->Setup(matrix);
    Levels::setSmoother(*hierarchy, level, smoother, !says(list, when, "post"), !says(list, when, "pre"));
  }
  return Teuchos::rcp(new MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(Scalar)>(hierarchy));
}

#define SCHISMA_INSTANTIATE(Scalar)                                                                             \
  template Teuchos::RCP<MueLu::FactoryFactory<SCHISMA_TPETRA_TYPES(Scalar)>> mueluFactories<Scalar>();          \
  template Teuchos::RCP<MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(Scalar)>> createMueLuPreconditioner<Scalar>( \
      const Teuchos::RCP<const Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(Scalar)>>&, const Teuchos::ParameterList&);
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
