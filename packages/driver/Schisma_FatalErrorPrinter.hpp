#ifndef SCHISMA_FATALERRORPRINTER_HPP
#define SCHISMA_FATALERRORPRINTER_HPP

#include <cstdlib>
#include <iostream>
#include <string>

#include "Schisma_Rendezvous.hpp"

namespace Schisma::Driver {

/// Prints the error that ends the program.
///
/// Schisma throws on all ranks together, but other packages and a lack of memory may strike one rank alone. The rest
/// would then wait for ever, so a rank that stays alone with its error exits at once, and the launcher ends them.
class FatalErrorPrinter {
 public:
  /// Collective.
  explicit FatalErrorPrinter(const Teuchos::RCP<const Teuchos::Comm<int>>& comm) : rendezvous_(*comm) {}

  void print(const std::string& message, int status) const {
    if (!rendezvous_.allArrive()) {
      std::cerr << message + " (on rank " + std::to_string(rendezvous_.rank()) + ")\n";
      std::_Exit(status);
    }
    if (rendezvous_.rank() == 0) std::cerr << message << '\n';
  }

 private:
  Rendezvous rendezvous_;
};

}  // namespace Schisma::Driver

#endif
