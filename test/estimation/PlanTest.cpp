#include "Problems.hpp"

namespace Test {
namespace {

TEUCHOS_UNIT_TEST(Plan, DirichletRowsDoNotMoveGamma) {
  constexpr int m = 22;
  const Dense a = denseModel("glazing", m, 300);
  const auto point = [](int k) { return (k / (m - 2) + 1) * m + k % (m - 2) + 1; };
  const auto eliminated =
      Dense::from((m - 2) * (m - 2), (m - 2) * (m - 2), [&](int i, int j) { return a(point(i), point(j)); });
  const double expected = computed<double>(toMatrix<double>(eliminated))->getGamma();
  const Dense penalty =
      Dense::from(m * m, m * m, [&](int i, int j) { return i == j && isOnBoundary(i, m) ? 1e12 : 0; });
  for (const Dense& fixed : {withDirichletRows(1e-4 * a, m, true), withDirichletRows(1e-4 * a, m, false),
                             withDirichletRows(1e4 * a, m, false), a + penalty}) {
    const auto hss = computed<double>(toMatrix<double>(fixed));
    // The constant vector's quotient on the scaled Laplacian of 20 x 20 points.
    TEST_CLOSE(hss->getSpectrum().lambdaMin, 1.0 / (m - 2), 1e-2);
    TEST_CLOSE(hss->getGamma(), expected, 0.05);
  }
}

TEUCHOS_UNIT_TEST(Plan, SeesAMassTermThatGershgorinCannot) {
  constexpr int n = 500;
  constexpr double mass = 0.1;
  // mass + L^2 for the Laplacian L of a ring, whose smallest eigenvalue is `mass`.
  const auto a = Dense::from(n, n, [](int i, int j) {
    const int distance = std::min(std::abs(i - j), n - std::abs(i - j));
    return distance > 2 ? 0 : std::array{6 + mass, -4.0, 1.0}[distance];
  });
  const auto hss = computed<double>(toMatrix<double>(a), List().set("hss: scaling", "None"));
  TEST_SAME(hss->getSpectrum().lambdaFloor, 0.0);
  TEST_CLOSE(hss->getSpectrum().smoothEstimate, mass, 1e-4);
}

TEUCHOS_UNIT_TEST(Plan, OnlyWeakConvectionIsLeftToTheOuterMethod) {
  const auto skewDegree = [](double skewNorm) {
    Schisma::Spectrum spectrum;
    spectrum.lambdaMax = 2.4;
    spectrum.lambdaMin = spectrum.smoothEstimate = 0.2;
    spectrum.gammaEstimate = 0.7;
    spectrum.skewNorm = skewNorm;
    return Schisma::makePlan(spectrum, {}, Schisma::OuterLoop::Own).second.iterations;
  };
  TEST_SAME(skewDegree(0.1), 1);
  for (const double skewNorm : {3, 10, 22, 100}) TEST_COMPARE(skewDegree(skewNorm), >, 1);
}

}  // namespace
}  // namespace Test
