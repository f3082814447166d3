#ifndef SCHISMA_ROWSCALER_HPP
#define SCHISMA_ROWSCALER_HPP

#include "Schisma_CellValues.hpp"
#include "Schisma_Errors.hpp"
#include "Schisma_Exchange.hpp"
#include "Schisma_RowFactorKernels.hpp"
#include "Schisma_Space.hpp"
#include "Schisma_SplitMatrix.hpp"

namespace Schisma {

template <class Real, class Device>
RowNumbers<Real> withGhosts(const Real* own, Halo<Real, Device>& halo) {
  halo.start(own, 1, 0, 1);
  return {own, halo.finish()};
}

/// Finds the factors that scale A, from its entries.
template <class Real, class Device>
class RowScaler {
 public:
  struct Result {
    RowScaling<Real, Device> scaling;
    double diagonal;  ///< the multiple of I to take out of H
    bool hasNegativeDiagonal;
  };

  /// The arguments are those of a PairedGraph.
  RowScaler(int rows, Array<int, Device> order, Array<int, Device> diagonalColumn)
      : order_(std::move(order)),
        diagonalColumn_(std::move(diagonalColumn)),
        right_(allocate<Real, Device>("scaling", paddedRows(rows))),
        isFixed_(allocate<bool, Device>("fixed rows", rows)),
        isWeak_(allocate<bool, Device>("weak rows", rows)) {}

  const Array<bool, Device>& isFixed() const { return isFixed_; }
  const Array<bool, Device>& isWeak() const { return isWeak_; }

  /// Collective. `weights` stand in for H's diagonal unless they are null.
  template <class Reader>
  Result scale(const Reader& reader, const SystemSettings& settings, const Real* weights, Space<Real, Device>& space,
               Halo<Real, Device>& halo) {
    const Ranks& ranks = space.ranks();
    const auto diagonal = space.borrow();
    const auto largest = space.borrow();
    const auto scratch = space.borrow();
    const RowSurvey<Real> survey{space.rows(), diagonal.data, largest.data};
    surveyRows<Device>(reader.matrix, diagonalColumn_.data(), survey, order_.data());
    SurveySummary summary = overAllRanks(summarize<Device>(survey), ranks);
    if (!std::isfinite(summary.largestEntry)) throw NotFiniteError("The matrix holds NaN or infinity.");

    markFixedRows<Device>(survey, isFixed_.data());
    markWeakRows<Device>(survey, isWeak_.data());
    Array<Real, Device> rowFactors;
    Halo<Real, Device> factorHalo = halo.twin();
    const bool hasRowFactors = settings.rescaling.factors != RowRescaling::Factors::None;
    if (hasRowFactors) {
      rowFactors = findRowFactors(reader, survey, settings.rescaling, space, halo);
      applyRowFactors<Device>(rowFactors.data(), survey);
      summary = overAllRanks(summarize<Device>(survey), ranks);
    }

    const double unit = unitNear(summary.largestEntry);
    const double vote = summary.coupledVote != 0 ? summary.coupledVote : summary.vote;
    RowScaling<Real, Device> scaling{right_, right_, vote < 0 ? -1.0 : 1.0};
    scaling.order = order_;
    scaling.weighsRows = hasRowFactors;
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
        schurDiagonal(reader, survey, withGhosts(right_.data(), halo), scratch.data,
                      hasRowFactors ? withGhosts(rowFactors.data(), factorHalo) : RowNumbers<Real>());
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
    if (hasRowFactors) {
      scaling.left = entrywiseProduct<Device>(survey.rows, scaling.left.data(), rowFactors.data());
      extremes[2] = ranks.largest(scaledExtremes<Device>(survey, 1, scaling.left.data(), right_.data())[2]);
    }
    const double lowest = -extremes[0];
    const double highest = extremes[1];
    scaling.largestLeft = extremes[2];
    const bool isConstant = lowest > 0 && highest - lowest <= 8 * std::numeric_limits<Real>::epsilon() * lowest;
    return {scaling, isConstant ? highest : 0, lowest < -std::max(1e-6 * highest, 1e-9)};
  }

 private:
  template <class Reader>
  static Array<Real, Device> findRowFactors(const Reader& reader, const RowSurvey<Real>& survey,
                                            const RowRescaling& rescaling, Space<Real, Device>& space,
                                            Halo<Real, Device>& halo) {
    auto factors = allocate<Real, Device>("row factors", survey.rows);
    BlockStorage<Real, Device> storage;
    const Block<Real> work = storage.block(survey.rows, 5, 1);
    const CouplingSums<Real> sums{work.plane(0), work.plane(1), work.plane(2)};
    Real* const weights = work.plane(3);
    Halo<Real, Device> weightHalo = halo.twin();
    const auto sum = [&](bool weakRowsOnly) {
      couplingWeights<Device>(survey, factors.data(), weakRowsOnly ? nullptr : sums.column, weights);
      sumCouplings(reader, survey, withGhosts(factors.data(), halo), withGhosts(weights, weightHalo), weakRowsOnly,
                   sums);
    };
    const bool divides = rescaling.factors != RowRescaling::Factors::Signs;
    startRowFactors<Device>(survey,
                            rescaling.factors == RowRescaling::Factors::Columns ? 1
                            : divides                                           ? -1
                                                                                : 0,
                            factors.data());
    sum(true);
    matchWeakRows<Device>(survey, sums, divides, factors.data());
    space.fill(work.onePlane(4), 0);
    for (int sweep = 0; sweep < rescaling.sweeps; ++sweep) {
      sum(false);
      balanceRows<Device>(survey, sums, sweep / (sweep + 4.0), work.plane(4), factors.data());
    }
    return factors;
  }

  static SurveySummary overAllRanks(const SurveySummary& local, const Ranks& ranks) {
    std::array maxima{local.largestEntry, local.largestOffDiagonal};
    std::array sums{local.coupledVote, local.vote};
    ranks.sumAndLargest(sums, maxima);
    return {maxima[0], maxima[1], sums[0], sums[1]};
  }

  /// A power of four, so that dividing by it or by its root loses nothing.
  static double unitNear(double size) { return size > 0 ? std::ldexp(1.0, std::ilogb(size) / 2 * 2) : 1; }

  Array<int, Device> order_, diagonalColumn_;
  Array<Real, Device> right_;
  Array<bool, Device> isFixed_, isWeak_;
};

}  // namespace Schisma

#endif
