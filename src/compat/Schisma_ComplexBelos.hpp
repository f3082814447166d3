#ifndef SCHISMA_COMPLEXBELOS_HPP
#define SCHISMA_COMPLEXBELOS_HPP

namespace Schisma::Compat {

/// Gives Belos::SolverFactory its usual solvers for std::complex<double>, where Trilinos was built without them.
void registerComplexBelos();

}  // namespace Schisma::Compat

#endif
