// The stationary iteration against SciPy's figures and against a dense computation.
#include "Problems.hpp"

namespace Test {
namespace {

List stationary(const List& sweep, double tolerance = 1e-6) {
  return withSweep(List(sweep).set("hss: scaling", "None"),
                   List().set("Acceleration", "None").set("Convergence Tolerance", tolerance));
}

template <class Scalar>
RCP<Problem<Scalar>> solutionOfOnes(const RCP<const Matrix<Scalar>>& A) {
  Vectors<Scalar> x(A->getDomainMap(), 1);
  x.putScalar(1);
  const auto b = rcp(new Vectors<Scalar>(A->getRangeMap(), 1));
  A->apply(x, *b);
  return problemOf<Scalar>(A, b);
}

TEUCHOS_UNIT_TEST(ExactIteration, ConvectionDiffusionTable) {
  struct Row {
    int m;
    double theta;
    std::array<std::pair<int, double>, 3> results;  ///< steps and last residual for gamma*, 1 and 6
  };
  for (const Row& row : {Row{8, 1, {{{35, 8.838e-07}, {54, 7.476e-07}, {103, 9.041e-07}}}},
                         Row{8, 10, {{{23, 6.630e-07}, {44, 7.549e-07}, {42, 7.400e-07}}}},
                         Row{8, 100, {{{27, 6.660e-07}, {53, 9.595e-07}, {23, 9.159e-07}}}},
                         Row{8, 1000, {{{31, 9.891e-07}, {46, 9.439e-07}, {58, 8.621e-07}}}},
                         Row{16, 1, {{{62, 9.479e-07}, {59, 9.717e-07}, {337, 9.832e-07}}}},
                         Row{16, 10, {{{44, 7.421e-07}, {47, 8.084e-07}, {140, 9.012e-07}}}},
                         Row{16, 100, {{{52, 9.483e-07}, {57, 8.837e-07}, {29, 6.067e-07}}}},
                         Row{16, 1000, {{{45, 8.438e-07}, {48, 8.075e-07}, {69, 9.834e-07}}}}}) {
    const auto A = model<double>("cd3d", row.m, row.theta);
    const std::array gammas{6 * std::sin(M_PI / (row.m + 1)), 1.0, 6.0};
    for (int k = 0; k < 3; ++k) {
      const auto solver = solved(solutionOfOnes<double>(A), stationary(exactHalves().set("hss: gamma", gammas[k])));
      TEST_SAME(solver->getNumIters(), row.results[k].first);
      TEST_CLOSE(solver->achievedTol(), row.results[k].second, 1e-4);
    }
  }
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(ExactIteration, EveryPairOfInnerSolvers, Scalar) {
  const Dense a = randomDefinite<Scalar>(24, 31);
  const Dense b = randomDense<Scalar>(24, 1, 32);
  const Dense h = hermitianPart(a);
  const Dense s = skewPart(a);
  TEST_COMPARE((h * s - s * h).norm(), >, 1.0);
  const Dense shift = 1.5 * Dense::identity(24);
  std::vector<double> expected{1};
  for (Dense x(24, 1); expected.back() > 1e-6;) {
    x = solve(shift + s, (shift - h) * solve(shift + h, (shift - s) * x + b) + b);
    expected.push_back(relativeDistance(a * x, b));
  }
  const auto A = toMatrix<Scalar>(a);
  for (const char* first : {"Chebyshev", "CG", "BB", "BB2", "Steepest Descent", "Minimal Gradient"}) {
    for (const char* second : {"Chebyshev", "CGNE", "Minimal Residual"}) {
      const List list =
          exactHalves().set("hss: gamma", 1.5).set("hss: hermitian solver", first).set("hss: skew solver", second);
      const auto solver = solved(problemOf<Scalar>(A, toVectors<Scalar>(b, A->getRowMap())), stationary(list));
      TEST_COMPARE_FLOATING_ARRAYS(solver->getResidualHistory(), expected, 1e-7);
    }
  }
}
TEST_BOTH_FIELDS(ExactIteration, EveryPairOfInnerSolvers)

TEUCHOS_UNIT_TEST(ExactIteration, LooseInnerSolvesNeverFailSilently) {
  const auto A = model<double>("cd3d", 16, 10);
  List sweep;
  sweep.set("hss: gamma", 1)
      .set("hss: hermitian tolerance", 1e-1)
      .set("hss: skew tolerance", 1e-4)
      .set("hss: skew solver", "CGNE");
  // SciPy takes 60 steps too, with CG and Craig's method on the two corrections.
  TEST_SAME(solved(solutionOfOnes<double>(A), stationary(sweep.set("hss: hermitian solver", "CG")))->getNumIters(), 60);

  List list = stationary(sweep.set("hss: hermitian solver", "BB")).set("Maximum Iterations", 3000);
  const auto failed = solved(solutionOfOnes<double>(A), list);
  TEST_ASSERT(failed->getStopReason() == Schisma::StopReason::Stagnation ||
              failed->getStopReason() == Schisma::StopReason::Divergence);
  TEST_BELOW(failed->getNumIters(), 300);
  TEST_ASSERT(failed->getStopMessage().find("loose inner solves") != std::string::npos);

  const auto problem = solutionOfOnes<double>(A);
  TEST_BELOW(solved(problem, list.set("Acceleration", "Minimal Residual"))->getNumIters(), 100);
  TEST_BELOW(trueResidual(*problem), 1e-6);
}

#ifdef SCHISMA_WITH_COMPLEX
// The MHSS counts are those of the repository Blue-Giant/SSTS (arXiv 2005.09835); the others are from SciPy.
TEUCHOS_UNIT_TEST(ExactIteration, ComplexSymmetricTable) {
  struct Row {
    const char* splitting;
    const char* problem;
    std::array<std::pair<double, int>, 3> results;  ///< shift and steps for m = 16, 32 and 64
  };
  for (const Row& row : {Row{"MHSS", "P1", {{{1.06, 40}, {0.75, 54}, {0.54, 73}}}},
                         Row{"MHSS", "P2", {{{0.21, 34}, {0.08, 38}, {0.04, 50}}}},
                         Row{"HSS", "P1", {{{0.81, 44}, {0.55, 65}, {0.37, 97}}}},
                         Row{"HSS", "P2", {{{0.42, 86}, {0.23, 153}, {0.12, 284}}}},
                         Row{"PMHSS", "P2", {{{0.68, 34}, {0.98, 37}, {0.93, 38}}}}}) {
    for (int k = 0; k < 3; ++k) {
      const auto definition = Schisma::Gallery::modelProblem(row.problem, 16 << k, 0);
      const auto A = Schisma::Gallery::buildMatrix<Complex>(definition, world());
      const auto problem =
          problemOf<Complex>(A, Schisma::Gallery::buildRightHandSide<Complex>(definition, A->getRangeMap()));
      const List list = exactHalves().set("hss: splitting", row.splitting).set("hss: gamma", row.results[k].first);
      TEST_SAME(solved(problem, stationary(list))->getNumIters(), row.results[k].second);
    }
  }
}

TEUCHOS_UNIT_TEST(ExactIteration, ModifiedSplittingsEstimateTheirGamma) {
  const auto A = model<Complex>("P1", 12, 0);
  const double h = 1.0 / 13;
  const double centre = 4 + (3 - std::sqrt(3)) * h;
  List list;
  list.set("hss: scaling", "None")
      .set("hss: gamma rule", "Optimal Bound")
      .set("hss: gamma estimator", "Lanczos")
      .set("hss: estimator iterations", 100);
  TEST_CLOSE(computed<Complex>(A, list.set("hss: splitting", "MHSS"))->getGamma(),
             std::sqrt(centre * centre - std::pow(4 * std::cos(M_PI * h), 2)), 1e-6);
  TEST_SAME(computed<Complex>(A, list.set("hss: splitting", "PMHSS"))->getGamma(), 1.0);
  for (const char* name : {"P1", "P2"}) {
    for (const char* splitting : {"HSS", "MHSS", "PMHSS"}) {
      const auto problem = problemOf<Complex>(model<Complex>(name, 32, 0));
      TEST_BELOW(solved(problem, withSweep(List().set("hss: splitting", splitting)))->getNumIters(), 100);
      TEST_BELOW(trueResidual(*problem), 1e-8);
    }
  }
}
#endif

}  // namespace
}  // namespace Test
