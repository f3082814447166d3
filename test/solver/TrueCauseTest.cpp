// What the solver says where the tolerance cannot be met, or is met by an x that may be far off.
#include "KnownSystems.hpp"
#include "Schisma_HssMethod.hpp"
#include "Schisma_Method.hpp"

namespace Test {
namespace {

using Schisma::StopReason;

TEUCHOS_UNIT_TEST(TrueCause, TheLimitOfRoundingIsNamed) {
  // Every seventh row ties an unknown to its neighbour, and the others are 1e-9 of its size, as b is.
  RowRule rule = centralTransport(40, 0.8);
  rule.row = [given = rule.row](long long index, RowEntries& row) {
    if (index % 7 == 2) return void(row = {{index, 1.0}, {index - 1, -0.3}, {index + 1, -0.7}});
    given(index, row);
    for (auto& entry : row) entry.second *= 1e-9;
  };
  const auto A = matrixOf<double>(rule);
  const Dense b = Dense::from(1600, 1, [](int i, int) { return i % 7 == 2 ? 0 : 1e-9; });
  for (const List& list : {List(), withoutDirect()}) {
    const auto solver = solved(problemOf<double>(A, toVectors<double>(b, A->getRowMap())), list);
    out << solver->getStopMessage() << '\n';
    TEST_ASSERT(solver->getStopReason() != StopReason::Converged);
    TEST_ASSERT(holdsWords(solver->getStopMessage(), "rounding"));
    TEST_ASSERT(!holdsWords(solver->getStopMessage(), "definite"));
    TEST_BELOW(solver->achievedTol(), 1e-4);
  }
}

TEUCHOS_UNIT_TEST(TrueCause, BOutsideTheRangeIsNamed) {
  if (!hasDirect) return;
  const auto A = matrixOf<double>(transportOnATorus(40));
  const Dense inRange = applyTo<double>(*A, randomDense<double>(1600, 1, 3));
  const Dense b = inRange + Dense::from(1600, 1, [](int, int) { return 1e-5; });
  const auto solver = solved(problemOf<double>(A, toVectors<double>(b, A->getRowMap())));
  out << solver->getStopMessage() << '\n';
  TEST_ASSERT(holdsWords(solver->getStopMessage(), "is singular") && holdsWords(solver->getStopMessage(), "range"));
  TEST_BELOW(solver->achievedTol(), 1e-3);
}

TEUCHOS_UNIT_TEST(TrueCause, NoSingularSystemEndsWorseThanItsGuess) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    const Dense numbers = randomDense<double>(4, 4, seed);
    Dense a = Dense::from(4, 4, [&](int i, int j) { return std::round(2.4 * numbers(i, j).real()); });
    for (int j = 0; j < 4; ++j) a(3, j) = a(0, j) - a(1, j);
    const Dense b = randomDense<double>(4, 1, seed + 100);
    const Dense guess = (seed % 2 == 0 ? 0.0 : 0.1) * randomDense<double>(4, 1, seed + 200);
    for (const List& list : {List(), withoutDirect(), methodList("Incomplete LU")}) {
      const auto A = toMatrix<double>(a);
      const auto problem = problemOf<double>(A, toVectors<double>(b, A->getRowMap()));
      problem->getLHS()->assign(*toVectors<double>(guess, A->getRowMap()));
      problem->setProblem();
      out << "seed " << seed << ": " << solved(problem, list)->getStopMessage() << '\n';
      TEST_BELOW((b - a * gather(*problem->getLHS())).norm(), (1 + 1e-12) * (b - a * guess).norm());
    }
  }
}

TEUCHOS_UNIT_TEST(TrueCause, AnXThatIsFarOffComesWithAWarning) {
  if (!hasDirect) return;
  const Dense ones = Dense::from(144, 1, [](int, int) { return 1.0; });
  int farOff = 0;
  for (const double leak : {1.0, 1e-3, 1e-13, 1e-15}) {
    const auto A = matrixOf<double>(withDiagonalShift(transportOnATorus(12), [leak](int) { return leak; }));
    const KnownSolve<double> run(A, ones + randomDense<double>(144, 1, 4), isOnHost ? List() : methodList("Direct"));
    const bool warns = holdsWords(run.solver->getStopMessage(), "far off");
    out << leak << ": error " << run.error() << '\n';
    TEST_ASSERT(run.converged());
    if (leak >= 1e-3) TEST_ASSERT(!warns);
    if (run.error() > 1e-2) TEST_ASSERT(warns);
    farOff += static_cast<int>(run.error() > 1e-2);
  }
  TEST_COMPARE(farOff, >, 0);
}

TEUCHOS_UNIT_TEST(TrueCause, NaNInAIsNamedBesideAPreconditioningMatrix) {
  const RowRule rule = centralTransport(40, 0.8);
  const auto A = matrixOf<double>(withDiagonalShift(rule, [](int i) { return i == 700 ? NAN : 0.0; }));
  for (const std::string& method : everyMethod<double>()) {
    if (method == "PMHSS") continue;
    const auto solver =
        solved(problemOf<double>(A), methodList(method).set("Preconditioning Matrix", matrixOf<double>(rule)));
    TEST_ASSERT(solver->getStopReason() == StopReason::NotFinite);
  }
}

TEUCHOS_UNIT_TEST(TrueCause, LanczosEndsAtANegativeValue) {
  // A ring whose H is indefinite, and whose rows sum to `sum`.
  const auto productsFor = [](double sum) {
    constexpr int n = 5000;
    RowRule ring;
    ring.rows = n;
    ring.row = [sum](long long i, RowEntries& row) {
      row = {{i, 1 + sum}, {(i + 1) % n, -1.4}, {(i + n - 1) % n, -0.6}, {(i + 2) % n, 0.5}, {(i + n - 2) % n, 0.5}};
    };
    const auto hss = computed<double>(matrixOf<double>(ring));
    return hss->lendMethod()->space().work().dots;
  };
  TEST_BELOW(productsFor(1e-7), 2 * productsFor(1e-3));
}

}  // namespace
}  // namespace Test
