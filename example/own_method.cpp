// Adds a method of the application's own, which "Auto" then races against Schisma's.
#include <BelosHSSSolMgr.hpp>
#include <Ifpack2_Relaxation.hpp>
#include <Schisma.hpp>
#include <Schisma_MethodRegistry.hpp>
#include <Schisma_OperatorMethod.hpp>

#include "Transport.hpp"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;

class GaussSeidel : public Schisma::OperatorMethod<double> {
 public:
  using OperatorMethod::OperatorMethod;

 private:
  // In products with A: to set up and to apply; then a guess of the iterations. A trial shows the truth.
  Products products() const override { return {2, 1, 5}; }

  Teuchos::RCP<const OP> build(const Teuchos::RCP<const Matrix>& A) override {
    const auto M = Teuchos::rcp(new Ifpack2::Relaxation<Tpetra::RowMatrix<double>>(A));
    M->setParameters(Teuchos::ParameterList().set("relaxation: type", "Gauss-Seidel"));
    M->compute();
    return M;
  }
};

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  Schisma::registerSolvers();
  Schisma::MethodRegistry<double>::add<GaussSeidel>("Gauss-Seidel");

  int failures = 0;
  // Gauss-Seidel is nearly exact for the first matrix, and diverges on the second.
  for (const double peclet : {1.0, 10.0}) {
    const auto A = transportMatrix(peclet);
    MV x(A->getDomainMap(), 1), b(A->getRangeMap(), 1);
    b.randomize();
    Belos::HSSSolMgr<double, MV, OP> solver;
    solver.solveFor(A, x, b);
    for (const Schisma::Attempt& attempt : solver.getAttempts()) {
      if (A->getComm()->getRank() == 0) std::cout << attempt.inWords() << '\n';
    }
    failures += check(*A, x, b) + (solver.getAttempts().front().method == "Gauss-Seidel" ? 0 : 1);
  }
  return failures;
}
