#ifndef SCHISMA_REGISTER_HPP
#define SCHISMA_REGISTER_HPP

#include "Schisma_BelosFactory.hpp"
#include "Schisma_Config.hpp"

namespace Schisma {
namespace Details {

/// Fills the registries for the real scalars.
void registerReal();
/// Defined in Schisma::complex.
void registerComplex();

}  // namespace Details

/// Makes every solver that was built available by name. It is harmless to call twice.
///
/// - Belos::SolverFactory: "HSS" and "ORTHODIR".
/// - Schisma::Factory: "HSS Multigrid", and "MueLu" as an inner solver.
/// - Trilinos::Details::getLinearSolver: the package "Schisma".
///
/// The complex ones are included if the calling file was compiled for the target Schisma::complex.
static inline void registerSolvers() {
  Details::registerReal();
#define SCHISMA_ADD(Scalar) addToBelosFactory<Scalar>();
  SCHISMA_FOR_REAL_SCALARS(SCHISMA_ADD)
#ifdef SCHISMA_WITH_COMPLEX
  Details::registerComplex();
  SCHISMA_FOR_COMPLEX_SCALARS(SCHISMA_ADD)
#endif
#undef SCHISMA_ADD
}

}  // namespace Schisma

#endif
