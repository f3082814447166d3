// When a set-up is kept for a new matrix, and when it is renewed.
#include "KnownSystems.hpp"

namespace Test {
namespace {

constexpr int loopGrid = 110;

/// One solver for matrices on one graph, each solved from zero.
struct Loop {
  explicit Loop(List list) : solver(Teuchos::null, Teuchos::parameterList(list.set("Verbosity", 0))) {}

  /// Returns the error.
  double step(const RowRule& rule) {
    const auto problem = problemSolvedBy<double>(matrixOf<double>(rule), truth);
    solver.setProblem(problem);
    return solver.solve() == Belos::Converged ? relativeDistance(gather(*problem->getLHS()), truth) : HUGE_VAL;
  }

  Dense truth = randomDense<double>(loopGrid * loopGrid, 1, 2);
  Solver<double> solver;
};

RowRule timeStep(double peclet, double mass) {
  return withDiagonalShift(centralTransport(loopGrid, peclet), [mass](int) { return mass; });
}

TEUCHOS_UNIT_TEST(TimeLoop, FactorsAreKeptWhileTheMatrixDrifts) {
  for (const auto& [method, phase] : {std::pair{"Incomplete LU", "set up Incomplete LU"},
                                      std::pair{"Multigrid", "coarsen"}, std::pair{"Direct", "factor"}}) {
    if ((method == std::string("Direct") && !hasDirect) || (method == std::string("Multigrid") && !isOnHost)) continue;
    Loop loop(methodList(method));
    TEST_BELOW(loop.step(timeStep(0.8, 0.1)), 1e-6);
    const int afterFirst = callsOf(phase);
    for (int step = 1; step <= 3; ++step) TEST_BELOW(loop.step(timeStep(0.8 + 1e-4 * step, 0.1)), 1e-6);
    TEST_SAME(callsOf(phase), afterFirst);
    TEST_ASSERT(holdsWords(loop.solver.getMethodReason(), "an earlier set-up"));
  }
}

TEUCHOS_UNIT_TEST(TimeLoop, AJumpRenewsThemWithinTheSolve) {
  for (const bool reuses : {false, true}) {
    const List list = iluList().set("Reuse Setup", reuses);
    Loop fresh(list);
    fresh.step(timeStep(-0.9, 0.01));
    Loop loop(list);
    loop.step(timeStep(0.9, 0.01));
    TEST_BELOW(loop.step(timeStep(-0.9, 0.01)), 1e-6);
    const auto& attempts = loop.solver.getAttempts();
    TEST_ASSERT(attempts.size() == 2 || attempts.size() == 3);  // on the old pattern, and then on a new one
    TEST_ASSERT(holdsWords(attempts.front().outcome, "from an earlier matrix"));
    if (isOnHost) TEST_BELOW(attempts.front().iterations, 40);
    // The old pattern stays while its extra iterations cost less than a new one.
    TEST_BELOW(attempts.back().iterations, 5 * fresh.solver.getNumIters());
  }
}

TEUCHOS_UNIT_TEST(TimeLoop, AMatrixWithManyRightHandSidesGetsItsOwnFactors) {
  if (!hasDirect) return;
  Loop loop(methodList("Direct"));
  loop.step(timeStep(0.8, 0.5));
  loop.step(timeStep(0.79, 0.5));
  const int withOldFactors = loop.solver.getNumIters();
  TEST_ASSERT(holdsWords(loop.solver.getMethodReason(), "an earlier set-up"));
  const auto problem = problemSolvedBy<double>(matrixOf<double>(timeStep(0.79, 0.5)), loop.truth);
  for (int k = 0; k < 40; ++k) {
    problem->getLHS()->putScalar(0);
    loop.solver.solveFor(problem->getOperator(), *problem->getLHS(), *problem->getRHS());
  }
  TEST_ASSERT(loop.solver.getNumIters() < withOldFactors);
}

TEUCHOS_UNIT_TEST(TimeLoop, AutoMovesToFactorsThatItCanKeep) {
  if (!isOnHost) return;
  Loop loop(withoutDirect());
  std::vector<std::string> methods;
  for (int step = 0; step < 4; ++step) {
    TEST_BELOW(loop.step(timeStep(3 + 0.01 * step, 2)), 1e-6);
    methods.push_back(loop.solver.getMethodName());
  }
  TEST_SAME(methods.front(), std::string("HSS"));
  TEST_SAME(methods.back(), std::string("Incomplete LU"));
  TEST_ASSERT(holdsWords(loop.solver.getMethodReason(), "an earlier set-up"));
}

TEUCHOS_UNIT_TEST(TimeLoop, AnEntryThatWasZeroJoinsTheStoredMatrix) {
  const auto withLinksAcross = [](double size) {
    RowRule rule = timeStep(0.8, 0.1);
    rule.row = [size, given = rule.row, rows = rule.rows](long long index, RowEntries& row) {
      given(index, row);
      row.emplace_back((index + 3) % rows, size);
    };
    return rule;
  };
  Loop loop(methodList("Incomplete LU").set("Convergence Tolerance", 1e-4));
  loop.step(withLinksAcross(0));
  const int residuals = callsOf("true residual");
  loop.step(withLinksAcross(1e-13));
  const int whileZero = callsOf("true residual") - residuals;
  // A stored matrix without them would need further runs, each after a true residual.
  TEST_BELOW(loop.step(withLinksAcross(0.01)), 1e-2);
  TEST_ASSERT(holdsWords(loop.solver.getMethodReason(), "an earlier set-up"));
  TEST_SAME(callsOf("true residual") - residuals, 2 * whileZero);
}

TEUCHOS_UNIT_TEST(TimeLoop, AnAdaptiveStepCostsFewMoreIterationsThanRenewingAlways) {
  for (const bool reuses : {false, true}) {
    const List list = iluList().set("Reuse Setup", reuses);
    Loop loop(list);
    int kept = 0, renewed = 0;
    constexpr int steps = 12;
    const auto factorings = [] { return callsOf("factor incompletely") + callsOf("factor on the old pattern"); };
    const int before = factorings();
    for (int step = 0; step < steps; ++step) {
      const RowRule rule = timeStep(0.8, 4 * std::pow(0.7, step));
      TEST_BELOW(loop.step(rule), 1e-6);
      kept += loop.solver.getNumIters();
      renewed += KnownSolve<double>(rule, list).iterations();
    }
    const int setUps = factorings() - before - steps;
    TEST_ASSERT(setUps > 1 && setUps < steps);
    if (isOnHost) TEST_BELOW(kept, 1.6 * renewed);
  }
}

TEUCHOS_UNIT_TEST(TimeLoop, OldSolutionsImproveTheGuessOfASmoothLoop) {
  constexpr int rows = loopGrid * loopGrid;
  const Dense shapes = randomDense<double>(rows, 3, 4);
  for (const bool isSmooth : {true, false}) {
    Solver<double> solver(Teuchos::null, Teuchos::parameterList(methodList("HSS")));
    Vectors<double> x(evenMap(rows), 1);

    int withoutHistory = 0;
    for (int step = 0; step < 12; ++step) {
      // Three old solutions span the next one of the smooth loop.
      const double t = 0.1 * step;
      const Dense truth =
          isSmooth
              ? Dense::from(rows, 1, [&](int i, int) { return shapes(i, 0) + t * (shapes(i, 1) + t * shapes(i, 2)); })
              : randomDense<double>(rows, 1, 10 + step);
      const auto problem = problemSolvedBy<double>(matrixOf<double>(timeStep(2 + t, 0.5)), truth);
      if (step == 11) {
        Tpetra::deep_copy(*problem->getLHS(), x);

        withoutHistory = solved<double>(problem, methodList("HSS"))->getNumIters();
      }

      TEST_ASSERT(solver.solveFor(problem->getOperator(), x, *problem->getRHS()) == Belos::Converged);
      TEST_BELOW(relativeDistance(gather(x), truth), 1e-6);
    }
    TEST_SAME(solver.getNumIters() < withoutHistory / 2, isSmooth);
  }
}

}  // namespace
}  // namespace Test
