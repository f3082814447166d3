#include "Problems.hpp"
#include "Schisma_GammaEstimator.hpp"

namespace Test {
namespace {

using Schisma::Estimate;
using Schisma::EstimatorMethod;
using Schisma::EstimatorStop;

constexpr std::array allMethods{EstimatorMethod::SteepestDescent, EstimatorMethod::MinimalGradient,
                                EstimatorMethod::Lanczos};

Dense diagonalOf(const std::vector<double>& values) {
  const int n = static_cast<int>(values.size());
  return Dense::from(n, n, [&](int i, int j) { return i == j ? values[i] : 0.0; });
}

Dense ones(int n) {
  return Dense::from(n, 1, [](int, int) { return 1.0; });
}

/// The estimator sees only the shifted operator, and not its entries.
template <class Scalar>
Estimate estimate(const Dense& h, const Dense& start, const Schisma::EstimatorSettings& settings) {
  const auto shifted = Opaque<Scalar>::of(toMatrix<Scalar>(h + settings.shift * Dense::identity(h.rows())), false);
  return Schisma::GammaEstimator<Scalar>(shifted, settings)
      .run(*toVectors<Scalar>(start, shifted->getDomainMap())->getVector(0));
}

struct Expected {
  EstimatorMethod method;
  double shift;
  std::array<double, 4> gamma;  ///< at n = 1, 10, 50 and 100; from SciPy
};

constexpr std::array<int, 4> tabulatedSteps{1, 10, 50, 100};

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Estimator, DiagonalMatrixOfThePaper, Scalar) {
  const Dense h = diagonalOf({1, 2, 10, 20, 100, 200, 1000, 2000});
  for (const Expected& row :
       {Expected{EstimatorMethod::SteepestDescent, 0, {1323.5854, 492.05014, 177.08252, 153.40271}},
        Expected{EstimatorMethod::SteepestDescent, 5, {1323.5854, 492.05014, 177.08252, 153.40271}},
        Expected{EstimatorMethod::MinimalGradient, 0, {1397.1638, 534.62995, 186.90508, 166.17854}},
        Expected{EstimatorMethod::MinimalGradient, 5, {1396.7691, 532.38013, 183.44419, 159.56969}}}) {
    const Estimate found = estimate<Scalar>(h, h * ones(8), {row.method, 100, 0, row.shift});
    TEST_SAME(found.steps.size(), 100U);
    for (int k = 0; k < 4; ++k) TEST_CLOSE(found.steps.at(tabulatedSteps[k] - 1).gamma, row.gamma[k], 1e-7);
  }
}
TEST_BOTH_FIELDS(Estimator, DiagonalMatrixOfThePaper)

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Estimator, ConvectionDiffusionInSetUp, Scalar) {
  const auto A = model<Scalar>("cd3d", 16, 10);
  for (const Expected& row :
       {Expected{EstimatorMethod::SteepestDescent, 0, {0.72271808, 1.2997034, 1.089544, 1.0883689}},
        Expected{EstimatorMethod::MinimalGradient, 0, {1.3394292, 1.4358645, 1.09482, 1.0884156}},
        Expected{EstimatorMethod::MinimalGradient, 1, {0.8996583, 1.3050393, 1.0902504, 1.088375}}}) {
    List list;
    list.set("hss: gamma estimator",
             row.method == EstimatorMethod::SteepestDescent ? "Steepest Descent" : "Minimal Gradient")
        .set("hss: estimator shift", row.shift)
        .set("hss: estimator iterations", 100)
        .set("hss: estimator start", "Ones")
        .set("hss: scaling", "None")
        .set("hss: gamma rule", "Optimal Bound");
    const auto hss = computed<Scalar>(A, list);
    const std::vector<double>& history = hss->getSpectrum().gammaHistory;
    for (int k = 0; k < 4; ++k) TEST_CLOSE(history.at(tabulatedSteps[k] - 1), row.gamma[k], 2e-7);
    TEST_SAME(hss->getGamma(), history.back());
  }
}
TEST_BOTH_FIELDS(Estimator, ConvectionDiffusionInSetUp)

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Estimator, LemmasTwoAndThree, Scalar) {
  // A Householder reflection hides the eigenvalues in a full Hermitian matrix.
  const Dense v = randomDense<Scalar>(6, 1, 3);
  const Dense q = Dense::identity(6) - 2 / (v.norm() * v.norm()) * (v * v.adjoint());
  const Dense h = q * diagonalOf({2, 5, 7, 11, 13, 18}) * q.adjoint();
  for (const EstimatorMethod method : allMethods) {
    const Schisma::EstimatorStep last = estimate<Scalar>(h, randomDense<Scalar>(6, 1, 4), {method, 400}).steps.back();
    TEST_CLOSE(last.stepA, 1 / 20.0, 1e-9);
    TEST_CLOSE(last.Gamma, 36.0, 1e-9);
    TEST_CLOSE(last.stepY, 1 / 18.0, 1e-9);
    TEST_CLOSE(last.stepZ, 1 / 2.0, 1e-9);
    TEST_CLOSE(last.eigenvalueSum, 20.0, 1e-9);
    TEST_CLOSE(last.gamma, 6.0, 1e-9);
    const Estimate shifted = estimate<Scalar>(h, randomDense<Scalar>(6, 1, 4), {method, 400, 0, 3});
    TEST_CLOSE(shifted.gamma, 6.0, 1e-9);
    TEST_CLOSE(shifted.lambdaMin, 2.0, 1e-9);
    TEST_CLOSE(shifted.steps.back().Gamma, 5 * 21.0, 1e-9);
  }
}
TEST_BOTH_FIELDS(Estimator, LemmasTwoAndThree)

TEUCHOS_UNIT_TEST(Estimator, FirstStepLengthsInClosedForm) {
  // On diag(1, 3) from (1, 1), the gradient alternates between (1, 1) and (1, -1).
  const Schisma::EstimatorStep step = estimate<double>(diagonalOf({1, 3}), ones(2), {}).steps.at(0);
  TEST_SAME(step.index, 1);
  TEST_CLOSE(step.previousStepLength, 0.5, 1e-14);
  TEST_CLOSE(step.stepLength, 0.5, 1e-14);
  TEST_CLOSE(step.Gamma, 3.0, 1e-14);
}

TEUCHOS_UNIT_TEST(Estimator, DegenerateInputGivesASensibleGamma) {
  const Dense h = diagonalOf({1, 2, 10, 20, 100, 200, 1000, 2000});
  for (const EstimatorMethod method : allMethods) {
    for (const double shift : {0.0, 5.0}) {
      const Estimate multiple =
          estimate<double>(7.0 * Dense::identity(9), randomDense<double>(9, 1, 1), {method, 50, 0, shift});
      TEST_CLOSE(multiple.gamma, 7.0, 1e-12);
      TEST_ASSERT(multiple.stop == EstimatorStop::Invariant);
      TEST_CLOSE(estimate<double>(h, Dense::identity(8).column(3), {method, 50, 0, shift}).gamma, 20.0, 1e-12);
    }
    TEST_CLOSE(estimate<double>(h, ones(8), {method, 10000}).gamma, std::sqrt(2000.0), 1e-4);
    TEST_CLOSE(estimate<double>(1e-100 * diagonalOf({1, 4}), ones(2), {method, 9}).gamma, 2e-100, 1e-9);
    TEST_CLOSE(estimate<double>(1e120 * diagonalOf({1, 4}), ones(2), {method, 9}).gamma, 2e120, 1e-9);
    const double semidefinite = estimate<double>(diagonalOf({0, 1, 2}), ones(3), {method, 200}).gamma;
    TEST_ASSERT(semidefinite > 0 && semidefinite <= 2);
  }
}

TEUCHOS_UNIT_TEST(Estimator, SaysWhenHIsIndefinite) {
  for (const EstimatorMethod method : allMethods) {
    for (const double shift : {0.0, 5.0}) {
      const Estimate found = estimate<double>(diagonalOf({-1, 1, 2, 3, 4}), ones(5), {method, 100, 0, shift});
      TEST_ASSERT(found.stop == EstimatorStop::Indefinite);
      TEST_ASSERT(found.gamma > 0 && std::isfinite(found.gamma));
    }
  }
}

TEUCHOS_UNIT_TEST(Estimator, StopsEarlyAtItsTolerance) {
  const Dense h = diagonalOf({1, 2, 10, 20, 100, 200, 1000, 2000});
  const Estimate found = estimate<double>(h, h * ones(8), {EstimatorMethod::SteepestDescent, 1000, 0.01});
  TEST_ASSERT(found.stop == EstimatorStop::Tolerance);
  TEST_BELOW(found.steps.size(), 100U);
  TEST_CLOSE(found.steps.back().gamma, found.steps[found.steps.size() - 2].gamma, 0.01);
  TEST_ERROR_SAYS(estimate<double>(h, Dense(8, 1), {}), "start vector is zero");
}

TEUCHOS_UNIT_TEST(Estimator, BoundsAreSafeAndTight) {
  const double h = 1.0 / 13;
  const Schisma::Spectrum found =
      computed<double>(model<double>("cd3d", 12, 100), List().set("hss: scaling", "None"))->getSpectrum();
  const double cosine = std::cos(M_PI * h);
  TEST_ASSERT(found.lambdaMax >= 6 + 6 * cosine && found.lambdaMax <= 1.12 * (6 + 6 * cosine));
  TEST_ASSERT(found.skewNorm >= 300 * h * cosine && found.skewNorm <= 1.12 * 300 * h * cosine);
  TEST_ASSERT(found.lambdaMin >= 6 - 6 * cosine);
}

TEUCHOS_UNIT_TEST(Estimator, GoesOnFromTheLastGradient) {
  const auto hss = computed<double>(model<double>("cd3d", 10, 1), List().set("hss: estimator start", "Previous"));
  const Schisma::Spectrum first = hss->getSpectrum();
  hss->compute();
  TEST_SAME(hss->getNumInitialize(), 1);
  TEST_COMPARE(hss->getSpectrum().gammaHistory.size(), <, first.gammaHistory.size());
  const int total = static_cast<int>(first.gammaHistory.size() + hss->getSpectrum().gammaHistory.size());
  const auto atOnce = computed<double>(hss->getOperator(), List().set("hss: estimator iterations", total));
  TEST_CLOSE(hss->getSpectrum().gammaEstimate, atOnce->getSpectrum().gammaEstimate, 1e-10);
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Estimator, WorksInTheInnerProductOfP, Scalar) {
  // With P = C C^H and H = C diag C^H, the pencil has the eigenvalues of diag.
  const Dense c = Dense::identity(6) + 0.3 * randomDense<Scalar>(6, 6, 8);
  const auto A =
      toMatrix<Scalar>(c * diagonalOf({2, 5, 7, 11, 13, 18}) * c.adjoint() + skewPart(randomDense<Scalar>(6, 6, 9)));
  for (const char* method : {"Steepest Descent", "Minimal Gradient", "Lanczos"}) {
    List list;
    list.set("hss: metric", toMatrix<Scalar>(c * c.adjoint(), A->getRowMap()))
        .set("hss: gamma estimator", method)
        .set("hss: estimator shift", 1)
        .set("hss: estimator iterations", 100)
        .set("hss: gamma rule", "Optimal Bound");
    TEST_CLOSE(computed<Scalar>(A, list)->getGamma(), 6.0, 1e-6);
  }
}
TEST_BOTH_FIELDS(Estimator, WorksInTheInnerProductOfP)

}  // namespace
}  // namespace Test
