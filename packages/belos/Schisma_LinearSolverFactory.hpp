#ifndef SCHISMA_LINEARSOLVERFACTORY_HPP
#define SCHISMA_LINEARSOLVERFACTORY_HPP

namespace Schisma {

/// Adds the package "Schisma" to Trilinos::Details::getLinearSolver, for Tpetra's MultiVector and Operator.
///
/// Its solver "HSS" solves to a tolerance, takes the parameters of Belos::HSSSolMgr, and throws if it does not
/// converge. "HSS Preconditioner" and "HSS Multigrid" apply the preconditioner once, as Ifpack2's entries do.
template <class Scalar>
void addToLinearSolverFactory();

}  // namespace Schisma

#endif
