#include <Teuchos_GlobalMPISession.hpp>
#include <Teuchos_UnitTestRepository.hpp>
#include <Tpetra_Core.hpp>

#include "Schisma_Register.hpp"

int main(int argc, char** argv) {
  const Teuchos::GlobalMPISession session(&argc, &argv, nullptr);
  const Tpetra::ScopeGuard scope(&argc, &argv);
  Schisma::registerSolvers();
  Teuchos::UnitTestRepository::setGloballyReduceTestResult(true);
  return Teuchos::UnitTestRepository::runUnitTestsFromMain(argc, argv);
}
