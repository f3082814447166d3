// Systems that defeat a plain iteration: equations in another order or in other units, tiny fields, and hubs.
#include "KnownSystems.hpp"
#include "Schisma_Matching.hpp"

namespace Test {
namespace {

using Schisma::StopReason;

/// Equation i is the given one at order[i].
RowRule withRowsFrom(RowRule rule, const std::vector<int>& order) {
  rule.row = [order, given = rule.row](long long index, RowEntries& row) { given(order[index], row); };
  return rule;
}

std::vector<int> shuffled(int n, unsigned seed) {
  std::vector<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), std::mt19937(seed));
  return order;
}

TEUCHOS_UNIT_TEST(Matching, HasTheLargestProductOfAllOrders) {
  constexpr int n = 7;
  int withoutAny = 0;
  for (unsigned seed = 0; seed < 60; ++seed) {
    const Dense numbers = randomDense<double>(n, n, seed);
    const Dense a = Dense::from(
        n, n, [&](int i, int j) { return numbers(i, j).real() > 0.2 ? std::pow(1e6, numbers(i, j).real()) : 0.0; });
    std::vector<std::size_t> start{0};
    std::vector<int> columns, order(n);
    Schisma::HostVector<double> sizes;
    for (int i = 0; i < n; start.push_back(columns.size()), ++i) {
      for (int j = 0; j < n; ++j) {
        if (a(i, j) == 0.0 && j != i) continue;
        columns.push_back(j);
        sizes.push_back(a(i, j).real());
      }
    }
    std::iota(order.begin(), order.end(), 0);
    const auto found = Schisma::matchRows({n, start.data(), columns.data(), order.data()}, sizes);
    const auto productOf = [&](const auto& columnOf) {
      double product = 1;
      for (int i = 0; i < n; ++i) product *= a(i, columnOf[i]).real();
      return product;
    };
    double best = 0;
    do {
      best = std::max(best, productOf(order));
    } while (std::next_permutation(order.begin(), order.end()));
    TEST_SAME(found.has_value(), best > 0);
    if (found) TEST_CLOSE(productOf(*found), best, 1e-10);
    withoutAny += static_cast<int>(!found);
  }
  TEST_ASSERT(withoutAny > 0 && withoutAny < 40);
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(HardSystem, ShuffledEquationsTakeNoMoreIterations, Scalar) {
  const RowRule rule = centralTransport(multilevelGrid, 0.8);
  const RowRule mixed = withRowsFrom(rule, shuffled(multilevelGrid * multilevelGrid, 3));
  for (const std::string& method : everyMethod<Scalar>()) {
    out << method << '\n';
    const KnownSolve<Scalar> plain(rule, methodList(method));
    const KnownSolve<Scalar> run(mixed, methodList(method));
    TEST_BELOW(run.error(), 1e-5);
    TEST_BELOW(run.iterations(), plain.iterations() + 2);

    const auto next = matrixOf<Scalar>(mixed);
    rescale(*next, 3);
    run.solver->setProblem(problemSolvedBy<Scalar>(next, run.truth));
    TEST_SAME(run.solver->solve(), Belos::Converged);
    TEST_BELOW(relativeDistance(gather(*run.solver->getProblem().getLHS()), run.truth), 1e-5);
  }
}
TEST_BOTH_FIELDS(HardSystem, ShuffledEquationsTakeNoMoreIterations)

/// Two fields at each point of a grid. The first is `small` times the second in size, and does not depend on it.
struct TwoFields {
  static constexpr int m = 40, n = m * m;
  enum class Numbering { ByPoint, ByField, AtRandom };
  enum class Coupling { LargeOnSmall, SmallOnLarge, None };

  std::vector<int> numberOf = std::vector<int>(2 * n), unknownOf = numberOf;  // unknown: field * n + point

  explicit TwoFields(Numbering numbering) {
    for (int k = 0; k < 2 * n; ++k) numberOf[k] = numbering == Numbering::ByPoint ? 2 * (k % n) + k / n : k;
    if (numbering == Numbering::AtRandom) numberOf = shuffled(2 * n, 5);
    for (int k = 0; k < 2 * n; ++k) unknownOf[numberOf[k]] = k;
  }

  /// Field 0 is an easy time step, and field 1 steady transport, which takes many more iterations.
  RowRule rule(Coupling coupling = Coupling::None, double exchange = 0) const {
    RowRule whole;
    whole.rows = 2 * n;
    whole.row = [*this, coupling, exchange, transport = centralTransport(m, 0.8).row](long long index,
                                                                                      RowEntries& row) {
      const int field = unknownOf[index] / n;
      const int point = unknownOf[index] % n;
      transport(point, row);
      if (field == 0) row.emplace_back(point, 60.0);
      for (auto& entry : row) entry = {numberOf[field * n + entry.first], entry.second / (field == 0 ? 16.0 : 1.0)};
      if (coupling == (field == 0 ? Coupling::LargeOnSmall : Coupling::SmallOnLarge))
        row.emplace_back(numberOf[(1 - field) * n + point], exchange);
    };
    return whole;
  }

  Dense solution(double first, double second) const {
    const Dense noise = randomDense<double>(2 * n, 1, 9);
    return Dense::from(2 * n, 1, [&](int i, int) { return (unknownOf[i] < n ? first : second) * (2.0 + noise(i, 0)); });
  }

  Dense field(const Dense& x, int which) const {
    return Dense::from(n, 1, [&](int i, int) { return x(numberOf[which * n + i], 0); });
  }
};

TEUCHOS_UNIT_TEST(HardSystem, ATinyFieldIsSolvedToo) {
  using Coupling = TwoFields::Coupling;
  for (const auto numbering :
       {TwoFields::Numbering::ByPoint, TwoFields::Numbering::ByField, TwoFields::Numbering::AtRandom}) {
    const TwoFields fields(numbering);
    for (const auto& [coupling, exchange] :
         {std::pair{Coupling::SmallOnLarge, -1e-11}, {Coupling::LargeOnSmall, -0.5}, {Coupling::None, 0.0}}) {
      for (const char* method : {"HSS", "Incomplete LU"}) {
        out << static_cast<int>(numbering) << ", " << exchange << ", " << method << '\n';
        const auto A = matrixOf<double>(fields.rule(coupling, exchange));
        const KnownSolve<double> run(A, fields.solution(300, 1e-8), methodList(method));
        TEST_ASSERT(run.converged() && run.solver->foundHiddenError());
        const Dense x = gather(*run.problem->getLHS());
        for (const int which : {0, 1})
          TEST_BELOW(relativeDistance(fields.field(x, which), fields.field(run.truth, which)), 1e-4);
      }
    }
  }
}

TEUCHOS_UNIT_TEST(HardSystem, APulseOrAFieldOfZerosIsNoTinyField) {
  constexpr int m = 80;
  const Dense pulse = Dense::from(m * m, 1, [](int i, int) {
    const int row = i / m - 20;
    return std::exp(-(row * row + (i % m - 20) * (i % m - 20)) / 20.0);
  });
  const TwoFields fields(TwoFields::Numbering::ByPoint);
  for (const char* method : {"HSS", "Incomplete LU"}) {
    const auto step = matrixOf<double>(withDiagonalShift(centralTransport(m, 0.8), [](int) { return 10.0; }));
    for (const KnownSolve<double>& run :
         {KnownSolve<double>(step, pulse, methodList(method)),
          KnownSolve<double>(matrixOf<double>(fields.rule(TwoFields::Coupling::LargeOnSmall, -0.5)),
                             fields.solution(1, 0), methodList(method))}) {
      TEST_ASSERT(run.converged() && !run.solver->foundHiddenError());
    }
  }
}

TEUCHOS_UNIT_TEST(HardSystem, UnknownsInOtherUnitsAtMostDoubleTheIterations) {
  constexpr int m = multilevelGrid;
  const RowRule rule = centralTransport(m, 0.8);
  const Dense exponents = randomDense<double>(m * m, 1, 4);
  for (const double decades : {1.0, 3.0}) {
    const auto unitOf = [&](long long j) { return std::pow(10.0, decades * exponents(static_cast<int>(j), 0).real()); };
    RowRule scaled = rule;
    scaled.row = [&](long long index, RowEntries& row) {
      rule.row(index, row);
      for (auto& entry : row) entry.second *= unitOf(entry.first);
    };
    for (const char* method : {"HSS", "Incomplete LU"}) {
      out << method << ", " << decades << " decades\n";
      const List list = method == std::string("HSS") ? methodList(method) : iluList();
      const KnownSolve<double> plain(rule, list);
      const Dense x = Dense::from(m * m, 1, [&](int i, int) { return plain.truth(i, 0) / unitOf(i); });
      const KnownSolve<double> run(matrixOf<double>(scaled), x, list);
      TEST_BELOW(run.error(), 1e-4);
      TEST_BELOW(run.iterations(), 2 * plain.iterations());
    }
  }
}

TEUCHOS_UNIT_TEST(HardSystem, DenseRowsAddFewIterations) {
  constexpr int m = 70, n = m * m;
  const RowRule rule = centralTransport(m, 0.8);
  RowRule bordered;
  bordered.rows = n + 3;
  bordered.row = [&](long long index, RowEntries& row) {
    const auto weight = [](long long k, long long j) { return std::cos(0.01 * (k + 1) * j) / m; };
    if (index < n) rule.row(index, row);
    for (int k = 0; k < 3 && index < n; ++k) row.emplace_back(n + k, weight(k, index));
    for (int j = 0; j < n && index >= n; ++j) row.emplace_back(j, -weight(index - n, j));
    if (index >= n) row.emplace_back(index, 1.0);
  };
  for (const char* method : {"HSS", "Incomplete LU"}) {
    const KnownSolve<double> run(bordered, methodList(method));
    TEST_BELOW(run.error(), 1e-5);
    TEST_BELOW(run.iterations(), 1.5 * KnownSolve<double>(rule, methodList(method)).iterations() + 8);
  }
}

TEUCHOS_UNIT_TEST(HardSystem, ARandomGraphGetsNoCoarseLevelsAndNoAnalysis) {
  constexpr int n = 60000;
  RowRule rule;
  rule.rows = n;
  rule.row = [](long long index, RowEntries& row) {
    std::mt19937 random(index);
    row.emplace_back(index, 0.5);
    for (int k = 0; k < 8; ++k) row.emplace_back(random() % n, random() % 2 == 0 ? 1.0 : -1.0);
  };
  const auto A = matrixOf<double>(rule);
  TEST_ERROR_SAYS(solved(problemOf<double>(A), methodList("Multigrid")), "not that of a mesh");
  if (!hasDirect) return;
  const int analyses = callsOf("analyse for a direct solve");
  TEST_ERROR_SAYS(solved(problemOf<double>(A), methodList("Direct").set("Direct Memory Limit", 500)), "MB on a rank");
  TEST_SAME(callsOf("analyse for a direct solve"), analyses);
}

}  // namespace
}  // namespace Test
