#ifndef SCHISMA_SOLVE_HPP
#define SCHISMA_SOLVE_HPP

#include <BelosSolverManager.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Ifpack2_Preconditioner.hpp>

#include "Schisma_Deck.hpp"
#include "Schisma_Gallery.hpp"
#include "Schisma_Report.hpp"

namespace Schisma::Driver {

/// One solve with the solver and the preconditioner that a Deck names. Every call is collective.
template <class Scalar>
class Solve {
 public:
  using Vectors = Gallery::Vectors<Scalar>;
  using Matrix = Gallery::Matrix<Scalar>;

  /// Checks the lists, so that a mistake in them shows before a large matrix is read.
  explicit Solve(Deck deck);

  /// Starts from `x`. Whether it converged is judged here, from the true residual. A second run on the same
  /// matrix keeps the graph work.
  Report run(const Teuchos::RCP<const Matrix>& A, const Teuchos::RCP<const Vectors>& b, const Teuchos::RCP<Vectors>& x);

 private:
  using Operator = Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>;

  void requireFlexibleSolver();
  void setUp(const Teuchos::RCP<const Matrix>& A,
             const Teuchos::RCP<Belos::LinearProblem<Scalar, Vectors, Operator>>& problem);
  std::optional<Findings> findings() const;

  Deck deck_;
  Teuchos::RCP<const Matrix> matrix_;  ///< of the preconditioner
  Teuchos::RCP<Belos::SolverManager<Scalar, Vectors, Operator>> solver_;
  Teuchos::RCP<Ifpack2::Preconditioner<SCHISMA_TPETRA_TYPES(Scalar)>> preconditioner_;
};

}  // namespace Schisma::Driver

#endif
