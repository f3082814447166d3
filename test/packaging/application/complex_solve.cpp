// Solves a complex system whose solution is known, with only what the target Schisma::complex brings.
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Schisma.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

using Scalar = std::complex<double>;
using MV = Tpetra::MultiVector<Scalar>;
using OP = Tpetra::Operator<Scalar>;
using Index = Tpetra::Map<>::global_ordinal_type;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  Schisma::registerSolvers();

  // A is periodic, and each row sums to 2 + 3i. So b = 2 + 3i gives x = 1.
  constexpr Index n = 50;
  const auto map = Teuchos::rcp(new Tpetra::Map<>(n, 0, Tpetra::getDefaultComm()));
  const auto A = Teuchos::rcp(new Tpetra::CrsMatrix<Scalar>(map, 2));
  for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row)
    A->insertGlobalValues(row, Teuchos::tuple(row, (row + 1) % n), Teuchos::tuple(Scalar(3, 3), Scalar(-1)));
  A->fillComplete();
  const auto x = Teuchos::rcp(new MV(map, 1));
  const auto b = Teuchos::rcp(new MV(map, 1));
  b->putScalar(Scalar(2, 3));

  const auto problem = Teuchos::rcp(new Belos::LinearProblem<Scalar, MV, OP>(A, x, b));
  problem->setProblem();
  const auto solver = Belos::SolverFactory<Scalar, MV, OP>().create("HSS", Teuchos::parameterList());
  solver->setProblem(problem);
  if (solver->solve() != Belos::Converged) return 1;

  Tpetra::Vector<Scalar> error(map);
  error.putScalar(Scalar(1));
  error.update(Scalar(1), *x, Scalar(-1));
  std::cout << "largest error " << error.normInf() << '\n';
  return error.normInf() < 1e-6 ? 0 : 1;
}
