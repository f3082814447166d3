#ifndef SCHISMA_FATALERRORPRINTER_HPP
#define SCHISMA_FATALERRORPRINTER_HPP

#include <cstdlib>
#include <iostream>
#include <string>

#include "Schisma_PrivateComm.hpp"

namespace Schisma::Driver {

/// Prints the error that ends the program.
///
/// Schisma throws on all ranks together, but other packages and a lack of memory may strike one rank alone. The rest
/// would then wait for ever, so a rank that stays alone with its error exits at once, and the launcher ends them.
class FatalErrorPrinter {
 public:
  /// Collective.
  explicit FatalErrorPrinter(const Teuchos::RCP<const Teuchos::Comm<int>>& comm) : comm_(comm) { privateComm(*comm); }

  void print(const std::string& message, int status) const {
    if (!allArrive(*comm_)) {
      std::cerr << message + " (on rank " + std::to_string(comm_->getRank()) + ")\n";
      std::_Exit(status);
    }
    if (comm_->getRank() == 0) std::cerr << message << '\n';
  }

 private:
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
};

}  // namespace Schisma::Driver

#endif
