#include "Problems.hpp"
#include "Schisma_Wavefront.hpp"

namespace Test {
namespace {

using Schisma::StopReason;

/// The true residual after a solve with no settings, or infinity if it did not say that it converged.
template <class Scalar>
double solvedResidual(const Dense& a, const RCP<const Map>& map = {}, const List& list = List()) {
  const auto problem = problemOf<Scalar>(toMatrix<Scalar>(a, map));
  const bool converged = solved(problem, list)->getStopReason() == StopReason::Converged;
  return converged ? trueResidual(*problem) : std::numeric_limits<double>::infinity();
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(HardMatrix, TinyAndTrivial, Scalar) {
  for (const char* acceleration : {"Auto", "None", "Minimal Residual"}) {
    const List list = List().set("Acceleration", acceleration);
    for (const int n : {1, 2, 20}) {
      TEST_BELOW(solvedResidual<Scalar>(3.0 * Dense::identity(n), {}, list), 1e-8);
      TEST_BELOW(solvedResidual<Scalar>(as<Scalar>({-2, 5}) * Dense::identity(n), {}, list), 1e-8);
      TEST_BELOW(solvedResidual<Scalar>(randomDefinite<Scalar>(n, 1), scatteredMap(n, 1, 1, true), list), 1e-8);
      TEST_BELOW(solvedResidual<Scalar>(hermitianPart(randomDefinite<Scalar>(n, 1)), {}, list), 1e-8);
    }
  }
}
TEST_BOTH_FIELDS(HardMatrix, TinyAndTrivial)

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(HardMatrix, EntriesNearTheEndsOfTheRange, Scalar) {
  const Dense a = randomDefinite<Scalar>(40, 2);
  for (const char* scaling : {"Diagonal", "None", "Column Norm"}) {
    const List list = withSweep(List().set("hss: scaling", scaling));
    const int plain = solved(problemOf<Scalar>(toMatrix<Scalar>(a)), list)->getNumIters();
    for (const double size : {1e-100, 1e100, 1e-200, 1e200}) {
      const auto problem = problemOf<Scalar>(toMatrix<Scalar>(size * a));
      TEST_SAME(solved(problem, list)->getNumIters(), plain);
      TEST_BELOW(trueResidual(*problem), 1e-8);
    }
  }
}
TEST_BOTH_FIELDS(HardMatrix, EntriesNearTheEndsOfTheRange)

TEUCHOS_UNIT_TEST(HardMatrix, DirichletRowsAmongMuchLargerOnes) {
  constexpr int m = 14;
  const Dense interior = denseModel("glazing", m, 100);
  const int withoutBoundary = solved(problemOf<double>(toMatrix<double>(interior)))->getNumIters();
  for (const double size : {1e8, -1e8, 1.0}) {
    for (const bool keepsColumns : {true, false}) {
      const Dense a = withDirichletRows(size * interior, m, keepsColumns);
      // A random b would ask for more digits in the boundary values than a double has.
      const auto A = toMatrix<double>(a);
      const auto problem =
          problemOf<double>(A, toVectors<double>(a * randomDense<double>(m * m, 1, 3), A->getRowMap()));
      const auto solver = solved(problem);
      TEST_BELOW(trueResidual(*problem), 1e-8);
      TEST_BELOW(solver->getNumIters(), 1.5 * withoutBoundary);
      TEST_ASSERT(solver->getPreconditioner()->getSpectrum().definiteness != Schisma::Definiteness::Indefinite);
    }
  }
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(HardMatrix, MoreColumnsThanTheCacheHolds, Scalar) {
  const auto A = model<Scalar>("glazing", 20, 300);
  const auto problem = problemOf<Scalar>(A, Schisma::Gallery::randomVectors<Scalar>(A->getRangeMap(), 5));
  const double far = std::exchange(Schisma::cacheSizes().far, 1e4);
  const auto solver = solved(problem);
  Schisma::cacheSizes().far = far;
  TEST_BELOW(trueResidual(*problem), 1e-8);
  TEST_CLOSE(solver->achievedTol(), trueResidual(*problem), 1e-5);
}
TEST_BOTH_FIELDS(HardMatrix, MoreColumnsThanTheCacheHolds)

TEUCHOS_UNIT_TEST(HardMatrix, RowsAHundredOrdersApart) {
  const Dense interior = randomDefinite<double>(30, 5);
  const auto A = toMatrix<double>(Dense::from(
      30, 30, [&](int i, int j) { return std::min(i, j) < 3 ? Complex(i == j ? 1 : 0) : 1e100 * interior(i, j); }));
  const auto problem = problemOf<double>(
      A, toVectors<double>(Dense::from(30, 1, [](int i, int) { return i < 3 ? 0 : i; }), A->getRowMap()));
  TEST_BELOW(solved(problem)->getNumIters(), 50);
  TEST_BELOW(trueResidual(*problem), 1e-8);
}

TEUCHOS_UNIT_TEST(HardMatrix, PlainHSSMayLeapAndThenFallSlowly) {
  const Dense h = Dense::from(20, 20, [](int i, int j) { return i != j ? 0 : i < 10 ? 1 : 1e-4; });
  const auto A = toMatrix<double>(h + 0.01 * skewPart(randomDense<double>(20, 20, 6)));
  const auto problem = problemOf<double>(
      A, toVectors<double>(Dense::from(20, 1, [](int i, int) { return i < 10 ? 0 : 1; }), A->getRowMap()));
  const List outer = List().set("Acceleration", "None").set("Maximum Iterations", 5000);
  const auto solver =
      solved(problem, withSweep(exactHalves().set("hss: gamma", 0.01).set("hss: scaling", "None"), outer));
  TEST_COMPARE(solver->getResidualHistory().at(1), >, 10.0);
  TEST_BELOW(trueResidual(*problem), 1e-8);
}

TEUCHOS_UNIT_TEST(HardMatrix, RoundingDoesNotMakeASkewMatrixIndefinite) {
  const Dense a = skewPart(randomDense<double>(20, 20, 7)) + 1e-16 * randomDense<double>(20, 20, 8);
  TEST_ASSERT(computed<double>(toMatrix<double>(a))->getSpectrum().definiteness != Schisma::Definiteness::Indefinite);
}

TEUCHOS_UNIT_TEST(HardMatrix, SaddlePointAndPureSkew) {
  const Dense k = denseModel("glazing", 8, 30);
  const auto constraint = [](int row, int j) { return j == 3 * row ? 1.0 : j == 3 * row + 1 ? -1.0 : 0.0; };
  for (const double size : {1.0, 1e-3, 30.0}) {
    const Dense saddle = Dense::from(84, 84, [&](int i, int j) {
      if (i < 64) return j < 64 ? k(i, j) : size * constraint(j - 64, i);
      return Complex(j < 64 ? -size * constraint(i - 64, j) : 0.0);
    });
    TEST_BELOW(solvedResidual<double>(saddle), 1e-8);
  }
  TEST_BELOW(
      solvedResidual<double>(Dense::from(100, 100, [](int i, int j) { return std::abs(i - j) == 1 ? j - i : 0; })),
      1e-8);
}

TEUCHOS_UNIT_TEST(HardMatrix, Singular) {
  // Periodic convection and diffusion: the constants are the null space of A and of its transpose.
  const Dense a = Dense::from(40, 40, [](int i, int j) {
    return i == j ? 2.0 : (i + 1) % 40 == j ? 2.0 : (j + 1) % 40 == i ? -4.0 : 0.0;
  });
  const auto A = toMatrix<double>(a);
  const auto consistent = problemOf<double>(A, toVectors<double>(a * randomDense<double>(40, 1, 4), A->getRowMap()));
  solved(consistent, withSweep(List().set("hss: estimator start", "Ones")));
  TEST_BELOW(trueResidual(*consistent), 1e-8);
  for (const Dense& singular : {a, Dense(40, 40)}) {
    // Auto lets other methods try before it gives up.
    for (const auto& [method, mostIterations] : {std::pair{"HSS", 300}, {"Auto", 700}}) {
      const auto problem = problemOf<double>(toMatrix<double>(singular));
      const auto solver = solved(problem, List().set("Method", method));
      TEST_ASSERT(solver->getStopMessage().find("singular") != std::string::npos);
      TEST_BELOW(solver->getNumIters(), mostIterations);
      TEST_BELOW(trueResidual(*problem), 1.0);
    }
  }
}

TEUCHOS_UNIT_TEST(HardMatrix, OneDenseRowAndColumn) {
  Dense a = denseModel("glazing", 25, 50);
  for (int j = 0; j < a.rows(); ++j) {
    a(300, j) += j == 300 ? 1 : 0.05;
    a(j, 300) -= 0.05;
  }
  TEST_BELOW(solvedResidual<double>(a), 1e-8);
}

TEUCHOS_UNIT_TEST(HardMatrix, RecoversFromABoundThatIsTooSmall) {
  const auto A = model<double>("abc", 8, 2000);
  const Schisma::Spectrum truth = computed<double>(A)->getSpectrum();
  for (const char* acceleration : {"Auto", "None", "Minimal Residual"}) {
    for (const double share : {0.01, 0.5, 0.8}) {
      for (const auto& [key, bound] :
           {std::pair{"hss: skew bound", truth.skewNorm}, {"hss: hermitian bound", truth.lambdaMax}}) {
        out << acceleration << ", " << key << " at " << share << '\n';
        const auto problem = problemOf<double>(A);
        solved(problem, withSweep(List().set(key, share * bound), List().set("Acceleration", acceleration)));
        TEST_BELOW(trueResidual(*problem), 1e-8);
      }
    }
  }
}

TEUCHOS_UNIT_TEST(HardMatrix, IndefiniteHWarnsAndEndsHonestly) {
  const Dense laplacian = denseModel("glazing", 20, 1);
  for (const double shift : {0.3, 3.0}) {
    const auto text = rcp(new std::ostringstream);
    const auto problem = problemOf<double>(toMatrix<double>(laplacian - shift * Dense::identity(400)));
    List list;
    list.set("Verbosity", Belos::Warnings).set("Output Stream", Teuchos::rcp_implicit_cast<std::ostream>(text));
    const auto solver = solved(problem, list.set("Method", "HSS").set("Maximum Iterations", 100000));
    TEST_SAME(text->str().find("not definite") != std::string::npos, world()->getRank() == 0);
    TEST_ASSERT(solver->getStopReason() ==
                (trueResidual(*problem) <= 1e-8 ? StopReason::Converged : StopReason::Indefinite));
    TEST_BELOW(solver->getNumIters(), 3000);
  }
}

}  // namespace
}  // namespace Test
