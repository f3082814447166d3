// HSS as the subdomain solver of Ifpack2::AdditiveSchwarz.
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Ifpack2_AdditiveSchwarz.hpp>
#include <Ifpack2_HSS.hpp>

#include "Transport.hpp"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using RowMatrix = Tpetra::RowMatrix<double>;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto A = transportMatrix();
  const auto x = Teuchos::rcp(new MV(A->getDomainMap(), 1));
  const auto b = Teuchos::rcp(new MV(A->getRangeMap(), 1));
  b->putScalar(1);

  const auto schwarz = Teuchos::rcp(new Ifpack2::AdditiveSchwarz<RowMatrix>(A));
  schwarz->setParameters(Teuchos::ParameterList().set("schwarz: overlap level", 2));
  schwarz->setInnerPreconditioner(Teuchos::rcp(new Ifpack2::HSS<RowMatrix>(Teuchos::null)));
  schwarz->initialize();
  schwarz->compute();

  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, OP>(A, x, b));
  problem->setRightPrec(schwarz);
  problem->setProblem();
  const auto gmres = Belos::SolverFactory<double, MV, OP>().create("GMRES", Teuchos::null);
  gmres->setProblem(problem);
  return gmres->solve() == Belos::Converged ? check(*A, *x, *b) : 1;
}
