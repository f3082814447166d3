#include "Schisma_Subdomain.hpp"

#include <numeric>

#include "Schisma_HostTasks.hpp"
#include "Schisma_MinimumDegree.hpp"
#include "Schisma_Ordering.hpp"

namespace Schisma {

namespace {

/// A thread's part reaches this many bandwidths into the next, and is at least this many times as thick as that.
constexpr int bandwidthsShared = 2;
constexpr int leastThicknessOverShared = 4;
/// Constraints near a cut lose their unknowns. With two, a staggered flow took five times the iterations on four
/// threads.
constexpr int bandwidthsSharedIfConstrained = 4;

/// The graph of a rank's rows and its overlap, among their places.
class ExtendedGraph {
 public:
  ExtendedGraph(const HostGraph& own, const Overlap& overlap) : identity_(overlap.halo().places()) {
    std::iota(identity_.begin(), identity_.end(), 0);
    columns_.reserve(own.start[own.rows] + overlap.placeOfEntry().size());
    const auto add = [&](int place) {
      if (place != Overlap::outside) columns_.push_back(place);
    };
    for (int i = 0; i < own.rows; ++i) {
      for (std::size_t at = own.start[i]; at < own.start[i + 1]; ++at) add(overlap.placeOfColumn()[own.columns[at]]);
      start_.push_back(columns_.size());
    }
    for (int k = 0; k < overlap.halo().ghosts(); ++k) {
      for (int at = overlap.start()[k]; at < overlap.start()[k + 1]; ++at) add(overlap.placeOfEntry()[at]);
      start_.push_back(columns_.size());
    }
  }

  HostGraph graph() const {
    return {static_cast<int>(identity_.size()), start_.data(), columns_.data(), identity_.data()};
  }

 private:
  HostVector<std::size_t> start_{0};
  HostVector<int> columns_, identity_;
};

/// How many positions the rows in the middle of the order reach back.
int bandwidthOf(const HostGraph& graph, const HostVector<int>& order) {
  constexpr int rowsInSample = 64;
  const HostVector<int> positions = inverseOf(order);
  int bandwidth = 1;
  for (int position = graph.rows / 2; position < std::min(graph.rows, graph.rows / 2 + rowsInSample); ++position) {
    for (std::size_t at = graph.start[order[position]]; at < graph.start[order[position] + 1]; ++at) {
      if (const int row = graph.rowOfColumn[graph.columns[at]]; row >= 0)
        bandwidth = std::max(bandwidth, position - positions[row]);
    }
  }
  return bandwidth;
}

}  // namespace

Subdomain::Subdomain(const LocalGraph& local, const ColumnHalo& halo, const Overlap& overlap,
                     const std::vector<bool>& isWeak, EliminationOrder kind)
    : overlap_(overlap), ownRows_(halo.rows()) {
  std::optional<ExtendedGraph> extended;
  if (overlap.exists()) extended.emplace(local.graph(), overlap);
  const HostGraph graph = extended ? extended->graph() : local.graph();
  HostVector<int> order(graph.rows);
  if (kind == EliminationOrder::Given) {
    std::iota(order.begin(), order.end(), 0);
  } else {
    const bool isByDegree = kind == EliminationOrder::MinimumDegree;
    order = withLateRows(graph, isByDegree ? minimumDegreeOrder(graph) : reverseCuthillMcKeeOrder(graph), isWeak);
    const auto entries = static_cast<double>(graph.start[graph.rows]);
    spend(Cost<Device>::visitingOnHost(entries * (isByDegree ? visitsForMinimumDegree : visitsForCuthillMcKee)));
  }
  if (extended) numberByPositions(halo, order);
  const bool hasConstraints = std::find(isWeak.begin(), isWeak.end(), true) != isWeak.end();
  cutIntoParts(graph, order, hasConstraints ? bandwidthsSharedIfConstrained : bandwidthsShared);
  if (!extended) ownOrder_ = std::move(order);
}

void Subdomain::numberByPositions(const ColumnHalo& halo, const HostVector<int>& order) {
  const HostVector<int> positionOfPlace = inverseOf(order);
  const auto positionOf = [&](int place) { return place == Overlap::outside ? -1 : positionOfPlace[place]; };
  rowAtPosition_ = order;
  positionOfColumn_.resize(halo.places());
  for (std::size_t position = 0; position < order.size(); ++position) {
    if (order[position] >= ownRows_) continue;
    rowAtPosition_[position] = static_cast<int>(ownOrder_.size());
    positionOfColumn_[ownOrder_.size()] = static_cast<int>(position);
    ownOrder_.push_back(order[position]);
  }
  const auto inHalo = toHost(halo.placeOfColumn());
  for (std::size_t column = 0; column < inHalo.size(); ++column) {
    if (inHalo(column) >= ownRows_) positionOfColumn_[inHalo(column)] = positionOf(overlap_.placeOfColumn()[column]);
  }
  positionOfEntry_.resize(overlap_.placeOfEntry().size());
  std::transform(overlap_.placeOfEntry().begin(), overlap_.placeOfEntry().end(), positionOfEntry_.begin(), positionOf);

  const auto sent = toHost(overlap_.halo().sentRows());
  HostVector<int> sentRows(sent.size());
  for (std::size_t k = 0; k < sent.size(); ++k) sentRows[k] = rowAtPosition_[positionOfPlace[sent(k)]];
  const auto onDevice = toDevice<Device>("sent rows", sentRows);
  std::apply([&](auto&... buffers) { (buffers.halo.emplace(overlap_.halo().exchange(), onDevice), ...); }, buffers_);
}

void Subdomain::cutIntoParts(const HostGraph& graph, const HostVector<int>& order, int bandwidths) {
  const int threads = actsAsDevice<Device>() ? 1 : tasksFor(graph.rows);
  const int shared = bandwidths * (threads > 1 ? bandwidthOf(graph, order) : 1);
  const int count = std::clamp(graph.rows / leastThicknessOverShared / shared, 1, threads);
  for (int k = 0; k < count; ++k) {
    const RowRange kept = partOf({0, graph.rows}, k, count);
    parts_.push_back({{std::max(0, kept.begin - shared), std::min(graph.rows, kept.end + shared)}, workRows_});
    workRows_ += paddedRows(parts_.back().positions.end - parts_.back().positions.begin);
  }
  if (count == 1 && !overlap_.exists()) return;
  HostVector<int> sources(workRows_, -1);
  HostVector<int> homes(ownRows_);
  for (int k = 0; k < count; ++k) {
    const RowRange kept = partOf({0, graph.rows}, k, count);
    for (int position = parts_[k].positions.begin, at = parts_[k].offset; position < parts_[k].positions.end;
         ++position, ++at) {
      sources[at] = overlap_.exists() ? rowAtPosition_[position] : position;
      if (sources[at] < ownRows_ && kept.holds(position)) homes[sources[at]] = at;
    }
  }
  sources_ = toDevice<Device>("sources", sources);
  homes_ = toDevice<Device>("homes", homes);
}

template <class T>
void Subdomain::spread(Block<T> r, Block<T> work, bool adjoint) {
  static const std::string label = "Schisma::spread";
  const int* const sources = sources_.data();
  const int* const homes = homes_.data();
  auto& halo = std::get<Buffers<T>>(buffers_).halo;
  if (halo && !adjoint) halo->start(r.data, 1, r.stride, r.width());
  const T* const ghosts = halo && !adjoint ? halo->finish() : nullptr;
  Kokkos::parallel_for(
      label, range<Device>(0, work.rows), KOKKOS_LAMBDA(int at) {
        const int i = sources[at];
        const bool isOwn = i >= 0 && i < r.rows && (!adjoint || homes[i] == at);
        const bool isGhost = i >= r.rows && !adjoint;
        for (int k = 0; k < r.width(); ++k)
          work.plane(k)[at] = isOwn ? r.plane(k)[i] : isGhost ? ghosts[std::size_t(i - r.rows) * r.width() + k] : T(0);
      });
}

template <class T>
void Subdomain::collect(Block<T> work, Block<T> z, bool adjoint) {
  static const std::string label = "Schisma::collect";
  const int* const sources = sources_.data();
  const int* const homes = homes_.data();
  Kokkos::parallel_for(
      label, range<Device>(0, paddedRows(z.rows)), KOKKOS_LAMBDA(int i) {
        for (int k = 0; k < z.width(); ++k) z.plane(k)[i] = i < z.rows ? work.plane(k)[homes[i]] : T(0);
      });
  if (!adjoint) return;
  // What spread() copies, its adjoint adds up.
  auto& halo = std::get<Buffers<T>>(buffers_).halo;
  T* const ghosts = halo ? halo->clearedGhosts(z.width()) : nullptr;
  Kokkos::parallel_for(
      label, range<Device>(0, work.rows), KOKKOS_LAMBDA(int at) {
        const int i = sources[at];
        if (i < 0 || (i < z.rows && homes[i] == at)) return;
        for (int k = 0; k < z.width(); ++k) {
          T* const target = i < z.rows ? z.plane(k) + i : ghosts + std::size_t(i - z.rows) * z.width() + k;
          Kokkos::atomic_add(target, work.plane(k)[at]);
        }
      });
  if (halo) halo->addToOwners(z.data, 1, z.stride);
}

template <class T>
void Subdomain::apply(const PartSolve<T>& solve, Block<T> r, Block<T> z, bool adjoint) {
  if (parts_.size() == 1 && !overlap_.exists()) return solve(0, r, z);
  const Block<T> work = std::get<Buffers<T>>(buffers_).work.block(workRows_, r.columns, r.planes);
  spread(r, work, adjoint);
  forTasks(static_cast<int>(parts_.size()), [&](int k) {
    const Part& part = parts_[k];
    const Block<T> rows{work.data + part.offset, part.positions.end - part.positions.begin, work.stride, work.columns,
                        work.planes};
    solve(k, rows, rows);
  });
  collect(work, z, adjoint);
}

template void Subdomain::apply(const PartSolve<float>&, Block<float>, Block<float>, bool);
template void Subdomain::apply(const PartSolve<double>&, Block<double>, Block<double>, bool);

}  // namespace Schisma
