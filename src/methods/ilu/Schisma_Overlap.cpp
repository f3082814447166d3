#include "Schisma_Overlap.hpp"

#include <algorithm>
#include <unordered_set>

#include "Schisma_Ordering.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {

namespace {

/// Over all ranks, the first layer may have this many rows for each of A's, and all layers together this many.
constexpr double mostShareOfFirstLayer = 2;
constexpr double mostShareOfLayers = 0.5;
/// Thrice as many save upwinded transport only a tenth of its iterations on 64 ranks.
constexpr double mostLayers = 4;
/// Beside a large S, what a cut does to the factors reaches farther. The skewness multiplies those two limits by up to:
constexpr double mostFactorOnShare = 2;
constexpr double mostFactorOnLayers = 3;

double shareAllowed(const Survey& survey) {
  return mostShareOfLayers * std::clamp(survey.skewness(), 1.0, mostFactorOnShare);
}

int layersAllowed(const Survey& survey) {
  return static_cast<int>(mostLayers * std::clamp(survey.skewness(), 1.0, mostFactorOnLayers));
}

/// A hub would bring in the whole matrix.
std::vector<DefaultGlobal> firstLayerOf(const LocalGraph& local) {
  const HostGraph graph = local.graph();
  std::vector<bool> isReached(local.rowOfColumn().size());
  for (int i = 0; i < graph.rows; ++i) {
    for (std::size_t at = graph.start[i], end = isHub(graph, i) ? at : graph.start[i + 1]; at < end; ++at) {
      if (graph.rowOfColumn[graph.columns[at]] < 0) isReached[graph.columns[at]] = true;
    }
  }
  std::vector<DefaultGlobal> layer;
  for (int column = 0; column < static_cast<int>(isReached.size()); ++column) {
    if (isReached[column]) layer.push_back(local.columnMap()->getGlobalElement(column));
  }
  return layer;
}

}  // namespace

double Overlap::expectedShare(const Survey& survey) {
  const double layer = survey.ghostsPerRow;
  if (layer > mostShareOfFirstLayer) return 0;
  return std::max(layer, std::min(layersAllowed(survey) * layer, shareAllowed(survey)));
}

Overlap::Overlap(const LocalGraph& local, const Array<bool, Device>& isWeak, const Survey& survey) {
  using Map = LocalGraph::Map;
  const Map& rowMap = *local.rowMap();
  const Ranks ranks(rowMap.getComm());
  if (ranks.size() == 1) return;
  const Phase phase("find the overlap");
  Teuchos::RCP<const Map> map;
  HostVector<DefaultGlobal> columns;
  const auto fetch = [&](const std::vector<DefaultGlobal>& wanted, double onAllRanks) {
    map = Teuchos::rcp(new Map(static_cast<Tpetra::global_size_t>(onAllRanks), wanted.data(),
                               static_cast<int>(wanted.size()), rowMap.getIndexBase(), ranks.shared()));
    columns = fetchRows(local, map);
  };
  std::vector<DefaultGlobal> rows;
  double all = 0;
  std::vector<DefaultGlobal> layer = firstLayerOf(local);
  std::unordered_set<DefaultGlobal> met(layer.begin(), layer.end());
  for (int depth = 1;; ++depth) {
    const double more = ranks.sum(static_cast<double>(layer.size()));
    const double share = (all + more) / static_cast<double>(rowMap.getGlobalNumElements());
    if (more == 0 || share > (depth == 1 ? mostShareOfFirstLayer : shareAllowed(survey))) break;
    std::sort(layer.begin(), layer.end());
    rows.insert(rows.end(), layer.begin(), layer.end());
    all += more;
    if (depth == layersAllowed(survey)) break;
    fetch(layer, more);
    layer.clear();
    std::copy_if(columns.begin(), columns.end(), std::back_inserter(layer),
                 [&](DefaultGlobal column) { return met.insert(column).second && rowMap.getLocalElement(column) < 0; });
  }
  if (all == 0) return;
  // The values will travel in one exchange for all layers.
  if (map.is_null() || all > static_cast<double>(map->getGlobalNumElements())) fetch(rows, all);
  findPlaces(local, *map, columns);
  fetchWeakness(isWeak);
  cutOffBrokenRows();
}

HostVector<DefaultGlobal> Overlap::fetchRows(const LocalGraph& local, const Teuchos::RCP<const LocalGraph::Map>& map) {
  halo_.emplace(LocalGraph(local.rowMap(), map, {}, {}));
  const HostGraph graph = local.graph();
  const auto sent = toHost(halo_->sentRows());
  HostVector<int> sentStart{0};
  for (std::size_t k = 0; k < sent.size(); ++k)
    sentStart.push_back(sentStart.back() + (isHub(graph, sent(k)) ? 0 : graph.length(sent(k))));
  const auto globalOfColumn = local.columnMap()->getMyGlobalIndices();
  HostVector<DefaultGlobal> out(sentStart.back());
  for (std::size_t k = 0; k < sent.size(); ++k) {
    const int* const row = graph.columns + graph.start[sent(k)];
    for (int at = sentStart[k]; at < sentStart[k + 1]; ++at) out[at] = globalOfColumn(row[at - sentStart[k]]);
  }
  ofEntries_ = halo_->exchange().ofRuns(sentStart, start_);
  sentStart_ = toDevice<Device>("sent starts", sentStart);
  sentEntries_ = sentStart.back();
  HostVector<DefaultGlobal> columns(start_.back());
  ofEntries_.start(out.data(), columns.data(), sizeof(DefaultGlobal));
  ofEntries_.finish();
  return columns;
}

void Overlap::findPlaces(const LocalGraph& local, const LocalGraph::Map& map,
                         const HostVector<DefaultGlobal>& columns) {
  const auto inOverlap = toHost(halo_->placeOfColumn());
  const auto placeOf = [&](DefaultGlobal index) {
    if (const int other = map.getLocalElement(index); other >= 0) return inOverlap(other);
    const int own = local.rowMap()->getLocalElement(index);
    return own < 0 ? outside : own;
  };
  placeOfColumn_ = local.rowOfColumn();
  for (int column = 0; column < static_cast<int>(placeOfColumn_.size()); ++column) {
    if (placeOfColumn_[column] < 0) placeOfColumn_[column] = placeOf(local.columnMap()->getGlobalElement(column));
  }
  placeOfEntry_.resize(columns.size());
  std::transform(columns.begin(), columns.end(), placeOfEntry_.begin(), placeOf);
}

void Overlap::fetchWeakness(const Array<bool, Device>& isWeak) {
  const auto own = toHost(isWeak);
  HostVector<int> flags(own.data(), own.data() + own.size());
  flags.resize(halo_->places());
  const auto onDevice = toDevice<Device>("weak rows", flags);
  halo_->fetch(onDevice.data());
  const auto all = toHost(onDevice);
  isWeak_.assign(all.data(), all.data() + all.size());
}

// A constraint that has lost some of its unknowns may have no pivot left, and a hub has come without entries. No other
// row refers to such a row, and it to none.
void Overlap::cutOffBrokenRows() {
  const int own = halo_->rows();
  std::vector<bool> isBroken(halo_->places());
  for (int k = 0; k < halo_->ghosts(); ++k) {
    const auto begin = placeOfEntry_.begin() + start_[k];
    const auto end = placeOfEntry_.begin() + start_[k + 1];
    isBroken[own + k] = begin == end || (isWeak_[own + k] && std::find(begin, end, outside) != end);
    if (isBroken[own + k]) std::fill(begin, end, outside);
  }
  for (HostVector<int>* places : {&placeOfColumn_, &placeOfEntry_}) {
    std::replace_if(
        places->begin(), places->end(), [&](int place) { return place != outside && isBroken[place]; }, outside);
  }
}

template <class Real>
HostVector<double> Overlap::values(const ScaledRows<Real>& scaled) const {
  const std::size_t planes = scaled.matrix.planes;
  const auto packed = allocate<double, Device>("overlap", planes * sentEntries_);
  const auto rows = halo_->sentRows();
  const auto start = sentStart_;
  Kokkos::parallel_for(
      "Schisma::packOverlap", range<Device>(0, static_cast<int>(rows.size())), KOKKOS_LAMBDA(int k) {
        if (start(k) == start(k + 1)) return;
        double* next = packed.data() + planes * start(k);
        scaled.forRow(rows(k), [&](int /*place*/, const EntryValue& a) {
          next[planes - 1] = a.imaginary;
          next[0] = a.real;
          next += planes;
        });
      });
  const auto out = toHost(packed);
  HostVector<double> in(planes * start_.back());
  ofEntries_.start(out.data(), in.data(), planes * sizeof(double));
  ofEntries_.finish();
  return in;
}

#define SCHISMA_INSTANTIATE(Real) template HostVector<double> Overlap::values(const ScaledRows<Real>&) const;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
