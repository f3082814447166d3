// Seeded random matrices, distributions and settings. SCHISMA_TEST_SEEDS asks for more of them.
#include "KnownSystems.hpp"
#include "Schisma_HssMethod.hpp"
#include "Schisma_Method.hpp"

namespace Test {
namespace {

unsigned seedCount() {
  const char* wanted = std::getenv("SCHISMA_TEST_SEEDS");
  return wanted != nullptr ? std::stoul(wanted) : 40;
}

template <class Scalar>
struct RandomCase {
  std::mt19937 random;
  int n;
  Dense a;
  RCP<Matrix<Scalar>> A;

  explicit RandomCase(unsigned seed)
      : random(seed),
        n(1 + static_cast<int>(random() % 120)),
        a(randomDefinite<Scalar>(n, seed, pick({0.0, 1.0, 30.0}))) {
    const double spread = pick({0.0, 3.0});
    const Dense exponents = randomDense<double>(n, 1, seed);
    const double sign = pick({1.0, -1e-7});
    a = Dense::from(n, n, [&](int i, int j) {
      return sign * a(i, j) * std::pow(10, spread * (exponents(i, 0) + exponents(j, 0)).real() / 2);
    });
    const int spacing = pick({1, 5});
    const auto rows = pick({true, false}) ? evenMap(n) : scatteredMap(n, seed, spacing, pick({true, false}));
    A = toMatrix<Scalar>(a, rows, pick({true, false}) ? rows : scatteredMap(n, seed + 1, spacingOf(*rows)));
  }

  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[random() % choices.size()];
  }
};

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Property, ConvergedImpliesTheTrueResidual, Scalar) {
  unsigned converged = 0;
  for (unsigned seed = 0; seed < seedCount(); ++seed) {
    RandomCase<Scalar> c(seed);
    List sweep;
    sweep.set("hss: scaling", c.pick({"Diagonal", "Diagonal", "None", "Column Norm"}));
    sweep.set("hss: precision", c.pick({"Mixed", "Full"})).set("hss: gamma rule", c.pick({"Auto", "Optimal Bound"}));
    sweep.set("hss: gamma estimator", c.pick({"Steepest Descent", "Minimal Gradient", "Lanczos"}));
    sweep.set("hss: hermitian solver", c.pick({"Chebyshev", "Chebyshev", "CG", "BB", "BB2"}))
        .set("hss: hermitian tolerance", c.pick({0.0, 0.5, 1e-3}));
    sweep.set("hss: skew solver", c.pick({"Chebyshev", "Chebyshev", "CGNE", "Minimal Residual"}))
        .set("hss: skew tolerance", c.pick({0.0, 0.5, 1e-3}));
    sweep.set("hss: hermitian max iterations", 100).set("hss: skew max iterations", 100);
    const double tolerance = c.pick({1e-3, 1e-8, 1e-11});
    // A list that tunes the sweep runs HSS, so every other case names a method in its place.
    const std::vector<std::string> methods = everyMethod<Scalar>();
    List list = seed % 2 == 0 ? withSweep(sweep) : methodList(methods[c.random() % methods.size()]);
    list.set("Convergence Tolerance", tolerance).set("Maximum Iterations", 150);
    if (seed % 2 == 0) list.set("Acceleration", c.pick({"Auto", "GMRES", "None", "Minimal Residual"}));
    const auto& maps = *c.A;
    if (holdsWords(list.get("Method", "Auto"), "Multigrid") && !maps.getRowMap()->isSameAs(*maps.getDomainMap()))
      list.set("Method", "Auto");
    const auto problem =
        problemOf<Scalar>(c.A, Schisma::Gallery::randomVectors<Scalar>(c.A->getRangeMap(), c.pick({1, 3})));
    const auto solver = solved(problem, list);
    const double residual = trueResidual(*problem);
    out << "seed " << seed << ": " << toString(solver->getStopReason()) << '\n';
    TEST_BELOW(std::abs(solver->achievedTol() - residual), 1e-6 * residual + 1e-16);
    TEST_BELOW(residual, solver->getStopReason() == Schisma::StopReason::Converged ? 1.000001 * tolerance : 1.000001);
    if (solver->getStopReason() == Schisma::StopReason::Converged) ++converged;

    const auto plain = problemOf<Scalar>(c.A);
    solved(plain);
    TEST_BELOW(trueResidual(*plain), 1e-8);
  }
  TEST_COMPARE(2 * converged, >, seedCount());
}
TEST_BOTH_FIELDS(Property, ConvergedImpliesTheTrueResidual)

/// In the Frobenius norm, which bounds the usual condition number from above.
double conditionOf(const Dense& a) { return a.norm() * solve(a, Dense::identity(a.rows())).norm(); }

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Property, WhatIsWellConditionedIsSolved, Scalar) {
  if (!hasDirect) return;
  unsigned tried = 0;
  for (unsigned seed = 0; seed < 2 * seedCount(); ++seed) {
    RandomCase<Scalar> c(seed);
    const Dense definite = randomDefinite<Scalar>(c.n, seed, c.pick({0.0, 1.0, 30.0}));
    const Dense noise = randomDense<double>(c.n, 2, seed);
    std::vector<int> order(c.n);
    std::iota(order.begin(), order.end(), 0);
    if (c.pick({true, false})) std::shuffle(order.begin(), order.end(), c.random);
    const double shift = c.pick({0.0, 0.5, 1.0});  // of the diagonal, which 1 empties
    const double rowSpread = c.pick({0.0, 1.5});
    const double columnSpread = c.pick({0.0, 1.5});
    const Dense a = Dense::from(c.n, c.n, [&](int i, int j) {
      return definite(order[i], j) * (order[i] == j ? 1 - shift : 1.0) *
             std::pow(10, rowSpread * noise(i, 0).real() + columnSpread * noise(j, 1).real());
    });
    if (!(conditionOf(a) < 1e6 * c.n)) continue;
    ++tried;
    const auto problem = problemOf<Scalar>(toMatrix<Scalar>(a, c.A->getRowMap(), c.A->getDomainMap()));
    out << "seed " << seed << ": " << solved(problem)->getStopMessage() << '\n';
    TEST_BELOW(trueResidual(*problem), 1e-8);
  }
  TEST_COMPARE(tried, >, seedCount());
}
TEST_BOTH_FIELDS(Property, WhatIsWellConditionedIsSolved)

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(Property, KernelsAgreeWithTpetra, Scalar) {
  using Schisma::Side;
  for (unsigned seed = 0; seed < seedCount(); ++seed) {
    RandomCase<Scalar> c(seed);
    const bool isFull = c.pick({true, false});
    const auto hss = computed<Scalar>(c.A, List().set("hss: precision", isFull ? "Full" : "Mixed"));
    auto& method = *hss->lendMethod();
    const int columns = c.pick({1, 2, 5});
    const auto x = method.space().borrow(columns);
    const auto product = method.space().borrow(columns);
    Vectors<Scalar> X(c.A->getDomainMap(), columns);
    Vectors<Scalar> Y(c.A->getRangeMap(), columns);
    for (int j = 0; j < x.width(); ++j) method.layout().fillRandom(x.onePlane(j), j);
    method.layout().storeAll(x, {Side::Solution}, X);
    c.A->apply(X, Y);
    method.sweep().multiply(x, product);
    method.layout().loadAll(Y, {Side::Residual}, x);
    method.space().update(product, -1, x);
    for (int j = 0; j < columns; ++j) {
      TEST_BELOW(std::sqrt(method.space().dot(product.column(j), product.column(j)) /
                           method.space().dot(x.column(j), x.column(j))),
                 isFull ? 1e-14 : 1e-6);
    }
  }
}
TEST_BOTH_FIELDS(Property, KernelsAgreeWithTpetra)

}  // namespace
}  // namespace Test
