#include "Schisma_PrivateComm.hpp"

#include <Teuchos_ConfigDefs.hpp>
#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

namespace Schisma {

const Teuchos::Comm<int>& privateComm(const Teuchos::Comm<int>& users) {
#ifdef HAVE_TEUCHOS_MPI
  using MpiComm = Teuchos::MpiComm<int>;
  if (users.getSize() == 1) return users;
  static const int key = [] {
    const auto release = [](MPI_Comm /*users*/, int /*key*/, void* duplicate, void* /*state*/) {
      delete static_cast<MpiComm*>(duplicate);
      return MPI_SUCCESS;
    };
    int made = MPI_KEYVAL_INVALID;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, release, &made, nullptr);
    return made;
  }();
  MPI_Comm given = *dynamic_cast<const MpiComm&>(users).getRawMpiComm();
  MpiComm* duplicate = nullptr;
  int isKnown = 0;
  MPI_Comm_get_attr(given, key, static_cast<void*>(&duplicate), &isKnown);
  if (isKnown == 0) {
    MPI_Comm raw = MPI_COMM_NULL;
    MPI_Comm_dup(given, &raw);
    // Some MPIs drop the world's attributes only after they have ended, which safeCommFree allows for.
    duplicate = new MpiComm(Teuchos::opaqueWrapper(raw, Teuchos::details::safeCommFree), /*defaultTag=*/0);
    MPI_Comm_set_attr(given, key, duplicate);
  }
  return *duplicate;
#else
  return users;
#endif
}

}  // namespace Schisma
