// The preconditioner "HSS Auto".
#include <Ifpack2_AdditiveSchwarz.hpp>

#include "MeshSystems.hpp"
#include "Schisma_AutoPreconditioner.hpp"

namespace Test {
namespace {

template <class Scalar>
RCP<Schisma::AutoPreconditioner<Scalar>> autoFor(const RCP<const Matrix<Scalar>>& A, const List& list = List()) {
  const auto M = Schisma::Factory::create("hss auto", A);
  M->setParameters(list);
  M->compute();
  return Teuchos::rcp_dynamic_cast<Schisma::AutoPreconditioner<Scalar>>(M, true);
}

/// Of a GMRES that is not flexible; 1000 if the true residual does not reach 1e-10.
template <class Scalar>
int iterationsUnderGmres(const RCP<const Operator<Scalar>>& A, const RCP<const Operator<Scalar>>& M) {
  const auto problem = problemOf<Scalar>(A);
  problem->setRightPrec(M);
  problem->setProblem();
  const auto gmres = Belos::SolverFactory<Scalar, Vectors<Scalar>, Operator<Scalar>>().create(
      "GMRES", Teuchos::parameterList(List().set("Convergence Tolerance", 1e-10).set("Maximum Iterations", 200)));
  gmres->setProblem(problem);
  gmres->solve();
  return trueResidual(*problem) <= 1.1e-10 ? gmres->getNumIters() : 1000;
}

TEUCHOS_UNIT_TEST_TEMPLATE_1_DECL(AutoPreconditioner, EveryMethodIsLinearAndHasItsAdjoint, Scalar) {
  for (const auto& [method, rule] : systemsForEveryMethod<Scalar>()) {
    const auto A = matrixOf<Scalar>(rule);
    const auto M = autoFor<Scalar>(A, methodList(method));
    out << M->description() << '\n';
    TEST_ASSERT(method == "Auto" || M->getMethodName() == method);
    const Dense x = randomDense<Scalar>(static_cast<int>(rule.rows), 2, 1);
    const Dense y = randomDense<Scalar>(static_cast<int>(rule.rows), 2, 2);
    const Dense mx = applyTo<Scalar>(*M, x);
    const Complex factor = as<Scalar>({0.3, -1.7});
    TEST_BELOW(relativeDistance(applyTo<Scalar>(*M, x + factor * y), mx + factor * applyTo<Scalar>(*M, y)), 1e-11);
    TEST_BELOW(relativeDistance(applyTo<Scalar>(*M, y, Teuchos::CONJ_TRANS).adjoint() * x, y.adjoint() * mx), 1e-9);
    TEST_BELOW(relativeDistance(applyTo<Scalar>(*M, y, Teuchos::TRANS).transpose() * x, y.transpose() * mx), 1e-9);
    const int own =
        KnownSolve<Scalar>(rule, methodList(M->getMethodName()).set("Convergence Tolerance", 1e-10)).iterations();
    TEST_BELOW(iterationsUnderGmres<Scalar>(A, M), 2 * own + 2);
  }
}
TEST_BOTH_FIELDS(AutoPreconditioner, EveryMethodIsLinearAndHasItsAdjoint)

TEUCHOS_UNIT_TEST(AutoPreconditioner, FollowsNewValuesOnlyAtCompute) {
  const auto A = matrixOf<double>(centralTransport(120, 0.8));
  const auto M = autoFor<double>(A);
  const Dense x = randomDense<double>(120 * 120, 1, 1);
  const Dense before = applyTo<double>(*M, x);
  rescale(*A, 4);
  TEST_SAME(relativeDistance(applyTo<double>(*M, x), before), 0.0);
  M->compute();
  TEST_BELOW(relativeDistance(applyTo<double>(*M, x), 0.25 * before), 1e-10);
  TEST_SAME(M->getAttempts().back().method, M->getMethodName());
  TEST_ERROR_SAYS(M->setParameters(List().set("Metod", "HSS")), "\"Method\"");
  M->setParameters(methodList("PMHSS"));
  TEST_ERROR_SAYS(M->compute(), "needs a complex symmetric matrix");
  M->setParameters(methodList("HSS"));
  M->compute();
  TEST_SAME(M->getMethodName(), std::string("HSS"));
}

TEUCHOS_UNIT_TEST(AutoPreconditioner, ServesAdditiveSchwarz) {
  const auto A = matrixOf<double>(centralTransport(120, 0.8));
  // Depending on the methods of the build, Auto may take more and cheaper iterations.
  for (const auto& [method, mostIterations] : {std::pair("Incomplete LU", isOnHost ? 50 : 100), {"Auto", 100}}) {
    const auto schwarz = rcp(new Ifpack2::AdditiveSchwarz<RowMatrix<double>>(A));
    schwarz->setParameters(List().set("schwarz: overlap level", 2));
    const auto inner = rcp(new Schisma::AutoPreconditioner<double>(Teuchos::null));
    schwarz->setInnerPreconditioner(inner);
    inner->setParameters(methodList(method));
    schwarz->initialize();
    schwarz->compute();
    TEST_BELOW(iterationsUnderGmres<double>(A, schwarz), mostIterations);
  }
}

}  // namespace
}  // namespace Test
