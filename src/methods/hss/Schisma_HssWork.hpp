#ifndef SCHISMA_HSSWORK_HPP
#define SCHISMA_HSSWORK_HPP

#include "Schisma_Cost.hpp"
#include "Schisma_Plan.hpp"
#include "Schisma_RescalingSearch.hpp"
#include "Schisma_SplitMatrix.hpp"
#include "Schisma_Survey.hpp"

namespace Schisma {

/// What a survey suggests the spectrum to be, before any is measured.
Spectrum guessSpectrum(const Survey& survey, const MatrixShape& shape, double diameter);

/// What a plan should take for six digits.
double iterationsOf(const Plan& plan, const Spectrum& spectrum, const Survey& survey);

/// The work of HSS on a rank.
struct HssCosts {
  double step;     ///< with H or S
  double layOut;   ///< their pattern
  double measure;  ///< filling it, and finding the spectrum

  template <class Device>
  static HssCosts of(const MatrixShape& shape, double rows, int planes, double halo, double shareInHubs) {
    using Price = Cost<Device>;
    constexpr double stepsToMeasure = 40;
    // A band has no indices, and only half of its values are read. A hub and its mirror lie in the tails.
    const double entries = planes * rows * shape.entriesPerRow;
    const double step = Price::streaming((shape.isIrregular ? 6 : 2) * entries + 4 * sizeof(float) * planes * rows) +
                        Price::gathering(shape.isIrregular ? entries : 0) + Price::visiting(2 * shareInHubs * entries) +
                        Price::launching() + halo;
    return {step, Price::visitingOnHost(visitsToLayOut * entries / planes, Price::threads()),
            Price::visiting(visitsToSplit * entries) + stepsToMeasure * step};
  }

  double iteration(const Plan& plan) const;
  /// For a scaling that makes H definite.
  double search(SearchEffort effort) const { return (effort == SearchEffort::Quick ? 5 : 60) * measure; }
};

}  // namespace Schisma

#endif
