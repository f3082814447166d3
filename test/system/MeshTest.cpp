// What irregular matrices get: strips, nodes, two sets, and plans for easy steps.
#include "Problems.hpp"
#include "Schisma_HostTasks.hpp"
#include "Schisma_HssMethod.hpp"

namespace Test {
namespace {

/// One step of a wave on a random graph. `isSecond` says which rows belong to the second field.
template <class Scalar, class Rule>
Dense waveStep(int n, const Rule& isSecond, double speed) {
  const Dense mass = hermitianPart(randomDefinite<Scalar>(n, 1, 0));
  const Dense coupling = skewPart(randomDefinite<Scalar>(n, 2));
  return Dense::from(n, n,
                     [&](int i, int j) { return isSecond(i) == isSecond(j) ? mass(i, j) : speed * coupling(i, j); });
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Mesh, TwoSetsInAnyNumbering, Scalar) {
  constexpr int n = 150;
  const Schisma::TaskLimits limits = std::exchange(Schisma::taskLimits(), {4, 1});
  for (const int period : {3, 100}) {
    const Dense a = waveStep<Scalar>(
        n, [&](int i) { return i % period < period / 3; }, 20);
    for (const auto& map : {evenMap(n), scatteredMap(n, 3, 2, true)}) {
      const auto A = toMatrix<Scalar>(a, map);
      const auto hss = computed<Scalar>(A, List().set("hss: precision", "Full"));
      TEST_ASSERT(hss->getPlan().skew.alternatesSets);
      const Dense m = toDense<Scalar>(*hss);
      TEST_BELOW(relativeDistance(toDense<Scalar>(*hss, Teuchos::CONJ_TRANS), m.adjoint()), 1e-12);

      Schisma::Plan exact = hss->getPlan();
      exact.hermitian.iterations = 60;
      exact.skew.iterations *= 30;
      hss->lendMethod()->adopt(exact);
      TEST_BELOW(relativeDistance(toDense<Scalar>(*hss), exactSweep(a, a.diagonal(), exact.gamma)), 1e-10);
      const auto problem = problemOf<Scalar>(A);
      TEST_BELOW(solved(problem)->getNumIters(), 60);
      TEST_BELOW(trueResidual(*problem), 1e-8);
    }
  }
  Schisma::taskLimits() = limits;
}
TEST_BOTH_FIELDS(Mesh, TwoSetsInAnyNumbering)

TEUCHOS_UNIT_TEST(Mesh, SetsGoWhenTheValuesNoLongerHaveThem) {
  const Dense wave = waveStep<double>(
      150, [](int i) { return i % 3 == 0; }, 20);
  const auto hss = computed<double>(toMatrix<double>(wave));
  const Dense convected = Dense::from(150, 150, [&](int i, int j) { return wave(i, j) * (i > j ? 1.5 : 1.0); });
  hss->replaceOperator(toMatrix<double>(convected));
  hss->compute();
  TEST_SAME(hss->getNumInitialize(), 1);
  TEST_ASSERT(!hss->getPlan().skew.alternatesSets);
  TEST_ASSERT(computed<double>(model<double>("wave", 20, 10))->getPlan().skew.alternatesSets);
  // Its S couples two colours too, but so does its H.
  TEST_ASSERT(!computed<double>(model<double>("cd3d", 10, 1000))->getPlan().skew.alternatesSets);
}

TEUCHOS_UNIT_TEST(Mesh, NodesOfSeveralRows) {
  const Dense nodes = randomDefinite<double>(36, 4);
  for (const int size : {2, 3, 4}) {
    const int n = 36 * size;
    const Dense noise = randomDense<double>(n, n, 5);
    const Dense a = Dense::from(n, n, [&](int i, int j) {
      return nodes(i / size, j / size) * (i % size == j % size ? 1.0 : 0.1 * noise(i, j));
    });
    const auto hss = computed<double>(toMatrix<double>(a), exactHalves());
    TEST_BELOW(relativeDistance(toDense<double>(*hss), exactSweep(a, a.diagonal(), hss->getGamma())), 1e-10);
  }
}

TEUCHOS_UNIT_TEST(Mesh, AShuffledMeshIsSolvedInTheUsersNumbering) {
  const auto mesh = Schisma::Gallery::modelProblem("fem", 150, 5);
  std::vector<long long> number(mesh.rows);
  std::iota(number.begin(), number.end(), 0);
  std::shuffle(number.begin(), number.end(), std::mt19937(1));
  std::vector<long long> original(mesh.rows);
  for (long long i = 0; i < mesh.rows; ++i) original[number[i]] = i;
  auto shuffled = mesh;
  shuffled.row = [&](long long i, Schisma::Gallery::Row& row) {
    mesh.row(original[i], row);
    for (auto& entry : row) entry.first = number[entry.first];
  };
  const auto problem = problemOf<double>(Schisma::Gallery::buildMatrix<double>(shuffled, world()));
  const int iterations = solved(problem)->getNumIters();
  TEST_BELOW(trueResidual(*problem), 1e-8);
  TEST_CLOSE(1.0 * iterations, 1.0 * solved(problemOf<double>(model<double>("fem", 150, 5)))->getNumIters(), 0.15);
}

TEUCHOS_UNIT_TEST(Mesh, APolynomialInAHasItsClosedForm) {
  const Dense a = denseModel("fem", 10, 2);
  const auto hss = computed<double>(toMatrix<double>(a), List().set("hss: precision", "Full"));
  Schisma::Plan plan = hss->getPlan();
  plan.polynomial = {{2, 2, 3}, 1, 2};
  hss->lendMethod()->adopt(plan);
  // 1 - z p(z) = T_2((2 - z) / 3i) / T_2(2 / 3i), so p(z) = (8 - 2 z) / 17, for z = D^-1 A.
  const Dense inverse = solve(a.diagonal(), Dense::identity(100));
  const Dense expected = 1 / 17.0 * (8.0 * inverse - 2.0 * inverse * a * inverse);
  TEST_BELOW(relativeDistance(toDense<double>(*hss), expected), 1e-12);
  TEST_BELOW(relativeDistance(toDense<double>(*hss, Teuchos::TRANS), expected.transpose()), 1e-12);
}

TEUCHOS_UNIT_TEST(Mesh, AnEasyStepIsMeasuredAgainOnlyAfterALargeChange) {
  const auto hss = computed<double>(model<double>("fem", 40, 2));
  TEST_ASSERT(hss->getPlan().isForEasyStep);
  const std::vector<double> first = hss->getSpectrum().gammaHistory;
  for (const double theta : {2.1, 4.0}) {
    const auto A = model<double>("fem", 40, theta);
    hss->replaceOperator(A);
    hss->compute();
    TEST_SAME(hss->getSpectrum().gammaHistory == first, theta < 3);
    TEST_CLOSE(hss->getSpectrum().skewNorm, computed<double>(A)->getSpectrum().skewNorm, 0.01);
  }
  TEST_ASSERT(!computed<double>(model<double>("fem", 40, 50))->getPlan().isForEasyStep);
}

}  // namespace
}  // namespace Test
