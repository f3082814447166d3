#include "Schisma_MemoryLimit.hpp"

#include <Teuchos_BLAS.hpp>
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "Schisma_Errors.hpp"
#include "Schisma_Memory.hpp"
#include "Schisma_PrivateComm.hpp"

namespace Schisma {
namespace {

/// The job may have ranks that are not in the solver's communicator, of which only the launcher can tell.
int ranksOfJobOnNode() {
  long most = 1;
  for (const char* name : {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "SLURM_STEP_TASKS_PER_NODE"}) {
    if (const char* const count = std::getenv(name)) most = std::max(most, std::strtol(count, nullptr, 10));
  }
  return static_cast<int>(most);
}

}  // namespace

double megabytesLeft(const Ranks& ranks) {
  return -ranks.largest(-bytesLeft(std::max(ranksOnNode(ranks.comm()), ranksOfJobOnNode()))) / 1e6;
}

double defaultMegabytes(const Ranks& ranks) {
  constexpr double share = 0.5;
  constexpr double most = 4000;
  return std::min(most, std::floor(share * megabytesLeft(ranks)));
}

std::string pastMemoryLimit(double megabytes, double limit) {
  return "it would need about " + std::to_string(std::llround(std::ceil(megabytes))) +
         " MB on a rank, and \"Direct Memory Limit\" allows " + std::to_string(std::llround(limit));
}

void requireRoomFor(double bytes, const Ranks& ranks) {
  if (ranks.any(!canAllocate(bytes))) throw MethodFailure("there is not enough memory");
}

void prepareBlas(const Ranks& ranks) {
  constexpr double bufferOfOpenBlas = 136e6;
  static bool isPrepared = false;
  requireRoomFor(isPrepared ? 0 : bufferOfOpenBlas, ranks);
  if (std::exchange(isPrepared, true)) return;
  const double one = 1;
  double x = 1;
  Teuchos::BLAS<int, double>().TRSM(Teuchos::LEFT_SIDE, Teuchos::LOWER_TRI, Teuchos::NO_TRANS, Teuchos::NON_UNIT_DIAG,
                                    1, 1, 1, &one, 1, &x, 1);
}

}  // namespace Schisma
