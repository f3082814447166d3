// Methods from outside the library, the methods' sublists, and the keys on the run.
#include <Ifpack2_IdentitySolver.hpp>

#include "KnownSystems.hpp"
#include "Schisma_Factory.hpp"
#include "Schisma_MethodRegistry.hpp"
#include "Schisma_OperatorMethod.hpp"

namespace Test {
namespace {

/// Exact factors, as an application might have built them.
RCP<const Operator<double>> inverseOf(const RCP<const Matrix<double>>& A) {
  const auto M = Schisma::Factory::create("HSS Auto", A);
  M->setParameters(methodList("Direct"));
  M->compute();
  return M;
}

/// It promises to cost next to nothing, and does nothing. It is on offer only while `isOffered`.
struct Boaster : Schisma::OperatorMethod<double> {
  static inline bool isOffered = false;
  static inline std::weak_ptr<int> built;

  using OperatorMethod::OperatorMethod;
  std::string obstacle() override { return isOffered ? "" : "is not offered"; }
  Products products() const override { return {1, 0, 1}; }
  RCP<const Operator> build(const RCP<const Matrix>& A) override {
    built = token = std::make_shared<int>();
    const auto M = rcp(new Ifpack2::IdentitySolver<RowMatrix<double>>(A));
    M->compute();
    return M;
  }
  std::shared_ptr<int> token;
};

struct Throwing : Operator<double> {
  explicit Throwing(RCP<const Map> given) : map(std::move(given)) {}
  RCP<const Map> getDomainMap() const override { return map; }
  RCP<const Map> getRangeMap() const override { return map; }
  void apply(const Vectors<double>& /*X*/, Vectors<double>& /*Y*/, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    throw std::runtime_error("it was never computed");
  }
  RCP<const Map> map;
};

TEUCHOS_UNIT_TEST(OpenList, AFalsePromiseIsFoundOutAndFreed) {
  Schisma::MethodRegistry<double>::add<Boaster>("Boaster");
  const RowRule rule = centralTransport(150, 0.3);
  Boaster::isOffered = true;
  const KnownSolve<double> run(rule, List());
  Boaster::isOffered = false;
  const auto& attempts = run.solver->getAttempts();
  for (const Schisma::Attempt& attempt : attempts) out << attempt.inWords() << '\n';
  TEST_BELOW(run.error(), 1e-5);
  TEST_SAME(attempts.front().method, std::string("Boaster"));
  TEST_BELOW(attempts.front().iterations, 120);  // it would need over 500
  TEST_INEQUALITY(run.solver->getMethodName(), "Boaster");
  TEST_ASSERT(Boaster::built.expired());
  TEST_ERROR_SAYS(KnownSolve<double>(rule, methodList("Boaster")), "\"Boaster\" is not offered");
}

TEUCHOS_UNIT_TEST(OpenList, TheProblemsPreconditionerIsTheLastResort) {
  if (!hasDirect) return;
  // Without entries only HSS is left, and H has dozens of negative eigenvalues.
  const auto hard = matrixOf<double>(withDiagonalShift(centralTransport(60, 0), [](int) { return -0.5; }));
  const auto easy = matrixOf<double>(centralTransport(60, 0.8));
  const auto solve = [](const RCP<const Matrix<double>>& A, const RCP<const Operator<double>>& M) {
    const auto problem = problemOf<double>(Opaque<double>::of(A));
    problem->setRightPrec(M);
    problem->setProblem();
    return solved(problem);
  };
  const auto helped = solve(hard, inverseOf(hard));
  TEST_SAME(helped->getMethodName(), std::string("Given Preconditioner"));
  TEST_BELOW(trueResidual(helped->getProblem()), 1e-8);
  TEST_SAME(solve(easy, inverseOf(easy))->getMethodName(), std::string("HSS"));

  const auto alone = solve(hard, rcp(new Throwing(hard->getRowMap())));
  TEST_ASSERT(alone->getStopReason() != Schisma::StopReason::Converged);
  const auto& attempts = alone->getAttempts();
  TEST_ASSERT(std::any_of(attempts.begin(), attempts.end(), [](const Schisma::Attempt& attempt) {
    return holdsWords(attempt.outcome, "it was never computed");
  }));
}

TEUCHOS_UNIT_TEST(Sublists, SetIlusToleranceAndOrder) {
  const auto iterationsWith = [&](double tolerance, const std::string& order) {
    List list = methodList("Incomplete LU");
    list.sublist("Incomplete LU").set("Drop Tolerance", tolerance).set("Order", order);
    const KnownSolve<double> run(centralTransport(60, 0.3), list);
    TEST_BELOW(run.error(), 1e-5);
    TEST_SAME(holdsWords(run.solver->getMethodReason(), "in RCM order"), order == "RCM");
    return run.iterations();
  };
  TEST_BELOW(iterationsWith(1e-4, "RCM") + 5, iterationsWith(0.1, "RCM"));
  TEST_BELOW(iterationsWith(1e-4, "Given") + 5, iterationsWith(0.1, "Given"));
}

TEUCHOS_UNIT_TEST(Sublists, SetMultigridsParts) {
  const auto listWith = [](const std::string& key, const std::string& value) {
    List list = methodList("Multigrid");
    list.sublist("Multigrid").set(key, value);
    return list;
  };
  const RowRule rule = centralTransport(200, 0);
  const KnownSolve<double> k(rule, listWith("Cycle", "K"));
  const KnownSolve<double> v(rule, listWith("Cycle", "V"));
  TEST_BELOW(std::max(k.error(), v.error()), 1e-4);
  TEST_BELOW(k.iterations() + 1, v.iterations());

  const int factorings = callsOf("factor incompletely");
  TEST_BELOW(KnownSolve<double>(rule, listWith("Smoother", "HSS")).error(), 1e-4);
  TEST_SAME(callsOf("factor incompletely"), factorings);
  TEST_ERROR_SAYS(KnownSolve<double>(rule, listWith("Coarsening", "Flow Fields")), "does not suit");
}

/// The solutions of some steps of a drifting system, each from the same guess.
std::vector<Dense> solutionsOfSteps(List list, int first, int last) {
  Solver<double> solver(Teuchos::null, Teuchos::parameterList(list.set("Verbosity", 0)));
  std::vector<Dense> solutions;
  for (int step = first; step <= last; ++step) {
    // Two steps have each matrix.
    const int matrix = step / 2;
    const auto A =
        matrixOf<double>(withDiagonalShift(centralTransport(110, 0.8 + 0.01 * matrix), [](int) { return 0.1; }));
    const auto x = toVectors<double>(randomDense<double>(110 * 110, 1, 1), A->getDomainMap());
    solver.solveFor(A, *x, *toVectors<double>(randomDense<double>(110 * 110, 1, 2 + step), A->getRangeMap()));
    solutions.push_back(gather(*x));
  }
  return solutions;
}

TEUCHOS_UNIT_TEST(Run, WithoutHistoryARestartRepeatsBitForBit) {
  for (const bool keeps : {false, true}) {
    const List list = List().set("Keep History", keeps);
    const std::vector<Dense> whole = solutionsOfSteps(list, 0, 5);
    const std::vector<Dense> restarted = solutionsOfSteps(list, 3, 5);
    for (int k = 0; k < 3; ++k) TEST_SAME(relativeDistance(restarted[k], whole[3 + k]) == 0, !keeps);
  }
}

TEUCHOS_UNIT_TEST(Run, ALongOneGetsACostlierSetUpSoonerIfItIsAnnounced) {
  if (!isOnHost) return;
  const auto A = matrixOf<double>(withDiagonalShift(centralTransport(110, 0.3), [](int) { return 0.03; }));
  const auto iterationsOf = [&](int expected, int solves) {
    Solver<double> solver(Teuchos::null, Teuchos::parameterList(List().set("Expected Solves", expected)));
    for (int k = 0; k < solves; ++k) {
      Vectors<double> x(A->getDomainMap(), 1);
      solver.solveFor(A, x, *toVectors<double>(randomDense<double>(110 * 110, 1, k), A->getRangeMap()));
    }
    out << solver.getMethodName() << ": " << solver.getMethodReason() << '\n';
    return solver.getNumIters();
  };
  const int ofOneSolve = iterationsOf(0, 1);
  TEST_BELOW(iterationsOf(10000, 2), ofOneSolve * 2 / 3);
  TEST_BELOW(iterationsOf(0, 60), ofOneSolve * 2 / 3);
}

}  // namespace
}  // namespace Test
