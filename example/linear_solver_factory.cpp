// HSS by name from Trilinos::Details::getLinearSolver.
#include <Schisma.hpp>
#include <Trilinos_Details_LinearSolver.hpp>
#include <Trilinos_Details_LinearSolverFactory.hpp>

#include "Transport.hpp"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  Schisma::registerSolvers();
  const auto A = transportMatrix();
  MV x(A->getDomainMap(), 1);
  MV b(A->getRangeMap(), 1);
  b.putScalar(1);

  const auto solver = Trilinos::Details::getLinearSolver<MV, OP, double>("Schisma", "HSS");
  solver->setMatrix(A);
  solver->symbolic();
  solver->numeric();
  solver->solve(x, b);  // throws if it does not converge
  return check(*A, x, b);
}
