// A stock Belos and Ifpack2 program with three changed lines, after which its list can say "HSS".
//
//   from_xml solver.xml
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Schisma.hpp>  // changed: was Ifpack2_Factory.hpp
#include <Teuchos_XMLParameterListHelpers.hpp>

#include "Transport.hpp"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  Schisma::registerSolvers();  // changed: new
  Teuchos::ParameterList list;
  Teuchos::updateParametersFromXmlFileAndBroadcast(argc > 1 ? argv[1] : "solver.xml", Teuchos::inOutArg(list),
                                                   *Tpetra::getDefaultComm());
  const auto A = transportMatrix();
  const auto x = Teuchos::rcp(new MV(A->getDomainMap(), 1));
  const auto b = Teuchos::rcp(new MV(A->getRangeMap(), 1));
  b->putScalar(1);

  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, OP>(A, x, b));
  const std::string precType = list.get("Prec Type", "None");
  if (precType != "None") {
    const auto M = Schisma::Factory::create(precType, A);  // changed: was Ifpack2::Factory
    M->setParameters(list.sublist("Prec Settings"));
    M->initialize();
    M->compute();
    problem->setRightPrec(M);
  }
  problem->setProblem();
  const auto solver = Belos::SolverFactory<double, MV, OP>().create(
      list.get("Solver Type", "HSS"), Teuchos::parameterList(list.sublist("Solver Settings")));
  solver->setProblem(problem);
  return solver->solve() == Belos::Converged ? check(*A, *x, *b) : 1;
}
