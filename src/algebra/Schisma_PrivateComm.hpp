#ifndef SCHISMA_PRIVATECOMM_HPP
#define SCHISMA_PRIVATECOMM_HPP

#include <Teuchos_Comm.hpp>

namespace Schisma {

/// A duplicate of `users`, so that nothing that the application has under way there can meet one of our calls. The
/// first call for an MPI communicator is collective, and the duplicate lives until that is freed. A single rank gets
/// `users` itself.
const Teuchos::Comm<int>& privateComm(const Teuchos::Comm<int>& users);

}  // namespace Schisma

#endif
