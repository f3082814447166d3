#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <Thyra_DefaultAddedLinearOp.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_PreconditionerFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "Builders.hpp"
#include "Thyra_HSSLinearOpWithSolve.hpp"

namespace Test {
namespace {

/// The true residual of a solve that must say it converged.
double thyraResidual(const Thyra::LinearOpWithSolveBase<double>& solver, const Dense& a,
                     Thyra::EOpTransp mode = Thyra::NOTRANS, const Thyra::SolveCriteria<double>* criteria = nullptr) {
  const Dense b = randomDense<double>(a.rows(), 2, 1);
  const auto x = toVectors<double>(Dense(a.rows(), 2), evenMap(a.rows()));
  const auto status = Thyra::solve<double>(
      solver, mode, *Thyra::createMultiVector(toVectors<double>(b, evenMap(a.rows())), solver.range()),
      Thyra::createMultiVector(x, solver.domain()).ptr(), Teuchos::ptr(criteria));
  return status.solveStatus == Thyra::SOLVE_STATUS_CONVERGED
             ? relativeDistance((mode == Thyra::NOTRANS ? a : a.transpose()) * gather(*x), b)
             : 1;
}

TEUCHOS_UNIT_TEST(Stratimikos, SolverWithCriteriaAndTransposes) {
  const Dense a = randomDefinite<double>(40, 1);
  const auto factory = factoryFor(
      "  Linear Solver Type: HSS\n  Linear Solver Types:\n    HSS:\n      Convergence Tolerance: 1.0e-10\n      Direct "
      "Memory Limit: 0\n");
  for (const auto& A : {RCP<const Operator<double>>(toMatrix<double>(a)), Opaque<double>::of(toMatrix<double>(a))}) {
    const auto solver = Thyra::linearOpWithSolve(*factory, asThyra(A));
    const Thyra::SolveCriteria<double> loose({Thyra::SOLVE_MEASURE_NORM_RESIDUAL, Thyra::SOLVE_MEASURE_NORM_RHS}, 1e-3);
    const double rough = thyraResidual(*solver, a, Thyra::NOTRANS, &loose);
    TEST_ASSERT(rough <= 1e-3 && rough > 1e-8);
    TEST_BELOW(thyraResidual(*solver, a), 1e-10);
    TEST_BELOW(thyraResidual(*solver, a, Thyra::TRANS), 1e-10);
  }
  TEST_ERROR_SAYS(Thyra::linearOpWithSolve(*factory, asThyra(Opaque<double>::of(toMatrix<double>(a), false))),
                  "transposed apply");
}

TEUCHOS_UNIT_TEST(Stratimikos, SolverKeepsWhatItCan) {
  const Dense a = randomDefinite<double>(40, 2);
  const auto A = toMatrix<double>(a);
  const auto factory = factoryFor("  Linear Solver Type: HSS\n");
  const auto solver = Thyra::linearOpWithSolve(*factory, asThyra(A));
  const auto hss = dynamic_cast<const Thyra::HSSLinearOpWithSolve<double>&>(*solver).getSolver().getPreconditioner();
  TEST_BELOW(thyraResidual(*solver, a, Thyra::TRANS), 1e-8);
  Thyra::uninitializeOp(*factory, solver.ptr());
  rescale(*A, 2);
  Thyra::initializeOp(*factory, asThyra(A), solver.ptr());
  TEST_BELOW(thyraResidual(*solver, 2.0 * a), 1e-8);
  rescale(*A, 2);
  Thyra::initializeAndReuseOp(*factory, asThyra(A), solver.ptr());
  TEST_BELOW(thyraResidual(*solver, 4.0 * a), 1e-8);
  TEST_BELOW(thyraResidual(*solver, 4.0 * a, Thyra::TRANS), 1e-8);
  TEST_SAME(hss->getNumInitialize(), 1);
  TEST_SAME(hss->getNumCompute(), 2);
}

TEUCHOS_UNIT_TEST(Stratimikos, ATransposedSolveSharesTheFactors) {
  const Dense a = randomDefinite<double>(40, 4);
  const auto factory =
      factoryFor("  Linear Solver Type: HSS\n  Linear Solver Types:\n    HSS:\n      Method: Incomplete LU\n");
  const auto solver = Thyra::linearOpWithSolve(*factory, asThyra(toMatrix<double>(a)));
  const int before = callsOf("factor incompletely");
  TEST_BELOW(thyraResidual(*solver, a, Thyra::TRANS), 1e-8);
  TEST_SAME(callsOf("factor incompletely"), before);
}

TEUCHOS_UNIT_TEST(Stratimikos, AnyOperatorIsSolvedWithAnApproximation) {
  const Dense near = randomDefinite<double>(40, 4);
  const Dense rest = 0.01 * randomDense<double>(40, 40, 5);
  const auto P = asThyra(toMatrix<double>(near));
  const auto sum = Thyra::add<double>(P, asThyra(Opaque<double>::of(toMatrix<double>(rest), false)));
  const auto factory = factoryFor("  Linear Solver Type: HSS\n");
  TEST_ASSERT(factory->supportsPreconditionerInputType(Thyra::PRECONDITIONER_INPUT_TYPE_AS_MATRIX));
  const auto solver = factory->createOp();
  Thyra::initializeApproxPreconditionedOp<double>(*factory, sum, P, solver.ptr());
  TEST_BELOW(thyraResidual(*solver, near + rest), 1e-8);
  Thyra::initializeAndReuseOp<double>(*factory, Thyra::add<double>(sum, asThyra(toMatrix<double>(rest))), solver.ptr());
  TEST_BELOW(thyraResidual(*solver, near + 2.0 * rest), 1e-8);
  RCP<const Thyra::LinearOpBase<double>> handedBack;
  Thyra::uninitializeOp<double>(*factory, solver.ptr(), Teuchos::null, Teuchos::null, Teuchos::outArg(handedBack));
  TEST_ASSERT(handedBack == P);
  const Dense other = randomDefinite<double>(30, 6);
  Thyra::initializeOp<double>(*factory, asThyra(toMatrix<double>(other)), solver.ptr());
  TEST_BELOW(thyraResidual(*solver, other), 1e-8);
}

TEUCHOS_UNIT_TEST(Stratimikos, AutoUnderBelos) {
  const Dense a = randomDefinite<double>(40, 3);
  const auto factory = factoryFor(
      "  Linear Solver Type: Belos\n  Preconditioner Type: HSS Auto\n  Preconditioner Types:\n    HSS Auto:\n      "
      "Method: Incomplete LU\n      Incomplete LU:\n        Drop Tolerance: 0.01\n");
  const int before = callsOf("factor incompletely");
  TEST_BELOW(thyraResidual(*Thyra::linearOpWithSolve(*factory, asThyra(toMatrix<double>(a))), a), 1.1e-8);
  TEST_SAME(callsOf("factor incompletely"), before + 1);
}

TEUCHOS_UNIT_TEST(Stratimikos, PreconditionerUnderBelos) {
  const Dense a = randomDefinite<double>(40, 3);
  const auto A = toMatrix<double>(a);
  const auto solver =
      Thyra::linearOpWithSolve(*factoryFor("  Linear Solver Type: Belos\n  Preconditioner Type: HSS\n"), asThyra(A));
  TEST_BELOW(thyraResidual(*solver, a), 1.1e-8);
  const auto factory = builderFor(Teuchos::getParametersFromXmlString(
                                      "<ParameterList><Parameter name='Preconditioner Type' type='string' "
                                      "value='HSS'/><ParameterList name='Preconditioner Types'>"
                                      "<ParameterList name='HSS'><Parameter name='hss: gamma' type='int' "
                                      "value='2'/></ParameterList></ParameterList></ParameterList>"))
                           ->createPreconditioningStrategy("");
  const auto prec = Thyra::prec(*factory, asThyra(A));
  Thyra::initializePrec(*factory, asThyra(A), prec.ptr());
  const auto op = Thyra::TpetraOperatorVectorExtraction<double>::getConstTpetraOperator(prec->getUnspecifiedPrecOp());
  const auto& hss = dynamic_cast<const HSS<double>&>(*op);
  TEST_ASSERT(hss.getGamma() == 2 && hss.getNumInitialize() == 1 && hss.getNumCompute() == 2);
  TEST_ASSERT(prec->getUnspecifiedPrecOp()->opSupported(Thyra::TRANS));
  factory->setParameterList(Teuchos::parameterList());
  Thyra::initializePrec(*factory, asThyra(A), prec.ptr());
  TEST_SAME(hss.getGamma(), computed<double>(A)->getGamma());
}

#ifdef SCHISMA_HAVE_MUELU
TEUCHOS_UNIT_TEST(Stratimikos, MultigridUnderBelos) {
  const auto A = model<double>("glazing", 100, 1000);
  const auto problem = problemOf<double>(A);
  const auto solver = Thyra::linearOpWithSolve(
      *factoryFor("  Linear Solver Type: Belos\n  Preconditioner Type: HSS Multigrid\n"), asThyra(A));
  const auto status =
      Thyra::solve<double>(*solver, Thyra::NOTRANS, *Thyra::createConstMultiVector(problem->getRHS(), solver->range()),
                           Thyra::createMultiVector(problem->getLHS(), solver->domain()).ptr());
  TEST_BELOW(trueResidual(*problem), 1.1e-8);
  // A direct solve would take one iteration, and one level hundreds.
  const int iterations = status.extraParameters->get<int>("Belos/Iteration Count");
  TEST_ASSERT(iterations > 3 && iterations < 30);
}
#endif

TEUCHOS_UNIT_TEST(Stratimikos, SublistsAreValidated) {
  TEST_ERROR_SAYS(
      factoryFor("  Linear Solver Type: HSS\n  Linear Solver Types:\n    HSS:\n      HSS:\n        \"hss: gama\": 1\n"),
      "\"hss: gamma\"");
  TEST_ERROR_SAYS(factoryFor("  Linear Solver Type: Belos\n  Preconditioner Type: HSS\n  Preconditioner Types:\n    "
                             "HSS:\n      \"hss: sweeps\": -1\n"),
                  "\"hss: sweeps\" must be");
}

}  // namespace
}  // namespace Test
