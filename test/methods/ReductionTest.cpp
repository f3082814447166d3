// Eliminating one of two fields.
#include "KnownSystems.hpp"
#include "Schisma_Factory.hpp"

namespace Test {
namespace {

/// A step of sound on an m x m torus: the pressures, and then a velocity for each of two faces of a cell. With
/// `coupling` as the share of a neighbour in the velocities' mass M, the equations are
///
///     p - c G^T M u = ...,    c M G p + M u = ...
///
/// So M^-1 B is the sparse G, as for compatible elements. `pressureMass` gives the pressures a mass that is not
/// diagonal.
RowRule soundStep(int m, double c, double coupling, double pressureMass) {
  const auto cell = [m](long long i, long long j) { return (i + m) % m * m + (j + m) % m; };
  // The face `side` of a cell leads to the next cell along that axis.
  const auto next = [=](long long at, int side, int steps) {
    return cell(at / m + steps * (1 - side), at % m + steps * side);
  };
  RowRule rule;
  rule.rows = 3LL * m * m;
  rule.row = [=](long long index, RowEntries& row) {
    const long long at = index % (1LL * m * m);
    const int field = static_cast<int>(index / m / m);
    if (field == 0) row.emplace_back(index, 1 + 0.1 * static_cast<double>(at % 3));
    for (int side = 0; side < 2; ++side) {
      const long long faces = (1LL + side) * m * m;
      for (const int k : {-1, 0, 1}) {
        const double mass = k == 0 ? 1 : coupling;
        const long long beside = next(at, 1 - side, k);
        if (field == 0) {
          if (k != 0) row.emplace_back(beside, pressureMass);
          row.emplace_back(faces + beside, c * mass);
          row.emplace_back(faces + next(beside, side, -1), -c * mass);
        } else if (field == 1 + side) {
          row.emplace_back(faces + beside, mass);
          row.emplace_back(next(beside, side, 1), c * mass);
          row.emplace_back(beside, -c * mass);
        }
      }
    }
  };
  return rule;
}

/// Lowest-order mixed Darcy flow on m x m cells, with the pressure held all round: two sets of faces, then the cells.
RowRule darcy(int m) {
  const long long faces = 1LL * m * (m + 1);
  const auto resistance = [m](long long i, long long j) {
    return std::exp(2 * std::sin(9.0 * i / m) * std::cos(7.0 * j / m));
  };
  RowRule rule;
  rule.rows = 2 * faces + 1LL * m * m;
  rule.row = [=](long long index, RowEntries& row) {
    if (index >= 2 * faces) {
      const long long i = (index - 2 * faces) / m, j = (index - 2 * faces) % m;
      for (const long long low : {j * (m + 1) + i, faces + i * (m + 1) + j}) {
        row.emplace_back(low, 1.0);
        row.emplace_back(low + 1, -1.0);
      }
      return;
    }
    const long long line = index % faces / (m + 1), along = index % faces % (m + 1);
    for (const int way : {-1, 1}) {
      const long long k = way < 0 ? along - 1 : along;
      if (k < 0 || k >= m) continue;
      const auto [i, j] = index < faces ? std::pair{k, line} : std::pair{line, k};
      row.emplace_back(index, resistance(i, j) / 3);
      row.emplace_back(index + way, resistance(i, j) / 6);
      row.emplace_back(2 * faces + i * m + j, way);
    }
  };
  return rule;
}

List reductionList() { return withoutDirect().set("Method", "Reduction"); }

TEUCHOS_UNIT_TEST(Reduction, IsExactForADiagonalMassAndForCompatibleElements) {
  for (const auto& [coupling, pressureMass] : {std::pair{0.0, 0.1}, {0.2, 0.1}, {0.2, 0.0}}) {
    const RowRule rule = soundStep(30, 4, coupling, pressureMass);
    const auto A = matrixOf<double>(rule, scatteredMap(static_cast<int>(rule.rows), 1, 1, true));
    const KnownSolve<double> run(A, randomDense<double>(static_cast<int>(rule.rows), 3, 1), reductionList());
    out << run.solver->getMethodReason() << '\n';
    TEST_ASSERT(holdsWords(run.solver->getMethodReason(), "(exact"));
    TEST_BELOW(run.error(), 1e-6);
    TEST_BELOW(run.iterations(), 5);
  }
}

// With exact nested factors, one application is the inverse, and the transposed one that of the transpose.
TEUCHOS_UNIT_TEST(Reduction, AsAPreconditionerItInvertsUnevenlyScaledEquations) {
  if (!hasDirect) return;
  const Dense plain = toDense<double>(*matrixOf<double>(soundStep(6, 3, 0.2, 0.1)));
  const Dense a =
      Dense::from(108, 108, [&](int i, int j) { return plain(i, j) * (i < 36 ? 50.0 : 1.0) * (1.0 + j % 4); });
  const auto M = Schisma::Factory::create("HSS Auto", RCP<const Matrix<double>>(toMatrix<double>(a)));
  M->setParameters(methodList("Reduction"));
  M->compute();
  TEST_BELOW(relativeDistance(toDense<double>(*M) * a, Dense::identity(108)), 1e-10);
  TEST_BELOW(relativeDistance(toDense<double>(*M, Teuchos::TRANS) * a.transpose(), Dense::identity(108)), 1e-10);
}

TEUCHOS_UNIT_TEST(Reduction, FollowsNewValuesAndSolvesWithTheTranspose) {
  Solver<double> solver(Teuchos::null, Teuchos::parameterList(reductionList()));
  const Dense truth = randomDense<double>(2700, 1, 2);
  for (const double c : {2.0, 2.01, 9.0}) {
    const auto A = matrixOf<double>(soundStep(30, c, 0.2, 0.1));
    for (const Teuchos::ETransp mode : {Teuchos::NO_TRANS, Teuchos::TRANS}) {
      Vectors<double> x(A->getDomainMap(), 1);
      solver.solveFor(A, x, *toVectors<double>(applyTo<double>(*A, truth, mode), A->getRangeMap()), mode);
      TEST_BELOW(relativeDistance(gather(x), truth), 1e-6);
      TEST_BELOW(solver.getNumIters(), 8);
    }
  }
}

TEUCHOS_UNIT_TEST(Reduction, DarcysIterationsDoNotGrow) {
  const KnownSolve<double> coarse(darcy(40), reductionList());
  const KnownSolve<double> fine(darcy(120), reductionList());
  TEST_ASSERT(holdsWords(fine.solver->getMethodReason(), "(approximate"));
  TEST_BELOW(std::max(coarse.error(), fine.error()), 1e-4);
  TEST_BELOW(coarse.iterations(), 30);
  TEST_BELOW(fine.iterations(), 1.5 * coarse.iterations());
}

TEUCHOS_UNIT_TEST(Reduction, RefusesOneFieldByName) {
  TEST_ERROR_SAYS(KnownSolve<double>(Schisma::Gallery::modelProblem("fem", 20, 200), reductionList()), "two fields");
}

}  // namespace
}  // namespace Test
