#ifndef SCHISMA_EXAMPLE_SOLVERS_HPP
#define SCHISMA_EXAMPLE_SOLVERS_HPP

#include <deal.II/lac/solver_bicgstab.h>
#include <deal.II/lac/solver_control.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/trilinos_tpetra_precondition.h>
#include <deal.II/lac/trilinos_tpetra_solver_direct.h>

#include <BelosHSSSolMgr.hpp>
#include <Schisma.hpp>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>

/// Schisma and deal.II's own solvers behind one signature. Each is set up once for a matrix, which must outlive it.
namespace Solvers {

namespace Wrappers = dealii::LinearAlgebra::TpetraWrappers;
using Matrix = Wrappers::SparseMatrix<double, dealii::MemorySpace::Host>;
using Vector = Wrappers::Vector<double, dealii::MemorySpace::Host>;

/// For the residual, relative to the right-hand side.
constexpr double tolerance = 1e-8;
constexpr int maxIterations = 5000;

struct Outcome {
  int iterations = 0;
  std::string chosenMethod;  ///< empty for a solver that makes no choice
};

/// Starts from x, and throws if it does not converge.
using Solve = std::function<Outcome(Vector& x, const Vector& b)>;
using SetUp = std::function<Solve(const Matrix& A)>;

inline Solve hss(const Matrix& A) {
  using MV = Tpetra::MultiVector<double>;
  using OP = Tpetra::Operator<double>;
  Schisma::registerSolvers();
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance).set("Maximum Iterations", maxIterations);
  const auto solver = Teuchos::rcp(new Belos::HSSSolMgr<double, MV, OP>(Teuchos::null, list));
  return [&A, solver](Vector& x, const Vector& b) {
    if (solver->solveFor(A.trilinos_rcp(), x.trilinos_vector(), b.trilinos_vector()) != Belos::Converged) {
      throw std::runtime_error(solver->getStopMessage());
    }
    return Outcome{solver->getNumIters(), solver->getMethodName()};
  };
}

template <class Krylov, class Preconditioner>
SetUp krylov(const typename Krylov::AdditionalData& krylovSettings,
             const typename Preconditioner::AdditionalData& preconditionerSettings) {
  return [krylovSettings, preconditionerSettings](const Matrix& A) -> Solve {
    const auto preconditioner = std::make_shared<Preconditioner>();
    preconditioner->initialize(A, preconditionerSettings);
    return [&A, preconditioner, krylovSettings](Vector& x, const Vector& b) {
      dealii::SolverControl control(maxIterations, tolerance * b.l2_norm());
      Krylov solver(control, krylovSettings);
      solver.solve(A, x, b, *preconditioner);
      return Outcome{static_cast<int>(control.last_step()), ""};
    };
  };
}

inline Solve klu2(const Matrix& A) {
  const auto control = std::make_shared<dealii::SolverControl>();
  const auto solver = std::make_shared<Wrappers::SolverDirectKLU2<double>>(*control);
  solver->initialize(A);
  // The solver keeps only a reference to its control.
  return [control, solver](Vector& x, const Vector& b) {
    solver->solve(x, b);
    return Outcome{};
  };
}

inline std::map<std::string, SetUp> byName() {
  using Gmres = dealii::SolverGMRES<Vector>;
  using Bicgstab = dealii::SolverBicgstab<Vector>;
  using Jacobi = Wrappers::PreconditionJacobi<double>;
  using Ssor = Wrappers::PreconditionSSOR<double>;
  using Ilu = Wrappers::PreconditionILU<double>;
  // From the left, GMRES would stop on the preconditioned residual.
  const Gmres::AdditionalData gmres(30, /*right_preconditioning=*/true);
  // The exact residual would cost a third product in each iteration.
  const Bicgstab::AdditionalData bicgstab(/*exact_residual=*/false);

  std::map<std::string, SetUp> solvers;
  solvers["HSS"] = hss;
  solvers["KLU2"] = klu2;
  solvers["GMRES-Jacobi"] = krylov<Gmres, Jacobi>(gmres, Jacobi::AdditionalData());
  solvers["GMRES-SSOR"] = krylov<Gmres, Ssor>(gmres, Ssor::AdditionalData());
  solvers["BiCGStab-Jacobi"] = krylov<Bicgstab, Jacobi>(bicgstab, Jacobi::AdditionalData());
  solvers["BiCGStab-SSOR"] = krylov<Bicgstab, Ssor>(bicgstab, Ssor::AdditionalData());
  for (const int fill : {0, 1, 2}) {
    solvers["GMRES-ILU" + std::to_string(fill)] = krylov<Gmres, Ilu>(gmres, Ilu::AdditionalData(fill));
    solvers["BiCGStab-ILU" + std::to_string(fill)] = krylov<Bicgstab, Ilu>(bicgstab, Ilu::AdditionalData(fill));
  }
  return solvers;
}

}  // namespace Solvers

#endif
