// What every solver manager must do, in each of its modes.
#include <BelosStatusTestMaxIters.hpp>
#include <Trilinos_Details_LinearSolver.hpp>
#include <Trilinos_Details_LinearSolverFactory.hpp>

#include "Problems.hpp"
#include "Schisma_Register.hpp"

namespace Test {
namespace {

using Schisma::StopReason;

template <class Scalar>
using Manager = Schisma::SolverManagerBase<Scalar, Vectors<Scalar>, Operator<Scalar>>;

template <class Scalar>
RCP<Manager<Scalar>> createManager(const std::string& name, List list = List()) {
  list.get("Verbosity", 0);
  Belos::SolverFactory<Scalar, Vectors<Scalar>, Operator<Scalar>> factory;
  return Teuchos::rcp_dynamic_cast<Manager<Scalar>>(factory.create(name, Teuchos::parameterList(list)), true);
}

std::vector<std::pair<std::string, List>> solverModes() {
  return {{"HSS", withoutDirect()},
          {"hss", List().set("Acceleration", "None")},
          {"HSS", List().set("Acceleration", "Minimal Residual")},
          {"HSS", List().set("Acceleration", "GMRES").set("Num Blocks", 4)},
          {"HSS", withSweep(List().set("hss: hermitian solver", "CG").set("hss: skew solver", "Minimal Residual"))},
          {"ORTHODIR", {}},
          {"Orthodir", List().set("Num Blocks", 10)}};
}

template <class Scalar>
struct SolverFixture {
  static constexpr int n = 50;
  Dense a = randomDefinite<Scalar>(n, 41);
  Dense b = randomDense<Scalar>(n, 1, 42);
  RCP<Matrix<Scalar>> A = toMatrix<Scalar>(a);
  RCP<Manager<Scalar>> solver;
  RCP<Problem<Scalar>> problem;

  Belos::ReturnType run(const Dense& rightHandSide, const Dense& guess, const List& changes = List()) {
    problem = problemOf<Scalar>(A, toVectors<Scalar>(rightHandSide, A->getRowMap()),
                                toVectors<Scalar>(guess, A->getRowMap()));
    solver->setParameters(Teuchos::parameterList(changes));
    solver->setProblem(problem);
    return solver->solve();
  }

  Belos::ReturnType run(const List& changes = List()) { return run(b, Dense(n, 1), changes); }
  Dense x() const { return gather(*problem->getLHS()); }
};

#define SOLVER_TEST(name)                                                                \
  template <class Scalar>                                                                \
  void check##name(SolverFixture<Scalar>& f, Teuchos::FancyOStream& out, bool& success); \
  TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(SolverContract, name, Scalar) {                      \
    for (const auto& [type, list] : solverModes()) {                                     \
      out << "solver: " << type << '\n' << list;                                         \
      SolverFixture<Scalar> fixture;                                                     \
      fixture.solver = createManager<Scalar>(type, list);                                \
      check##name(fixture, out, success);                                                \
    }                                                                                    \
  }                                                                                      \
  TEST_BOTH_FIELDS(SolverContract, name)                                                 \
  template <class Scalar>                                                                \
  void check##name(SolverFixture<Scalar>& f, Teuchos::FancyOStream& out, bool& success)

SOLVER_TEST(ReportsTheTrueResidual) {
  TEST_SAME(f.run(List().set("Convergence Tolerance", 1e-12)), Belos::Converged);
  TEST_BELOW(relativeDistance(f.a * f.x(), f.b), 1.001e-12);
  TEST_SAME(f.solver->getResidualHistory().size(), f.solver->getNumIters() + 1U);
  TEST_SAME(f.run(List().set("Maximum Iterations", 2)), Belos::Unconverged);
  TEST_ASSERT(f.solver->getStopReason() == StopReason::MaximumIterations && f.solver->getNumIters() == 2);
  TEST_CLOSE(f.solver->achievedTol(), relativeDistance(f.a * f.x(), f.b), 1e-10);
}

SOLVER_TEST(ZeroEasyAndHardColumns) {
  TEST_SAME(f.run(Dense(f.n, 1), f.b), Belos::Converged);
  TEST_ASSERT(f.x().norm() == 0 && f.solver->getNumIters() == 0 && f.solver->achievedTol() == 0);
  const Dense random = randomDense<Scalar>(f.n, 11, 43);
  const Dense exact = solve(f.a, random);
  const std::array sizes{0.0, 1.0, 1e-150, 1e150};
  const Dense b = Dense::from(f.n, 11, [&](int i, int j) { return sizes[j % 4] * random(i, j); });
  const Dense guess = Dense::from(f.n, 11, [&](int i, int j) { return j == 1 ? (1 + 1e-7) * exact(i, j) : 0.0; });
  TEST_SAME(f.run(b, guess), Belos::Converged);
  TEST_BELOW(trueResidual(*f.problem), 1e-8);
  TEST_CLOSE(f.solver->achievedTol(), trueResidual(*f.problem), 1e-5);
}

SOLVER_TEST(ExactAndHugeGuesses) {
  const Dense exact = solve(f.a, f.b);
  TEST_SAME(f.run(f.b, exact), Belos::Converged);
  TEST_SAME(f.solver->getNumIters(), 0);
  const Dense huge = 1e20 * randomDense<Scalar>(f.n, 1, 44);
  TEST_SAME(f.run(f.b, huge), Belos::Converged);
  TEST_BELOW(trueResidual(*f.problem), 1e-8);
  TEST_SAME(f.run(f.b, huge, List().set("Implicit Residual Scaling", "Norm of Initial Residual")), Belos::Converged);
  TEST_CLOSE(f.solver->achievedTol(), (f.b - f.a * f.x()).norm() / (f.b - f.a * huge).norm(), 1e-6);
  TEST_SAME(f.run(1e3 * f.b, Dense(f.n, 1), List().set("Explicit Residual Scaling", "None")), Belos::Converged);
  TEST_BELOW((1e3 * f.b - f.a * f.x()).norm(), 1.001e-8);
}

SOLVER_TEST(RoundingEndsAsStagnation) {
  TEST_SAME(f.run(List().set("Convergence Tolerance", 1e-14)), Belos::Converged);
  const int needed = f.solver->getNumIters();
  TEST_SAME(f.run(List().set("Convergence Tolerance", 1e-30).set("Maximum Iterations", 100000)), Belos::Unconverged);
  TEST_ASSERT(f.solver->getStopReason() == StopReason::Stagnation);
  TEST_BELOW(f.solver->getNumIters(), 3 * needed + 150);
  TEST_BELOW(trueResidual(*f.problem), 1e-14);
}

SOLVER_TEST(NaNOnOneRank) {
  const Dense guess = randomDense<Scalar>(f.n, 1, 45);
  for (const double poison : {std::nan(""), std::numeric_limits<double>::infinity()}) {
    Dense b = f.b;
    b(f.n - 1, 0) = poison;
    Dense a = f.a;
    a(f.n - 1, f.n - 2) = poison;
    for (const bool inMatrix : {false, true}) {
      f.A = toMatrix<Scalar>(inMatrix ? a : f.a);
      TEST_SAME(f.run(inMatrix ? f.b : b, guess), Belos::Unconverged);
      TEST_ASSERT(f.solver->getStopReason() == StopReason::NotFinite);
      TEST_BELOW(relativeDistance(f.x(), guess), 0.0);
    }
  }
  f.A = toMatrix<Scalar>(f.a);
  TEST_SAME(f.run(), Belos::Converged);
}

SOLVER_TEST(ParametersCloneAndNewProblems) {
  TEST_ERROR_SAYS(f.solver->solve(), "setProblem");
  f.solver->setParameters(Teuchos::null);
  f.run(List().set("Convergence Tolerance", 1e-4));
  const int iterations = f.solver->getNumIters();
  f.solver->setParameters(Teuchos::parameterList(*f.solver->getCurrentParameters()));
  TEST_ERROR_SAYS(f.run(List().set("Convergence Tolerance", 1e-1).set("Maximum Iteration", 5)),
                  "\"Maximum Iterations\"");
  f.run();
  TEST_SAME(f.solver->getNumIters(), iterations);

  const auto clone = f.solver->clone();
  TEST_ASSERT(Teuchos::haveSameValues(*clone->getCurrentParameters(), *f.solver->getValidParameters()));
  const std::vector<RCP<Belos::SolverManager<Scalar, Vectors<Scalar>, Operator<Scalar>>>> both{f.solver, clone};
  for (const auto& solver : both) {
    const auto other = problemOf<Scalar>(toMatrix<Scalar>(randomDefinite<Scalar>(17, 46)));
    solver->setProblem(other);
    TEST_SAME(solver->solve(), Belos::Converged);
    TEST_BELOW(trueResidual(*other), 1e-4);
  }
}

SOLVER_TEST(BelosOutputAndStatusTests) {
  for (const auto style : {Belos::General, Belos::Brief}) {
    const auto text = rcp(new std::ostringstream);
    List list;
    list.set("Verbosity", Belos::StatusTestDetails + Belos::FinalSummary)
        .set("Output Style", style)
        .set("Output Frequency", 1);
    f.run(list.set("Output Stream", Teuchos::rcp_implicit_cast<std::ostream>(text)));
    TEST_SAME(text->str().find(style == Belos::Brief ? "Iter " : "Unconverged") != std::string::npos,
              world()->getRank() == 0);
  }
  f.solver->setDebugStatusTest(rcp(new Belos::StatusTestMaxIters<Scalar, Vectors<Scalar>, Operator<Scalar>>(1)));
  TEST_SAME(f.run(), Belos::Unconverged);
  TEST_ASSERT(f.solver->getStopReason() == StopReason::StatusTest && f.solver->getNumIters() == 1);
}

TEUCHOS_UNIT_TEST(HSSSolMgr, IsListedOnce) {
  Schisma::registerSolvers();
  const auto names = Belos::SolverFactory<double, Vectors<double>, Operator<double>>().supportedSolverNames();
  TEST_SAME(std::count(names.begin(), names.end(), "HSS"), 1);
  TEST_SAME(std::count(names.begin(), names.end(), "ORTHODIR"), 1);
}

TEUCHOS_UNIT_TEST(HSSSolMgr, SetsUpAgainUnlessToldToReuse) {
  for (const bool reuse : {false, true}) {
    const auto A = model<double>("abc", 6, 200);
    const auto problem = problemOf<double>(A);
    const auto solver = solved(problem, List().set("Reuse Setup", reuse));
    solver->solve();
    TEST_SAME(solver->getPreconditioner()->getNumCompute(), 1);
    rescale(*A, 3);
    solver->reset(Belos::Problem);
    TEST_SAME(solver->solve(), Belos::Converged);
    TEST_BELOW(trueResidual(*problem), 1e-8);
    solver->setProblem(problemOf<double>(model<double>("abc", 6, 220)));
    TEST_SAME(solver->solve(), Belos::Converged);
    TEST_SAME(solver->getPreconditioner()->getNumCompute(), reuse ? 1 : 3);
    TEST_SAME(solver->getPreconditioner()->getNumInitialize(), 1);
    solver->setParameters(Teuchos::parameterList(List().set("Reuse Setup", false)));
    solver->solve();
    TEST_SAME(solver->getPreconditioner()->getNumCompute(), reuse ? 2 : 3);
    solver->setProblem(problemOf<double>(model<double>("abc", 4, 220)));
    TEST_SAME(solver->solve(), Belos::Converged);
  }
}

TEUCHOS_UNIT_TEST(HSSSolMgr, NoticesValuesThatChangedBehindItsBack) {
  const auto A = model<double>("abc", 6, 200);
  const auto problem = problemOf<double>(A);
  const auto solver = solved(problem);
  const int setUps = solver->getPreconditioner()->getNumCompute();
  rescale(*A, 3);
  TEST_SAME(solver->solve(), Belos::Converged);
  TEST_BELOW(trueResidual(*problem), 1e-8);
  // The old set-up would converge too.
  TEST_SAME(solver->getPreconditioner()->getNumCompute(), setUps + 1);
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Orthodir, HasTheResidualsOfGmres, Scalar) {
  // The smallest residual over a Krylov space, from the normal equations.
  const Dense a = randomDefinite<Scalar>(30, 47);
  const Dense b = randomDense<Scalar>(30, 1, 48);
  std::vector<Dense> powers{a * b};
  std::vector<double> expected{1};
  for (int k = 1; k <= 5; ++k) {
    const Dense basis = Dense::from(30, k, [&](int i, int j) { return powers[j](i, 0); });
    expected.push_back(relativeDistance(basis * solve(basis.adjoint() * basis, basis.adjoint() * b), b));
    powers.push_back(a * powers.back());
  }
  const auto A = toMatrix<Scalar>(a);
  const auto solver = createManager<Scalar>("ORTHODIR", List().set("Maximum Iterations", 5));
  solver->setProblem(problemOf<Scalar>(A, toVectors<Scalar>(b, A->getRowMap())));
  solver->solve();
  TEST_COMPARE_FLOATING_ARRAYS(solver->getResidualHistory(), expected, 1e-8);

  const auto problem = problemOf<Scalar>(A);
  problem->setLeftPrec(toMatrix<Scalar>(solve(a, Dense::identity(30))));
  problem->setProblem();
  solver->setProblem(problem);
  TEST_ASSERT(solver->solve() == Belos::Converged && solver->getNumIters() == 1);
}
TEST_BOTH_FIELDS(Orthodir, HasTheResidualsOfGmres)

TEUCHOS_UNIT_TEST(Orthodir, NoticesRoundingLongBeforeItsSpaceIsFull) {
  const auto solver = createManager<double>("ORTHODIR", List().set("Convergence Tolerance", 1e-30));
  solver->setProblem(problemOf<double>(model<double>("step", 12, 10)));
  solver->solve();
  TEST_ASSERT(solver->getStopReason() == StopReason::Stagnation);
  TEST_BELOW(solver->getNumIters(), 300);
}

TEUCHOS_UNIT_TEST(LinearSolverFactory, SolvesAndPreconditions) {
  const Dense a = randomDefinite<double>(30, 49);
  const Dense b = randomDense<double>(30, 2, 50);
  const auto A = toMatrix<double>(a);
  const auto get = [](const char* name) {
    return Trilinos::Details::getLinearSolver<Vectors<double>, Operator<double>, double>("Schisma", name);
  };
  for (const bool iterates : {true, false}) {
    const auto solver = get(iterates ? "HSS" : "HSS Preconditioner");
    solver->setMatrix(A);
    solver->symbolic();
    solver->numeric();
    Vectors<double> x(A->getRowMap(), 2);
    solver->solve(x, *toVectors<double>(b, A->getRowMap()));
    TEST_BELOW(relativeDistance(gather(x), iterates ? solve(a, b) : applyTo<double>(*computed<double>(A), b)), 1e-7);
  }
  TEST_ERROR_SAYS(get("ILU"), "HSS Preconditioner");
}

}  // namespace
}  // namespace Test
