#include "Schisma_PrivateComm.hpp"

#include <Teuchos_ConfigDefs.hpp>
#include <Teuchos_Time.hpp>
#include <cstdlib>
#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

namespace Schisma {

#ifdef HAVE_TEUCHOS_MPI
namespace {

struct Companions {
  explicit Companions(MPI_Comm given) : forWork(duplicateOf(given)), forErrors(duplicateOf(given)) {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(given, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &onNode);
    MPI_Comm_free(&node);
  }

  static Teuchos::MpiComm<int> duplicateOf(MPI_Comm given) {
    MPI_Comm raw = MPI_COMM_NULL;
    MPI_Comm_dup(given, &raw);
    // Some MPIs drop the world's attributes only after they have ended, which safeCommFree allows for.
    return {Teuchos::opaqueWrapper(raw, Teuchos::details::safeCommFree), /*defaultTag=*/0};
  }

  Teuchos::MpiComm<int> forWork, forErrors;
  int onNode = 1;
};

const Companions& companionsOf(const Teuchos::Comm<int>& users) {
  static const int key = [] {
    const auto release = [](MPI_Comm /*users*/, int /*key*/, void* companions, void* /*state*/) {
      delete static_cast<Companions*>(companions);
      return MPI_SUCCESS;
    };
    int made = MPI_KEYVAL_INVALID;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, release, &made, nullptr);
    return made;
  }();
  MPI_Comm given = Teuchos::getRawMpiComm(users);
  Companions* companions = nullptr;
  int isKnown = 0;
  MPI_Comm_get_attr(given, key, static_cast<void*>(&companions), &isKnown);
  if (isKnown == 0) MPI_Comm_set_attr(given, key, companions = new Companions(given));
  return *companions;
}

}  // namespace

const Teuchos::Comm<int>& privateComm(const Teuchos::Comm<int>& users) {
  return users.getSize() == 1 ? users : companionsOf(users).forWork;
}

int ranksOnNode(const Teuchos::Comm<int>& users) { return users.getSize() == 1 ? 1 : companionsOf(users).onNode; }

bool allArrive(const Teuchos::Comm<int>& users, double seconds) {
  if (users.getSize() == 1) return true;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(Teuchos::getRawMpiComm(companionsOf(users).forErrors), &request);
  int haveArrived = 0;
  for (const double start = Teuchos::Time::wallTime();
       haveArrived == 0 && Teuchos::Time::wallTime() - start < seconds;) {
    MPI_Test(&request, &haveArrived, MPI_STATUS_IGNORE);
  }
  return haveArrived != 0;
}
#else
const Teuchos::Comm<int>& privateComm(const Teuchos::Comm<int>& users) { return users; }
int ranksOnNode(const Teuchos::Comm<int>& /*users*/) { return 1; }
bool allArrive(const Teuchos::Comm<int>& /*users*/, double /*seconds*/) { return true; }
#endif

void abortAll([[maybe_unused]] const Teuchos::Comm<int>& users) {
  constexpr int status = 2;
#ifdef HAVE_TEUCHOS_MPI
  MPI_Abort(Teuchos::getRawMpiComm(users), status);
#endif
  std::_Exit(status);
}

}  // namespace Schisma
