// Complex symmetric systems, and the coarsenings that their real matrices need.
#include "MeshSystems.hpp"
#include "Schisma_LinearElements.hpp"

namespace Test {
namespace {

/// With eigenvalues between 1 - i and 1 + i, GMRES gains a factor of 1 + sqrt(2) in each step: eight digits in 22.
constexpr int iterationsByTheBound = 23;

TEUCHOS_UNIT_TEST(Pmhss, TheRealFormIsRecognisedInBothNumberings) {
  if (!hasDirect) return;
  for (const bool isInterleaved : {false, true}) {
    const KnownSolve<double> run(realFormOf(membrane(20, 1, 1, {0, 2000}), isInterleaved), methodList("PMHSS"));
    TEST_BELOW(run.error(), 1e-6);
    TEST_BELOW(run.iterations(), iterationsByTheBound);
  }
  TEST_ERROR_SAYS(KnownSolve<double>(centralTransport(20, 3), methodList("PMHSS")), "needs a complex symmetric matrix");
}

TEUCHOS_UNIT_TEST(LinearElements, TheInterpolationIsThatOfTheElements) {
  constexpr int m = 8;
  std::shared_ptr<Schisma::MeasuredSystem<SCHISMA_TPETRA_TYPES(double)>> system;
  const auto interpolationFor = [&](int degree) {
    const RowRule rule = membrane(m, degree, 1, 0);
    Schisma::Operands<SCHISMA_TPETRA_TYPES(double)> operands;
    operands.matrix = matrixOf<double>(rule, scatteredMap(static_cast<int>(rule.rows), 4));
    system->update(system, operands, {});
    return Schisma::LinearElements<double>(*system).interpolation();
  };
  TEST_ASSERT(interpolationFor(1).is_null());
  const auto P = interpolationFor(2);
  TEST_ASSERT(!P.is_null());
  if (P.is_null()) return;
  // The hat function of the middle vertex is one of the columns.
  const auto along = [](int node) { return std::max(0.0, 1 - std::abs(node - m) / 2.0); };
  const Dense hat = Dense::from((2 * m + 1) * (2 * m + 1), 1,
                                [&](int i, int) { return along(i / (2 * m + 1)) * along(i % (2 * m + 1)); });
  const Dense p = toDense<double>(*P);
  double nearest = 1;
  for (int j = 0; j < p.columns(); ++j) nearest = std::min(nearest, relativeDistance(p.column(j), hat));
  TEST_BELOW(nearest, 1e-15);
}

#ifdef SCHISMA_WITH_COMPLEX
TEUCHOS_UNIT_TEST(Pmhss, ItKeepsItsBoundWithEitherSign) {
  if (!hasDirect) return;
  for (const Complex onMass : {Complex(0, 2000), Complex(0, -2000)}) {
    for (const double sign : {1, -1}) {
      const KnownSolve<Complex> run(membrane(20, 1, sign, onMass), methodList("PMHSS"));
      TEST_BELOW(run.error(), 1e-6);
      TEST_BELOW(run.iterations(), iterationsByTheBound);
    }
  }
}

TEUCHOS_UNIT_TEST(Pmhss, AutoTakesItForLightDampingAndFactorsAboveManyResonances) {
  const KnownSolve<Complex> low(membrane(100, 2, {1, 0.05}, {-10, 1}), List());
  TEST_SAME(low.solver->getMethodName(), std::string("PMHSS"));
  TEST_BELOW(low.error(), 1e-4);
  if (!hasDirect) return;
  Solver<Complex> solver(Teuchos::null, Teuchos::parameterList());
  const Dense truth = randomDense<Complex>(91 * 91, 1, 5);
  for (const double frequency : {20, 25, 30}) {
    const auto problem =
        problemSolvedBy<Complex>(matrixOf<Complex>(membrane(90, 1, {1, 0.02}, -frequency * frequency)), truth);
    solver.setProblem(problem);
    TEST_ASSERT(solver.solve() == Belos::Converged);
    TEST_BELOW(relativeDistance(gather(*problem->getLHS()), truth), 1e-5);
    for (const Schisma::Attempt& attempt : solver.getAttempts()) TEST_SAME(attempt.method, std::string("Direct"));
  }
}

TEUCHOS_UNIT_TEST(Pmhss, QuadraticElementsTakeMultigrid) {
  std::vector<int> iterations;
  for (const int m : {30, 85}) {
    const KnownSolve<Complex> run(membrane(m, 2, {1, 0.05}, {-30, 1}), withoutDirect().set("Method", "PMHSS"));
    TEST_ASSERT(holdsWords(run.solver->getMethodReason(), "from quadratic to linear"));
    TEST_BELOW(run.error(), 1e-4);
    iterations.push_back(run.iterations());
  }
  TEST_BELOW(iterations[1], 1.5 * iterations[0]);
}

/// curl curl + i sigma on the edges of m x m squares, with a good conductor in the left half and air in the right.
/// Vertex (i, j) has the edges that lead on from it along each axis; those that leave the grid or lie on its rim are
/// held.
struct EddyCurrents {
  explicit EddyCurrents(int cells) : m(cells) {}

  int vertex(int i, int j) const { return i * (m + 1) + j; }
  bool isHeld(int edge) const {
    const std::array at{edge / 2 / (m + 1), edge / 2 % (m + 1)};
    return at[edge % 2] == m || at[1 - edge % 2] % m == 0;
  }

  RowRule rule() const {
    RowRule rule;
    rule.rows = 2LL * (m + 1) * (m + 1);
    rule.isComplex = true;
    rule.row = [*this](long long index, RowEntries& row) {
      const int edge = static_cast<int>(index);
      if (isHeld(edge)) return void(row.emplace_back(edge, 1));
      row.emplace_back(edge, Complex(0, (2 * edge < vertex(m, m) * 2 ? 100.0 : 0.01) / m / m));
      for (const int corner : {edge / 2, edge / 2 - (edge % 2 == 0 ? 1 : m + 1)}) {
        const std::array around{2 * corner, 2 * (corner + m + 1) + 1, 2 * (corner + 1), 2 * corner + 1};
        const double own = edge == around[0] || edge == around[1] ? 1 : -1;
        for (int k = 0; k < 4; ++k) {
          if (!isHeld(around[k])) row.emplace_back(around[k], k < 2 ? own : -own);
        }
      }
    };
    return rule;
  }

  List hints(bool withCoordinates) const {
    const int vertices = (m + 1) * (m + 1);
    const auto edges = scatteredMap(2 * vertices, 1);
    const auto G = rcp(new Matrix<double>(edges, 2));
    for (int k = 0; k < Schisma::Compat::localRows(*edges); ++k) {
      const auto edge = edges->getGlobalElement(k);
      const std::array<Schisma::DefaultGlobal, 2> ends{edge / 2, (edge / 2 + (edge % 2 == 0 ? m + 1 : 1)) % vertices};
      const std::array signs{-1.0, 1.0};
      G->insertGlobalValues(edge, 2, signs.data(), ends.data());
    }
    G->fillComplete(evenMap(vertices), edges);
    List list = withoutDirect().set("Method", "PMHSS").set("Discrete Gradient", G);
    const Dense points =
        Dense::from(vertices, 2, [&](int v, int axis) { return 1.0 * (axis == 0 ? v / (m + 1) : v % (m + 1)); });
    return withCoordinates ? list.set("Coordinates", toVectors<Complex>(points, scatteredMap(vertices, 2))) : list;
  }

  int m;
};

TEUCHOS_UNIT_TEST(Pmhss, EdgeElementsTakeTheGradientAndTheCoordinates) {
  const auto iterationsAt = [&](int m, bool withCoordinates) {
    const EddyCurrents eddy(m);
    const KnownSolve<Complex> run(eddy.rule(), eddy.hints(withCoordinates).set("Convergence Tolerance", 1e-11));
    TEST_ASSERT(holdsWords(run.solver->getMethodReason(), "auxiliary spaces"));
    TEST_BELOW(run.error(), 1e-3);
    return run.iterations();
  };
  const int fine = iterationsAt(68, true);
  TEST_BELOW(fine, 1.5 * iterationsAt(24, true));
  TEST_BELOW(fine, iterationsAt(68, false));
  TEST_ERROR_SAYS(KnownSolve<Complex>(EddyCurrents(4).rule(), EddyCurrents(5).hints(true)),
                  "\"Discrete Gradient\" needs a row");
}
#endif

}  // namespace
}  // namespace Test
