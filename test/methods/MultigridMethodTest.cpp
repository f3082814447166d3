#include "KnownSystems.hpp"
#include "Schisma_HostTasks.hpp"
#include "Schisma_PairwiseAggregation.hpp"

namespace Test {
namespace {

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Aggregation, TheCoarseMatrixIsTheGalerkinProduct, Scalar) {
  constexpr int m = 16;
  const Dense plain = withDirichletRows(denseModel("glazing", m, 20), m, true);
  const auto map = scatteredMap(m * m, 2, 1, world()->getSize() > 2);
  Schisma::PairwiseAggregation<SCHISMA_TPETRA_TYPES(Scalar)> coarsening;
  for (const Complex factor : {Complex(1, 0.5), Complex(-3, 2)}) {
    const Dense a = Complex(as<Scalar>(factor)) * plain;
    Schisma::MatrixRows<SCHISMA_TPETRA_TYPES(Scalar)> rows;
    rows.read(toMatrix<Scalar>(a, map));
    const auto coarse = coarsening.coarsen({0, rows, 1, {}});
    TEST_ASSERT(coarse.has_value());
    if (!coarse) return;
    const Dense p = toDense<Scalar>(*coarse->prolongator);
    TEST_BELOW(relativeDistance(toDense<Scalar>(*coarse->matrix), p.transpose() * a * p), 1e-14);
    const Dense v = randomDense<Scalar>(m * m, 2, 1);
    TEST_BELOW(relativeDistance(applyTo<Scalar>(*coarse->prolongator, v, Teuchos::TRANS), p.transpose() * v), 1e-14);
    // Each point inside is in one aggregate, and no Dirichlet point is.
    const Dense inside = Dense::from(m * m, 1, [](int i, int) { return isOnBoundary(i, m) ? 0.0 : 1.0; });
    TEST_BELOW(relativeDistance(p * Dense::from(p.columns(), 1, [](int, int) { return 1.0; }), inside), 0.0);
    TEST_BELOW(p.columns(), (m - 2) * (m - 2) / (world()->getSize() == 1 ? 3.0 : 1.5));
  }
}
TEST_BOTH_FIELDS(Aggregation, TheCoarseMatrixIsTheGalerkinProduct)

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(MultigridMethod, IterationsHardlyGrowWithTheMesh, Scalar) {
  const auto iterationsAt = [&](int m) {
    RowRule rule = withDiagonalShift(Schisma::Gallery::modelProblem("glazing", m, 2.0 * m), [m](int) {
      return Complex(as<Scalar>({0, 10.0 / (m * m)}));
    });
    rule.isComplex = Schisma::planesOf<Scalar> == 2;
    const KnownSolve<Scalar> run(rule, methodList("Multigrid"));
    TEST_BELOW(run.error(), 1e-4);
    return run.iterations();
  };
  // Threads must cut both meshes alike, since a cut through the vortex costs iterations on either.
  const int fewestRows = std::exchange(Schisma::taskLimits().fewestRows, 900);
  const int coarse = iterationsAt(60);
  Schisma::taskLimits().fewestRows = fewestRows;
  TEST_BELOW(coarse, 25);
  TEST_BELOW(iterationsAt(240), 1.5 * coarse);
}
TEST_BOTH_FIELDS(MultigridMethod, IterationsHardlyGrowWithTheMesh)

TEUCHOS_UNIT_TEST(MultigridMethod, HssSmoothsWhereSDwarfsH) {
  const int factored = callsOf("factor incompletely");
  const int swept = callsOf("build the sweep");
  const KnownSolve<double> run(Schisma::Gallery::modelProblem("abc", 20, 4000), methodList("Multigrid"));
  TEST_BELOW(run.error(), 1e-4);
  TEST_SAME(callsOf("factor incompletely"), factored);
  TEST_COMPARE(callsOf("build the sweep"), >, swept);
}

}  // namespace
}  // namespace Test
