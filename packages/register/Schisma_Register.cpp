#include "Schisma_Register.hpp"

#include "Schisma_LinearSolverFactory.hpp"
#include "Schisma_Registry.hpp"

#ifdef SCHISMA_SUPPLIES_COMPLEX
#include "Schisma_ComplexBelos.hpp"
#endif
#ifdef SCHISMA_HAVE_MUELU
#include "Schisma_RegisterMueLu.hpp"
#endif

namespace Schisma::Details {
namespace {

template <class Scalar>
void registerScalar() {
  addToBelosFactory<Scalar>();
  addToLinearSolverFactory<Scalar>();
#ifdef SCHISMA_HAVE_MUELU
  if constexpr (planesOf<Scalar> == 1) {
    addMueLuToRegistry<Scalar>();
  } else {
    const auto refuse =
        [](const auto& /*matrix*/) -> Teuchos::RCP<Ifpack2::Preconditioner<SCHISMA_TPETRA_TYPES(Scalar)>> {
      throw std::invalid_argument(
          "\"HSS Multigrid\" takes real matrices only. For a complex one, set \"hss: hermitian solver\" to \"MueLu\".");
    };
    Registry<SCHISMA_TPETRA_TYPES(Scalar)>::add("HSS Multigrid", refuse);
  }
#endif
}

}  // namespace

#ifdef SCHISMA_COMPILING_COMPLEX
void registerComplex() {
#else
void registerReal() {
#endif
#ifdef SCHISMA_SUPPLIES_COMPLEX
  Compat::registerComplexBelos();
#endif
#define SCHISMA_REGISTER(Scalar) registerScalar<Scalar>();
  SCHISMA_FOR_SCALARS(SCHISMA_REGISTER)
}

}  // namespace Schisma::Details
