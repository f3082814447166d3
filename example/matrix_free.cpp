// An operator without entries. It needs a transposed apply, or else H and S in the list.
#include <BelosHSSSolMgr.hpp>

#include "Transport.hpp"

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;

/// I + dt B, for an implicit time step, without forming it.
class TimeStep : public OP {
 public:
  TimeStep(Teuchos::RCP<const OP> B, double dt) : B_(std::move(B)), dt_(dt) {}

  Teuchos::RCP<const Tpetra::Map<>> getDomainMap() const override { return B_->getDomainMap(); }
  Teuchos::RCP<const Tpetra::Map<>> getRangeMap() const override { return B_->getRangeMap(); }
  bool hasTransposeApply() const override { return true; }

  void apply(const MV& X, MV& Y, Teuchos::ETransp mode, double alpha, double beta) const override {
    B_->apply(X, Y, mode, alpha * dt_, beta);
    Y.update(alpha, X, 1);
  }

 private:
  Teuchos::RCP<const OP> B_;
  double dt_;
};

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto A = Teuchos::rcp(new TimeStep(transportMatrix(), 0.5));
  const auto x = Teuchos::rcp(new MV(A->getDomainMap(), 1));
  const auto b = Teuchos::rcp(new MV(A->getRangeMap(), 1));
  b->putScalar(1);

  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, OP>(A, x, b));
  problem->setProblem();
  Belos::HSSSolMgr<double, MV, OP> solver(problem, Teuchos::null);
  return solver.solve() == Belos::Converged ? check(*A, *x, *b) : 1;
}
