// The incomplete factors, against Gaussian elimination on a full table.
#include "KnownSystems.hpp"
#include "Schisma_Factors.hpp"
#include "Schisma_HostTasks.hpp"
#include "Schisma_OrderedMatrix.hpp"

namespace Test {
namespace {

/// Solves with the factors of the elimination that drops what is below `tolerance` times the largest entry in its row
/// of A.
Dense solveByDenseFactors(const Dense& a, double tolerance, Dense x) {
  const int n = a.rows();
  const auto sizeOf = [](Complex value) { return std::abs(value.real()) + std::abs(value.imag()); };
  Dense upper(n, n);
  for (int i = 0; i < n; ++i) {
    double threshold = 0;
    for (int j = 0; j < n; ++j) threshold = std::max(threshold, tolerance * sizeOf(upper(i, j) = a(i, j)));
    for (int k = 0; k < n; ++k) {
      if (k != i && sizeOf(upper(i, k)) <= threshold) upper(i, k) = 0;
      if (k >= i || upper(i, k) == 0.0) continue;
      const Complex multiplier = std::exchange(upper(i, k), 0) / upper(k, k);
      for (int j = k + 1; j < n; ++j) upper(i, j) -= multiplier * upper(k, j);
      x(i, 0) -= multiplier * x(k, 0);
    }
  }
  for (int i = n - 1; i >= 0; --i) {
    for (int j = i + 1; j < n; ++j) x(i, 0) -= upper(i, j) * x(j, 0);
    x(i, 0) /= upper(i, i);
  }
  return x;
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Elimination, DropsAsADenseOneDoes, Scalar) {
  using System = Schisma::MeasuredSystem<SCHISMA_TPETRA_TYPES(Scalar)>;
  constexpr int n = 300;
  const Dense given = randomDefinite<Scalar>(n, 3, 1);
  // A unit diagonal leaves the scaling nothing to do. Row 290 is too long for one lane.
  const Dense a = Dense::from(n, n, [&](int i, int j) {
    return i == j ? 1.0 : given(i, j) / given(i, i).real() + (i == 290 ? 0.02 + 1e-4 * j : 0);
  });
  const Dense b = randomDense<Scalar>(n, 1, 4);
  const auto map = rcp(new Map(n, world()->getRank() == 0 ? n : 0, 0, world()));
  for (const bool isSingle : {true, false}) {
    typename System::Inputs operands;
    operands.matrix = toMatrix<Scalar>(a, map);
    Schisma::SystemOptions options;
    options.precision = isSingle ? Schisma::Precision::Mixed : Schisma::Precision::Full;
    std::shared_ptr<System> system;
    System::update(system, operands, options);
    Schisma::OrderedMatrix<SCHISMA_TPETRA_TYPES(Scalar)> form(*system, Schisma::EliminationOrder::Given);
    const auto r = form.space().borrow();
    const auto z = form.space().borrow();
    const auto gathered = [&] {
      Vectors<Scalar> result(map, 1);
      form.layout().storeAll(z, {Schisma::Side::Solution}, result);
      return gather(result);
    };
    form.layout().loadAll(*toVectors<Scalar>(b, map), {Schisma::Side::Residual}, r);
    form.product(false)->multiply(r, z);
    TEST_BELOW(relativeDistance(gathered(), a * b), isSingle ? 1e-6 : 1e-14);
    form.product(true)->multiply(r, z);
    TEST_BELOW(relativeDistance(gathered(), a.adjoint() * b), isSingle ? 1e-6 : 1e-14);
    for (const double tolerance : {0.1, 0.01, 0.0}) {
      Schisma::Factors<float, Schisma::planesOf<Scalar>, Schisma::DefaultDevice> single;
      Schisma::Factors<double, Schisma::planesOf<Scalar>, Schisma::DefaultDevice> full;
      const auto factor = [&](auto& factors, const auto& rows) {
        factors.compute(form.subdomain().rows(rows, {}), {0, rows.rows()}, {tolerance, 1e9});
      };
      isSingle ? factor(single, form.singleRows()) : factor(full, form.fullRows());
      isSingle ? single.solve(r.column(0), z.column(0)) : full.solve(r.column(0), z.column(0));
      const double rounding = isSingle ? 1e-5 : 1e-12;

      TEST_BELOW(relativeDistance(gathered(), solveByDenseFactors(a, tolerance, b)), isOnHost ? rounding : 0.1);
      if (tolerance > 0) continue;

      // A pattern without dropping gives the exact factors of any other values on the graph.
      const Dense other = Dense::from(n, n, [&](int i, int j) { return i == j ? 1.0 : a(i, j) * std::cos(i + 2 * j); });
      operands.matrix = toMatrix<Scalar>(other, map);
      System::update(system, operands, options);
      form.refill();
      const auto renew = [&](auto& factors, const auto& rows) {
        factors.recompute(form.subdomain().rows(rows, {}), {0, rows.rows()}, {tolerance, 1e9});
        factors.solve(r.column(0), z.column(0));
      };
      isSingle ? renew(single, form.singleRows()) : renew(full, form.fullRows());
      TEST_BELOW(relativeDistance(other * gathered(), b), isOnHost ? rounding : 0.1);
    }
  }
}
TEST_BOTH_FIELDS(Elimination, DropsAsADenseOneDoes)

// Central differences at a cell Peclet number of 5, cut in the middle.
TEUCHOS_UNIT_TEST(Elimination, ACutMayBeAnOutflow) {
  constexpr int n = 80;
  constexpr int kept = n / 2;
  using System = Schisma::MeasuredSystem<SCHISMA_TPETRA_TYPES(double)>;
  const Dense a = Dense::from(n, n, [](int i, int j) { return j == i ? 1 : j == i + 1 ? 2 : j == i - 1 ? -3 : 0; });
  System::Inputs operands;
  operands.matrix = toMatrix<double>(a, rcp(new Map(n, world()->getRank() == 0 ? n : 0, 0, world())));
  std::shared_ptr<System> system;
  System::update(system, operands, {});
  Schisma::OrderedMatrix<SCHISMA_TPETRA_TYPES(double)> form(*system, Schisma::EliminationOrder::Given);
  if (world()->getRank() > 0) return;
  const auto rows = form.subdomain().rows(form.singleRows(), {});
  for (const bool opens : {true, false}) {
    Schisma::HostFactors<float, 1> factors;
    Schisma::eliminate<float, 1>(rows, {0, kept}, {0, 1e9, 0, opens}, factors);
    // The pivots tend to the root 3 of p = 1 + 6 / p, and the outflow adds its entry to the last.
    TEST_BELOW(std::abs(factors.inversePivots(kept - 2) / factors.inversePivots(kept - 1) - (opens ? 5.0 / 3 : 1)),
               1e-5);
  }
}

// Each row reaches a column that is more than a group of chunks away, and the factors are exact.
TEUCHOS_UNIT_TEST(Elimination, FindsFarColumns) {
  constexpr int n = 150000;
  RowRule rule;
  rule.rows = n;
  rule.row = [](long long index, RowEntries& row) {
    row.emplace_back(index, 3.0);
    if (index + 1 < n) row.emplace_back(n - 1, 1.0);
    if (index % 2 == 1) row.emplace_back(index - 1, -1.0);
  };
  const auto onOneRank = rcp(new Map(n, world()->getRank() == 0 ? n : 0, 0, world()));
  const int threads = std::exchange(Schisma::taskLimits().threads, 1);  // parts are not exact
  const KnownSolve<double> run(matrixOf<double>(rule, onOneRank), randomDense<double>(n, 1, 1), iluList(1e-3));
  Schisma::taskLimits().threads = threads;
  TEST_BELOW(run.error(), 1e-7);
  TEST_BELOW(run.iterations(), 2);
}

}  // namespace
}  // namespace Test
