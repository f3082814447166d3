// The solver within an application: under Newton, as an inner solve, and beside its messages.
#include <BelosStatusTestGenResNorm.hpp>

#include "KnownSystems.hpp"

namespace Test {
namespace {

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Newton, EveryMethodSetsUpFromAPreconditioningMatrix, Scalar) {
  const RCP<const RowMatrix<Scalar>> P = matrixOf<Scalar>(centralTransport(40, 0.7));
  const auto A = Opaque<Scalar>::of(matrixOf<Scalar>(centralTransport(40, 0.8)), false);
  for (const std::string& method : everyMethod<Scalar>()) {
    const KnownSolve<Scalar> run(A, randomDense<Scalar>(1600, 1, 1),
                                 methodList(method).set("Preconditioning Matrix", P));
    TEST_BELOW(run.error(), 1e-6);
    TEST_ASSERT(run.solver->getWarnings().empty());
  }
  TEST_ERROR_SAYS(solved(problemOf<Scalar>(A)), "\"Preconditioning Matrix\"");
  TEST_ERROR_SAYS(
      solved(problemOf<Scalar>(A), List().set("Preconditioning Matrix", matrixOf<Scalar>(centralTransport(5, 1)))),
      "needs the maps of A");
}
TEST_BOTH_FIELDS(Newton, EveryMethodSetsUpFromAPreconditioningMatrix)

TEUCHOS_UNIT_TEST(Newton, ARefilledPreconditioningMatrixIsNoticed) {
  const auto P = matrixOf<double>(centralTransport(20, 0.7));
  const auto problem = problemOf<double>(Opaque<double>::of(P, false));
  const auto solver = solved(problem, List().set("Preconditioning Matrix", P));
  problem->getLHS()->putScalar(0);
  solver->solve();
  TEST_SAME(solver->getPreconditioner()->getNumCompute(), 1);
  rescale(*P, 3);
  TEST_SAME(solver->solve(), Belos::Converged);
  TEST_BELOW(trueResidual(*problem), 1e-8);
  TEST_SAME(solver->getPreconditioner()->getNumCompute(), 2);
}

TEUCHOS_UNIT_TEST(Newton, TheMatrixOfSetUpStandsInAgainAndAgain) {
  for (const bool reuses : {true, false}) {
    Solver<double> solver(Teuchos::null, Teuchos::parameterList(List().set("Reuse Setup", reuses)));
    const auto P = matrixOf<double>(centralTransport(30, 0.5));
    solver.setUp(P);
    for (const double peclet : {0.55, 0.7, 3.0, 0.5}) {
      const auto problem = problemOf<double>(Opaque<double>::of(matrixOf<double>(centralTransport(30, peclet)), false));
      solver.setProblem(problem);
      TEST_SAME(solver.solve(), Belos::Converged);
      TEST_BELOW(trueResidual(*problem), 1e-8);
      solver.setParameters(Teuchos::parameterList(methodList(peclet < 0.6 ? "Incomplete LU" : "Auto")));
    }
  }
}

TEUCHOS_UNIT_TEST(Application, ACappedSolverSaysSoOnce) {
  const auto text = rcp(new std::ostringstream);
  const auto problem = problemOf<double>(model<double>("abc", 8, 2000));
  Solver<double> solver(
      problem, Teuchos::parameterList(methodList("HSS")
                                          .set("Maximum Iterations", 1)
                                          .set("Output Stream", Teuchos::rcp_implicit_cast<std::ostream>(text))));
  TEST_SAME(solver.solve(), Belos::Unconverged);
  const std::string first = text->str();
  TEST_SAME(holdsWords(first, "not converged"), world()->getRank() == 0);
  TEST_SAME(solver.solve(), Belos::Unconverged);
  TEST_SAME(text->str().size(), first.size());
  TEST_ASSERT(holdsWords(solver.getStopMessage(), "cap on the iterations"));
}

TEUCHOS_UNIT_TEST(Application, AnExplicitResidualTestSeesThePresentIterate) {
  using Norm = Belos::StatusTestGenResNorm<double, Vectors<double>, Operator<double>>;
  for (const char* name : {"HSS", "ORTHODIR"}) {
    const auto solveWith = [&](double tolerance, const RCP<Norm>& test) {
      const auto problem = problemOf<double>(matrixOf<double>(centralTransport(40, 0.1)));
      List list = std::string(name) == "HSS" ? iluList() : List();
      list.set("Convergence Tolerance", tolerance).set("Verbosity", 0);
      const auto solver =
          Belos::SolverFactory<double, Vectors<double>, Operator<double>>().create(name, Teuchos::parameterList(list));
      solver->setProblem(problem);
      if (!test.is_null())
        solver->setUserConvStatusTest(test, Belos::StatusTestCombo<double, Vectors<double>, Operator<double>>::OR);
      solver->solve();
      TEST_BELOW(trueResidual(*problem), 1e-2);
      return solver->getNumIters();
    };
    const auto test = rcp(new Norm(1e-2));
    test->defineResForm(Norm::Explicit, Belos::TwoNorm);
    TEST_SAME(solveWith(1e-12, test), solveWith(1e-2, Teuchos::null));
  }
}

// Tpetra's product adds up what the ranks hold of a replicated matrix.
TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Application, AReplicatedMatrixIsSolved, Scalar) {
  constexpr int n = 30;
  const Dense a = randomDefinite<Scalar>(n, 2);
  const Dense b = randomDense<Scalar>(n, 1, 3);
  const Dense truth = solve(1.0 * world()->getSize() * a, b);
  const RCP<const Map> map = rcp(new Map(n, 0, world(), Tpetra::LocallyReplicated));
  const auto A = toMatrix<Scalar>(a, map);
  for (const std::string method : {"Auto", "HSS", "Incomplete LU"}) {
    const auto problem = problemOf<Scalar>(A, toVectors<Scalar>(b, map));
    TEST_SAME(solved(problem, methodList(method))->getStopReason() == Schisma::StopReason::Converged, true);
    TEST_BELOW(relativeDistance(1.0 / world()->getSize() * gather(*problem->getLHS()), truth), 1e-6);
  }
  // GMRES would hide a set-up for one rank's part alone, which exact factors do not.
  const auto M = Schisma::Factory::create("HSS Auto", toMatrix<Scalar>((world()->getRank() + 1.0) * a, map));
  M->setParameters(methodList(hasDirect ? "Direct" : "Incomplete LU"));
  M->compute();
  Vectors<Scalar> x(map, 1);
  M->apply(*toVectors<Scalar>(b, map), x);
  const double ranks = world()->getSize();
  TEST_BELOW(relativeDistance((ranks + 1) / 2 / ranks * gather(x), truth), hasDirect ? 1e-5 : 0.2);
}
TEST_BOTH_FIELDS(Application, AReplicatedMatrixIsSolved)

#ifdef HAVE_TEUCHOS_MPI
TEUCHOS_UNIT_TEST(Application, AReceiveOfAnyTagTakesNoneOfOurMessages) {
  const auto hss = computed<double>(model<double>("abc", 8, 100));
  const auto x = Schisma::Gallery::randomVectors<double>(hss->getDomainMap());
  std::vector<char> room(1 << 16);
  MPI_Request request = MPI_REQUEST_NULL;
  world()->barrier();
  MPI_Irecv(room.data(), static_cast<int>(room.size()), MPI_BYTE, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD,
            &request);
  hss->apply(*x, *x);
  MPI_Status status;
  MPI_Cancel(&request);
  MPI_Wait(&request, &status);
  world()->barrier();
  int wasCancelled = 0;
  MPI_Test_cancelled(&status, &wasCancelled);
  TEST_ASSERT(wasCancelled != 0);
}
#endif

}  // namespace
}  // namespace Test
