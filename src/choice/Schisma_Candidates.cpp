#include "Schisma_Candidates.hpp"

#include "Schisma_Errors.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
Candidates<Scalar, LO, GO, Node>::Candidates(System& system, Offers offers, AttemptLog& log)
    : system_(system),
      offers_(std::move(offers)),
      log_(log),
      ledger_(static_cast<int>(offers_.size())),
      methods_(offers_.size()),
      obstacles_(offers_.size()),
      invested_(offers_.size()) {
  forget({});
}

template <class Scalar, class LO, class GO, class Node>
void Candidates<Scalar, LO, GO, Node>::forget(std::optional<int> running) {
  Ledger fresh(ledger_.size());
  for (int k = 0; k < ledger_.size(); ++k) {
    if (k == running) {
      fresh[k] = ledger_[k];
      continue;
    }
    methods_[k] = offers_[k].create(system_);
    invested_[k] = 0;
    obstacles_[k] = methods_[k]->obstacle();
    fresh[k].isOut = !obstacles_[k].empty();
  }
  ledger_ = std::move(fresh);
}

template <class Scalar, class LO, class GO, class Node>
std::string Candidates<Scalar, LO, GO, Node>::obstacle() const {
  return std::count(obstacles_.begin(), obstacles_.end(), "") == 0
             ? "The \"Method\" \"" + name(0) + "\" " + obstacles_[0] + '.'
             : "";
}

template <class Scalar, class LO, class GO, class Node>
std::string Candidates<Scalar, LO, GO, Node>::withVariant(int k, const std::string& why) const {
  const std::string variant = methods_[k]->variant();
  return variant.empty() ? why : why + " (" + variant + ')';
}

// The dots and updates of a basis of usual length, in single precision.
template <class Scalar, class LO, class GO, class Node>
double Candidates<Scalar, LO, GO, Node>::outerWork() const {
  constexpr double vectorsPerIteration = 20;
  using Price = Cost<typename Node::device_type>;
  return Price::streaming(vectorsPerIteration * sizeof(float) * planesOf<Scalar> * system_.rowsPerRank()) +
         Price::launching(vectorsPerIteration / 2) + system_.waiting(0, 1);
}

template <class Scalar, class LO, class GO, class Node>
auto Candidates<Scalar, LO, GO, Node>::incumbent(std::optional<int> running) const -> typename Chosen::Incumbent {
  if (!running) return {};
  Forecast seen = ledger_[*running].forecast;
  seen.perIteration = std::max(seen.perIteration - outerWork(), 0.0);
  return {methods_[*running], seen};
}

template <class Scalar, class LO, class GO, class Node>
void Candidates<Scalar, LO, GO, Node>::takeGuess(int k, std::optional<int> running) {
  Ledger::Entry& entry = ledger_[k];
  entry.forecast = methods_[k]->guess(incumbent(running));
  entry.forecast.perIteration += outerWork();
  entry.canKeep = methods_[k]->canKeep();
  // Where one variant has failed, the others are likely to be slow.
  for (int other = 0; other < ledger_.size() && !entry.isBuilt; ++other) {
    if (name(other) == name(k) && ledger_[other].isOut && obstacles_[other].empty()) entry.forecast.iterations *= 2;
  }
}

template <class Scalar, class LO, class GO, class Node>
void Candidates<Scalar, LO, GO, Node>::guess(std::optional<int> running) {
  const Phase phase("estimate the work");
  for (int k = 0; k < ledger_.size(); ++k) {
    const Ledger::Entry& entry = ledger_[k];
    if (!entry.isOut && !entry.isBuilt && (entry.basis == Ledger::Entry::Guessed || invested_[k] > 0))
      takeGuess(k, running);
  }
}

template <class Scalar, class LO, class GO, class Node>
auto Candidates<Scalar, LO, GO, Node>::advance(int k, std::optional<int> running, double budget, const std::string& why)
    -> Outcome {
  const Phase phase("set up " + name(k));
  Ledger::Entry& entry = ledger_[k];
  const WorkMeter meter;
  if (system_.isSmall()) budget = HUGE_VAL;  // the guesses leave its fixed costs out
  std::optional<std::string> failure;
  try {
    const WorkLimit limit(budget);
    // Stages only serve to compare.
    entry.isBuilt = !ledger_.cheapest({}, k) || !methods_[k]->measure();
    if (entry.isBuilt) methods_[k]->setUp(incumbent(running));
  } catch (const MethodFailure& error) {
    failure = error.what();
  }
  const double work = system_.ranks().largest(meter.reading());
  invested_[k] += work + 1;

  if (failure) {
    lastFailure_ = "The \"Method\" \"" + name(k) + "\" could not be set up: " + *failure + '.';
    log_.passOver(name(k), withVariant(k, why), "not set up: " + *failure);
    entry.isOut = work <= budget;
    entry.isBuilt = false;
    entry.basis = std::max(entry.basis, Ledger::Entry::Measured);
    entry.forecast.setUp = std::max(entry.forecast.setUp, invested_[k]);
    entry.forecast.renewal = std::max(entry.forecast.renewal, work);
    free(k);
    return Outcome::Failed;
  }
  if (entry.basis != Ledger::Entry::Seen) {
    entry.basis = Ledger::Entry::Measured;
    takeGuess(k, running);
  }
  if (!entry.isBuilt) return Outcome::Measured;
  entry.forecast.setUp = std::exchange(invested_[k], 0);
  return Outcome::Built;
}

template <class Scalar, class LO, class GO, class Node>
bool Candidates<Scalar, LO, GO, Node>::renew(int k) {
  const Phase phase("set up " + name(k));
  const WorkMeter meter;
  try {
    methods_[k]->renew();
  } catch (const MethodFailure&) {
    free(k);
    return false;
  }
  ledger_[k].forecast.renewal = system_.ranks().largest(meter.reading());
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void Candidates<Scalar, LO, GO, Node>::free(int k) {
  ledger_[k].forecast.setUp += std::exchange(invested_[k], 0);
  ledger_[k].isBuilt = false;
  methods_[k] = offers_[k].create(system_);
}

template <class Scalar, class LO, class GO, class Node>
void Candidates<Scalar, LO, GO, Node>::freeAllBut(std::optional<int> first, std::optional<int> second) {
  for (int k = 0; k < ledger_.size(); ++k) {
    if (k != first && k != second && (ledger_[k].isBuilt || invested_[k] > 0)) free(k);
  }
}

#define SCHISMA_INSTANTIATE(Scalar) template class Candidates<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
