// A stock Stratimikos program with two changed lines, after which its list can say "HSS".
//
//   stratimikos stratimikos_solver.xml
#include <Schisma_Stratimikos.hpp>  // changed: new
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "Transport.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const Teuchos::RCP<const Tpetra::Operator<double>> A = transportMatrix();
  const auto x = Teuchos::rcp(new Tpetra::Vector<double>(A->getDomainMap()));
  const auto b = Teuchos::rcp(new Tpetra::Vector<double>(A->getRangeMap()));
  b->putScalar(1);

  Stratimikos::DefaultLinearSolverBuilder builder;
  Schisma::registerSolvers(builder);  // changed: new
  builder.setParameterList(Teuchos::getParametersFromXmlFile(argc > 1 ? argv[1] : "stratimikos_solver.xml"));

  const auto space = Thyra::createVectorSpace<double>(A->getDomainMap());
  const auto solver =
      Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""), Thyra::createConstLinearOp(A, space, space));
  const auto status = Thyra::solve<double>(*solver, Thyra::NOTRANS, *Thyra::createVector(b, space),
                                           Thyra::createVector(x, space).ptr());
  return status.solveStatus == Thyra::SOLVE_STATUS_CONVERGED ? check(*A, *x, *b) : 1;
}
