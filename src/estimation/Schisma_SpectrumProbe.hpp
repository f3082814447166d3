#ifndef SCHISMA_SPECTRUMPROBE_HPP
#define SCHISMA_SPECTRUMPROBE_HPP

#include <functional>

#include "Schisma_Space.hpp"
#include "Schisma_Spectrum.hpp"
#include "Schisma_Split.hpp"

namespace Schisma {

/// The set-up phase: estimates gamma, and bounds the spectra for Chebyshev. Every call is collective.
template <class Real, class Device>
class SpectrumProbe {
 public:
  /// Fills a column with real numbers that depend only on the seed and the global rows.
  using RandomFill = std::function<void(Block<Real>, int seed)>;

  SpectrumProbe(Space<Real, Device>& space, RandomFill fillRandom, double globalRows)
      : space_(space), fillRandom_(std::move(fillRandom)), globalRows_(globalRows) {}

  /// The bounds in `settings` are in the units of `split`.
  Spectrum measure(const Split<Real, Device>& split, const Settings& settings);

  /// Measures the two upper bounds again, with more steps. Returns whether either had been too small.
  bool widenBounds(const Split<Real, Device>& split, bool secondIsSkew, Spectrum& spectrum);

  /// A longer look for a negative eigenvalue, for when a solve goes badly.
  bool findsIndefinite(const Part<Real>& hermitian, double skewNorm);

 private:
  struct Extremes {
    double smallest, largest;  ///< Ritz values
    double bound;              ///< on the absolute value of every eigenvalue
  };

  Extremes extremes(const HalfSystem<Real>& system, double knownBound, int steps);
  void measureMetric(const Part<Real>& metric, Spectrum& spectrum);
  void requireComplexSymmetric(const Parts<Real>& parts);
  void fillSmooth(const Split<Real, Device>& split, Block<Real> column);
  void measureSmoothMode(const Split<Real, Device>& split, Spectrum& spectrum);
  double smallestEigenvalue(const Split<Real, Device>& split);
  void estimate(const Parts<Real>& parts, const Settings& settings, Spectrum& spectrum);

  Space<Real, Device>& space_;
  RandomFill fillRandom_;
  double globalRows_;
  BlockStorage<Real, Device> lastGradient_;
  bool hasLastGradient_ = false;
};

}  // namespace Schisma

#endif
