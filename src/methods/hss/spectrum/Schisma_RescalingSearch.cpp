#include "Schisma_RescalingSearch.hpp"

#include <algorithm>

namespace Schisma {
namespace {

using RowFactors = RowRescaling::Factors;

/// Scores come from a few dozen Lanczos steps, so smaller differences mean little.
constexpr double clearGain = 1.3;
/// An H that stays indefinite must come this much nearer to zero for a rescaling to be worth it.
constexpr double gainIfStillIndefinite = 3;

/// The first angles are this far apart. The step is then halved down to the second value, or to the third for as long
/// as H is indefinite.
constexpr double widestTurn = 30;
constexpr double fineTurn = 7;
constexpr double finestTurn = 0.4;

struct Candidate {
  RowRescaling rescaling;
  double score;

  bool beats(const Candidate& other, double factor) const {
    return score > (other.score < 0 ? other.score / factor : other.score * factor);
  }
};

Candidate searchFactors(const RemedyScore& scoreOf, const RescalingRange& range, Candidate best) {
  const auto improves = [&](const RowRescaling& rescaling) {
    const Candidate next{rescaling, scoreOf(rescaling)};
    if (!next.beats(best, clearGain)) return false;
    best = next;
    return true;
  };
  // Signs alone keep the units that a Galerkin matrix needs.
  if (range.signsMayHelp && improves({RowFactors::Signs}) && best.score >= 0) return best;
  improves({RowFactors::Diagonal});
  if (best.score < 0) improves({RowFactors::Columns});
  if (range.effort < SearchEffort::Thorough) return best;
  const RowFactors start = best.rescaling.factors == RowFactors::Columns ? RowFactors::Columns : RowFactors::Balanced;
  for (const int sweeps : {4, 16, 64}) {
    // A jump in a coefficient shows its gain late.
    if (!improves({start, sweeps}) && (best.score >= 0 || sweeps > 4)) break;
  }
  return best;
}

// Half a circle is enough, since the scaling finds the sign.
Candidate searchAngle(const RemedyScore& scoreOf, Candidate best) {
  const auto tryAngle = [&](double degrees) {
    RowRescaling rescaling = best.rescaling;
    rescaling.degrees = degrees;
    const Candidate next{rescaling, scoreOf(rescaling)};
    if (next.beats(best, 1)) best = next;
  };
  for (const int multiple : {-2, -1, 1, 2, 3}) tryAngle(multiple * widestTurn);
  for (double step = widestTurn / 2; step > (best.score < 0 ? finestTurn : fineTurn);) {
    const double centre = best.rescaling.degrees;
    tryAngle(centre - step);
    tryAngle(centre + step);
    step /= 2;
  }
  return best;
}

}  // namespace

RowRescaling findRescaling(const RemedyScore& scoreOf, const RescalingRange& range) {
  const Candidate given{{}, scoreOf({})};
  Candidate best = range.hasRows ? searchFactors(scoreOf, range, given) : given;
  if (range.mayRotate && best.score < 0) {
    // Balancing at the wrong angle has balanced the wrong thing.
    const bool keepsFactors = best.beats(given, gainIfStillIndefinite);
    const RowFactors unbalanced =
        best.rescaling.factors == RowFactors::Balanced ? RowFactors::Diagonal : best.rescaling.factors;
    const RowRescaling plain{keepsFactors ? unbalanced : RowFactors::None};
    const Candidate turned = searchAngle(scoreOf, {plain, scoreOf(plain)});
    if (turned.beats(best, 1)) best = turned;
  }
  return best.beats(given, gainIfStillIndefinite) || best.score >= 0 ? best.rescaling : RowRescaling();
}

}  // namespace Schisma
