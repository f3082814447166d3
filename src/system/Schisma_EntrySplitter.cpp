#include "Schisma_EntrySplitter.hpp"

#include "Schisma_Errors.hpp"
#include "Schisma_ScalingKernels.hpp"
#include "Schisma_SlicedOperator.hpp"
#include "Schisma_SplitKernels.hpp"
#include "Schisma_Types.hpp"

namespace Schisma {
namespace {

template <class Real, class Device>
RowNumbers<Real> withGhosts(const Real* own, Halo<Real, Device>& halo) {
  halo.start(own, 1, 0, 1);
  return {own, halo.finish()};
}

SurveySummary overAllRanks(const SurveySummary& local, const Ranks& ranks) {
  std::array maxima{local.largestEntry, local.largestOffDiagonal};
  std::array sums{local.coupledVote, local.vote};
  ranks.largest(maxima.data(), maxima.size());
  ranks.sum(sums.data(), sums.size());
  return {maxima[0], maxima[1], sums[0], sums[1]};
}

/// A power of four, so that dividing by it or by its root loses nothing.
double unitNear(double size) { return size > 0 ? std::ldexp(1.0, std::ilogb(size) / 2 * 2) : 1; }

}  // namespace

template <class Real, class Device>
EntrySplitter<Real, Device>::EntrySplitter(PairedGraph<Device> graph)
    : graph_(std::move(graph)),
      halo_(std::make_shared<Halo<Real, Device>>(graph_.vectorExchange, graph_.sentRows)),
      singleHalo_(std::make_shared<Halo<float, Device>>(graph_.vectorExchange, graph_.sentRows)),
      right_(allocate<Real, Device>("scaling", paddedRows(graph_.pattern.rows))),
      isFixed_(allocate<bool, Device>("fixed rows", graph_.pattern.rows)) {}

template <class Real, class Device>
typename EntrySplitter<Real, Device>::Scaled EntrySplitter<Real, Device>::scale(const CellReader<Real, Device>& reader,
                                                                                const SystemSettings& settings,
                                                                                const Real* weights,
                                                                                Space<Real, Device>& space) {
  const Ranks& ranks = space.ranks();
  const auto diagonal = space.borrow();
  const auto largest = space.borrow();
  const auto scratch = space.borrow();
  const RowSurvey<Real> survey{space.rows(), diagonal.data, largest.data};
  surveyRows<Device>(reader.matrix, graph_.diagonalColumn.data(), survey);
  const SurveySummary summary = overAllRanks(summarize<Device>(survey), ranks);
  if (!std::isfinite(summary.largestEntry)) throw NotFiniteError("The matrix holds NaN or infinity.");

  markFixedRows<Device>(survey, isFixed_.data());

  const double unit = unitNear(summary.largestEntry);
  const double vote = summary.coupledVote != 0 ? summary.coupledVote : summary.vote;
  RowScaling<Real, Device> scaling{right_, right_, vote < 0 ? -1.0 : 1.0};
  if (settings.scaling == Scaling::None) {
    scaling.unit = unit;
    fillPlane<Device>(survey.rows, static_cast<Real>(1 / std::sqrt(unit)), right_.data());
  } else {
    if (weights == nullptr) weights = survey.diagonal;
    if (settings.scaling == Scaling::ColumnNorm) {
      hermitianColumnNorms(reader, unit, scratch.data);
      weights = scratch.data;
    }
    if (ranks.any(inverseRoots<Device>(survey, weights, right_.data()))) {
      schurDiagonal(reader, withGhosts(right_.data(), *halo_), scratch.data);
      const bool rescaleIsolated = weights == survey.diagonal && summary.largestOffDiagonal > 0;
      const auto left = allocate<Real, Device>("left scaling", survey.rows);
      if (ranks.any(mendFactors<Device>(survey, scratch.data, unit, scaling.sign, rescaleIsolated, left.data(),
                                        right_.data()))) {
        scaling.left = left;
      }
    }
  }

  auto extremes = scaledExtremes<Device>(survey, scaling.sign, scaling.left.data(), right_.data());
  ranks.largest(extremes.data(), extremes.size());
  const double lowest = -extremes[0];
  const double highest = extremes[1];
  scaling.largestLeft = extremes[2];
  const bool isConstant = lowest > 0 && highest - lowest <= 8 * std::numeric_limits<Real>::epsilon() * lowest;
  return {scaling, isConstant ? highest : 0, lowest < -std::max(1e-6 * highest, 1e-9)};
}

template <class Real, class Device>
template <class Value, class T>
Halves<T> EntrySplitter<Real, Device>::halvesOf(const Storage<Value>& storage,
                                                const std::shared_ptr<Halo<T, Device>>& halo) const {
  return {std::make_shared<SlicedOperator<Value, T, Device>>(storage.hermitian, halo),
          std::make_shared<SlicedOperator<Value, T, Device>>(storage.skew, halo)};
}

template <class Real, class Device>
SplitMatrix<Real, Device> EntrySplitter<Real, Device>::fill(RowValues<Real> matrix, const SystemSettings& settings,
                                                            const Real* weights, Space<Real, Device>& space) {
  Halo<Real, Device> mirrors(graph_.mirrorExchange, graph_.sentEntries);
  mirrors.start(matrix.values, matrix.planes, 1, matrix.planes);
  matrix.received = mirrors.finish();
  const CellReader<Real, Device> reader{graph_.pattern, matrix};

  SplitMatrix<Real, Device> split;
  const Scaled scaled = scale(reader, settings, weights, space);
  split.scaling = scaled.scaling;
  split.isFixed = isFixed_;
  split.hasNegativeDiagonal = scaled.hasNegativeDiagonal;
  split.isComplex = space.ranks().any(hasImaginaryPart<Device>(matrix, graph_.entries));

  Halo<Real, Device> leftHalo(graph_.vectorExchange, graph_.sentRows);
  const CellSplitter<Real> splitter{withGhosts(split.scaling.left.data(), leftHalo), withGhosts(right_.data(), *halo_),
                                    split.scaling.sign, scaled.diagonal, settings.isModified()};
  const auto fillStorage = [&](auto& storage) {
    fillHalves(reader, splitter, split.isComplex || settings.isModified(), storage.hermitian, storage.skew);
    const auto scratch = space.borrow();
    std::array radii{largestRowSum(storage.hermitian, scratch.data), largestRowSum(storage.skew, scratch.data)};
    space.ranks().largest(radii.data(), 2);
    split.hermitianDisc = {scaled.diagonal, radii[0]};
    split.skewDisc = {0, radii[1]};
    split.halves = halvesOf(storage, halo_);
  };
  if (settings.precision == Precision::Mixed) fillStorage(single_);
  // Scaling bounds the entries of a definite H, but not those of every matrix.
  if (settings.precision == Precision::Mixed && split.hermitianDisc.radius + split.skewDisc.radius < 1e15) {
    full_ = {};
    split.singleHalves = halvesOf(single_, singleHalo_);
  } else {
    single_ = {};
    fillStorage(full_);
  }
  return split;
}

#define SCHISMA_INSTANTIATE(Real) template class EntrySplitter<Real, DefaultDevice>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
