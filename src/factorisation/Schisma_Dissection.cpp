#include "Schisma_Dissection.hpp"

#include "Schisma_Config.hpp"

#ifdef SCHISMA_HAVE_METIS
#include <metis.h>

#include <algorithm>

#include "Schisma_KeepRandomState.hpp"
#include "Schisma_Memory.hpp"
#endif

namespace Schisma {

#ifdef SCHISMA_HAVE_METIS
namespace {

HostVector<int> dissectOnOneRank(idx_t size, const HostVector<int>& rows, const HostVector<int>& columns) {
  if (rows.size() > INT_MAX / 2) throw std::runtime_error("the matrix is too large for METIS");
  HostVector<idx_t> start(size + 2, 0);
  const auto forEdges = [&](const auto& visit) {
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (rows[k] == columns[k]) continue;
      visit(rows[k], columns[k]);
      visit(columns[k], rows[k]);
    }
  };
  forEdges([&](int i, int /*j*/) { ++start[i + 2]; });
  std::partial_sum(start.begin(), start.end(), start.begin());
  HostVector<idx_t> neighbours(start.back() + 1);
  forEdges([&](int i, int j) { neighbours[start[i + 1]++] = j; });
  // Most edges have come twice.
  HostVector<int> lastRow(size, -1);
  for (idx_t i = 0, from = 0, to = 0; i < size; start[++i] = to) {
    for (; from < start[i + 1]; ++from) {
      if (std::exchange(lastRow[neighbours[from]], i) != i) neighbours[to++] = neighbours[from];
    }
  }
  HostVector<idx_t> order(size), turn(size);
  // METIS ends the program if it runs out of memory.
  constexpr double graphsThatMetisTakes = 12;
  if (!canAllocate(graphsThatMetisTakes * sizeof(idx_t) * static_cast<double>(start[size] + 2 * size)))
    throw std::bad_alloc();
  const KeepRandomState keep;
  // METIS_NodeND is the same for one part, but takes over the application's handlers of SIGTERM and SIGABRT.
  idx_t sizeOfPart = 0;
  if (METIS_NodeNDP(size, start.data(), neighbours.data(), nullptr, 1, nullptr, order.data(), turn.data(),
                    &sizeOfPart) != METIS_OK)
    throw std::runtime_error("METIS could not order the matrix");
  return {turn.begin(), turn.end()};
}

}  // namespace

std::optional<HostVector<int>> dissect(const Triplets& pattern, const Ranks& ranks) {
  const RootGather gather(ranks, pattern.rows.size());
  const HostVector<int> rows = gather.gathered(pattern.rows, ranks);
  const HostVector<int> columns = gather.gathered(pattern.columns, ranks);
  HostVector<int> turn;
  ranks.together<MethodFailure>([&] {
    if (ranks.isRoot()) turn = dissectOnOneRank(pattern.size, rows, columns);
  });
  return turn;
}
#else
std::optional<HostVector<int>> dissect(const Triplets& /*pattern*/, const Ranks& /*ranks*/) { return std::nullopt; }
#endif

}  // namespace Schisma
