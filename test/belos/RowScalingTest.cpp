// Equations as users write them: multiplying a row by a number must not decide whether the solution is found.
#include <BelosSolverFactory.hpp>

#include "KnownSystems.hpp"

namespace Test {
namespace {

/// Multiplies each row by factor(index).
template <class Factor>
RowRule withRowsTimes(RowRule rule, Factor factor) {
  rule.row = [factor, given = rule.row](long long index, RowEntries& row) {
    given(index, row);
    for (auto& entry : row) entry.second *= factor(static_cast<int>(index));
  };
  return rule;
}

/// The factors are from 1e-8 to 1e8, of both signs.
RowRule withRandomRowFactors(const RowRule& rule, unsigned seed) {
  const Dense numbers = randomDense<double>(static_cast<int>(rule.rows), 2, seed);
  return withRowsTimes(
      rule, [numbers](int i) { return std::copysign(std::pow(10.0, 8 * numbers(i, 0).real()), numbers(i, 1).real()); });
}

/// Whether set-up has changed the equations, and H is definite for it.
bool isCuredByRemedy(const Schisma::Spectrum& spectrum) {
  return !spectrum.rowRemedy.isNone() && spectrum.definiteness != Schisma::Definiteness::Indefinite;
}

/// Symmetric diffusion with the coefficient k(i, j), for i and j from 0 to m + 1, and skew convection.
template <class Coefficient>
RowRule varyingDiffusion(int m, Coefficient k) {
  return fivePointRule(m, [=](int i, int j, int di, int dj) {
    const double mean = (k(i + 1, j + 1) + k(i + 1 + di, j + 1 + dj)) / 2;
    return FaceEntries{mean, 0.8 * (0.5 * di + dj) - mean};
  });
}

/// Systems with a definite H. Division by the diagonal does not bring back the last one.
std::vector<std::pair<std::string, RowRule>> systemsToScaleAtRandom() {
  constexpr int m = 24;
  const auto smooth = [](int i, int j) { return std::exp(2 * std::sin(0.2 * i) * std::cos(0.16 * j)); };
  std::vector<std::pair<std::string, RowRule>> systems;
  systems.emplace_back("transport", centralTransport(m, 0.8));
  systems.emplace_back("abc", Schisma::Gallery::modelProblem("abc", 8, 100));
  systems.emplace_back("fem", Schisma::Gallery::modelProblem("fem", m, 20));
  systems.emplace_back("varying coefficients", varyingDiffusion(m, smooth));
  return systems;
}

/// Two transport equations that exchange mass, one after the other, with the second times `factor`.
RowRule twoCoupledFields(int m, double factor) {
  const long long n = m * m;
  RowRule rule;
  rule.rows = 2 * n;
  rule.row = [n, transport = centralTransport(m, 0.8).row](long long index, RowEntries& row) {
    transport(index % n, row);
    for (auto& entry : row) entry.first += index / n * n;
    row.emplace_back(index, 0.5);
    row.emplace_back((index + n) % (2 * n), index < n ? -0.5 : -0.3);
  };
  return withRowsTimes(rule, [n, factor](int i) { return i < n ? 1.0 : factor; });
}

/// [F B^T; B -c I], for an m that is a multiple of 3. Row r of B is 1, -1 and 1/2 at 3r, 3r + 1 and 3r + m.
RowRule symmetricSaddlePoint(int m, double c) {
  const long long n = m * m;
  RowRule rule;
  rule.rows = n + n / 3;
  rule.row = [m, n, c, transport = centralTransport(m, 0.8).row](long long index, RowEntries& row) {
    if (index < n) {
      transport(index, row);
      if (index % 3 < 2) row.emplace_back(n + index / 3, index % 3 == 0 ? 1.0 : -1.0);
      if (index % 3 == 0 && index >= m) row.emplace_back(n + (index - m) / 3, 0.5);
      return;
    }
    const long long first = 3 * (index - n);
    row.emplace_back(first, 1.0);
    row.emplace_back(first + 1, -1.0);
    if (first + m < n) row.emplace_back(first + m, 0.5);
    if (c != 0) row.emplace_back(index, -c);
  };
  return rule;
}

/// How far v^T (M u) is from (M^T v)^T u, or the same with adjoints, for a few u = A x and v.
template <class Scalar>
double transposeMismatch(const Operator<Scalar>& A, const Operator<Scalar>& M, Teuchos::ETransp mode) {
  const int n = static_cast<int>(A.getDomainMap()->getGlobalNumElements());
  const auto flipped = [mode](const Dense& a) { return mode == Teuchos::TRANS ? a.transpose() : a.adjoint(); };
  const Dense u = applyTo<Scalar>(A, randomDense<Scalar>(n, 3, 1));
  const Dense v = randomDense<Scalar>(n, 3, 2);
  return relativeDistance(flipped(applyTo<Scalar>(M, v, mode)) * u, flipped(v) * applyTo<Scalar>(M, u));
}

struct StockGmresRun {
  int iterations;
  double error, transposeError;
};

/// Belos's GMRES with the preconditioner `name` on the left, where the norm that it minimises has no row factors.
StockGmresRun runStockGmres(const RowRule& rule, const std::string& name) {
  const auto A = matrixOf<double>(rule);
  const auto M = Schisma::Factory::create(name, A);
  if (name != "HSS") M->setParameters(List().set("coarse: max size", 100));
  M->compute();
  const Dense x = randomDense<double>(static_cast<int>(rule.rows), 1, 13);
  const auto problem = problemSolvedBy<double>(A, x);
  problem->setLeftPrec(M);
  problem->setProblem();
  const auto list = Teuchos::parameterList(List().set("Convergence Tolerance", 1e-8).set("Maximum Iterations", 200));
  const auto gmres = Belos::SolverFactory<double, Vectors<double>, Operator<double>>().create("GMRES", list);
  gmres->setProblem(problem);
  gmres->solve();
  return {gmres->getNumIters(), relativeDistance(gather(*problem->getLHS()), x),
          transposeMismatch<double>(*A, *M, Teuchos::TRANS)};
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(RowScaling, PenaltyRowsHideNoError, Scalar) {
  constexpr int m = multilevelGrid;
  const Dense values = randomDense<Scalar>(m * m, 1, 5);
  for (const double penalty : {1e30, 1e15}) {
    RowRule rule = withDiagonalShift(centralTransport(m, 0.8), [penalty](int i) {
      return Complex(as<Scalar>(Complex(isOnBoundary(i, multilevelGrid) ? penalty : 0.0, 0.3)));
    });
    rule.isComplex = Schisma::planesOf<Scalar> == 2;
    const auto A = matrixOf<Scalar>(rule);
    for (const double boundary : {1.0, 0.0}) {
      const Dense x = Dense::from(
          m * m, 1, [&](int i, int) { return (isOnBoundary(i, multilevelGrid) ? boundary : 1.0) * values(i, 0); });
      for (const std::string& method : everyMethod<Scalar>()) {
        out << method << ", penalty " << penalty << ", boundary values of size " << boundary << '\n';
        const KnownSolve<Scalar> run(A, x, methodList(method));
        TEST_BELOW(run.error(), 1e-5);
      }
    }
  }
}
TEST_BOTH_FIELDS(RowScaling, PenaltyRowsHideNoError)

TEUCHOS_UNIT_TEST(RowScaling, BoundaryRowsOfSizeOne) {
  RowRule rule = centralTransport(multilevelGrid, 0.8);
  rule.row = [given = rule.row](long long index, RowEntries& row) {
    constexpr int m = multilevelGrid;
    if (!isOnBoundary(static_cast<int>(index), m)) {
      given(index, row);
      for (auto& entry : row) entry.second *= (m + 1.0) * (m + 1.0);
      return;
    }
    row.emplace_back(index, 1.0);
    const bool isOutflow = index % m == m - 1 && index > m && index < m * m - 1;
    if (isOutflow) row.emplace_back(index - 1, -1.0);
  };
  for (const std::string& method : everyMethod<double>()) {
    out << method << '\n';
    const KnownSolve<double> run(rule, methodList(method));
    TEST_BELOW(run.error(), 1e-4);
    TEST_BELOW(run.iterations(), 100);
    TEST_ASSERT(isCuredByRemedy(run.spectrum()));
  }
}

TEUCHOS_UNIT_TEST(RowScaling, ASecondFieldInOtherUnitsOrOfTheOtherSign) {
  constexpr int m = 24;
  for (const std::string& method : everyMethod<double>()) {
    const KnownSolve<double> plain(twoCoupledFields(m, 1), methodList(method));
    TEST_BELOW(plain.error(), 1e-5);
    TEST_ASSERT(plain.spectrum().rowRemedy.isNone());
    for (const double factor : {-1.0, 1e6, -1e-6}) {
      out << method << ", factor " << factor << '\n';
      const KnownSolve<double> run(twoCoupledFields(m, factor), methodList(method));
      TEST_BELOW(run.error(), 1e-4);
      TEST_ASSERT(isCuredByRemedy(run.spectrum()));
      if (method == "HSS") TEST_BELOW(run.iterations(), 2 * plain.iterations());
    }
  }
}

// Here H is indefinite as the rows are given, and also once they are divided by their diagonal.
TEUCHOS_UNIT_TEST(RowScaling, FiniteVolumesDividedByTheirVolume) {
  constexpr int m = 14;
  for (const bool isGeometric : {false, true}) {
    out << (isGeometric ? "each cell twice as wide as the last\n" : "bands of narrow and wide cells\n");
    const auto width = [isGeometric](int i) {
      const int cell = i < 0 ? 0 : i < m ? i : m - 1;
      return isGeometric ? std::ldexp(1.0, cell - m / 2) : cell / 3 % 2 == 0 ? 0.1 : 1.0;
    };
    const RowRule fluxes = fivePointRule(m, [width](int i, int j, int di, int dj) {
      const double length = di != 0 ? width(j) : width(i);
      const double distance = (di != 0 ? width(i) + width(i + di) : width(j) + width(j + dj)) / 2;
      return FaceEntries{length / distance, 0.5 * length * (di + dj) - length / distance};
    });
    const RowRule divided = withRowsTimes(fluxes, [width](int i) { return 1 / (width(i / m) * width(i % m)); });
    const KnownSolve<double> plain(fluxes, methodList("HSS"));
    const KnownSolve<double> run(divided, methodList("HSS"));
    TEST_ASSERT(plain.converged());
    TEST_BELOW(run.error(), 1e-3);
    TEST_BELOW(run.iterations(), 2 * plain.iterations());
    TEST_ASSERT(isCuredByRemedy(run.spectrum()));
  }
}

TEUCHOS_UNIT_TEST(RowScaling, SaddlePointsWrittenSymmetrically) {
  for (const double c : {0.0, 0.1}) {
    for (const char* method : {"Auto", "HSS", "Incomplete LU"}) {
      out << method << ", C = " << c << " I\n";
      const KnownSolve<double> run(symmetricSaddlePoint(12, c), methodList(method));
      TEST_BELOW(run.error(), 1e-5);
      TEST_ASSERT(isCuredByRemedy(run.spectrum()));
      TEST_ASSERT(run.spectrum().rowRemedy.factors == Schisma::RowRescaling::Factors::Signs);
    }
  }
}

// Division by the diagonal would make this H indefinite.
TEUCHOS_UNIT_TEST(RowScaling, LeavesAGalerkinMatrixAlone) {
  const RowRule rule = varyingDiffusion(14, [](int i, int j) { return (i / 4 + j / 4) % 2 == 0 ? 1.0 : 1e3; });
  const KnownSolve<double> run(rule, methodList("HSS").set("Convergence Tolerance", 1e-10));
  TEST_BELOW(run.error(), 1e-5);
  TEST_ASSERT(run.spectrum().rowRemedy.isNone());
  TEST_ASSERT(run.spectrum().definiteness == Schisma::Definiteness::Positive);
}

TEUCHOS_UNIT_TEST(RowScaling, RandomFactorsAtMostDoubleTheIterations) {
  for (const auto& system : systemsToScaleAtRandom()) {
    const KnownSolve<double> plain(system.second, methodList("HSS"));
    TEST_BELOW(plain.error(), 1e-5);
    for (const unsigned seed : {1U, 2U, 3U}) {
      out << system.first << ", seed " << seed << '\n';
      const KnownSolve<double> run(withRandomRowFactors(system.second, seed), methodList("HSS"));
      TEST_BELOW(run.error(), 1e-4);
      TEST_BELOW(run.iterations(), 2 * plain.iterations());
    }
  }
}

TEUCHOS_UNIT_TEST(RowScaling, RandomFactorsInThePreconditioners) {
  std::vector<std::string> names{"HSS"};
#ifdef SCHISMA_HAVE_MUELU
  names.emplace_back("HSS Multigrid");
#endif
  for (const auto& system : systemsToScaleAtRandom()) {
    for (const std::string& name : names) {
      out << system.first << ", " << name << '\n';
      const StockGmresRun plain = runStockGmres(system.second, name);
      const StockGmresRun run = runStockGmres(withRandomRowFactors(system.second, 4), name);
      TEST_BELOW(plain.error, 1e-5);
      TEST_BELOW(run.error, 1e-5);
      TEST_BELOW(run.iterations, 2 * plain.iterations);
      TEST_BELOW(run.transposeError, 1e-4);
    }
  }
}

TEUCHOS_UNIT_TEST(RowScaling, ScalingNoneKeepsThePapersMethod) {
  const auto A = matrixOf<double>(twoCoupledFields(10, -1));
  const Schisma::Spectrum spectrum = computed<double>(A, List().set("hss: scaling", "None"))->getSpectrum();
  TEST_ASSERT(spectrum.rowRemedy.isNone());
  TEST_ASSERT(spectrum.definiteness == Schisma::Definiteness::Indefinite);
  TEST_ASSERT(isCuredByRemedy(computed<double>(A)->getSpectrum()));
}

// It is the shift for the scaled matrix, which has a unit diagonal whatever the rows were multiplied by.
TEUCHOS_UNIT_TEST(RowScaling, AGivenGammaKeepsItsMeaning) {
  const List list = withSweep(List().set("hss: gamma", 0.7));
  const RowRule rule = centralTransport(20, 0.8);
  const KnownSolve<double> plain(rule, list);
  const KnownSolve<double> run(withRandomRowFactors(rule, 5), list);
  TEST_ASSERT(isCuredByRemedy(run.spectrum()));
  TEST_CLOSE(run.solver->getPreconditioner()->getGamma(), 0.7, 1e-12);
  TEST_BELOW(run.error(), 1e-4);
  TEST_BELOW(run.iterations(), 2 * plain.iterations());
}

#ifdef SCHISMA_WITH_COMPLEX
/// The eigenvalue of dampedWave() that belongs to this one of the Laplacian, without convection.
Complex dampedWaveEigenvalue(double ofLaplacian) { return Complex(1, 0.3) * ofLaplacian + Complex(-1, 0.5); }

/// Its real part is indefinite, and its imaginary part definite.
RowRule dampedWave(int m, double peclet) {
  const RowRule stiffness = withRowsTimes(centralTransport(m, peclet), [](int) { return Complex(1, 0.3); });
  RowRule rule = withDiagonalShift(stiffness, [](int) { return Complex(-1, 0.5); });
  rule.isComplex = true;
  return rule;
}

TEUCHOS_UNIT_TEST(RowScaling, FindsAComplexTurn) {
  constexpr int m = 14;
  const double pi = std::acos(-1.0);
  const double lowest = 4 - 4 * std::cos(pi / (m + 1));
  for (const std::string& method : everyMethod<Complex>()) {
    out << method << '\n';
    const KnownSolve<Complex> run(dampedWave(m, 0), methodList(method));
    TEST_BELOW(run.error(), 1e-6);
    TEST_BELOW(run.iterations(), 50);
    // The matrix is normal, so H is definite if the turn takes both ends of its spectrum to the same side.
    const Complex turn = std::polar(1.0, run.spectrum().rowRemedy.degrees * pi / 180);
    TEST_ASSERT((turn * dampedWaveEigenvalue(lowest)).real() * (turn * dampedWaveEigenvalue(8 - lowest)).real() > 0);
  }
}

TEUCHOS_UNIT_TEST(RowScaling, ThePreconditionerTurnsBack) {
  // For a normal matrix an exact sweep shrinks every error, but only if it approximates the inverse of A as given.
  const auto normal = matrixOf<Complex>(dampedWave(14, 0));
  const auto exact = computed<Complex>(normal, exactHalves());
  const Dense x = randomDense<Complex>(14 * 14, 1, 3);
  TEST_BELOW(relativeDistance(applyTo<Complex>(*exact, applyTo<Complex>(*normal, x)), x), 0.9);

  const auto A = matrixOf<Complex>(dampedWave(14, 0.05));
  const auto M = computed<Complex>(A, List().set("hss: precision", "Full"));
  TEST_ASSERT(M->getSpectrum().rowRemedy.degrees != 0);
  TEST_BELOW(transposeMismatch<Complex>(*A, *M, Teuchos::CONJ_TRANS), 1e-10);
  TEST_BELOW(transposeMismatch<Complex>(*A, *M, Teuchos::TRANS), 1e-10);
}
#endif

#ifdef SCHISMA_HAVE_MUELU
TEUCHOS_UNIT_TEST(RowScaling, MultigridTakesAZeroDiagonal) {
  const RowRule rule = symmetricSaddlePoint(multilevelGrid, 0);
  const KnownSolve<double> run(rule, methodList("HSS Multigrid"));
  TEST_BELOW(run.error(), 1e-4);
  TEST_BELOW(runStockGmres(rule, "HSS Multigrid").error, 1e-4);
}
#endif

TEUCHOS_UNIT_TEST(RowScaling, PenaltyRowsHideNoErrorInTheInitialResidual) {
  const Dense a = denseModel("glazing", 12, 30) +
                  Dense::from(144, 144, [](int i, int j) { return i == j && isOnBoundary(i, 12) ? 1e30 : 0; });
  const Dense b = Dense::from(144, 1, [](int i, int) { return isOnBoundary(i, 12) ? 0 : 1; });
  const auto A = toMatrix<double>(a);
  const auto problem = problemOf<double>(A, toVectors<double>(b, A->getRowMap()),
                                         toVectors<double>(randomDense<double>(144, 1, 1), A->getRowMap()));
  solved(problem, List().set("Explicit Residual Scaling", "Norm of Initial Residual"));
  TEST_BELOW(relativeDistance(gather(*problem->getLHS()), solve(a, b)), 1e-5);
}

}  // namespace
}  // namespace Test
