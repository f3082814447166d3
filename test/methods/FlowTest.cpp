// Multigrid on saddle points.
#include "MeshSystems.hpp"
#include "Schisma_Fields.hpp"

namespace Test {
namespace {

/// The larger of the errors in the velocity and in the pressure, of which an enclosed flow leaves the mean open.
double errorByField(const KnownSolve<double>& run, const std::function<bool(int)>& isPressure) {
  if (!run.converged()) return HUGE_VAL;
  const Dense x = gather(*run.problem->getLHS());
  double largest = 0;
  for (const bool ofPressure : {false, true}) {
    double count = 0, mean = 0, error = 0, size = 0;
    for (int i = 0; i < x.rows() && ofPressure; ++i) {
      if (isPressure(i)) mean += ((x(i, 0) - run.truth(i, 0)).real() - mean) / ++count;
    }
    for (int i = 0; i < x.rows(); ++i) {
      if (isPressure(i) != ofPressure) continue;
      error += std::norm(x(i, 0) - run.truth(i, 0) - mean);
      size += std::norm(run.truth(i, 0));
    }
    largest = std::max(largest, std::sqrt(error / size));
  }
  return largest;
}

bool isThirdOfANode(int row) { return row % 3 == 2; }

bool ranFieldByField(const KnownSolve<double>& run) {
  return holdsWords(run.solver->getMethodReason(), "field by field");
}

RCP<const Vectors<double>> labelsOf(int rows, const std::function<double(int)>& label) {
  return toVectors<double>(Dense::from(rows, 1, [&](int i, int) { return label(i); }), scatteredMap(rows, 3));
}

TEUCHOS_UNIT_TEST(Flow, IterationsHardlyGrowWithTheMesh) {
  const std::vector<std::function<RowRule(int)>> flows{[](int m) { return staggeredFlow(m, 1, false); },
                                                       [](int m) { return staggeredFlow(m, -1, true); },
                                                       stabilisedFlow};
  // Threads would cut only the fine mesh. Ranks_ThreadsShareOutAFlow bounds what cuts cost.
  const int threads = std::exchange(Schisma::taskLimits().threads, 1);
  for (const auto& flow : flows) {
    std::vector<int> iterations;
    for (const int m : {42, 84}) {
      const KnownSolve<double> run(flow(m), methodList("Multigrid").set("Convergence Tolerance", 1e-10));
      TEST_ASSERT(ranFieldByField(run));
      TEST_BELOW(errorByField(run, isThirdOfANode), 1e-5);
      iterations.push_back(run.iterations());
    }
    TEST_BELOW(iterations[1], 1.5 * iterations[0]);
  }
  Schisma::taskLimits().threads = threads;
}

TEUCHOS_UNIT_TEST(Flow, TheFieldsAreFoundInAnyNumbering) {
  std::vector<int> order;
  const auto isPressure = [&](int row) { return isThirdOfANode(order[row]); };
  const KnownSolve<double> found(shuffled(staggeredFlow(30, 1, false), order), methodList("Multigrid"));
  TEST_ASSERT(ranFieldByField(found));
  TEST_BELOW(errorByField(found, isPressure), 1e-3);

  // With a diagonal in every row and no order within a node, only the user knows.
  const RowRule rule = shuffled(stabilisedFlow(30), order);
  const auto labels = labelsOf(static_cast<int>(rule.rows), [&](int row) { return isPressure(row) ? 0 : 7; });
  const KnownSolve<double> told(rule, methodList("Multigrid").set("Field Labels", labels));
  TEST_ASSERT(ranFieldByField(told));
  TEST_BELOW(errorByField(told, isPressure), 1e-3);
}

TEUCHOS_UNIT_TEST(Flow, OtherConstraintsAreNoPressure) {
  // Each multiplier holds the sum of two unknowns, so a constant one is felt in every row that it reaches.
  constexpr int m = 40;
  RowRule rule = centralTransport(m, 0.5);
  rule.rows += m * m / 4;
  rule.row = [given = rule.row](long long index, RowEntries& row) {
    if (index >= m * m) {
      for (const int k : {0, 1}) row.emplace_back(4 * (index - m * m) + k, 1);
      return;
    }
    given(index, row);
    if (index % 4 < 2) row.emplace_back(m * m + index / 4, 1);
  };
  std::shared_ptr<Schisma::MeasuredSystem<SCHISMA_TPETRA_TYPES(double)>> system;
  Schisma::Operands<SCHISMA_TPETRA_TYPES(double)> operands;
  operands.matrix = matrixOf<double>(rule);
  system->update(system, operands, {});
  TEST_ASSERT(system->survey().isSaddlePoint());
  TEST_ASSERT(!Schisma::hasPressure(*system));
  TEST_BELOW(KnownSolve<double>(rule, List()).error(), 1e-5);
}

TEUCHOS_UNIT_TEST(Flow, BadLabelsAreNamed) {
  const RowRule rule = stabilisedFlow(8);
  const int rows = static_cast<int>(rule.rows);
  const auto solveWith = [&](const auto& labels) {
    KnownSolve<double>(rule, methodList("Multigrid").set("Field Labels", labels));
  };
  TEST_ERROR_SAYS(solveWith(labelsOf(rows - 1, [](int) { return 0; })), "a row for each of the 243 unknowns");
  TEST_ERROR_SAYS(solveWith(labelsOf(rows, [](int row) { return row == 17 ? 0.5 : 1; })), "unknown 17");
  TEST_ERROR_SAYS(solveWith(3), "Field Labels");
  const auto integers = rcp(new Tpetra::Vector<SCHISMA_TPETRA_TYPES(int)>(evenMap(rows)));
  integers->putScalar(-1);
  TEST_ERROR_SAYS(solveWith(integers), "integers from 0 to 63");
}

}  // namespace
}  // namespace Test
