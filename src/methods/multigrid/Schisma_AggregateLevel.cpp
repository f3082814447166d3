#include "Schisma_AggregateLevel.hpp"

#include <numeric>

#include "Schisma_ColumnHalo.hpp"
#include "Schisma_Errors.hpp"
#include "Schisma_HostTasks.hpp"
#include "Schisma_Ranks.hpp"

namespace Schisma {

/// The coarse columns of a rank: its own aggregates, and then those of other ranks that its rows reach.
struct CoarseColumns {
  Teuchos::Array<DefaultGlobal> indices;
  HostVector<int> ofFineColumn;  ///< negative if that is in no aggregate
};

namespace {

/// Collective.
CoarseColumns findCoarseColumns(const LocalGraph& fine, const Aggregates& aggregates,
                                const LocalGraph::Map& coarseMap) {
  const ColumnHalo halo(fine);
  const DefaultGlobal first = aggregates.count() > 0 ? coarseMap.getGlobalElement(0) : 0;
  HostVector<DefaultGlobal> own(halo.places(), Aggregates::none);
  for (const int row : aggregates.rows) own[row] = first + aggregates.ofRow[row];
  const auto onDevice = toDevice<DefaultDevice>("aggregates", own);
  halo.fetch(onDevice.data());
  const auto ofPlace = toHost(onDevice);

  std::vector<DefaultGlobal> ghosts(ofPlace.data() + halo.rows(), ofPlace.data() + halo.places());
  std::sort(ghosts.begin(), ghosts.end());
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
  ghosts.erase(std::remove(ghosts.begin(), ghosts.end(), Aggregates::none), ghosts.end());
  CoarseColumns columns{Teuchos::Array<DefaultGlobal>(aggregates.count()), {}};
  std::iota(columns.indices.begin(), columns.indices.end(), first);
  columns.indices.insert(columns.indices.end(), ghosts.begin(), ghosts.end());
  const auto places = toHost(halo.placeOfColumn());
  columns.ofFineColumn.assign(places.size(), Aggregates::none);
  for (std::size_t c = 0; c < places.size(); ++c) {
    const int place = places(c);
    if (ofPlace(place) == Aggregates::none) continue;
    const auto amongGhosts = [&] {
      return std::lower_bound(ghosts.begin(), ghosts.end(), ofPlace(place)) - ghosts.begin();
    };
    columns.ofFineColumn[c] =
        place < halo.rows() ? aggregates.ofRow[place] : aggregates.count() + static_cast<int>(amongGhosts());
  }
  return columns;
}

struct CoarseGraph {
  HostVector<int> start{0}, columns;
};

/// The coarse rows of some aggregates. For each of their fine entries, `targets` gets its place within the coarse row,
/// or -1.
CoarseGraph findCoarseRows(const HostGraph& fine, const Aggregates& aggregates, const CoarseColumns& columns,
                           RowRange groups, int* targets) {
  CoarseGraph coarse;
  coarse.columns.reserve(fine.start[fine.rows] * (groups.end - groups.begin) / std::max(aggregates.count(), 1));
  HostVector<int> entryOf(columns.indices.size(), -1);
  for (int group = groups.begin; group < groups.end; ++group) {
    const auto forEntries = [&](const auto& visit) {
      for (int member = aggregates.start[group]; member < aggregates.start[group + 1]; ++member) {
        const int row = aggregates.rows[member];
        for (std::size_t at = fine.start[row]; at < fine.start[row + 1]; ++at)
          visit(at, columns.ofFineColumn[fine.columns[at]]);
      }
    };
    const auto begin = static_cast<int>(coarse.columns.size());
    forEntries([&](std::size_t /*at*/, int column) {
      if (column >= 0 && std::exchange(entryOf[column], begin) < begin) coarse.columns.push_back(column);
    });
    std::sort(coarse.columns.begin() + begin, coarse.columns.end());
    for (int at = begin; at < static_cast<int>(coarse.columns.size()); ++at) entryOf[coarse.columns[at]] = at;
    forEntries([&](std::size_t at, int column) { targets[at] = column < 0 ? -1 : entryOf[column] - begin; });
    coarse.start.push_back(static_cast<int>(coarse.columns.size()));
  }
  return coarse;
}

CoarseGraph findCoarseGraph(const HostGraph& fine, const Aggregates& aggregates, const CoarseColumns& columns,
                            int* targets) {
  auto parts = resultsOfParts(
      aggregates.count(), [&](RowRange groups) { return findCoarseRows(fine, aggregates, columns, groups, targets); });
  CoarseGraph coarse = std::move(parts[0]);
  for (auto part = parts.begin() + 1; part != parts.end(); ++part) {
    appendStarts(coarse.start, part->start);
    appendAll(coarse.columns, part->columns);
  }
  return coarse;
}

/// A view of its own, which a Tpetra object can keep.
template <class View, class Items>
typename View::non_const_type ownedCopyOf(const Items& items) {
  typename View::non_const_type view(Kokkos::view_alloc(Kokkos::WithoutInitializing, "Schisma::coarse graph"),
                                     items.size());
  const auto onHost = Kokkos::create_mirror_view(view);
  std::copy(items.begin(), items.end(), onHost.data());
  Kokkos::deep_copy(view, onHost);
  return view;
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
AggregateLevel<Scalar, LO, GO, Node>::AggregateLevel(const LocalGraph& fine, const Aggregates& aggregates)
    : fineMap_(fine.rowMap()) {
  using Graph = Tpetra::CrsGraph<LO, GO, Node>;
  using LocalPart = typename Graph::local_graph_device_type;
  const auto comm = fineMap_->getComm();
  const auto unknown = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  const Teuchos::RCP<const Map> map =
      Teuchos::rcp(new Map(unknown, static_cast<std::size_t>(aggregates.count()), 0, comm));
  const CoarseColumns columns = findCoarseColumns(fine, aggregates, *map);
  LocalPart local;
  Ranks(comm).together<MethodFailure>([&] {
    const HostGraph graph = fine.graph();
    targets_ = allocate<int, Device>("coarse entries", graph.start[graph.rows]);
    const auto targets = Kokkos::create_mirror_view(targets_);
    const CoarseGraph coarse = findCoarseGraph(graph, aggregates, columns, targets.data());
    Kokkos::deep_copy(targets_, targets);
    local = LocalPart(ownedCopyOf<typename LocalPart::entries_type>(coarse.columns),
                      ownedCopyOf<typename LocalPart::row_map_type>(coarse.start));
    ofRow_ = toDevice<Device>("aggregates", aggregates.ofRow);
    start_ = toDevice<Device>("aggregate starts", aggregates.start);
    rows_ = toDevice<Device>("aggregate rows", aggregates.rows);
  });
  const Teuchos::RCP<const Map> columnMap =
      comm->getSize() == 1 ? map : Teuchos::rcp<const Map>(new Map(unknown, columns.indices(), 0, comm));
  matrix_ = Teuchos::rcp(new CrsMatrix(Teuchos::rcp(new Graph(local, map, columnMap, map, map))));
  matrix_->fillComplete(map, map);
}

template <class Scalar, class LO, class GO, class Node>
auto AggregateLevel<Scalar, LO, GO, Node>::galerkinProduct(const RowValues<Real>& fine)
    -> Teuchos::RCP<const CrsMatrix> {
  const auto coarse = matrix_->getLocalMatrixDevice();
  Real* const values = reinterpret_cast<Real*>(coarse.values.data());
  const auto* const coarseStart = coarse.graph.row_map.data();
  const auto start = start_;
  const auto rows = rows_;
  const auto targets = targets_;
  Kokkos::parallel_for(
      "Schisma::galerkinProduct", range<Device>(0, static_cast<int>(start.size()) - 1), KOKKOS_LAMBDA(int group) {
        constexpr std::size_t planes = planesOf<Scalar>;
        Real* const sums = values + planes * coarseStart[group];
        for (Real* sum = sums; sum < values + planes * coarseStart[group + 1]; ++sum) *sum = 0;
        for (int member = start(group); member < start(group + 1); ++member) {
          for (std::size_t at = fine.start[rows(member)]; at < fine.start[rows(member) + 1]; ++at) {
            for (std::size_t k = 0; k < planes && targets(at) >= 0; ++k)
              sums[targets(at) * planes + k] += fine.values[at * planes + k];
          }
        }
      });
  return matrix_;
}

template <class Scalar, class LO, class GO, class Node>
void AggregateLevel<Scalar, LO, GO, Node>::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                                                 Scalar alpha, Scalar beta) const {
  using Number = typename MultiVector::impl_scalar_type;
  const auto from = X.getLocalViewDevice(Tpetra::Access::ReadOnly);
  const auto to = Y.getLocalViewDevice(Tpetra::Access::ReadWrite);
  const int* const ofRow = ofRow_.data();
  const int* const start = start_.data();
  const int* const rows = rows_.data();
  const bool prolongs = mode == Teuchos::NO_TRANS;
  const Number onSum = alpha;
  const Number onOld = beta;
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) {
    const Number* const x = from.data() + j * from.stride(1);
    Number* const y = to.data() + j * to.stride(1);
    Kokkos::parallel_for(
        "Schisma::transfer", range<Device>(0, static_cast<int>(to.extent(0))), KOKKOS_LAMBDA(int i) {
          Number sum = 0;
          if (prolongs) {
            if (ofRow[i] >= 0) sum = x[ofRow[i]];
          } else {
            for (int member = start[i]; member < start[i + 1]; ++member) sum += x[rows[member]];
          }
          y[i] = onOld == Number(0) ? onSum * sum : onSum * sum + onOld * y[i];
        });
  }
}

#define SCHISMA_INSTANTIATE(Scalar) template class AggregateLevel<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
