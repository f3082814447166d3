// A small residual must not hide a wrong x.

#include <BelosSolverFactory.hpp>

#include "KnownSystems.hpp"
#include "Schisma_TransferKernels.hpp"

namespace Test {
namespace {

Dense roughOnes(int rows) {
  return Dense::from(rows, 1, [](int, int) { return 1.0; }) + 0.5 * randomDense<double>(rows, 1, 2);
}

/// The square of the second difference, whose condition number is 0.16 m^4.
RowRule beam(int m) {
  RowRule rule;
  rule.rows = m;
  rule.row = [m](long long i, RowEntries& row) {
    const std::array<double, 3> byDistance{i == 0 || i == m - 1 ? 5.0 : 6.0, -4, 1};
    for (long long j = std::max(0LL, i - 2); j < std::min<long long>(m, i + 3); ++j)
      row.emplace_back(j, byDistance[std::abs(i - j)]);
  };
  return rule;
}

/// Diffusion with this conductance(x, y) at the middle of each face, in the unit square.
template <class Conductance>
RowRule diffusion(int m, Conductance conductance) {
  return fivePointRule(m, [=](int i, int j, int di, int dj) {
    const double k = conductance((2 * i + 1 + di) / (2.0 * m), (2 * j + 1 + dj) / (2.0 * m));
    return FaceEntries{k, -k};
  });
}

double fromCentre(double x, double y) { return std::max(std::abs(x - 0.5), std::abs(y - 0.5)); }

TEUCHOS_UNIT_TEST(Accuracy, ALargeInverseIsNoSingularity) {
  if (!hasDirect) return;
  for (const int m : {800, 2500, 4000}) {
    const KnownSolve<double> run(matrixOf<double>(beam(m)), roughOnes(m), List());
    TEST_BELOW(run.error(), 1e-3);
    TEST_ASSERT(!std::isinf(run.solver->getLikelyError()));
  }
  for (int k = 0; k < 16; ++k) {
    Dense a = Dense::from(4, 4, [](int i, int j) { return i == j ? 4.0 : std::abs(i - j) == 1 ? -1.0 : 0.0; });
    a(k / 4, k % 4) = 1e20;
    const auto solver = solved(problemOf<double>(toMatrix<double>(a)));
    TEST_ASSERT(solver->getStopReason() == Schisma::StopReason::Converged);
    TEST_SAME(solver->getLikelyError(), 0.0);
  }
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Accuracy, TheLevelsOfIslandsAreFound, Scalar) {
  constexpr int m = 60;
  const auto isShort = [](double x, double y) {
    return fromCentre(x, y) < 0.48 && Schisma::hashedUniform(std::lround(2 * m * x), std::lround(2 * m * y)) > 0.9;
  };
  const std::map<std::string, RowRule> systems{
      {"inclusion", diffusion(m, [](double x, double y) { return fromCentre(x, y) < 0.2 ? 1e8 : 1; })},
      {"sealed", diffusion(m, [](double x, double y) { return std::abs(fromCentre(x, y) - 0.25) < 1e-9 ? 1e-8 : 1; })},
      {"nested",
       diffusion(m, [](double x, double y) { return std::pow(1e3, std::floor(7 * (0.5 - fromCentre(x, y)))); })},
      {"gradual",
       diffusion(m, [](double x, double y) { return std::pow(1e8, std::min(1.0, 1.5 - 3 * fromCentre(x, y))); })},
      {"near shorts", diffusion(m, [&](double x, double y) { return isShort(x, y) ? 1e9 : 1; })}};
  for (const auto& [name, rule] : systems) {
    for (const List& list : {List(), withoutDirect()}) {
      const KnownSolve<Scalar> run(matrixOf<Scalar>(rule), roughOnes(m * m), list);
      out << name << ": " << run.iterations() << " iterations. " << run.solver->getStopMessage() << '\n';
      TEST_BELOW(run.error(), 1e-4);
      TEST_SAME(run.solver->getLikelyError(), 0.0);
    }
  }
  const KnownSolve<Scalar> scattered(matrixOf<Scalar>(systems.at("inclusion"), scatteredMap(m * m, 3)),
                                     roughOnes(m * m), List());
  TEST_BELOW(scattered.error(), 1e-4);
}
TEST_BOTH_FIELDS(Accuracy, TheLevelsOfIslandsAreFound)

TEUCHOS_UNIT_TEST(Accuracy, OnlyRoundingLeavesAWarning) {
  const auto rule = diffusion(60, [](double x, double y) { return fromCentre(x, y) < 0.2 ? 1e15 : 1; });
  const KnownSolve<double> lost(matrixOf<double>(rule), roughOnes(3600), withoutDirect());
  TEST_ASSERT(lost.converged() && holdsWords(lost.solver->getStopMessage(), "far off"));
  // A null vector is no island, and costs no iteration.
  for (const RowRule& plain : {transportOnATorus(60), centralTransport(60, 0)}) {
    const KnownSolve<double> run(matrixOf<double>(plain), roughOnes(3600), withoutDirect());
    TEST_ASSERT(run.converged() && !run.solver->foundHiddenError());
    TEST_SAME(run.solver->getLikelyError(), 0.0);
  }
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Accuracy, ViewsWithoutConstantStride, Scalar) {
  const auto A = matrixOf<Scalar>(centralTransport(12, 2));
  const Dense x = randomDense<Scalar>(144, 18, 5);
  const auto b = toVectors<Scalar>(applyTo<Scalar>(*A, x), A->getRowMap());
  const auto odd = Teuchos::tuple<std::size_t>(17, 15, 13, 11, 9, 7, 5, 3, 1);
  for (const int blockSize : {0, 1, 2}) {
    Vectors<Scalar> found(A->getRowMap(), 18);
    Solver<Scalar> solver(Teuchos::null, Teuchos::parameterList(List().set("Block Size", blockSize)));
    TEST_ASSERT(solver.solveFor(A, *found.subViewNonConst(odd()), *b->subView(odd())) == Belos::Converged);
    const Dense expected = Dense::from(144, 18, [&](int i, int j) { return j % 2 == 1 ? x(i, j) : 0.0; });
    TEST_BELOW(relativeDistance(gather(found), expected), 1e-6);
  }
  Solver<Scalar> inPlace;
  inPlace.solveFor(A, *b, *b);
  TEST_BELOW(relativeDistance(gather(*b), x), 1e-6);
}
TEST_BOTH_FIELDS(Accuracy, ViewsWithoutConstantStride)

TEUCHOS_UNIT_TEST(Accuracy, AGoodGuessIsImprovedByTheTolerance) {
  const auto A = matrixOf<double>(centralTransport(40, 2));
  const Dense x = roughOnes(1600);
  const auto residualsFrom = [&](double error, List list) {
    const auto problem = problemSolvedBy<double>(A, x);
    problem->getLHS()->assign(*toVectors<double>(x + error * randomDense<double>(1600, 1, 9), A->getRowMap()));
    problem->setProblem();
    const double before = trueResidual(*problem);
    const auto solver = solved(problem, list.setParameters(withoutDirect()));
    TEST_ASSERT(solver->getStopReason() == Schisma::StopReason::Converged);
    return std::tuple(before, trueResidual(*problem), solver->getNumIters());
  };
  const auto [good, improved, iterations] = residualsFrom(1e-4, List());
  TEST_BELOW(improved, 1e-8 * good);
  TEST_BELOW(std::get<1>(residualsFrom(1e3, List())), 1e-8);
  const auto nearlyExact = residualsFrom(1e-12, List());
  TEST_BELOW(std::get<1>(nearlyExact), 1e-14);
  TEST_BELOW(std::get<2>(nearlyExact), iterations);
  TEST_SAME(std::get<2>(residualsFrom(0, List())), 0);
  TEST_SAME(std::get<2>(residualsFrom(1e-10, List().set("Explicit Residual Scaling", "Norm of RHS"))), 0);
}

#ifdef SCHISMA_SUPPLIES_COMPLEX
// A Krylov space of five dimensions holds the solution.
TEUCHOS_UNIT_TEST(Accuracy, ComplexBiCGStabAndTfqmrEndOnFiveEigenvalues) {
  const Dense a = Dense::from(50, 50, [](int i, int j) { return i == j ? Complex(1 + i % 5, 3 - 2 * (i % 5)) : 0.0; });
  for (const char* name : {"BiCGStab", "TFQMR"}) {
    const auto problem = problemSolvedBy<Complex>(toMatrix<Complex>(a), randomDense<Complex>(50, 1, 1));
    const auto solver = Belos::SolverFactory<Complex, Vectors<Complex>, Operator<Complex>>().create(
        name, Teuchos::parameterList(List().set("Maximum Iterations", 6)));
    solver->setProblem(problem);
    solver->solve();
    TEST_BELOW(trueResidual(*problem), 1e-8);
  }
}
#endif

}  // namespace
}  // namespace Test
