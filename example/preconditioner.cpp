// Ifpack2::HSS as the preconditioner of Belos's GMRES.
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Ifpack2_HSS.hpp>

#include "Transport.hpp"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto A = transportMatrix();
  const auto x = Teuchos::rcp(new MV(A->getDomainMap(), 1));
  const auto b = Teuchos::rcp(new MV(A->getRangeMap(), 1));
  b->putScalar(1);

  const auto hss = Teuchos::rcp(new Ifpack2::HSS<Tpetra::RowMatrix<double>>(A));
  hss->initialize();  // once for each graph
  hss->compute();     // again whenever the values change

  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, OP>(A, x, b));
  problem->setRightPrec(hss);
  problem->setProblem();
  const auto gmres = Belos::SolverFactory<double, MV, OP>().create("GMRES", Teuchos::null);
  gmres->setProblem(problem);
  return gmres->solve() == Belos::Converged ? check(*A, *x, *b) : 1;
}
