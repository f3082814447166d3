#include "Problems.hpp"
#include "Schisma_Cgne.hpp"
#include "Schisma_Chebyshev.hpp"
#include "Schisma_ConjugateGradient.hpp"
#include "Schisma_GradientMethod.hpp"
#include "Schisma_Method.hpp"
#include "Schisma_SkewMinres.hpp"

namespace Test {
namespace {

using Device = Schisma::DefaultDevice;
using Space = Schisma::Space<double, Device>;
using Block = Schisma::Block<double>;

/// Counts the products, and the updates that are fused with them.
class CountingPart : public Schisma::Part<double> {
 public:
  explicit CountingPart(const Schisma::Part<double>& part) : part_(part) {}

  void step(const Schisma::Step& step, Block x, Block r, Block y) const override {
    ++products;
    if (step.y != 0) ++updates;
    part_.step(step, x, r, y);
  }

  mutable long products = 0;
  mutable long updates = 0;

 private:
  const Schisma::Part<double>& part_;
};

/// The sliced H and S of a model problem.
struct Halves {
  Schisma::Operands<SCHISMA_TPETRA_TYPES(double)> operands;
  std::optional<Schisma::Splitting<SCHISMA_TPETRA_TYPES(double)>> splitting;

  Halves() {
    operands.matrix = model<double>("abc", 8, 300);
    splitting.emplace(operands).refill(operands, Schisma::Settings());
  }

  const Schisma::Part<double>& part(bool skew) const {
    return skew ? *splitting->split().parts.second : *splitting->split().parts.first;
  }
};

/// Dot products, vector updates and products in each iteration; then the vectors held, x and r included.
template <class Solver, class... More>
std::array<long, 4> costOf(bool skew, More... more) {
  Halves halves;
  std::array<long, 4> cost{};
  for (const int iterations : {5, 6}) {
    Space space(Schisma::Ranks(world()), halves.splitting->layout().rows(), 1);
    const CountingPart part(halves.part(skew));
    const auto r = space.borrow();
    const auto x = space.borrow();
    halves.splitting->layout().fillRandom(r, 0);
    Solver({&part, 0.1, nullptr, 1, skew}, space, {1e-14, iterations}, more...).solve(r, x, false);
    cost = {space.work().dots - cost[0], space.work().updates + part.updates - cost[1], part.products - cost[2],
            space.scratchBlocks()};
  }
  return cost;
}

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
  Halves halves;
  Space& space = halves.splitting->space();
  const double sigma = halves.splitting->split().secondDisc.radius;
  for (const bool skew : {false, true}) {
    const Schisma::Region region = skew ? Schisma::Region{0.3, 0.3, sigma} : Schisma::Region{0.3, 2.3, 0};
    for (const double tolerance : {0.5, 0.1, 1e-3, 1e-10}) {
      const CountingPart part(halves.part(skew));
      const Schisma::HalfSystem<double> system{&part, 0.3, nullptr, 1, skew};
      const int degree = Schisma::ChebyshevPolynomial(region).degreeFor(tolerance, 10000);
      const auto r = space.borrow();
      const auto x = space.borrow();
      halves.splitting->layout().fillRandom(r, 0);
      const double before = space.dot(r, r);
      const long dots = space.work().dots;
      Schisma::Chebyshev<double, Device>(system, space, region, degree).solve(r, x, false);
      TEST_EQUALITY(space.work().dots, dots);
      TEST_EQUALITY(part.products, degree - 1L);
      system.multiply(x, r, -1, 1);
      const double left = std::sqrt(space.dot(r, r) / before);
      TEST_ASSERT(left <= tolerance && left > tolerance / 10);
    }
  }
}

TEUCHOS_UNIT_TEST(InnerSolver, ChebyshevBoundsInClosedForm) {
  // T_3(x) = 4 x^3 - 3 x, at 2 for [1, 3] and at i/2 for 1 + i [-2, 2].
  TEST_FLOATING_EQUALITY(Schisma::ChebyshevPolynomial({1, 3, 0}).residualBound(3), 1 / 26.0, 1e-14);
  TEST_FLOATING_EQUALITY(Schisma::ChebyshevPolynomial({1, 1, 2}).residualBound(3), 1 / 2.0, 1e-14);
  TEST_EQUALITY(Schisma::ChebyshevPolynomial({2, 2, 0}).degreeFor(1e-12, 100), 1);
}

}  // namespace
}  // namespace Test
