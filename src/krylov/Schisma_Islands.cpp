#include "Schisma_Islands.hpp"

#include "Schisma_ColumnHalo.hpp"
#include "Schisma_Phase.hpp"
#include "Schisma_Pieces.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {
namespace {

/// A uniform body that is held at its walls has |E^-1 V| near its cells across, which stay below this.
constexpr double leastContrastOfAnIsland = 1e4;
/// E holds the neighbours of an island still. In truth they give way, by about a share of the cells across.
constexpr double giveOfNeighbours = 30;
/// E may take this many cycles to factor for each of a rank's entries, which is about a quick solve.
constexpr double mostCyclesPerEntry = 1000;

/// An island has a floating row whose strongest coupling is to another. Where the columns do not start with the rows,
/// in their order, any floating row counts. So it does where most rows float.
template <class Device, class Real>
bool mayHaveIslands(const RowValues<Real>& matrix, int rows, const bool* floats, bool columnsStartWithRows) {
  const int count = sumOfTerms<Device, int>(
      "Schisma::countFloating", rows, KOKKOS_LAMBDA(std::size_t i) { return int{floats[i]}; });
  if (count == 0 || !columnsStartWithRows || 2 * count > rows) return count > 0;
  return largestOf<Device>(
             rows, 0, KOKKOS_LAMBDA(int i) {
               double strongest = 0;
               int column = -1;
               for (std::size_t at = matrix.start[i], end = floats[i] ? matrix.start[i + 1] : at; at < end; ++at) {
                 const double size = matrix.columns[at] == i ? 0 : matrix.entry(matrix.values, at).size();
                 column = size > strongest ? matrix.columns[at] : column;
                 strongest = larger(strongest, size);
               }
               return column >= rows || (column >= 0 && floats[column]) ? 1.0 : 0.0;
             }) > 0;
}

}  // namespace

/// A rank's rows of V^-1 E.
template <class Scalar, class LO, class GO, class Node>
struct Islands<Scalar, LO, GO, Node>::CoarseRows {
  struct Coupling {
    int piece, column;
    Entry value;
  };

  template <class ValueAt>
  CoarseRows(const HostGraph& graph, const Pieces& pieces, const ValueAt& valueAt)
      : volumes(pieces.count), diagonal(pieces.count), isTied(pieces.count) {
    // What holds a piece, if its strong couplings to other ranks lead to more of the same island.
    HostVector<Entry> holds(pieces.count);
    HostVector<int> members(pieces.count);
    for (int i = 0; i < graph.rows; ++i) {
      const int piece = pieces.ofRow[i];
      if (piece < 0) continue;
      Entry within = 0;
      for (std::size_t at = graph.start[i]; at < graph.start[i + 1]; ++at) {
        const int j = graph.rowOfColumn[graph.columns[at]];
        const Entry value = valueAt(at);
        if (j >= 0 && pieces.ofRow[j] == piece) {
          within += value;
        } else if (value != 0.0) {
          couplings.push_back({piece, graph.columns[at], value});
          if (j < 0 && std::abs(value) >= leastStrongShare * pieces.sizes[i]) holds[piece] += value;
        }
      }
      diagonal[piece] += within;
      volumes[piece] += pieces.sizes[i];
      ++members[piece];
    }
    constexpr int fewestRowsOfABand = 16;
    for (int k = 0; k < pieces.count; ++k) {
      contrast = std::max(contrast, volumes[k] / std::abs(diagonal[k] + holds[k]));
      const double size = volumes[k] / members[k];
      all = {std::max(all[0], size), std::max(all[1], 1 / size)};
      if (members[k] >= fewestRowsOfABand) ofBands = {std::max(ofBands[0], size), std::max(ofBands[1], 1 / size)};
    }
  }

  /// Numbers the pieces of all ranks, and sums the couplings between each two.
  void assemble(const LocalGraph& local, const Pieces& pieces, int first) {
    const ColumnHalo halo(local);
    HostVector<int> numbers(halo.places(), -1);
    for (int i = 0; i < halo.rows(); ++i) numbers[i] = pieces.ofRow[i] < 0 ? -1 : first + pieces.ofRow[i];
    const auto onDevice = toDevice<Device>("pieces", numbers);
    halo.fetch(onDevice.data());
    const auto ofPlace = toHost(onDevice);
    const auto places = toHost(halo.placeOfColumn());
    for (Coupling& coupling : couplings) coupling.column = ofPlace(places(coupling.column));
    for (int k = 0; k < pieces.count; ++k) couplings.push_back({k, first + k, diagonal[k]});
    const auto keyOf = [](const Coupling& coupling) { return std::pair(coupling.piece, coupling.column); };
    std::sort(couplings.begin(), couplings.end(), [&](const auto& a, const auto& b) { return keyOf(a) < keyOf(b); });
    for (std::size_t k = 0; k < couplings.size(); ++k) {
      const auto [piece, column, value] = couplings[k];
      isTied[piece] |= static_cast<int>(column < 0);
      if (column < 0) continue;
      if (k == 0 || keyOf(couplings[k - 1]) != keyOf(couplings[k])) {
        if (column == first + piece) diagonalAt.push_back(values.size());
        pattern.rows.push_back(first + piece);
        pattern.columns.push_back(column);
        values.emplace_back();
      }
      values.back() += value / volumes[piece];
    }
  }

  HostVector<double> volumes;
  HostVector<Entry> diagonal;
  HostVector<Coupling> couplings;
  HostVector<int> isTied;                  ///< to a row that does not float
  double contrast = 0;                     ///< the largest of a piece's volume over what holds it
  std::array<double, 2> all{}, ofBands{};  ///< the largest size of a piece's rows, and the inverse of the smallest
  Triplets pattern;
  HostVector<Entry> values;
  HostVector<std::size_t> diagonalAt;
};

template <class Scalar, class LO, class GO, class Node>
Islands<Scalar, LO, GO, Node>::Islands(const Rows& rows, const Equilibration<Scalar, LO, GO, Node>& equilibration)
    : rows_(rows), ranks_(rows.crs().getComm()) {
  const Phase phase("look for islands");
  const auto& A = rows.crs();
  if (!ranks_.any(mayHaveIslands<Device>(rows.values(), Compat::localRows(*A.getRowMap()),
                                         equilibration.floats().data(),
                                         A.getColMap()->isLocallyFitted(*A.getRowMap()))))
    return;
  const auto floats = toHost(equilibration.floats());
  const LocalGraph local = rows.graph();
  const auto values = toHost(A.getLocalMatrixDevice().values);
  const auto valueAt = [numbers = reinterpret_cast<const Scalar*>(values.data())](std::size_t at) {
    return Entry(numbers[at]);
  };
  const Pieces pieces = findPieces(local.graph(), floats.data(), [&](std::size_t at) {
    return std::abs(std::real(valueAt(at))) + std::abs(std::imag(valueAt(at)));
  });
  CoarseRows coarse(local.graph(), pieces, valueAt);
  std::array sums{static_cast<double>(pieces.count)};
  std::array maxima{coarse.contrast, coarse.ofBands[0], coarse.ofBands[1], coarse.all[0], coarse.all[1]};
  ranks_.sumAndLargest(sums, maxima);
  const double spanOfBands = maxima[1] * maxima[2];
  const double span = maxima[3] * maxima[4];
  const bool isFragmented = 2 * sums[0] > static_cast<double>(A.getGlobalNumRows());
  if (maxima[0] < leastContrastOfAnIsland && spanOfBands * spanOfBands < leastContrastOfAnIsland && !isFragmented)
    return;
  if (!isFragmented) {
    gather_.emplace(ranks_, pieces.count);
    coarse.pattern.size = static_cast<int>(sums[0]);
    coarse.assemble(local, pieces, gather_->first());
    volumes_ = coarse.volumes;
  }
  // Without E, the sizes of the rows are all that there is to go by.
  if (isFragmented || !factor(coarse)) amplification_ = span;
  amplification_ = amplification_ < leastContrastOfAnIsland ? 0 : giveOfNeighbours * amplification_;
  if (amplification_ == 0) factors_.reset();
  if (!factors_) return;
  pieceOfRow_ = toDevice<Device>("pieces", pieces.ofRow);
  layout_.emplace(A.getRowMap(), A.getDomainMap(), A.getRangeMap());
  canDeflate_ = keepsSizes(equilibration);
}

template <class Scalar, class LO, class GO, class Node>
bool Islands<Scalar, LO, GO, Node>::factor(CoarseRows& coarse) {
  constexpr double rounding = 4 * std::numeric_limits<RealOf<Scalar>>::epsilon();
  constexpr double leastIfSingular = 0.1 / rounding;
  constexpr int mostNullVectors = 8;
  try {
    factors_ = analyseWithKlu<Entry>(coarse.pattern, ranks_);
    const double entries = static_cast<double>(rows_.crs().getGlobalNumEntries()) / ranks_.size();
    if (factors_ && factors_->cost().cyclesToFactor > mostCyclesPerEntry * entries + 1e7) factors_.reset();
    const auto factorShifted = [&] {
      HostVector<Entry> shifted = coarse.values;
      for (const std::size_t at : coarse.diagonalAt) shifted[at] += rounding;
      return factors_->factor(shifted, HUGE_VAL);
    };
    for (int pinned = 0; factors_ && pinned <= mostNullVectors; ++pinned) {
      if (!factors_->factor(coarse.values, HUGE_VAL) && !factorShifted()) break;
      HostVector<Entry> levels(volumes_.size(), 1);
      solve(levels);
      amplification_ = 0;
      for (const Entry level : levels) amplification_ = std::max(amplification_, std::abs(level));
      amplification_ = ranks_.largest(amplification_);
      if (amplification_ < leastIfSingular) return true;
      // A null vector's level is free, as a pressure's in a closed box. Its heaviest piece is held, to see the others.
      std::pair<double, double> heaviest(0, -1);
      bool isPartial = false;
      for (std::size_t k = 0; k < levels.size(); ++k) {
        const bool isNull = 2 * std::abs(levels[k]) >= amplification_;
        if (isNull) heaviest = std::max(heaviest, {volumes_[k], gather_->first() + k});
        isPartial = isPartial || !isNull || coarse.isTied[k] != 0;
      }
      isAdrift_ = ranks_.any(isPartial) || isAdrift_;
      const double chosen = ranks_.largest(heaviest.first == ranks_.largest(heaviest.first) ? heaviest.second : -1);
      if (chosen >= 0 && chosen == heaviest.second)
        coarse.values[coarse.diagonalAt[static_cast<int>(chosen) - gather_->first()]] += 1;
    }
  } catch (const MethodFailure&) {  // of memory
  }
  factors_.reset();
  return false;
}

template <class Scalar, class LO, class GO, class Node>
void Islands<Scalar, LO, GO, Node>::solve(HostVector<Entry>& values) {
  values.resize(gather_->held());
  gather_->gather(values.data());
  factors_->solve(values, 1, false);
  gather_->scatter(values.data());
  values.resize(volumes_.size());
}

// If the constants are not nearly null vectors of A^T too, a projection makes a rough vector far larger.
template <class Scalar, class LO, class GO, class Node>
bool Islands<Scalar, LO, GO, Node>::keepsSizes(const Equilibration<Scalar, LO, GO, Node>& equilibration) {
  constexpr double mostGrowth = 10;
  const auto& A = rows_.crs();
  MultiVector z(A.getDomainMap(), 1);
  const Block<double> column = column_.block(layout_->rows(), 1, planesOf<Scalar>);
  layout_->fillRandom(column, 1);
  layout_->storeAll(column, {Side::Solution}, z);
  project(z);
  const double before = equilibration.norms(*product_)[0];
  A.apply(z, *product_);
  return equilibration.norms(*product_)[0] <= mostGrowth * before;
}

template <class Scalar, class LO, class GO, class Node>
auto Islands<Scalar, LO, GO, Node>::sumsOf(Block<double> column) const -> Array<double, Device> {
  auto sums = allocate<double, Device>("sums of pieces", volumes_.size() * column.planes);
  Kokkos::deep_copy(sums, 0);
  const int* const piece = pieceOfRow_.data();
  Kokkos::parallel_for(
      "Schisma::sumPieces", range<Device>(0, column.rows), KOKKOS_LAMBDA(int i) {
        for (int k = 0; k < column.planes && piece[i] >= 0; ++k)
          Kokkos::atomic_add(&sums(piece[i] * column.planes + k), column.plane(k)[i]);
      });
  return sums;
}

template <class Scalar, class LO, class GO, class Node>
void Islands<Scalar, LO, GO, Node>::spread(const Array<double, Device>& levels, Block<double> column) const {
  const int* const piece = pieceOfRow_.data();
  Kokkos::parallel_for(
      "Schisma::spreadPieces", range<Device>(0, column.rows), KOKKOS_LAMBDA(int i) {
        for (int k = 0; k < column.planes; ++k)
          column.plane(k)[i] = piece[i] < 0 ? 0 : levels(piece[i] * column.planes + k);
      });
}

template <class Scalar, class LO, class GO, class Node>
void Islands<Scalar, LO, GO, Node>::correct(const MultiVector& r, MultiVector& x, double factor) {
  const Phase phase("level the islands");
  const Block<double> column = column_.block(layout_->rows(), 1, planesOf<Scalar>);
  for (int j = 0; j < static_cast<int>(r.getNumVectors()); ++j) {
    layout_->load(r, j, {Side::Residual}, 1, column);
    const auto sums = sumsOf(column);
    HostVector<Entry> levels(volumes_.size());
    const auto numbers = [&] {
      return Kokkos::View<double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(reinterpret_cast<double*>(levels.data()),
                                                                               sums.size());
    };
    Kokkos::deep_copy(numbers(), sums);
    for (std::size_t k = 0; k < levels.size(); ++k) levels[k] /= volumes_[k];
    solve(levels);
    Kokkos::deep_copy(sums, numbers());
    spread(sums, column);
    layout_->store(column, {Side::Solution}, factor, Scalar(1), x, j);
  }
}

template <class Scalar, class LO, class GO, class Node>
void Islands<Scalar, LO, GO, Node>::project(MultiVector& z) {
  MultiVector& product = shaped(product_, rows_.crs().getRangeMap(), z.getNumVectors());
  rows_.crs().apply(z, product);
  correct(product, z, -1);
}

#define SCHISMA_INSTANTIATE(Scalar) template class Islands<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
