#ifndef SCHISMA_SPECTRUMPROBE_HPP
#define SCHISMA_SPECTRUMPROBE_HPP

#include <functional>

#include "Schisma_EstimatorSettings.hpp"
#include "Schisma_Half.hpp"
#include "Schisma_HalfSystem.hpp"
#include "Schisma_Space.hpp"
#include "Schisma_Spectrum.hpp"
#include "Schisma_SplitMatrix.hpp"

namespace Schisma {

/// What to measure, in the units of the split matrix.
struct ProbeRequest {
  SplittingKind splitting = SplittingKind::HSS;
  PerHalf<double> bounds;  ///< on the norms, as the user knows them; 0 where not
  bool estimatesGamma = true;
  bool measuresSmoothMode = true;
  EstimatorSettings estimator;
  EstimatorStart start = EstimatorStart::Random;
  /// Whether S may be bounded in single precision, whose last digits depend on the number of ranks.
  bool allowsSingle = false;
};

/// The set-up phase: estimates gamma, and bounds the spectra for Chebyshev. Every call is collective.
template <class Real, class Device>
class SpectrumProbe {
 public:
  /// fillRandom(column, seed) writes real numbers that depend only on the seed and the global rows, in either
  /// precision.
  template <class Fill>
  SpectrumProbe(Space<Real, Device>& space, Space<float, Device>& singleSpace, const Fill& fillRandom,
                double globalRows)
      : space_(space),
        singleSpace_(singleSpace),
        fillRandom_(fillRandom),
        fillSingle_(fillRandom),
        globalRows_(globalRows) {}

  Spectrum measure(const SplitMatrix<Real, Device>& split, const ProbeRequest& request);

  /// Measures the two upper bounds again, with more steps. Returns whether either had been too small.
  bool widenBounds(const SplitMatrix<Real, Device>& split, bool isSkewHermitian, Spectrum& spectrum);

  /// A longer look for a negative eigenvalue, for when a solve goes badly.
  bool findsIndefinite(const LinearOperator<Real>& hermitian, double skewNorm);

  /// A RemedyScore.
  double scoreDefiniteness(const SplitMatrix<Real, Device>& split);

 private:
  struct Extremes {
    double smallest, largest;  ///< Ritz values
    double bound;              ///< on the absolute value of every eigenvalue
  };

  template <class T>
  using RandomFill = std::function<void(Block<T>, int seed)>;

  template <class T>
  Extremes extremesIn(Space<T, Device>& space, const RandomFill<T>& fillRandom, const HalfSystem<T>& system,
                      double knownBound, int steps);
  Extremes extremes(const HalfSystem<Real>& system, double knownBound, int steps);
  Extremes skewExtremes(const SplitMatrix<Real, Device>& split, const ProbeRequest& request);
  void measureMetric(const LinearOperator<Real>& metric, Spectrum& spectrum);
  void requireComplexSymmetric(const Halves<Real>& halves);
  void fillSmooth(const SplitMatrix<Real, Device>& split, Block<Real> column);
  void measureSmoothMode(const SplitMatrix<Real, Device>& split, Spectrum& spectrum);
  double smallestEigenvalue(const SplitMatrix<Real, Device>& split);
  /// Of H on the vectors that are orthogonal to `excluded`.
  double smallestBeside(const LinearOperator<Real>& hermitian, Block<Real> excluded);
  double settledSmallest(const LinearOperator<Real>& hermitian, Block<Real> start, double settled);
  void estimate(const Halves<Real>& halves, const ProbeRequest& request, Spectrum& spectrum);

  Space<Real, Device>& space_;
  Space<float, Device>& singleSpace_;
  RandomFill<Real> fillRandom_;
  RandomFill<float> fillSingle_;
  double globalRows_;
  BlockStorage<Real, Device> lastGradient_;
  bool hasLastGradient_ = false;
};

}  // namespace Schisma

#endif
