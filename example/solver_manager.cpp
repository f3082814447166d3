// Belos::HSSSolMgr, the fastest way in.
#include <BelosHSSSolMgr.hpp>

#include "Transport.hpp"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto A = transportMatrix();
  const auto x = Teuchos::rcp(new MV(A->getDomainMap(), 1));
  const auto b = Teuchos::rcp(new MV(A->getRangeMap(), 1));
  b->putScalar(1);

  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, OP>(A, x, b));
  problem->setProblem();
  Belos::HSSSolMgr<double, MV, OP> solver(problem, Teuchos::null);
  if (solver.solve() != Belos::Converged) {
    std::cerr << solver.getStopMessage() << '\n';
    return 1;
  }
  return check(*A, *x, *b);
}
