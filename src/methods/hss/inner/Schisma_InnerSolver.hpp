#ifndef SCHISMA_INNERSOLVER_HPP
#define SCHISMA_INNERSOLVER_HPP

namespace Schisma {

enum class InnerSolver {
  None,
  Chebyshev,
  CG,
  BB,
  BB2,
  SteepestDescent,
  MinimalGradient,
  CGNE,
  MinimalResidual,
  Ifpack2,
  MueLu,
  Operator
};

/// Whether something outside Schisma does the work.
constexpr bool isExternal(InnerSolver solver) {
  return solver == InnerSolver::Ifpack2 || solver == InnerSolver::MueLu || solver == InnerSolver::Operator;
}

}  // namespace Schisma

#endif
