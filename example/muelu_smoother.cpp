// HSS as the smoother in the application's own MueLu list.
//
//   muelu_smoother muelu.xml
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Schisma_MueLuInterpreter.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>

#include "Transport.hpp"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto A = transportMatrix();
  const auto x = Teuchos::rcp(new MV(A->getDomainMap(), 1));
  const auto b = Teuchos::rcp(new MV(A->getRangeMap(), 1));
  b->putScalar(1);

  const auto list = Teuchos::getParametersFromXmlFile(argc > 1 ? argv[1] : "muelu.xml");
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, OP>(A, x, b));
  problem->setRightPrec(Schisma::createMueLuPreconditioner<double>(A, *list));
  problem->setProblem();
  const auto gmres = Belos::SolverFactory<double, MV, OP>().create("GMRES", Teuchos::null);
  gmres->setProblem(problem);
  return gmres->solve() == Belos::Converged ? check(*A, *x, *b) : 1;
}
