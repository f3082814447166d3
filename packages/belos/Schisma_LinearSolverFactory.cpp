#include "Schisma_LinearSolverFactory.hpp"

#include <Trilinos_Details_LinearSolver.hpp>
#include <Trilinos_Details_LinearSolverFactory.hpp>

#include "BelosHSSSolMgr.hpp"
#include "Schisma_Factory.hpp"
#include "Schisma_ParameterTable.hpp"

namespace Schisma {
namespace {

template <class Scalar>
struct Types {
  using MV = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>;
  using OP = Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>;
  using Solver = Trilinos::Details::LinearSolver<MV, OP, RealOf<Scalar>>;
  using Preconditioner = PreconditionerBase<SCHISMA_TPETRA_TYPES(Scalar)>;
};

template <class Scalar, class MV = typename Types<Scalar>::MV, class OP = typename Types<Scalar>::OP>
class IteratedSolver : public Types<Scalar>::Solver {
 public:
  void setMatrix(const Teuchos::RCP<const OP>& A) override { matrix_ = A; }
  Teuchos::RCP<const OP> getMatrix() const override { return matrix_; }
  void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& list) override { solver_.setParameters(list); }
  /// The graph work is done with the first numeric(), and kept for as long as the graph stays.
  void symbolic() override {}
  void numeric() override { solver_.setUp(matrix_); }

  void solve(MV& X, const MV& B) override {
    if (solver_.solveFor(matrix_, X, B) != Belos::Converged) {
      throw std::runtime_error("Schisma's HSS did not converge. " + solver_.getStopMessage());
    }
  }

 private:
  Teuchos::RCP<const OP> matrix_;
  Belos::HSSSolMgr<Scalar, MV, OP> solver_;
};

template <class Scalar, class MV = typename Types<Scalar>::MV, class OP = typename Types<Scalar>::OP>
class AppliedOnce : public Types<Scalar>::Solver {
 public:
  explicit AppliedOnce(const std::string& name)
      : inverse_(Teuchos::rcp_dynamic_cast<typename Types<Scalar>::Preconditioner>(
            Registry<SCHISMA_TPETRA_TYPES(Scalar)>::create(name, Teuchos::null, 0), true)) {}

  void setMatrix(const Teuchos::RCP<const OP>& A) override { inverse_->setOperator(A); }
  Teuchos::RCP<const OP> getMatrix() const override { return inverse_->getOperator(); }
  void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    if (!list.is_null()) inverse_->setParameters(*list);
  }
  void symbolic() override { inverse_->initialize(); }
  void numeric() override { inverse_->compute(); }
  void solve(MV& X, const MV& B) override { inverse_->apply(B, X); }

 private:
  Teuchos::RCP<typename Types<Scalar>::Preconditioner> inverse_;
};

template <class Scalar>
class LinearSolverFactory : public Trilinos::Details::LinearSolverFactory<typename Types<Scalar>::MV,
                                                                          typename Types<Scalar>::OP, RealOf<Scalar>> {
 public:
  Teuchos::RCP<typename Types<Scalar>::Solver> getLinearSolver(const std::string& name) override {
    if (sameName(name, "HSS")) return Teuchos::rcp(new IteratedSolver<Scalar>);
    if (sameName(name, "HSS Preconditioner")) return Teuchos::rcp(new AppliedOnce<Scalar>("HSS"));
    if (sameName(name, "HSS Multigrid")) return Teuchos::rcp(new AppliedOnce<Scalar>(name));
    throw std::invalid_argument("The package \"Schisma\" has no solver \"" + name +
                                "\". It has \"HSS\", \"HSS Preconditioner\" and \"HSS Multigrid\".");
  }
};

}  // namespace

template <class Scalar>
void addToLinearSolverFactory() {
  Trilinos::Details::registerLinearSolverFactory<typename Types<Scalar>::MV, typename Types<Scalar>::OP,
                                                 RealOf<Scalar>>("Schisma",
                                                                 std::make_shared<LinearSolverFactory<Scalar>>());
}

#define SCHISMA_INSTANTIATE(Scalar) template void addToLinearSolverFactory<Scalar>();
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
