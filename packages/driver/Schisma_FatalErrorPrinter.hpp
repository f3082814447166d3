#ifndef SCHISMA_FATALERRORPRINTER_HPP
#define SCHISMA_FATALERRORPRINTER_HPP

#include <Teuchos_Comm.hpp>
#include <Teuchos_Time.hpp>
#include <cstdlib>
#include <iostream>

#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

namespace Schisma::Driver {

/// Prints the error that ends the program.
///
/// Schisma throws on all ranks together, but other packages and a lack of memory may strike one rank alone. The rest
/// would then wait for ever, so a rank that stays alone with its error exits at once, and the launcher ends them.
class FatalErrorPrinter {
 public:
  /// Collective.
  explicit FatalErrorPrinter(const Teuchos::RCP<const Teuchos::Comm<int>>& comm) : comm_(comm->duplicate()) {}

  void print(const std::string& message, int status) const {
    if (!allArrive()) {
      std::cerr << message + " (on rank " + std::to_string(comm_->getRank()) + ")\n";
      std::_Exit(status);
    }
    if (comm_->getRank() == 0) std::cerr << message << '\n';
  }

 private:
  bool allArrive() const {
    int arrived = 1;
#ifdef HAVE_TEUCHOS_MPI
    constexpr double patience = 5;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(Teuchos::getRawMpiComm(*comm_), &request);
    const double start = Teuchos::Time::wallTime();
    do {
      MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    } while (arrived == 0 && Teuchos::Time::wallTime() - start < patience);
#endif
    return arrived != 0;
  }

  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
};

}  // namespace Schisma::Driver

#endif
