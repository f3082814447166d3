#include "Schisma_PairwiseAggregation.hpp"

#include "Schisma_Errors.hpp"
#include "Schisma_HostTasks.hpp"
#include "Schisma_Ranks.hpp"

namespace Schisma {
namespace {

constexpr double mostRowsOfLastLevel = 600;
/// The smoother alone solves a row whose diagonal is this many times the sum of its other entries.
constexpr double dominanceToLeaveOut = 5;

/// `order` may be null.
template <class Values>
Aggregates aggregatesOf(const HostGraph& graph, const Values& values, const int* order) {
  using Complex = std::complex<double>;
  const auto entry = [&](std::size_t at) { return Complex(Kokkos::complex<double>(values(at))); };
  HostVector<Complex> phases(graph.rows);  // that undo the diagonal's; zero for a row that joins no aggregate
  const auto turned = [&](int i, std::size_t at) {
    return phases[i].real() * entry(at).real() - phases[i].imag() * entry(at).imag();
  };
  const auto largestOfParts = resultsOfParts(graph.rows, [&](RowRange part) {
    double largest = std::numeric_limits<double>::min();
    for (int i = part.begin; i < part.end; ++i) {
      Complex diagonal = 0;
      double others = 0;
      for (std::size_t at = graph.start[i]; at < graph.start[i + 1]; ++at) {
        const bool isDiagonal = graph.rowOfColumn[graph.columns[at]] == i;
        diagonal += isDiagonal ? entry(at) : 0;
        others += isDiagonal ? 0 : std::abs(entry(at).real()) + std::abs(entry(at).imag());
      }
      const double size = std::abs(diagonal.real()) + std::abs(diagonal.imag());
      phases[i] = size > 1e-8 * others && size <= dominanceToLeaveOut * others ? std::conj(diagonal / size) : 0;
      if (graph.length(i) > 0) largest = std::max(largest, std::abs(turned(i, graph.start[i])));
    }
    return largest;
  });
  const double largest = *std::max_element(largestOfParts.begin(), largestOfParts.end());
  // strength(i, j) = -Re (a(i, j) + a(j, i)), with each row turned so that its diagonal is positive
  const CellPairs pairs(graph);
  const auto strengths = allocate<float, HostDevice>("strengths", graph.start[graph.rows]);
  forParts(graph.rows, [&](RowRange part) {
    for (int i = part.begin; i < part.end; ++i) {
      for (std::size_t at = graph.start[i]; at < graph.start[i + 1]; ++at) {
        const int j = graph.rowOfColumn[graph.columns[at]];
        const bool hasMirror = j >= 0 && pairs.mirror[at] != absentPlace;
        const double sum = turned(i, at) + (hasMirror ? turned(j, graph.start[j] + pairs.mirror[at]) : 0);
        strengths(at) = static_cast<float>(-sum / largest);
      }
    }
  });
  HostVector<int> turns;
  turns.reserve(graph.rows);
  for (int k = 0; k < graph.rows; ++k) {
    const int row = order != nullptr ? order[k] : k;
    if (phases[row] != 0.0) turns.push_back(row);
  }
  return pairTwice(graph, strengths.data(), turns);
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
bool PairwiseAggregation<Scalar, LO, GO, Node>::isSmall(double rows) const {
  return rows <= mostRowsOfLastLevel;
}

template <class Scalar, class LO, class GO, class Node>
auto PairwiseAggregation<Scalar, LO, GO, Node>::coarsen(const typename Base::Fine& fine)
    -> std::optional<typename Base::Coarse> {
  const auto& A = fine.rows.crs();
  if (levels_.count(fine.depth) == 0) {
    const Ranks ranks(A.getComm());
    const LocalGraph local = fine.rows.graph();
    Aggregates aggregates;
    ranks.together<MethodFailure>([&] {
      const auto order = toHost(fine.order);
      aggregates = aggregatesOf(local.graph(), toHost(A.getLocalMatrixDevice().values),
                                order.size() > 0 ? order.data() : nullptr);
    });
    const bool shrinks = Base::shrinks(ranks.sum(aggregates.count()), fine);
    levels_[fine.depth] = Teuchos::rcp(shrinks ? new AggregateLevel<Scalar, LO, GO, Node>(local, aggregates) : nullptr);
  }
  const auto level = levels_[fine.depth];
  if (level.is_null()) return std::nullopt;
  const auto matrix = level->galerkinProduct(fine.rows.values());
  return typename Base::Coarse{level, matrix, isSmall(static_cast<double>(matrix->getGlobalNumRows()))};
}

#define SCHISMA_INSTANTIATE(Scalar) template class PairwiseAggregation<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
