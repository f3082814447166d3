#ifndef SCHISMA_MEASUREDSPLIT_HPP
#define SCHISMA_MEASUREDSPLIT_HPP

#include "Schisma_MeasuredSystem.hpp"
#include "Schisma_RescalingSearch.hpp"
#include "Schisma_RowSumSizes.hpp"
#include "Schisma_ScaledHalves.hpp"
#include "Schisma_Settings.hpp"
#include "Schisma_SpectrumProbe.hpp"

namespace Schisma {

/// A system's H and S with their spectrum, and the scaling of its equations that makes H definite. Each stage is done
/// when it is first asked for. Every call that is not const is collective.
template <class Scalar, class LO, class GO, class Node>
class MeasuredSplit {
 public:
  using System = MeasuredSystem<Scalar, LO, GO, Node>;

  /// Does the graph work.
  explicit MeasuredSplit(System& system);

  /// The system has other values, or these are the settings from now on.
  void expect(const Settings& settings) {
    given_ = settings;
    isMeasured_ = false;
  }
  /// Whether spectrum() is that of the present values.
  bool isMeasured() const { return isMeasured_; }

  /// Stores H and S, and finds their spectrum. If the last values were much alike, that is theirs, raised by the growth
  /// of the row sums.
  const Spectrum& measureRoughly();
  /// As that, with true bounds.
  const Spectrum& measure();
  /// Whether H is indefinite, and a search with this effort might still mend that.
  bool mayFindRescaling(SearchEffort effort) const;
  /// Searches if mayFindRescaling(), and measures again. Returns whether it found one.
  bool lookForRescaling(SearchEffort effort);
  /// Checks the bounds with more care. Returns whether one was too small.
  bool widenBounds();
  /// Whether H is indefinite. The first call looks harder than measure() does.
  bool provesIndefinite();

  ScaledHalves<Scalar, LO, GO, Node>& scaled() { return scaled_; }
  const Spectrum& spectrum() const { return spectrum_; }
  /// In the units of scaled().
  const Settings& settings() const { return settings_; }
  /// A user's gamma is this many times ours.
  double gammaUnit() const { return gammaUnit_; }
  Spectrum inUsersUnits() const { return spectrum_.inUnits(scaled_.split().scaling.unit, gammaUnit_); }

 private:
  /// What was measured last, and on what.
  struct Measurement {
    Spectrum spectrum;
    RowSumSizes sizes;
    Settings settings;
  };

  void fill();
  void probe();

  System& system_;
  ScaledHalves<Scalar, LO, GO, Node> scaled_;
  SpectrumProbe<RealOf<Scalar>, typename Node::device_type> probe_;
  Settings given_, settings_;
  double gammaUnit_ = 1;
  Spectrum spectrum_;
  std::optional<Measurement> last_;
  bool isMeasured_ = false;
  bool isRough_ = false;
  bool lookedForIndefinite_ = false;
  SearchEffort searched_ = SearchEffort::None;
};

}  // namespace Schisma

#endif
