#ifndef SCHISMA_RENDEZVOUS_HPP
#define SCHISMA_RENDEZVOUS_HPP

#include <Teuchos_Comm.hpp>
#include <Teuchos_Time.hpp>

#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

namespace Schisma::Driver {

/// Tells an error that struck every rank from one that struck only some, while the others wait in a collective call.
class Rendezvous {
 public:
  /// Collective.
  explicit Rendezvous(const Teuchos::Comm<int>& comm) : comm_(comm.duplicate()) {}

  int rank() const { return comm_->getRank(); }

  /// Whether every rank makes this call within a few seconds. If not, the program can only end.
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

 private:
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
};

}  // namespace Schisma::Driver

#endif
