#ifndef SCHISMA_PRIVATECOMM_HPP
#define SCHISMA_PRIVATECOMM_HPP

#include <Teuchos_Comm.hpp>

namespace Schisma {

// The first call of any of these for an MPI communicator is collective, and what it makes lives until that is freed.

/// A duplicate of `users`, so that nothing that the application has under way there can meet one of our calls. A single
/// rank gets `users` itself.
const Teuchos::Comm<int>& privateComm(const Teuchos::Comm<int>& users);

/// How many of its ranks share this one's memory.
int ranksOnNode(const Teuchos::Comm<int>& users);

/// Whether every rank makes this call within so many seconds. If not, the others wait in another collective call, and
/// the program can only end.
bool allArrive(const Teuchos::Comm<int>& users, double seconds = 10);

/// Ends all ranks, with the exit status 2.
[[noreturn]] void abortAll(const Teuchos::Comm<int>& users);

}  // namespace Schisma

#endif
