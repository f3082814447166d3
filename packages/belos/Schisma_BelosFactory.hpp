#ifndef SCHISMA_BELOSFACTORY_HPP
#define SCHISMA_BELOSFACTORY_HPP

#include <BelosCustomSolverFactory.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>

#include "Schisma_Types.hpp"

namespace Schisma {

/// Creates "HSS" and "ORTHODIR", in any letter case, for Belos::SolverFactory.
template <class Scalar, class MV = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>,
          class OP = Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>>
class BelosFactory : public Belos::CustomSolverFactory<Scalar, MV, OP> {
 public:
  /// Null for any other name.
  Teuchos::RCP<Belos::SolverManager<Scalar, MV, OP>> getSolver(
      const std::string& name, const Teuchos::RCP<Teuchos::ParameterList>& list) override;
  int numSupportedSolvers() const override { return static_cast<int>(supportedSolverNames().size()); }
  std::vector<std::string> supportedSolverNames() const override { return {"HSS", "ORTHODIR"}; }
  bool isSupported(const std::string& name) const override;
};

/// Adds Schisma's solvers to Belos::SolverFactory, once.
///
/// The factory keeps its list in a static member of a template. A program built with -fvisibility=hidden has a
/// copy of its own, so this function is static: it acts on the copy of whoever includes it.
template <class Scalar>
static void addToBelosFactory() {
  Belos::SolverFactory<Scalar, Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>,
                       Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>>
      factory;
  if (!factory.isSupported("HSS")) factory.addFactory(Teuchos::rcp(new BelosFactory<Scalar>));
}

}  // namespace Schisma

#endif
