#include "Schisma_Hierarchies.hpp"

#include <MueLu_FactoryManager.hpp>
#include <MueLu_HierarchyUtils.hpp>
#include <MueLu_NoFactory.hpp>
#include <MueLu_ParameterListInterpreter.hpp>
#include <MueLu_RAPFactory.hpp>
#include <MueLu_Utilities.hpp>
#include <Xpetra_TpetraMultiVector.hpp>

#include "MueLu_GatheredSolver.hpp"
#include "Schisma_Compat.hpp"
#include "Schisma_KeepRandomState.hpp"
#include "Schisma_Layout.hpp"
#include "Schisma_LevelFactories.hpp"
#include "Schisma_MueLuLists.hpp"
#include "Schisma_XpetraViews.hpp"

#if TRILINOS_MAJOR_VERSION < 15
#include <MueLu_MLParameterListInterpreter.hpp>
#include "Schisma_MemoryLimit.hpp"
#endif

namespace Schisma {
namespace {

/// MueLu's verbosity is one global setting, which belongs to the application.
class KeepVerbosity {
 public:
  KeepVerbosity() = default;
  KeepVerbosity(const KeepVerbosity&) = delete;
  KeepVerbosity& operator=(const KeepVerbosity&) = delete;
  ~KeepVerbosity() { MueLu::VerboseObject::SetDefaultVerbLevel(level_); }

 private:
  MueLu::VerbLevel level_ = MueLu::VerboseObject::GetDefaultVerbLevel();
};

/// Turns Tpetra vectors under `key` into the Xpetra ones that a hierarchy holds.
template <class Value, class LO, class GO, class Node>
void wrapTpetraVectors(Teuchos::ParameterList& data, const std::string& key) {
  using Given = Teuchos::RCP<Tpetra::MultiVector<Value, LO, GO, Node>>;
  using Wrapped = Teuchos::RCP<Xpetra::MultiVector<Value, LO, GO, Node>>;
  if (!data.isParameter(key) || data.isType<Wrapped>(key)) return;
  if (!data.isType<Given>(key)) {
    throw std::invalid_argument("\"" + key + "\" must be an RCP of a non-const Tpetra or Xpetra MultiVector.");
  }
  const Wrapped wrapped = Xpetra::toXpetra(data.get<Given>(key));
  data.set(key, wrapped);
}

template <class Scalar, class LO, class GO, class Node>
void wrapUserData(Teuchos::ParameterList& list) {
  std::vector<std::string> names = MueLuLists::levelNames(list);
  if (list.isSublist("user data")) names.emplace_back("user data");
  for (const std::string& name : names) {
    wrapTpetraVectors<typename Teuchos::ScalarTraits<Scalar>::coordinateType, LO, GO, Node>(list.sublist(name),
                                                                                            "Coordinates");
    wrapTpetraVectors<Scalar, LO, GO, Node>(list.sublist(name), "Nullspace");
  }
}

/// MueLu's reading of a list that holds only what MueLu knows.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<MueLu::HierarchyManager<Scalar, LO, GO, Node>> stockInterpreter(
    Teuchos::ParameterList settings, const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
    const Teuchos::RCP<MueLu::FactoryFactory<Scalar, LO, GO, Node>>& factories) {
  const MueLuLists::Format format = MueLuLists::formatOf(settings);
  if (format == MueLuLists::Format::ML) {
#if TRILINOS_MAJOR_VERSION < 15
    settings.remove("parameterlist: syntax");
    return Teuchos::rcp(new MueLu::MLParameterListInterpreter<Scalar, LO, GO, Node>(settings, comm));
#else
    throw std::invalid_argument("With this Trilinos, Schisma does not take \"parameterlist: syntax\" = \"ml\".");
#endif
  }
  if (format != MueLuLists::Format::Factories) settings.get("verbosity", "none");
  return Teuchos::rcp(new MueLu::ParameterListInterpreter<Scalar, LO, GO, Node>(settings, comm, factories));
}

/// The simple format has no hook for a new smoother. So MueLu reads a stand-in for HSS, which is then replaced.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<MueLu::HierarchyManager<Scalar, LO, GO, Node>> interpreterOf(
    const Teuchos::ParameterList& settings, const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
    const Teuchos::RCP<MueLu::FactoryFactory<Scalar, LO, GO, Node>>& factories) {
  using Manager = MueLu::FactoryManager<Scalar, LO, GO, Node>;
  const bool hasHSS = MueLuLists::namesHSS(settings);
  if (hasHSS && MueLuLists::formatOf(settings) != MueLuLists::Format::Simple) {
    throw std::invalid_argument(
        "\"smoother: type\" and its like can name HSS only in MueLu's simple format, and so not beside \"Hierarchy\", "
        "\"MueLu preconditioner\" or \"parameterlist: syntax\" = \"ml\".");
  }
  auto interpreter =
      stockInterpreter<Scalar, LO, GO, Node>(hasHSS ? MueLuLists::withStandIns(settings) : settings, comm, factories);
  // Left without a manager, MueLu would use one that all hierarchies share.
  if (interpreter->getNumFactoryManagers() == 0) interpreter->AddFactoryManager(0, 1, Teuchos::rcp(new Manager()));
  for (int level = 0; level < static_cast<int>(interpreter->getNumFactoryManagers()); ++level) {
    const auto manager = Teuchos::rcp_dynamic_cast<Manager>(interpreter->GetFactoryManager(level));
    if (manager.is_null()) continue;
    LevelFactories<Scalar, LO, GO, Node> ofLevel(*manager);
    if (hasHSS) ofLevel.replaceStandIns(MueLuLists::requestsOf(settings, level));
    ofLevel.guardCoarseSolver();
  }
  return interpreter;
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
void Hierarchies<Scalar, LO, GO, Node>::solveCoarsestDirectly(Hierarchy& hierarchy) {
  const int last = hierarchy.GetNumLevels() - 1;
  const auto solver = Teuchos::rcp(new MueLu::GatheredSolver<Scalar, LO, GO, Node>());
  solver->Setup(get(hierarchy, last, "A"));
  hierarchy.GetLevel(last)->Set("PreSmoother", Smoother(solver));
}

template <class Scalar, class LO, class GO, class Node>
auto Hierarchies<Scalar, LO, GO, Node>::fromList(
    const Matrix& A, Teuchos::ParameterList list,
    const Teuchos::RCP<MueLu::FactoryFactory<Scalar, LO, GO, Node>>& factories) -> Teuchos::RCP<Hierarchy> {
  const KeepVerbosity keep;
  const KeepRandomState keepRandom;
  const Teuchos::RCP<const Teuchos::Comm<int>> comm = A->getRowMap()->getComm();
  list = MueLuLists::withFileRead(list, comm);
  wrapUserData<Scalar, LO, GO, Node>(list);
  const std::string label = list.get("hierarchy label", std::string());
  list.remove("hierarchy label");
  Teuchos::ParameterList settings;
  Teuchos::ParameterList userData;  // a null space or coordinates, say
  MueLu::ExtractNonSerializableData(list, settings, userData);
  const auto interpreter = interpreterOf<Scalar, LO, GO, Node>(settings, comm, factories);
  const Teuchos::RCP<Hierarchy> hierarchy = interpreter->CreateHierarchy(label);
  hierarchy->setlib(Xpetra::UseTpetra);
  hierarchy->SetProcRankVerbose(comm->getRank());
  hierarchy->GetLevel(0)->Set("A", A);
  MueLu::HierarchyUtils<Scalar, LO, GO, Node>::AddNonSerializableDataToHierarchy(*interpreter, *hierarchy, userData);
  const Ranks ranks(comm);
  prepareBlas(ranks);
  ranks.orAbort([&] { interpreter->SetupHierarchy(*hierarchy); });
  hierarchy->IsPreconditioner(true);
  return hierarchy;
}

template <class Scalar, class LO, class GO, class Node>
auto Hierarchies<Scalar, LO, GO, Node>::galerkinProduct(const Matrix& A, const Matrix& P) -> Matrix {
  const KeepVerbosity keep;
  const KeepRandomState keepRandom;
  MueLu::VerboseObject::SetDefaultVerbLevel(MueLu::None);
  const auto hierarchy = Teuchos::rcp(new Hierarchy(A));
  hierarchy->SetImplicitTranspose(true);
  hierarchy->SetMaxCoarseSize(1);
  hierarchy->AddNewLevel();
  hierarchy->GetLevel(1)->Set("P", P);
  const auto galerkin = Teuchos::rcp(new MueLu::RAPFactory<Scalar, LO, GO, Node>());
  galerkin->SetParameter("transpose: use implicit", Teuchos::ParameterEntry(true));
  MueLu::FactoryManager<Scalar, LO, GO, Node> manager;
  manager.SetFactory("A", galerkin);
  manager.SetFactory("P", MueLu::NoFactory::getRCP());
  manager.SetFactory("Smoother", Teuchos::null);
  manager.SetFactory("CoarseSolver", Teuchos::null);
  hierarchy->Setup(manager, 0, 2);
  return get(*hierarchy, 1, "A");
}

template <class Scalar, class LO, class GO, class Node>
auto Hierarchies<Scalar, LO, GO, Node>::get(Hierarchy& hierarchy, int level, const std::string& name) -> Matrix {
  return hierarchy.GetLevel(level)->template Get<Matrix>(name);
}

template <class Scalar, class LO, class GO, class Node>
void Hierarchies<Scalar, LO, GO, Node>::cycle(Hierarchy& hierarchy, const MultiVector& X, MultiVector& Y, Scalar alpha,
                                              Scalar beta, Teuchos::RCP<MultiVector>& scratch) {
  const bool isInPlace = alpha == 1 && beta == 0 && Y.isConstantStride() && !X.aliases(Y);
  MultiVector& result = isInPlace ? Y : shaped(scratch, Y.getMap(), Y.getNumVectors());
  result.putScalar(0);
  const auto in = X.isConstantStride() ? Teuchos::rcp_const_cast<MultiVector>(Teuchos::rcpFromRef(X))
                                       : Teuchos::rcp(new MultiVector(X, Teuchos::Copy));
  Xpetra::TpetraMultiVector<Scalar, LO, GO, Node> out(Teuchos::rcpFromRef(result));
  hierarchy.Iterate(Xpetra::TpetraMultiVector<Scalar, LO, GO, Node>(in), out, 1, true);
  if (!isInPlace) Y.update(alpha, result, beta);
}

#define SCHISMA_INSTANTIATE(Scalar) template struct Hierarchies<Scalar>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
