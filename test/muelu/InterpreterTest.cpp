// Each case makes the same calls of MueLu::CreateTpetraPreconditioner and of Schisma::createMueLuPreconditioner.
#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <MueLu_FactoryManager.hpp>
#include <MueLu_SmootherFactory.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Tpetra_BlockCrsMatrix.hpp>
#include <cstdio>

#include "MueLu_GatheredSolver.hpp"
#include "MueLu_HSSSmoother.hpp"
#include "Problems.hpp"
#include "Schisma_Hierarchies.hpp"
#include "Schisma_MueLuInterpreter.hpp"
#include "Schisma_XpetraViews.hpp"

namespace Test {
namespace {

using OuterIteration = MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(double)>;
using AnySmoother = RCP<MueLu::SmootherBase<SCHISMA_TPETRA_TYPES(double)>>;
using Schisma::createMueLuPreconditioner;

constexpr int gridSide = 24;

RCP<Matrix<double>> smallFlow(double theta = 10) { return model<double>("glazing", gridSide, theta); }

List levelsOf(int count) {
  List list;
  list.set("verbosity", "none").set("multigrid algorithm", "unsmoothed");
  return list.set("max levels", count).set("coarse: max size", 10);
}

/// Without KLU2, whose stock answers are wrong on several ranks.
List comparableLevels(int count) { return levelsOf(count).set("coarse: type", "RELAXATION"); }

RCP<OuterIteration> stockCycle(const RCP<Operator<double>>& A, List list) {
  return MueLu::CreateTpetraPreconditioner(A, list);
}

Dense responseOf(const OuterIteration& M) {
  return applyTo<double>(M, randomDense<double>(static_cast<int>(M.getDomainMap()->getGlobalNumElements()), 1, 5));
}

/// Two letters a level, for before and after: x if the smoother's description holds `name`, o if not, - for none.
std::string placesOf(const OuterIteration& M, const std::string& name = "Ifpack2::HSS") {
  std::string places;
  for (int i = 0; i < M.GetHierarchy()->GetNumLevels(); ++i) {
    const RCP<MueLu::Level> level = M.GetHierarchy()->GetLevel(i);
    if (i > 0) places += ' ';
    for (const char* when : {"PreSmoother", "PostSmoother"}) {
      if (level->IsAvailable(when)) {
        places += level->Get<AnySmoother>(when)->description().find(name) != std::string::npos ? 'x' : 'o';
      } else {
        places += '-';
      }
    }
  }
  return places;
}

double coarsestResidual(const OuterIteration& M) {
  const auto hierarchy = M.GetHierarchy();
  const int last = hierarchy->GetNumLevels() - 1;
  const auto A = Schisma::asTpetra(Schisma::Hierarchies<double>::get(*hierarchy, last, "A"));
  const RCP<Vectors<double>> b = Schisma::Gallery::randomVectors<double>(A->getRowMap());
  const RCP<Vectors<double>> x = rcp(new Vectors<double>(A->getRowMap(), 1));
  hierarchy->GetLevel(last)->Get<AnySmoother>("PreSmoother")->Apply(*Xpetra::toXpetra(x), *Xpetra::toXpetra(b), true);
  const double before = b->getVector(0)->norm2();
  A->apply(*x, *b, Teuchos::NO_TRANS, -1, 1);
  return b->getVector(0)->norm2() / before;
}

int secondLevelRows(const OuterIteration& M) {
  return static_cast<int>(Schisma::Hierarchies<double>::get(*M.GetHierarchy(), 1, "A")->getGlobalNumRows());
}

/// A list on the first rank's disk. Runs on different numbers of ranks may share a folder.
class MueLuFile {
 public:
  explicit MueLuFile(const List& list) : name_("muelu_list_" + std::to_string(world()->getSize()) + ".xml") {
    if (isWriter_) Teuchos::writeParameterListToXmlFile(list, name_);
  }
  MueLuFile(const MueLuFile&) = delete;
  MueLuFile& operator=(const MueLuFile&) = delete;
  ~MueLuFile() {
    if (isWriter_) std::remove(name_.c_str());
  }
  const std::string& name() const { return name_; }

 private:
  std::string name_;
  bool isWriter_ = world()->getRank() == 0;
};

TEUCHOS_UNIT_TEST(Interpreter, ReuseWithAnotherMatrixEqualsANewStart) {
  MueLu::VerboseObject::SetDefaultVerbLevel(MueLu::None);
  const auto slow = smallFlow();
  const auto fast = smallFlow(30);
  const auto stock = stockCycle(slow, comparableLevels(3));
  MueLu::ReuseTpetraPreconditioner(fast, *stock);
  TEST_BELOW(relativeDistance(responseOf(*stock), responseOf(*stockCycle(fast, comparableLevels(3)))), 1e-10);

  const List list = levelsOf(3).set("smoother: type", "HSS");
  const auto ours = createMueLuPreconditioner(slow, list);
  const Dense fresh = responseOf(*createMueLuPreconditioner(fast, list));
  TEST_COMPARE(relativeDistance(responseOf(*ours), fresh), >, 1e-2);
  MueLu::ReuseTpetraPreconditioner(fast, *ours);
  TEST_SAME(placesOf(*ours), "xx xx o-");
  TEST_BELOW(relativeDistance(responseOf(*ours), fresh), 1e-5);
  TEST_BELOW(coarsestResidual(*ours), 1e-10);
}

TEUCHOS_UNIT_TEST(Interpreter, ReuseFollowsARefilledMatrix) {
  MueLu::VerboseObject::SetDefaultVerbLevel(MueLu::None);
  for (const char* kept : {"none", "S", "RP"}) {
    const auto A = smallFlow();
    const auto stock = stockCycle(A, comparableLevels(3).set("reuse: type", kept));
    const auto ours = createMueLuPreconditioner(A, levelsOf(3).set("reuse: type", kept).set("smoother: type", "HSS"));
    const Dense stockBefore = responseOf(*stock);
    const Dense oursBefore = responseOf(*ours);
    rescale(*A, 4);
    MueLu::ReuseTpetraPreconditioner(A, *stock);
    MueLu::ReuseTpetraPreconditioner(A, *ours);
    TEST_BELOW(relativeDistance(4.0 * responseOf(*stock), stockBefore), 1e-10);
    TEST_BELOW(relativeDistance(4.0 * responseOf(*ours), oursBefore), 0.05);
    TEST_BELOW(coarsestResidual(*ours), 1e-10);
  }
}

TEUCHOS_UNIT_TEST(Interpreter, TakesTheStockArguments) {
  const RCP<Matrix<double>> crs = smallFlow();
  const RCP<Operator<double>> op = crs;
  List list = comparableLevels(3).set("hierarchy label", "flow");
  const MueLuFile file(list);
  const Dense expected = responseOf(*MueLu::CreateTpetraPreconditioner(op, file.name()));
  for (const RCP<OuterIteration>& ours :
       {createMueLuPreconditioner(op, list), createMueLuPreconditioner(crs, list),
        createMueLuPreconditioner(crs.getConst(), list), createMueLuPreconditioner<double>(crs, list),
        createMueLuPreconditioner<SCHISMA_TPETRA_TYPES(double)>(op, list), createMueLuPreconditioner(op, file.name()),
        createMueLuPreconditioner(crs, file.name().c_str())}) {
    TEST_BELOW(relativeDistance(responseOf(*ours), expected), 1e-10);
    TEST_SAME(ours->GetHierarchy()->getObjectLabel(), "flow");
  }

  // By default, so small a matrix is the coarsest level.
  TEST_SAME(placesOf(*MueLu::CreateTpetraPreconditioner(op)), "o-");
  MueLu::VerboseObject::SetDefaultVerbLevel(MueLu::None);
  const auto plain = createMueLuPreconditioner(op);
  TEST_SAME(placesOf(*plain), "o-");
  TEST_BELOW(coarsestResidual(*plain), 1e-10);
}

TEUCHOS_UNIT_TEST(Interpreter, PutsHSSWhereMueLuPutsItsOwn) {
  const auto A = smallFlow();
  const auto check = [&](const char* places, const auto& listFor) {
    TEST_SAME(placesOf(*stockCycle(A, listFor("CHEBYSHEV")), "Ifpack2::Chebyshev"), places);
    TEST_SAME(placesOf(*createMueLuPreconditioner(A, listFor("HSS"))), places);
  };
  check("xo xo o-", [](const char* type) -> List {
    return levelsOf(3).set("smoother: pre type", type).set("smoother: post type", "RELAXATION");
  });
  check("ox ox o-", [](const char* type) -> List {
    return levelsOf(3).set("smoother: pre type", "RELAXATION").set("smoother: post type", type);
  });
  check("-x -x o-", [](const char* type) -> List {
    return levelsOf(3).set("smoother: type", type).set("smoother: pre or post", "post");
  });
  check("oo oo x-", [](const char* type) -> List { return levelsOf(3).set("coarse: type", type); });
  check("oo xx o-", [](const char* type) -> List {
    List list = levelsOf(3);
    list.sublist("level 1").set("smoother: type", type);
    return list;
  });
  check("oo xx o-", [](const char* type) -> List {
    List list = levelsOf(3).set("smoother: type", type);
    list.sublist("level 0").set("smoother: type", "RELAXATION");
    return list;
  });

  // Here MueLu passes over the level's own smoother.
  List hidden = levelsOf(3).set("smoother: pre or post", "pre");
  hidden.sublist("level 1").set("smoother: type", "HSS").set("smoother: pre or post", "both");
  TEST_SAME(placesOf(*createMueLuPreconditioner(A, hidden)), "o- xx o-");
}

TEUCHOS_UNIT_TEST(Interpreter, GivesEachHSSItsOwnParameters) {
  List list = levelsOf(2).set("smoother: type", "HSS").set("coarse: type", "HSS");
  list.sublist("smoother: pre params").set("hss: sweeps", 2);
  list.sublist("smoother: post params").set("hss: sweeps", 3);
  list.sublist("coarse: params").set("hss: sweeps", 4);
  const auto hierarchy = createMueLuPreconditioner(smallFlow(), list)->GetHierarchy();
  const auto sweeps = [&](int level, const char* when) {
    const AnySmoother smoother = hierarchy->GetLevel(level)->Get<AnySmoother>(when);
    return dynamic_cast<const MueLu::HSSSmoother<double>&>(*smoother).getPreconditioner().getSettings().sweeps;
  };
  TEST_SAME(sweeps(0, "PreSmoother"), 2);
  TEST_SAME(sweeps(0, "PostSmoother"), 3);
  TEST_SAME(sweeps(1, "PreSmoother"), 4);
}

TEUCHOS_UNIT_TEST(Interpreter, ReadsTheXmlParameterFile) {
  const auto A = smallFlow();
  const auto naming = [](const MueLuFile& file) -> List {
    return levelsOf(2).set("smoother: type", "RELAXATION").set("xml parameter file", file.name());
  };
  {
    const MueLuFile file(List().set("smoother: type", "CHEBYSHEV"));
    TEST_SAME(placesOf(*stockCycle(A, naming(file)), "Ifpack2::Chebyshev"), "xx o-");
  }
  const MueLuFile file(List().set("smoother: type", "HSS"));
  TEST_SAME(placesOf(*createMueLuPreconditioner(A, naming(file))), "xx o-");
}

TEUCHOS_UNIT_TEST(Interpreter, TakesTpetraCoordinatesAndNullSpaces) {
  const auto A = smallFlow();
  const int plain = secondLevelRows(*stockCycle(A, levelsOf(2)));
  List withNullSpace = levelsOf(2);
  withNullSpace.sublist("user data").set("Nullspace", Schisma::Gallery::randomVectors<double>(A->getRowMap(), 2));
  // Grid lines that lie far apart are coarsened one by one.
  const Dense points = Dense::from(gridSide * gridSide, 2, [](int i, int j) {
    const int line = i / gridSide;
    return j == 0 ? 1.0 * (i % gridSide) : 10.0 * line;
  });
  List withPoints = levelsOf(2).set("aggregation: drop scheme", "distance laplacian").set("aggregation: drop tol", 0.1);
  withPoints.sublist("user data").set("Coordinates", toVectors<double>(points, A->getRowMap()));
  for (List list : {withNullSpace, withPoints}) {
    const int expected = secondLevelRows(*stockCycle(A, list));
    TEST_COMPARE(expected, >, plain);
    TEST_SAME(secondLevelRows(*createMueLuPreconditioner(A, list.set("smoother: type", "HSS"))), expected);
  }
}

// MueLu 13.2 cannot coarsen a BlockCrsMatrix, so the stock function gets the same entries as a CrsMatrix.
TEUCHOS_UNIT_TEST(Interpreter, TakesABlockMatrix) {
  const auto entry = [](int i, int j) { return std::abs(i / 2 - j / 2) > 1 ? 0.0 : i == j ? 8 : i < j ? -0.5 : -1.5; };
  const auto mesh = toMatrix<double>(Dense::from(30, 30, [](int i, int j) { return std::abs(i - j) > 1 ? 0.0 : 1.0; }));
  const auto blocks = rcp(new Tpetra::BlockCrsMatrix<SCHISMA_TPETRA_TYPES(double)>(*mesh->getCrsGraph(), 2));
  for (int i = 0; i < Schisma::Compat::localRows(*mesh->getRowMap()); ++i) {
    for (int j = 0; j < Schisma::Compat::localRows(*mesh->getColMap()); ++j) {
      const auto row = static_cast<int>(mesh->getRowMap()->getGlobalElement(i));
      const auto column = static_cast<int>(mesh->getColMap()->getGlobalElement(j));
      if (std::abs(row - column) > 1) continue;
      const auto block = blocks->getLocalBlockHostNonConst(i, j);
      for (int k = 0; k < 4; ++k) block(k / 2, k % 2) = entry(2 * row + k / 2, 2 * column + k % 2);
    }
  }
  const auto points = toMatrix<double>(Dense::from(60, 60, entry));
  const Dense expected = responseOf(*stockCycle(points, comparableLevels(2).set("number of equations", 2)));
  TEST_BELOW(relativeDistance(responseOf(*createMueLuPreconditioner(blocks, comparableLevels(2))), expected), 1e-10);
  TEST_SAME(placesOf(*createMueLuPreconditioner(blocks, levelsOf(2).set("smoother: type", "HSS"))), "xx o-");
}

TEUCHOS_UNIT_TEST(Interpreter, TakesTheOtherFormats) {
  const auto A = smallFlow();
  List factories;
  factories.sublist("Hierarchy").set("verbosity", "None").set("max levels", 2).set("coarse: max size", 10);
  const auto ours = createMueLuPreconditioner(A, factories);
  TEST_SAME(secondLevelRows(*ours), secondLevelRows(*stockCycle(A, factories)));
  TEST_BELOW(coarsestResidual(*ours), 1e-10);
  factories.sublist("Hierarchy").sublist("All").set("CoarseSolver", "GatheredSolver");
  TEST_SAME(placesOf(*createMueLuPreconditioner(A, factories), "GatheredSolver"), "oo x-");

  List ml;
  ml.set("parameterlist: syntax", "ml").set("ML output", 0).set("max levels", 2).set("coarse: max size", 10);
#if TRILINOS_MAJOR_VERSION < 15
  const auto fromMl = createMueLuPreconditioner(A, ml);
  TEST_SAME(secondLevelRows(*fromMl), secondLevelRows(*stockCycle(A, ml)));
  TEST_BELOW(coarsestResidual(*fromMl), 1e-10);
#else
  TEST_ERROR_SAYS(createMueLuPreconditioner(A, ml), "parameterlist: syntax");
#endif
}

TEUCHOS_UNIT_TEST(Interpreter, AnOwnHierarchyKeepsTheGatheredSolver) {
  MueLu::VerboseObject::SetDefaultVerbLevel(MueLu::None);
  MueLu::FactoryManager<SCHISMA_TPETRA_TYPES(double)> manager;
  const auto prototype = rcp(new MueLu::GatheredSolver<double>());
  manager.SetFactory("CoarseSolver", rcp(new MueLu::SmootherFactory<SCHISMA_TPETRA_TYPES(double)>(prototype)));
  const auto hierarchy =
      rcp(new MueLu::Hierarchy<SCHISMA_TPETRA_TYPES(double)>(Schisma::asXpetra(smallFlow().getConst())));
  hierarchy->SetMaxCoarseSize(10);
  hierarchy->Setup(manager, 0, 2);
  OuterIteration M(hierarchy);
  TEST_BELOW(coarsestResidual(M), 1e-10);
  responseOf(M);  // MueLu can reuse a hierarchy only once it has work vectors
  MueLu::ReuseTpetraPreconditioner(smallFlow(30), M);
  TEST_SAME(placesOf(M, "GatheredSolver"), "oo x-");
  TEST_BELOW(coarsestResidual(M), 1e-10);
}

TEUCHOS_UNIT_TEST(Interpreter, RefusesByName) {
  const auto A = smallFlow();
  const auto hss = []() -> List { return levelsOf(2).set("smoother: type", "HSS"); };
  TEST_ERROR_SAYS(createMueLuPreconditioner(A, hss().set("smoother: overlap", 1)), "smoother: overlap");
  TEST_ERROR_SAYS(createMueLuPreconditioner(A, hss().set("smoother: pre or post", "all")), "smoother: pre or post");
  TEST_ERROR_SAYS(createMueLuPreconditioner(Opaque<double>::of(A)), "RowMatrix");
  TEST_ERROR_SAYS(createMueLuPreconditioner(A, "no_such_list.xml"), "no_such_list.xml");
  List mixed = hss();
  mixed.sublist("Hierarchy");
  TEST_ERROR_SAYS(createMueLuPreconditioner(A, mixed), "\"Hierarchy\"");
  List wrongType = hss();
  wrongType.sublist("user data").set("Nullspace", 1.0);
  TEST_ERROR_SAYS(createMueLuPreconditioner(A, wrongType), "\"Nullspace\"");
  if (world()->getSize() > 1) {
    List singular = hss();
    singular.sublist("coarse: params").set("fix nullspace", true);
    TEST_ERROR_SAYS(createMueLuPreconditioner(A, singular), "\"fix nullspace\"");
  }
}

}  // namespace
}  // namespace Test
