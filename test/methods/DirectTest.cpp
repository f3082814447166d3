#include "KnownSystems.hpp"

namespace Test {
namespace {

#if defined(SCHISMA_HAVE_AMESOS2) || defined(SCHISMA_HAVE_MUMPS)
TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Direct, AgreesWithADenseSolveOnAnyMaps, Scalar) {
  constexpr int n = 60;
  const Dense noise = randomDense<Scalar>(n, n, 1);
  const Dense a =
      Dense::from(n, n, [&](int i, int j) { return (3 * i + j) % 5 == 1 || j == (i + 7) % n ? noise(i, j) : 0.0; });
  const Dense b = randomDense<Scalar>(n, 3, 2);
  const auto rows = scatteredMap(n, 4, 3, true);
  for (const auto& A :
       {toMatrix<Scalar>(a), toMatrix<Scalar>(a, rows), toMatrix<Scalar>(a, rows, scatteredMap(n, 5, 3))}) {
    const auto problem = problemOf<Scalar>(A, toVectors<Scalar>(b, A->getRangeMap()));
    const auto solver = solved(problem);
    TEST_SAME(solver->getMethodName(), std::string("Direct"));
    TEST_BELOW(solver->getNumIters(), 3);
    TEST_BELOW(relativeDistance(gather(*problem->getLHS()), solve(a, b)), 1e-7);
  }
}
TEST_BOTH_FIELDS(Direct, AgreesWithADenseSolveOnAnyMaps)

TEUCHOS_UNIT_TEST(Direct, PastItsLimitItIsPassedOverWithTheFigure) {
  const RowRule rule = centralTransport(10, 0.8);
  const KnownSolve<double> run(rule, withoutDirect());
  TEST_BELOW(run.error(), 1e-6);
  const Schisma::Attempt first = run.solver->getAttempts().front();
  TEST_ASSERT(first.method == "Direct" && first.iterations == 0);
  TEST_ASSERT(holdsWords(first.outcome, "about 1 MB on a rank, and \"Direct Memory Limit\" allows 0"));
  TEST_ERROR_SAYS(KnownSolve<double>(rule, withoutDirect().set("Method", "Direct")), "Direct Memory Limit");
}
#endif

#ifdef SCHISMA_HAVE_MUMPS
/// The Laplacian in a cube, less its lowest eigenvalue, plus `distance`; and convection.
template <class Scalar>
RCP<Matrix<Scalar>> cubeWithLowestEigenvalue(Complex distance, double theta = 0) {
  constexpr int m = 20;
  const double lowest = 6 - 6 * std::cos(std::acos(-1.0) / (m + 1));
  RowRule rule = withDiagonalShift(Schisma::Gallery::modelProblem("cd3d", m, theta),
                                   [=](int) { return Complex(as<Scalar>(distance - lowest)); });
  rule.isComplex = Schisma::planesOf<Scalar> == 2;
  return matrixOf<Scalar>(rule);
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Direct, UsesSymmetryAndKeepsItsAnalysis, Scalar) {
  const auto analyses = [before = callsOf("analyse for a direct solve")] {
    return callsOf("analyse for a direct solve") - before;
  };
  const KnownSolve<Scalar> run(cubeWithLowestEigenvalue<Scalar>({-0.5, 0.1}), randomDense<Scalar>(20 * 20 * 20, 1, 1),
                               methodList("Direct"));
  TEST_BELOW(run.error(), 1e-5);
  TEST_ASSERT(holdsWords(run.solver->getMethodReason(), "LDL^T in single precision"));
  const auto solveNext = [&](const RCP<Matrix<Scalar>>& A) {
    run.solver->setProblem(problemSolvedBy<Scalar>(A, run.truth));
    TEST_SAME(run.solver->solve(), Belos::Converged);
    TEST_BELOW(run.solver->getNumIters(), 5);
  };
  solveNext(cubeWithLowestEigenvalue<Scalar>({1, 0.2}));
  TEST_SAME(analyses(), 1);
  solveNext(cubeWithLowestEigenvalue<Scalar>({1, 0.2}, 30));
  TEST_ASSERT(holdsWords(run.solver->getMethodReason(), "LU in single precision"));
  TEST_SAME(analyses(), 2);
}
TEST_BOTH_FIELDS(Direct, UsesSymmetryAndKeepsItsAnalysis)

TEUCHOS_UNIT_TEST(Direct, FactorsInDoubleWhereSingleDoesNotConverge) {
  // Columns of cells hang together by couplings that single precision loses beside the others.
  constexpr int m = 26;
  RowRule rule = Schisma::Gallery::modelProblem("cd3d", m, 0);
  rule.row = [given = rule.row](long long index, RowEntries& row) {
    given(index, row);
    Complex diagonal = 1e-10;
    for (auto& [column, value] : row) {
      value = column == index ? 0.0 : std::abs(column - index) == 1 ? -1.1 - 0.7 * std::sin(column + index) : -1e-9;
      diagonal -= value;
    }
    row.emplace_back(index, diagonal);
  };
  const auto problem = problemOf<double>(matrixOf<double>(rule));
  const auto solver = solved(problem, methodList("Direct").set("Convergence Tolerance", 1e-5));
  for (const Schisma::Attempt& attempt : solver->getAttempts()) out << attempt.inWords() << '\n';
  TEST_BELOW(trueResidual(*problem), 1e-5);
  TEST_ASSERT(holdsWords(solver->getMethodReason(), "in double precision"));
}

#ifdef SCHISMA_HAVE_MUELU
// So small a matrix is the coarsest level.
TEUCHOS_UNIT_TEST(Direct, ItsAdjointSolvesTheTranspose) {
  const Dense a = randomDefinite<double>(60, 21);
  const auto M = Schisma::Factory::create("HSS Multigrid", RCP<const Matrix<double>>(toMatrix<double>(a)));
  M->compute();
  const Dense x = randomDense<double>(60, 2, 4);
  TEST_BELOW(relativeDistance(applyTo<double>(*M, x), solve(a, x)), 1e-12);
  TEST_BELOW(relativeDistance(applyTo<double>(*M, x, Teuchos::TRANS), solve(a.transpose(), x)), 1e-12);
}
#endif

TEUCHOS_UNIT_TEST(Direct, LeavesRandAlone) {
  std::srand(7);
  const int expected = std::rand();
  std::srand(7);
  solved(problemOf<double>(model<double>("cd3d", 44, 1)), methodList("Direct").set("Maximum Iterations", 0));
  TEST_SAME(std::rand(), expected);
}
#endif

}  // namespace
}  // namespace Test
