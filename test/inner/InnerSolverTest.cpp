#include "InnerCost.hpp"
#include "Problems.hpp"
#include "Schisma_Chebyshev.hpp"

namespace Test {
namespace {

TEUCHOS_UNIT_TEST(InnerSolver, WorkAndStorageOfTableTwo) {
  using Cost = std::array<long, 4>;
  using Gradient = Schisma::GradientMethod<double, Device>;
  using Schisma::InnerSolver;
  TEST_COMPARE_ARRAYS((costOf<Schisma::ConjugateGradient<double, Device>>(false)), (Cost{2, 3, 1, 4}));
  TEST_COMPARE_ARRAYS(costOf<Gradient>(false, InnerSolver::BB), (Cost{2, 2, 1, 3}));
  TEST_COMPARE_ARRAYS((costOf<Schisma::Cgne<double, Device>>(true)), (Cost{2, 3, 2, 3}));
  // The paper's table does not have these.
  TEST_COMPARE_ARRAYS(costOf<Gradient>(false, InnerSolver::SteepestDescent), (Cost{2, 2, 1, 3}));
  TEST_COMPARE_ARRAYS(costOf<Gradient>(false, InnerSolver::BB2), (Cost{3, 2, 1, 3}));
  TEST_COMPARE_ARRAYS(costOf<Gradient>(false, InnerSolver::MinimalGradient), (Cost{3, 2, 1, 3}));
  TEST_COMPARE_ARRAYS((costOf<Schisma::SkewMinres<double, Device>>(true)), (Cost{1, 3, 1, 5}));
}

TEUCHOS_UNIT_TEST(InnerSolver, ChebyshevMeetsItsToleranceWithoutADotProduct) {
  ModelHalves halves;
  Space& space = halves.splitting->space();
  const double sigma = halves.splitting->split().skewDisc.radius;
  for (const bool skew : {false, true}) {
    const Schisma::Region region = skew ? Schisma::Region{0.3, 0.3, sigma} : Schisma::Region{0.3, 2.3, 0};
    for (const double tolerance : {0.5, 0.1, 1e-3, 1e-10}) {
      const CountingOperator part(halves.part(skew));
      const Schisma::HalfSystem<double> system{&part, 0.3, nullptr, 1, skew};
      const int degree = Schisma::ChebyshevPolynomial(region).degreeFor(tolerance, 10000);
      const auto r = space.borrow();
      const auto x = space.borrow();
      halves.splitting->layout().fillRandom(r, 0);
      const double before = space.dot(r, r);
      const long dots = space.work().dots;
      Schisma::Chebyshev<double, Device>(system, space, region, degree).solve(r, x, false);
      TEST_SAME(space.work().dots, dots);
      TEST_SAME(part.products, degree - 1L);
      system.multiply(x, r, -1, 1);
      const double left = std::sqrt(space.dot(r, r) / before);
      TEST_ASSERT(left <= tolerance && left > tolerance / 10);
    }
  }
}

TEUCHOS_UNIT_TEST(InnerSolver, ChebyshevBoundsInClosedForm) {
  // T_3(x) = 4 x^3 - 3 x, at 2 for [1, 3] and at i/2 for 1 + i [-2, 2].
  TEST_CLOSE(Schisma::ChebyshevPolynomial({1, 3, 0}).residualBound(3), 1 / 26.0, 1e-14);
  TEST_CLOSE(Schisma::ChebyshevPolynomial({1, 1, 2}).residualBound(3), 1 / 2.0, 1e-14);
  TEST_SAME(Schisma::ChebyshevPolynomial({2, 2, 0}).degreeFor(1e-12, 100), 1);
}

}  // namespace
}  // namespace Test
