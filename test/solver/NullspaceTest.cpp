// Singular systems whose null vectors are known, and the modes of a solid.
#include "MeshSystems.hpp"

namespace Test {
namespace {

using Schisma::StopReason;

/// The pressure's matrix in a closed box. Row i is divided by volume(i), which is then the null vector of the
/// transpose.
template <class Volume>
RowRule closedBox(int m, Volume volume) {
  RowRule rule = fivePointRule(m, [=](int i, int j, int di, int dj) {
    const bool isWall = std::min(i + di, j + dj) < 0 || std::max(i + di, j + dj) >= m;
    const double weight = isWall ? 0 : (2 + std::sin(i + j + 0.5 * (di + dj))) / volume(i * m + j);
    return FaceEntries{weight, -weight};
  });
  return rule;
}

Dense withoutMean(const Dense& x) {
  Complex mean = 0;
  for (int i = 0; i < x.rows(); ++i) mean += x(i, 0) / static_cast<double>(x.rows());
  return Dense::from(x.rows(), 1, [&](int i, int) { return x(i, 0) - mean; });
}

double lengthOf(const Dense& x) { return std::sqrt((x.adjoint() * x)(0, 0).real()); }

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Nullspace, AnIncompatiblePressureGetsTheLeastSquaresSolution, Scalar) {
  constexpr int m = 110;
  const auto A = matrixOf<Scalar>(closedBox(m, [](int) { return 1.0; }));
  const Dense truth = withoutMean(randomDense<Scalar>(m * m, 1, 1));
  const Dense good = applyTo<Scalar>(*A, truth);
  int iterationsIfGood = 0;
  for (const double share : {0.0, 0.9e-8, 1e-4}) {
    const Complex offset =
        as<Scalar>(std::polar(1.0, Schisma::planesOf<Scalar> - 1.0)) * share * lengthOf(good) / (1.0 * m);
    const auto problem = problemOf<Scalar>(
        A, toVectors<Scalar>(Dense::from(m * m, 1, [&](int i, int) { return good(i, 0) + offset; }), A->getRangeMap()));
    const auto solver = solved(problem, withoutDirect());
    out << solver->getStopMessage() << '\n';
    TEST_ASSERT(solver->getStopReason() == (share > 1e-8 ? StopReason::Incompatible : StopReason::Converged));
    TEST_BELOW(relativeDistance(gather(*problem->getLHS()), truth), 1e-4);
    TEST_CLOSE(solver->achievedTol(), trueResidual(*problem), 1e-4);
    TEST_BELOW(trueResidual(*problem), std::max(1e-8, 1.001 * share));
    TEST_SAME(holdsWords(solver->getStopMessage(), "0.0001"), share > 1e-8);
    if (share == 0) iterationsIfGood = solver->getNumIters();
    TEST_BELOW(solver->getNumIters(), iterationsIfGood + 5);
  }
}
TEST_BOTH_FIELDS(Nullspace, AnIncompatiblePressureGetsTheLeastSquaresSolution)

TEUCHOS_UNIT_TEST(Nullspace, BIsProjectedByTheNullVectorsOfTheTranspose) {
  constexpr int m = 30;
  const auto volume = [](int i) { return 1.0 + i % 5; };
  const auto A = matrixOf<double>(closedBox(m, volume));
  const Dense truth = withoutMean(randomDense<double>(m * m, 1, 1));
  const Dense volumes = Dense::from(m * m, 1, [&](int i, int) { return volume(i); });
  const auto problem =
      problemOf<double>(A, toVectors<double>(applyTo<double>(*A, truth) + 1e-3 * volumes, A->getRangeMap()));
  const auto solver = solved(problem, List().set("Nullspace", toVectors<double>(volumes, scatteredMap(m * m, 2))));
  TEST_ASSERT(solver->getStopReason() == StopReason::Incompatible);
  TEST_BELOW(relativeDistance(gather(*problem->getLHS()), truth), 1e-5);
  TEST_ERROR_SAYS(solved(problem, List().set("Nullspace", toVectors<double>(Dense(7, 1), evenMap(7)))),
                  "\"Nullspace\" needs a row");
}

TEUCHOS_UNIT_TEST(Nullspace, ANearlyNullVectorIsNotProjected) {
  const RowRule rule =
      withDiagonalShift(closedBox(30, [](int) { return 1.0; }), [](int i) { return i == 0 ? 1e-6 : 0; });
  const Dense ones = Dense::from(900, 1, [](int, int) { return 1.0; });
  const KnownSolve<double> run(matrixOf<double>(rule), ones + 0.1 * randomDense<double>(900, 1, 1),
                               List().set("Nullspace", toVectors<double>(ones, evenMap(900))));
  TEST_BELOW(run.error(), 1e-3);
}

#ifdef SCHISMA_HAVE_MUELU
/// A plane truss of squares with both diagonals, which is clamped at its left end.
RowRule truss(int length, int height) {
  RowRule rule;
  rule.rows = 2LL * length * height;
  rule.row = [=](long long index, RowEntries& row) {
    const long long node = index / 2, i = node / height, j = node % height;
    for (int di = -1; di <= 1; ++di) {
      for (int dj = -1; dj <= 1; ++dj) {
        if ((di == 0 && dj == 0) || i + di >= length || j + dj < 0 || j + dj >= height) continue;
        for (int k = 0; k < 2; ++k) {
          const double stiffness = (index % 2 == 0 ? di : dj) * (k == 0 ? di : dj) / std::pow(di * di + dj * dj, 1.5);
          row.emplace_back(2 * node + k, stiffness);
          if (i + di >= 0) row.emplace_back(2 * (node + di * height + dj) + k, -stiffness);
        }
      }
    }
  };
  return rule;
}

TEUCHOS_UNIT_TEST(Nullspace, RigidBodyModesKeepASolidsIterationsLow) {
  const auto iterationsFor = [&](int height, const std::string& key) {
    const int nodes = 10 * height * height;
    const auto place = [&](int node, int axis) { return 1e3 + (axis == 0 ? node / height : node % height); };
    const Dense modes = Dense::from(2 * nodes, 3, [&](int i, int k) {
      return k < 2 ? (i % 2 == k ? 1 : 0) : (i % 2 == 0 ? -1 : 1) * (place(i / 2, 1 - i % 2) - 1e3);
    });
    List list = withoutDirect().set("Method", "Multigrid");
    if (key == "Coordinates") list.set(key, toVectors<double>(Dense::from(nodes, 2, place), scatteredMap(nodes, 1)));
    if (key == "Nullspace") list.set(key, toVectors<double>(modes, evenMap(2 * nodes)));
    const KnownSolve<double> run(truss(10 * height, height), list);
    TEST_ASSERT(run.converged());
    return run.iterations();
  };
  const int coarse = iterationsFor(30, "Coordinates");
  const int fine = iterationsFor(60, "Coordinates");
  TEST_BELOW(fine, 1.5 * coarse + 2);
  TEST_BELOW(std::abs(iterationsFor(30, "Nullspace") - coarse), 2);
  TEST_BELOW(2 * coarse, iterationsFor(30, ""));
}
#endif

}  // namespace
}  // namespace Test
