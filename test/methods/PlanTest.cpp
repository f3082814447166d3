#include "Problems.hpp"
#include "Schisma_HssMethod.hpp"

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
    return Schisma::makePlan(spectrum, {}, Schisma::OuterLoop::Own).skew.iterations;
  };
  TEST_SAME(skewDegree(0.1), 1);
  for (const double skewNorm : {3, 10, 22, 100}) TEST_COMPARE(skewDegree(skewNorm), >, 1);
}

/// Convection that seems to carry the error out fast, so that the first plan takes a large gamma.
Schisma::Spectrum hopefulSpectrum() {
  Schisma::Spectrum spectrum;
  spectrum.lambdaMax = 2;
  spectrum.lambdaMin = spectrum.smoothEstimate = 1e-3;
  spectrum.gammaEstimate = 0.5;
  spectrum.skewNorm = 10;
  spectrum.outflow = 0.1;
  return spectrum;
}

/// The rate at which six digits take this many iterations.
Schisma::Convergence headingFor(double iterations, bool couldBeLonger = true) {
  return {std::pow(1e-6, 1 / iterations), couldBeLonger};
}

TEUCHOS_UNIT_TEST(Plan, IsRevisedOnlyWhenFarSlowerThanExpected) {
  Schisma::Spectrum spectrum = hopefulSpectrum();
  const Schisma::Plan plan = Schisma::makePlan(spectrum, {}, Schisma::OuterLoop::Own);
  TEST_ASSERT(!Schisma::revisePlan(plan, spectrum, {}, headingFor(2 * plan.expectedIterations)));
  // gamma = sqrt(damping * lN), and nine times the iterations mean a ninth of the damping.
  const Schisma::Convergence slow = headingFor(9 * plan.expectedIterations);
  const Schisma::Plan revised = Schisma::revisePlan(plan, spectrum, {}, slow).value();
  TEST_CLOSE(revised.gamma, plan.gamma / 3, 1e-9);
  TEST_COMPARE(revised.skew.iterations, >, plan.skew.iterations);

  Schisma::Settings given;
  given.gamma = plan.gamma;
  TEST_ASSERT(!Schisma::revisePlan(plan, spectrum, given, slow));
  spectrum.definiteness = Schisma::Definiteness::Indefinite;
  TEST_ASSERT(!Schisma::revisePlan(plan, spectrum, {}, slow));
}

TEUCHOS_UNIT_TEST(Plan, TakesUpTheSkewSolveOnceLongCyclesStall) {
  Schisma::Spectrum spectrum = hopefulSpectrum();
  spectrum.skewNorm = 0.3;
  spectrum.outflow = 0;
  const Schisma::Plan plan = Schisma::makePlan(spectrum, {}, Schisma::OuterLoop::Own);
  TEST_SAME(plan.skew.iterations, 1);
  TEST_SAME(Schisma::revisePlan(plan, spectrum, {}, headingFor(2000)).value_or(plan).skew.iterations, 1);
  TEST_COMPARE(Schisma::revisePlan(plan, spectrum, {}, headingFor(2000, false)).value().skew.iterations, >, 1);
}

TEUCHOS_UNIT_TEST(Plan, ATrialIsKeptIfItHelpsAndTakenBackIfNot) {
  const Schisma::Spectrum spectrum = hopefulSpectrum();
  const Schisma::Plan first = Schisma::makePlan(spectrum, {}, Schisma::OuterLoop::Own);
  for (const bool helps : {true, false}) {
    Schisma::PlanTrials trials;
    const Schisma::Plan tried = trials.review(first, spectrum, {}, headingFor(1000)).value();
    TEST_ASSERT(!trials.review(tried, spectrum, {}, headingFor(5000)));  // its first cycle does not count
    const auto verdict = trials.review(tried, spectrum, {}, headingFor(helps ? 90 : 2000));
    TEST_SAME(verdict.value_or(tried).gamma, helps ? tried.gamma : first.gamma);
    TEST_SAME(trials.review(verdict.value_or(tried), spectrum, {}, headingFor(5000)).has_value(), helps);
  }
}

TEUCHOS_UNIT_TEST(Plan, ChoosesInnerSolversAndPrecisionAfterTheMeasurements) {
  const Dense a = randomDefinite<double>(30, 1);
  const auto hss = computed<double>(toMatrix<double>(a));
  Schisma::Plan plan = hss->getPlan();
  TEST_ASSERT(plan.precision == Schisma::Precision::Mixed && plan.hermitian.solver == Schisma::InnerSolver::Chebyshev);
  TEST_COMPARE(relativeDistance(toDense<double>(*hss), exactSweep(a, a.diagonal(), plan.gamma)), >, 1e-3);

  plan.polynomial = {};
  plan.precision = Schisma::Precision::Full;
  plan.hermitian = {{}, 1e-14, 1000, Schisma::InnerSolver::CG};
  plan.skew = {{}, 1e-14, 1000, Schisma::InnerSolver::MinimalResidual};
  hss->lendMethod()->adopt(plan);
  TEST_BELOW(relativeDistance(toDense<double>(*hss), exactSweep(a, a.diagonal(), plan.gamma)), 1e-12);
}

}  // namespace
}  // namespace Test
