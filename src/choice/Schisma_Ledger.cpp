#include "Schisma_Ledger.hpp"

#include <algorithm>
#include <cmath>

namespace Schisma {
namespace {

/// The lowest of several guesses is mostly too low, by about this factor.
constexpr double doubt = 1.4;
/// This share of all work may go to candidates whose guess promises nothing, since a guess may be wrong by any factor.
constexpr double shareForLongShots = 0.05;

}  // namespace

double Ledger::upkeep(int k, const Horizon& horizon) const {
  const Entry& entry = entries_[k];
  const double share = entry.canKeep ? entry.renewalShare.value_or(horizon.renewalShare) : 1;
  return entry.forecast.renewal * share * horizon.matricesPerDigit;
}

double Ledger::perDigit(int k, const Horizon& horizon) const {
  const Entry& entry = entries_[k];
  const double iterations = std::max(entry.forecast.iterations / Forecast::digits, 1 / horizon.digitsPerSolve);
  const int doubts = entry.basis == Entry::Seen ? 0 : lostTrials_ + static_cast<int>(entry.basis == Entry::Guessed);
  return std::pow(doubt, doubts) * (iterations * entry.forecast.perIteration + upkeep(k, horizon));
}

double Ledger::total(int k, const Horizon& horizon) const {
  const Entry& entry = entries_[k];
  const double setUp = entry.isBuilt ? 0 : entry.forecast.setUp * (entry.basis == Entry::Guessed ? doubt : 1);
  return std::isinf(entry.forecast.iterations) ? HUGE_VAL : setUp + horizon.digits * perDigit(k, horizon);
}

std::optional<int> Ledger::cheapest(const Horizon& horizon, std::optional<int> except, Among among) const {
  std::optional<int> best;
  for (int k = 0; k < size(); ++k) {
    if (entries_[k].isOut || k == except || (among == Among::Unseen && entries_[k].basis == Entry::Seen)) continue;
    if (!best || total(k, horizon) < total(*best, horizon)) best = k;
  }
  return best;
}

std::optional<int> Ledger::challenger(int running, const Horizon& horizon, const Account& account) const {
  const double rent = perDigit(running, horizon);
  const double toBeat = total(running, horizon);
  if (const auto best = cheapest(horizon, running); best && total(*best, horizon) < toBeat) {
    const double saved = account.spent * (1 - perDigit(*best, horizon) / rent);
    if (horizon.isPromised || entries_[*best].forecast.setUp + account.wasted <= reach * saved) return best;
  }

  std::optional<int> longShot;
  for (int k = 0; k < size(); ++k) {
    const Forecast& forecast = entries_[k].forecast;
    if (entries_[k].isOut || entries_[k].basis == Entry::Seen || k == running || std::isinf(forecast.iterations))
      continue;
    const double atBest = forecast.perIteration / horizon.digitsPerSolve + upkeep(k, horizon);
    const double price = forecast.setUp + std::max(forecast.perIteration, rent * horizon.digitsPerSolve);
    if (forecast.setUp + horizon.digits * atBest >= toBeat ||
        price + account.wasted > shareForLongShots * account.spent)
      continue;
    if (!longShot || total(k, horizon) < total(*longShot, horizon)) longShot = k;
  }
  return longShot;
}

}  // namespace Schisma
