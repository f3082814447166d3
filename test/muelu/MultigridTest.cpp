#include <MueLu_FactoryManager.hpp>
#include <MueLu_SmootherFactory.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>

#include "KnownSystems.hpp"
#include "Problems.hpp"
#include "Schisma_MueLuInterpreter.hpp"
#include "Schisma_Multigrid.hpp"
#include "Schisma_XpetraViews.hpp"

namespace Test {
namespace {

/// Of Belos's GMRES to 1e-6; 1000 if it does not get there.
int gmresIterations(const RCP<const Matrix<double>>& A, const RCP<const Operator<double>>& M) {
  const auto problem = problemOf<double>(A);
  problem->setRightPrec(M);
  problem->setProblem();
  const auto list = Teuchos::parameterList(List().set("Convergence Tolerance", 1e-6).set("Maximum Iterations", 100));
  const auto gmres = Belos::SolverFactory<double, Vectors<double>, Operator<double>>().create("GMRES", list);
  gmres->setProblem(problem);
  gmres->solve();
  return trueResidual(*problem) <= 1.01e-6 ? gmres->getNumIters() : 1000;
}

TEUCHOS_UNIT_TEST(Multigrid, ClosedStreamlines) {
  for (const char* name : {"glazing", "vortices"}) {
    for (const double theta : {500, 5000}) {
      const auto A = model<double>(name, 192, theta);
      const auto M = Schisma::Factory::create("hss multigrid", A);
      M->compute();
      TEST_BELOW(gmresIterations(A, M), 35);
    }
  }
}

TEUCHOS_UNIT_TEST(Multigrid, LeavesRandAlone) {
  const auto A = model<double>("glazing", 60, 100);
  std::srand(11);
  const std::array expected{std::rand(), std::rand()};
  for (const char* name : {"HSS Multigrid", "MueLu"}) {
    std::srand(11);
    TEST_SAME(std::rand(), expected[0]);
    Schisma::Factory::create(name, A)->compute();
    TEST_SAME(std::rand(), expected[1]);
  }
}

TEUCHOS_UNIT_TEST(Multigrid, KeepsItsProlongatorsWhenOnlyValuesChange) {
  const auto M = rcp(new Schisma::Multigrid<double>(model<double>("glazing", 60, 100)));
  M->compute();
  TEST_COMPARE(M->getNumLevels(), >, 1);
  const auto faster = model<double>("glazing", 60, 1500);
  M->replaceOperator(faster);
  M->compute();
  TEST_SAME(M->getNumHierarchies(), 1);
  TEST_BELOW(gmresIterations(faster, M), 35);
  M->initialize();
  M->compute();
  TEST_SAME(M->getNumHierarchies(), 2);
  TEST_ERROR_SAYS(M->setParameters(List().set("max level", 2)), "\"max levels\"");
  M->setOperator(Opaque<double>::of(faster));
  TEST_ERROR_SAYS(M->compute(), "needs matrix entries");
}

TEUCHOS_UNIT_TEST(Multigrid, EndsAtALevelThatIsCheapToFactor) {
  const auto levels = [](const char* name, int size, double theta, const List& list = List()) {
    Schisma::Multigrid<double> M(model<double>(name, size, theta));
    M.setParameters(list);
    M.compute();
    return M.getNumLevels();
  };
  const List byRows = List().set("coarse: max size", 1000);
  TEST_SAME(levels("vortices", 256, 6700), levels("vortices", 256, 6700, byRows) - 1);
  TEST_SAME(levels("abc", 24, 10000), levels("abc", 24, 10000, byRows));
}

TEUCHOS_UNIT_TEST(Multigrid, LeavesDirichletPointsOutOfTheCoarseLevels) {
  constexpr int m = 36;
  const Dense interior = denseModel("glazing", m, 100);
  const auto iterations = [&](bool keepsColumns) {
    const auto A = toMatrix<double>(withDirichletRows(1e6 * interior, m, keepsColumns));
    Schisma::Multigrid<double> M(A);
    M.setParameters(List().set("coarse: max size", 300));
    M.compute();
    const Dense x = randomDense<double>(m * m, 1, 3);
    const auto inside = Dense::from(m * m, 1, [&](int i, int) { return isOnBoundary(i, m) ? 0.0 : x(i, 0); });
    TEST_BELOW(relativeDistance(applyTo<double>(M, applyTo<double>(*A, inside)), inside), 0.5);
    return gmresIterations(A, Teuchos::rcpFromRef(M));
  };
  TEST_BELOW(iterations(true), 2.5 * iterations(false));
}

TEUCHOS_UNIT_TEST(Multigrid, OnlySmoothsIfHIsDiagonal) {
  const auto A = toMatrix<double>(Dense::identity(400) + skewPart(denseModel("glazing", 20, 100)));
  const auto M = Schisma::Factory::create("HSS Multigrid", A);
  M->setParameters(List().set("coarse: max size", 50));
  M->compute();
  TEST_BELOW(gmresIterations(A, M), 15);
}

TEUCHOS_UNIT_TEST(Multigrid, CoarsensSoftCellsAmongStiffOnes) {
  const auto isSoft = [](int i, int j) { return i % 6 == 3 && j % 6 == 3; };
  const RowRule rule = fivePointRule(48, [=](int i, int j, int di, int dj) {
    const double weight = isSoft(i, j) || isSoft(i + di, j + dj) ? std::ldexp(1.0, -20) : 1;
    return FaceEntries{weight, -weight};
  });
  TEST_BELOW(KnownSolve<double>(rule, methodList("HSS Multigrid")).error(), 1e-3);
}

TEUCHOS_UNIT_TEST(Multigrid, IsSuggestedWhenOneLevelIsSlow) {
  const List list = List().set("Maximum Iterations", 100).set("Convergence Tolerance", 1e-6).set("Method", "HSS");
  const auto closed = model<double>("glazing", 150, 1500);
  TEST_ASSERT(solved(problemOf<double>(closed), list)->getStopMessage().find("HSS Multigrid") != std::string::npos);
  const auto M = Schisma::Factory::create("HSS Multigrid", closed);
  M->compute();
  TEST_BELOW(gmresIterations(closed, M), 25);

  // A fast solve that is cut short needs more iterations, and no other method.
  const auto fast = solved(problemOf<double>(model<double>("step", 12, 500)), List().set("Maximum Iterations", 1));
  TEST_ASSERT(fast->getStopMessage().find("Raise \"Maximum Iterations\"") != std::string::npos);
  TEST_ASSERT(fast->getStopMessage().find("HSS Multigrid") == std::string::npos);
}

TEUCHOS_UNIT_TEST(Smoother, FromCppAndFromBothKindsOfXml) {
  const RCP<const Matrix<double>> A = model<double>("glazing", 60, 100);
  const auto fromXml = [&](const std::string& body) {
    return Schisma::createMueLuPreconditioner<double>(
        A, *Teuchos::getParametersFromXmlString("<ParameterList name='MueLu'>" + body + "</ParameterList>"));
  };
  const auto usesHSS = [](const auto& M) {
    const auto smoother =
        M->GetHierarchy()->GetLevel(0)->template Get<RCP<MueLu::SmootherBase<SCHISMA_TPETRA_TYPES(double)>>>(
            "PreSmoother");
    return smoother->description().find("Ifpack2::HSS") != std::string::npos;
  };
  const auto simple = fromXml(
      "<Parameter name='smoother: type' type='string' value='HSS'/>"
      "<ParameterList name='smoother: params'><Parameter name='hss: sweeps' type='int' value='2'/></ParameterList>");
  TEST_ASSERT(usesHSS(simple) && simple->GetHierarchy()->GetNumLevels() > 1);
  TEST_BELOW(gmresIterations(A, simple), 25);

  const auto factories = fromXml(
      "<ParameterList name='Factories'><ParameterList name='hss'><Parameter name='factory' type='string' "
      "value='HSSSmoother'/>"
      "</ParameterList></ParameterList><ParameterList name='Hierarchy'><Parameter name='verbosity' type='string' "
      "value='None'/>"
      "<ParameterList name='All'><Parameter name='Smoother' type='string' "
      "value='hss'/></ParameterList></ParameterList>");
  TEST_ASSERT(usesHSS(factories));
  TEST_BELOW(gmresIterations(A, factories), 25);
  TEST_ASSERT(!usesHSS(fromXml("")));

  // Two null-space vectors give twice as many coarse rows as the one that MueLu assumes.
  const auto coarseRows = [&](const List& list) {
    const auto M = Schisma::createMueLuPreconditioner<double>(A, list);
    return Schisma::Hierarchies<double>::get(*M->GetHierarchy(), 1, "A")->getGlobalNumRows();
  };
  List withNullSpace;
  withNullSpace.sublist("user data")
      .set("Nullspace", Xpetra::toXpetra(Schisma::Gallery::randomVectors<double>(A->getRowMap(), 2)));
  TEST_SAME(coarseRows(withNullSpace), 2 * coarseRows(List()));

  MueLu::VerboseObject::SetDefaultVerbLevel(MueLu::None);
  MueLu::FactoryManager<SCHISMA_TPETRA_TYPES(double)> manager;
  manager.SetFactory(
      "Smoother", rcp(new MueLu::SmootherFactory<SCHISMA_TPETRA_TYPES(double)>(rcp(new MueLu::HSSSmoother<double>()))));
  const auto hierarchy = rcp(new MueLu::Hierarchy<SCHISMA_TPETRA_TYPES(double)>(Schisma::asXpetra(A)));
  hierarchy->Setup(manager);
  Schisma::Hierarchies<double>::solveCoarsestDirectly(*hierarchy);
  const auto fromCpp = rcp(new MueLu::TpetraOperator<SCHISMA_TPETRA_TYPES(double)>(hierarchy));
  TEST_ASSERT(usesHSS(fromCpp));
  TEST_BELOW(gmresIterations(A, fromCpp), 25);
}

}  // namespace
}  // namespace Test
