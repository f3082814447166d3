// A solver that has met other matrices must do as well as a new one.

#include "MeshSystems.hpp"
#include "Schisma_Fingerprint.hpp"
#include "Schisma_Survey.hpp"

namespace Test {
namespace {

/// Gives A the values of a rule with the same graph.
template <class Scalar>
void refill(Matrix<Scalar>& A, const Matrix<Scalar>& from) {
  Kokkos::deep_copy(A.getLocalMatrixDevice().values, from.getLocalMatrixDevice().values);
}

template <class Scalar>
bool solves(Solver<Scalar>& solver, const RCP<Matrix<Scalar>>& A) {
  Vectors<Scalar> x(A->getDomainMap(), 1);
  return solver.solveFor(A, x, *Schisma::Gallery::randomVectors<Scalar>(A->getRangeMap())) == Belos::Converged;
}

TEUCHOS_UNIT_TEST(History, AMirroredWindIsAnotherMatrix) {
  const auto A = model<double>("glazing", 40, 100);
  Solver<double> solver;
  for (const double theta : {100, -100}) {
    const std::uint64_t before = Schisma::fingerprintOf(*A);
    refill(*A, *model<double>("glazing", 40, theta));
    TEST_SAME(Schisma::fingerprintOf(*A) == before, theta == 100);
    const Dense x = randomDense<double>(1600, 1, 1);
    Vectors<double> found(A->getRowMap(), 1);
    solver.solveFor(A, found, *toVectors<double>(applyTo<double>(*A, x, Teuchos::TRANS), A->getRowMap()),
                    Teuchos::TRANS);
    TEST_BELOW(relativeDistance(gather(found), x), 1e-5);
  }
}

TEUCHOS_UNIT_TEST(History, ASingularMatrixLeavesNoTrace) {
  const RowRule singular = unevenTorus(104);
  const auto regular = matrixOf<double>(withDiagonalShift(singular, [](int) { return 0.05; }));
  for (const std::string& method : everyMethod<double>()) {
    for (const bool reuses : {false, true}) {
      if (method == "PMHSS") continue;
      const auto list = Teuchos::parameterList(
          methodList(method).set("Verbosity", 0).set("Reuse Setup", reuses).set("Maximum Iterations", 200));
      Solver<double> used(Teuchos::null, list), fresh(Teuchos::null, list);
      const auto A = matrixOf<double>(singular);
      TEST_ASSERT(!solves(used, A));
      refill(*A, *regular);
      TEST_ASSERT(solves(used, A) && solves(fresh, A));
      TEST_BELOW(used.getNumIters(), fresh.getNumIters() + 2);
      TEST_SAME(used.getLikelyError(), 0.0);
    }
  }
}

TEUCHOS_UNIT_TEST(History, PmhssTakesAMatrixThatHasBecomeItsKind) {
  if (!hasDirect) return;
  const auto damped = [](double damping) {
    return matrixOf<double>(realFormOf(membrane(20, 1, {1, damping}, 1e-3), false));
  };
  const auto A = damped(0.1);
  const auto values = A->getLocalMatrixDevice().values;
  Solver<double> solver(Teuchos::null, Teuchos::parameterList(methodList("PMHSS")));
  Kokkos::deep_copy(values, 1.0);
  TEST_ERROR_SAYS(solves(solver, A), "complex symmetric");
  refill(*A, *damped(0.1));
  TEST_ASSERT(solves(solver, A));
}

TEUCHOS_UNIT_TEST(History, ANegativeMassResemblesItself) {
  Schisma::Survey first, second;
  first.mass = -0.5;
  second.mass = -0.6;
  TEST_ASSERT(first.resembles(second));
  second.mass = 0.5;
  TEST_ASSERT(!first.resembles(second));
}

}  // namespace
}  // namespace Test
