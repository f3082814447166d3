#include "Schisma_RealPairs.hpp"

#include "Schisma_Phase.hpp"
#include "Schisma_TransferKernels.hpp"

namespace Schisma {

/// A row's entries in the columns of each part, summed with a random weight for each pair; and those of its own pair.
struct PairedRow {
  double sums[2], own[2];  // NOLINT(modernize-avoid-c-arrays): a kernel writes them
};

/// For each sampled pair, its two rows. Those that another rank holds are zero.
template <class Real>
Array<PairedRow, DefaultDevice> samplePairs(const MatrixRows<SCHISMA_TPETRA_TYPES(Real)>& rows,
                                            typename RealPairs<Real>::Numbering numbering, int count) {
  auto sampled = allocate<PairedRow, DefaultDevice>("sample", 2 * count);
  const auto rowMap = rows.crs().getRowMap()->getLocalMap();
  const auto columnMap = rows.crs().getColMap()->getLocalMap();
  const RowValues<Real> matrix = rows.values();
  Kokkos::parallel_for(
      "Schisma::samplePairs", range<DefaultDevice>(0, 2 * count), KOKKOS_LAMBDA(int k) {
        const int sample = k / 2;
        const auto pair = static_cast<DefaultGlobal>((sample + 0.37) / count * numbering.pairs);
        const int i = rowMap.getLocalElement(numbering.index(pair, k % 2));
        PairedRow row{};
        for (std::size_t at = i < 0 ? 0 : matrix.start[i]; i >= 0 && at < matrix.start[i + 1]; ++at) {
          const DefaultGlobal column = columnMap.getGlobalElement(matrix.columns[at]);
          row.sums[numbering.partOf(column)] += matrix.values[at] * hashedUniform(numbering.pairOf(column), 0);
          if (numbering.pairOf(column) == pair) row.own[numbering.partOf(column)] = matrix.values[at];
        }
        sampled(k) = row;
      });
  return sampled;
}

namespace {

constexpr int pairsInSample = 16;

/// Zero unless the rows are those of [W -T; T W], with a T that is not zero.
std::complex<double> diagonalPhaseOf(const PairedRow* rows) {
  constexpr double rounding = 1e-6;
  std::complex<double> phase = 0;
  for (const PairedRow* pair = rows; pair < rows + std::ptrdiff_t{2} * pairsInSample; pair += 2) {
    const std::complex<double> ofFirst(pair[0].sums[0], -pair[0].sums[1]);
    const std::complex<double> ofSecond(pair[1].sums[1], pair[1].sums[0]);
    if (!(std::abs(ofFirst - ofSecond) <= rounding * std::abs(ofFirst))) return 0;
    const std::complex<double> diagonal(pair[1].own[1], pair[1].own[0]);
    if (diagonal != 0.0) phase += diagonal / std::abs(diagonal);
  }
  return phase.imag() != 0 ? phase : 0;
}

}  // namespace

template <class Real>
void RealPairs<Real>::look() {
  auto& system = system_;
  if (std::exchange(lookedAt_, system.version()) == system.version()) return;
  const Phase phase("survey");
  diagonalPhase_ = 0;
  const auto map = system.rows().crs().getRowMap();
  const auto rows = static_cast<DefaultGlobal>(map->getGlobalNumElements());
  if (rows % 2 != 0 || map->getMaxAllGlobalIndex() - map->getMinAllGlobalIndex() + 1 != rows) return;
  const auto numbering = [&](bool isInterleaved) {
    return Numbering{map->getMinAllGlobalIndex(), rows / 2, isInterleaved};
  };
  std::vector<PairedRow> sampled;
  for (const bool isInterleaved : {false, true}) {
    const auto own = toHost(samplePairs<Real>(system.rows(), numbering(isInterleaved), pairsInSample));
    sampled.insert(sampled.end(), own.data(), own.data() + own.size());
  }
  system.ranks().sum(sampled[0].sums, static_cast<int>(sampled.size() * sizeof(PairedRow) / sizeof(double)));
  for (const bool isInterleaved : {false, true}) {
    diagonalPhase_ = diagonalPhaseOf(&sampled[isInterleaved ? sampled.size() / 2 : 0]);
    if (diagonalPhase_ == 0.0) continue;
    if (numbering_.isInterleaved != isInterleaved) pairMap_ = Teuchos::null;
    numbering_ = numbering(isInterleaved);
    return;
  }
}

template <class Real>
Teuchos::RCP<const Sparse<Real>> RealPairs<Real>::embedding(double onReal, double onImaginary) const {
  const auto map = system_.rows().crs().getRowMap();
  RowLists<Real> lists;
  for (int i = 0; i < Compat::localRows(*map); ++i) {
    const DefaultGlobal index = map->getGlobalElement(i);
    const double value = numbering_.partOf(index) == 0 ? onReal : onImaginary;
    if (value != 0) lists.add(numbering_.pairOf(index), value);
    lists.endRow();
  }
  return lists.assemble(map, pairMap_);
}

// [I 0] [W -T; T W] [onW I; -onT I] = onW W + onT T
template <class Real>
Teuchos::RCP<Sparse<Real>> RealPairs<Real>::combine(double onW, double onT) {
  const auto& A = system_.rows().crs();
  if (pairMap_.is_null()) {
    HostVector<DefaultGlobal> own;
    for (int i = 0; i < Compat::localRows(*A.getRowMap()); ++i) {
      const DefaultGlobal index = A.getRowMap()->getGlobalElement(i);
      if (numbering_.partOf(index) == 0) own.push_back(numbering_.pairOf(index));
    }
    pairMap_ = mapOfIndices(own, A.getComm());
    embeddings_ = {embedding(1, 0), embedding(0, 1)};
  }
  return productOf(*embeddings_[0], *productOf(A, *embedding(onW, -onT)), true);
}

template <class Real>
void RealPairs<Real>::split(const Vectors& whole, Vectors& parts) const {
  for (const int part : {0, 1}) embeddings_[part]->apply(whole, *parts.getVectorNonConst(part), Teuchos::TRANS);
}

template <class Real>
void RealPairs<Real>::join(const Vectors& parts, Vectors& whole) const {
  for (const int part : {0, 1})
    embeddings_[part]->apply(*parts.getVector(part), whole, Teuchos::NO_TRANS, 1, static_cast<Real>(part));
}

#define SCHISMA_INSTANTIATE(Real) template class RealPairs<Real>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
