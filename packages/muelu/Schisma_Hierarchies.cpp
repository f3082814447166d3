#include "Schisma_Hierarchies.hpp"

#include <MueLu_FactoryManager.hpp>
#include <MueLu_HierarchyUtils.hpp>
#include <MueLu_NoFactory.hpp>
#include <MueLu_ParameterListInterpreter.hpp>
#include <MueLu_RAPFactory.hpp>
#include <MueLu_Utilities.hpp>
#include <Xpetra_TpetraMultiVector.hpp>

#include "Schisma_DirectSolver.hpp"
#include "Schisma_Layout.hpp"
#include "Schisma_XpetraViews.hpp"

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

template <class Scalar, class LO, class GO, class Node>
class CoarseSolver : public MueLu::SmootherBase<Scalar, LO, GO, Node> {
 public:
  using MultiVector = Xpetra::MultiVector<Scalar, LO, GO, Node>;

  explicit CoarseSolver(const Teuchos::RCP<Xpetra::Matrix<Scalar, LO, GO, Node>>& A) : solver_(*asTpetra(A), {}) {}

  void Apply(MultiVector& x, const MultiVector& b, bool /*initialGuessIsZero*/) const override {
    solver_.apply(Xpetra::toTpetra(b), Xpetra::toTpetra(x), Teuchos::NO_TRANS, 1, 0);
  }
  std::size_t getNodeSmootherComplexity() const override { return Teuchos::OrdinalTraits<std::size_t>::invalid(); }

 private:
  DirectSolver<Scalar, LO, GO, Node> solver_;
};

}  // namespace

template <class Scalar, class LO, class GO, class Node>
void Hierarchies<Scalar, LO, GO, Node>::solveCoarsestDirectly(Hierarchy& hierarchy) {
  const int last = hierarchy.GetNumLevels() - 1;
  setSmoother(hierarchy, last, Teuchos::rcp(new CoarseSolver<Scalar, LO, GO, Node>(get(hierarchy, last, "A"))), true,
              false);
}

template <class Scalar, class LO, class GO, class Node>
auto Hierarchies<Scalar, LO, GO, Node>::fromList(
    const Matrix& A, Teuchos::ParameterList list,
    const Teuchos::RCP<MueLu::FactoryFactory<Scalar, LO, GO, Node>>& factories) -> Teuchos::RCP<Hierarchy> {
  const KeepVerbosity keep;
  if (!list.isSublist("Hierarchy")) list.get("verbosity", "none");
  Teuchos::ParameterList settings;
  Teuchos::ParameterList userData;  // a null space or coordinates, say
  MueLu::ExtractNonSerializableData(list, settings, userData);
  MueLu::ParameterListInterpreter<Scalar, LO, GO, Node> interpreter(settings, A->getRowMap()->getComm(), factories);
  const Teuchos::RCP<Hierarchy> hierarchy = interpreter.CreateHierarchy();
  hierarchy->setlib(Xpetra::UseTpetra);
  hierarchy->GetLevel(0)->Set("A", A);
  MueLu::HierarchyUtils<Scalar, LO, GO, Node>::AddNonSerializableDataToHierarchy(interpreter, *hierarchy, userData);
  interpreter.SetupHierarchy(*hierarchy);

  MueLu::Level& coarsest = *hierarchy->GetLevel(hierarchy->GetNumLevels() - 1);
  if (coarsest.IsAvailable("PreSmoother") &&
      coarsest.Get<Smoother>("PreSmoother")->description().find("KLU2") != std::string::npos &&
      coarsest.Get<Matrix>("A")->getRowMap()->getComm()->getSize() > 1) {
    solveCoarsestDirectly(*hierarchy);
  }
  hierarchy->IsPreconditioner(true);
  return hierarchy;
}

template <class Scalar, class LO, class GO, class Node>
auto Hierarchies<Scalar, LO, GO, Node>::fromProlongators(const Matrix& A, const std::vector<Matrix>& prolongators)
    -> Teuchos::RCP<Hierarchy> {
  const KeepVerbosity keep;
  MueLu::VerboseObject::SetDefaultVerbLevel(MueLu::None);
  const auto hierarchy = Teuchos::rcp(new Hierarchy(A));
  hierarchy->SetImplicitTranspose(true);
  hierarchy->SetFuseProlongationAndUpdate(true);
  hierarchy->SetMaxCoarseSize(1);
  for (const Matrix& prolongator : prolongators) {
    hierarchy->AddNewLevel();
    hierarchy->GetLevel(hierarchy->GetNumLevels() - 1)->Set("P", prolongator);
  }
  const auto galerkin = Teuchos::rcp(new MueLu::RAPFactory<Scalar, LO, GO, Node>());
  galerkin->SetParameter("transpose: use implicit", Teuchos::ParameterEntry(true));
  MueLu::FactoryManager<Scalar, LO, GO, Node> manager;
  manager.SetFactory("A", galerkin);
  manager.SetFactory("P", MueLu::NoFactory::getRCP());
  manager.SetFactory("Smoother", Teuchos::null);
  manager.SetFactory("CoarseSolver", Teuchos::null);
  hierarchy->Setup(manager, 0, hierarchy->GetNumLevels());
  solveCoarsestDirectly(*hierarchy);
  hierarchy->IsPreconditioner(true);
  return hierarchy;
}

template <class Scalar, class LO, class GO, class Node>
auto Hierarchies<Scalar, LO, GO, Node>::get(Hierarchy& hierarchy, int level, const std::string& name) -> Matrix {
  return hierarchy.GetLevel(level)->template Get<Matrix>(name);
}

template <class Scalar, class LO, class GO, class Node>
void Hierarchies<Scalar, LO, GO, Node>::setSmoother(Hierarchy& hierarchy, int level, const Smoother& smoother,
                                                    bool before, bool after) {
  if (before) hierarchy.GetLevel(level)->Set("PreSmoother", smoother);
  if (after) hierarchy.GetLevel(level)->Set("PostSmoother", smoother);
}

template <class Scalar, class LO, class GO, class Node>
void Hierarchies<Scalar, LO, GO, Node>::cycle(Hierarchy& hierarchy, const MultiVector& X, MultiVector& Y, Scalar alpha,
                                              Scalar beta, Teuchos::RCP<MultiVector>& scratch, int fromLevel) {
  const bool isInPlace = alpha == 1 && beta == 0 && Y.isConstantStride() && !X.aliases(Y);
  MultiVector& result = isInPlace ? Y : shaped(scratch, Y.getMap(), Y.getNumVectors());
  result.putScalar(0);
  const auto in = X.isConstantStride() ? Teuchos::rcp_const_cast<MultiVector>(Teuchos::rcpFromRef(X))
                                       : Teuchos::rcp(new MultiVector(X, Teuchos::Copy));
  Xpetra::TpetraMultiVector<Scalar, LO, GO, Node> out(Teuchos::rcpFromRef(result));
  hierarchy.Iterate(Xpetra::TpetraMultiVector<Scalar, LO, GO, Node>(in), out, 1, true, fromLevel);
  if (!isInPlace) Y.update(alpha, result, beta);
}

#define SCHISMA_INSTANTIATE(Scalar) template struct Hierarchies<Scalar>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
