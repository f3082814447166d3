#include "Schisma_Choice.hpp"

#include "Schisma_Errors.hpp"

namespace Schisma {
namespace {

/// Fewer iterations tell too little of a rate. Later looks come ever more rarely, since each takes a reduction.
constexpr int iterationsBeforeALook = 8;
constexpr double growthBetweenLooks = 1.3;
/// A set-up may take this many times its guess, or else so much that it loses its lead.
constexpr double overrunAllowed = 3;
/// The weight of the earlier solves in a method's rate, after each new one.
constexpr double memoryOfRates = 0.8;
/// A lower cap on the iterations is that of an inner solve, which is not meant to converge.
constexpr int lowestCapToShare = 300;

/// A run that has a second solve mostly has dozens, so it counts as having had this many more.
constexpr double solvesAhead = 3;

int lookAfter(int iterations) {
  return std::max(iterationsBeforeALook, static_cast<int>(growthBetweenLooks * iterations) + 1);
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
Choice<Scalar, LO, GO, Node>::Choice(std::shared_ptr<System> system, std::vector<Offer<Scalar, LO, GO, Node>> offers,
                                     std::string why, AttemptLog& log)
    : system_(std::move(system)),
      candidates_(*system_, std::move(offers), log),
      log_(log),
      whyNarrowed_(std::move(why)) {
  if (const std::string obstacle = candidates_.obstacle(); !obstacle.empty()) throw std::invalid_argument(obstacle);
}

template <class Scalar, class LO, class GO, class Node>
Horizon Choice<Scalar, LO, GO, Node>::horizonOfRun() const {
  Horizon horizon;
  horizon.digitsPerSolve = run_.digits > 0 ? run_.digits / run_.columns : demand_.digits;
  const double promised = demand_.columns + std::max(demand_.laterColumns, 0.0);
  const double likely = demand_.laterColumns < 0 && run_.columns > 0 ? Ledger::reach * (run_.columns + solvesAhead) : 0;
  horizon.digits = horizon.digitsPerSolve * std::max(promised, likely);
  horizon.isPromised = promised > likely;
  horizon.matricesPerDigit = run_.digits > 0 ? run_.matrices / run_.digits : 0;
  // Laplace's rule of succession
  horizon.renewalShare =
      running_ && candidates_.ledger()[*running_].canKeep ? (tenure_.renewals + 1) / (tenure_.matrices + 2) : 0.5;
  return horizon;
}

template <class Scalar, class LO, class GO, class Node>
Horizon Choice<Scalar, LO, GO, Node>::horizonOfSolve() const {
  const double left = std::max(convergence_.digitsLeft(), 1.0);
  return {solve_->columns * left + std::max(demand_.columns - solve_->columns, 0) * solve_->digits, left};
}

template <class Scalar, class LO, class GO, class Node>
double Choice<Scalar, LO, GO, Node>::priceOfFreshening(Age age) const {
  const Forecast& known = forecast();
  return (age == Age::Kept ? known.renewal : known.setUp) / known.perIteration / (solve_ ? solve_->columns : 1);
}

template <class Scalar, class LO, class GO, class Node>
void Choice<Scalar, LO, GO, Node>::announce(const std::string& why) {
  announced_ = running_;
  name_ = candidates_.name(*running_);
  reason_ = candidates_.withVariant(*running_, why);
  log_.open(name_, reason_);
  const std::string warning = running()->warning();
  if (!warning.empty() && std::count(warnings_.begin(), warnings_.end(), warning) == 0) warnings_.push_back(warning);

  singularity_ = std::max(singularity_, tenure_.age == Age::Kept ? Singularity::Unknown : running()->singularity());
  convergence_.restart();
  if (!solve_) return;
  solve_->firstIteration = solve_->status.iterations;
  solve_->nextLook = lookAfter(0);
  solve_->work = solve_->columnIterations = 0;
}

template <class Scalar, class LO, class GO, class Node>
void Choice<Scalar, LO, GO, Node>::takeOver(int k, const std::string& why) {
  if (solve_ && running_ && candidates_.name(k) != candidates_.name(*running_)) solve_->hasChangedMethod = true;
  running_ = k;
  tenure_ = {};
  run_.digitsAtLastLook = 0;
  announce(why);
}

// A candidate measures and builds only while it leads. Even once built it may lose its lead, by what that has shown.
template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::select(const Horizon& horizon, std::string why) {
  const Ledger& ledger = candidates_.ledger();
  std::optional<int> built = running_ && ledger[*running_].isBuilt ? running_ : std::nullopt;
  for (;;) {
    candidates_.guess(built);
    const std::optional<int> leader = ledger.cheapest(horizon);
    if (!leader) break;
    if (ledger[*leader].isBuilt) {
      candidates_.freeAllBut(leader);
      takeOver(*leader, why.empty() ? candidates_.method(*leader)->merit() : why);
      return true;
    }
    const std::optional<int> second = ledger.cheapest(horizon, leader);
    const double setUp = ledger[*leader].forecast.setUp;
    const double lead = second ? ledger.total(*second, horizon) - ledger.total(*leader, horizon) : HUGE_VAL;
    const double budget = std::isnan(lead) ? HUGE_VAL : std::max(overrunAllowed * setUp, setUp + lead);
    const auto outcome =
        candidates_.advance(*leader, built, budget, why.empty() ? "it should take the least work" : why);
    if (outcome == Candidates<Scalar, LO, GO, Node>::Outcome::Built) {
      if (built && built != running_ && ledger.total(*built, horizon) >= ledger.total(*leader, horizon))
        candidates_.free(*built);
      built = leader;
    } else if (outcome == Candidates<Scalar, LO, GO, Node>::Outcome::Failed && whyNarrowed_.empty()) {
      why = candidates_.name(*leader) + " could not be set up";
    }
    system_->checkpoint();
  }
  candidates_.freeAllBut(running_);
  isExhausted_ = true;
  return false;
}

template <class Scalar, class LO, class GO, class Node>
void Choice<Scalar, LO, GO, Node>::rebuild() {
  candidates_.free(*running_);
  entry() = {};
  running_.reset();
  if (select(solve_ ? horizonOfSolve() : horizonOfRun(), whyNarrowed_)) return;
  hasFailed_ = true;
  throw MethodFailure(candidates_.lastFailure());
}

template <class Scalar, class LO, class GO, class Node>
void Choice<Scalar, LO, GO, Node>::freshen() {
  const int k = *running_;
  const std::string why = whyNarrowed_.empty() ? "it won in the last step" : whyNarrowed_;
  if (tenure_.age == Age::Kept) {
    if (!candidates_.renew(k)) return rebuild();
    tenure_.age = running()->renewsWholly() ? Age::Built : Age::Renewed;
    ++tenure_.renewals;
    return announce(why);
  }
  candidates_.free(k);
  auto outcome = Candidates<Scalar, LO, GO, Node>::Outcome::Measured;
  while (outcome == Candidates<Scalar, LO, GO, Node>::Outcome::Measured)
    outcome = candidates_.advance(k, {}, HUGE_VAL, why);
  if (outcome == Candidates<Scalar, LO, GO, Node>::Outcome::Failed) return rebuild();
  tenure_.age = Age::Built;
  ++tenure_.renewals;
  announce(why);
}

template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::keepsUnread() {
  if (!running_ || hasFailed_ || !running()->canKeep() || tenure_.ofKept.isDue(priceOfFreshening(Age::Kept)))
    return false;
  const double lastLook = run_.digitsAtLastLook;
  if (challengerOfRun()) {
    run_.digitsAtLastLook = lastLook;
    return false;
  }
  tenure_.age = Age::Kept;
  ++tenure_.matrices;
  ++run_.matrices;
  return true;
}

template <class Scalar, class LO, class GO, class Node>
double Choice<Scalar, LO, GO, Node>::iterationsWorthKeeping() const {
  return forecast().iterations / Forecast::digits * horizonOfRun().digitsPerSolve + priceOfFreshening(Age::Kept);
}

template <class Scalar, class LO, class GO, class Node>
void Choice<Scalar, LO, GO, Node>::setUp(bool mayKeep) {
  log_.close("the matrix or the list changed");
  solve_.reset();
  singularity_ = Singularity::Unknown;
  if (hasFailed_ || isExhausted_) {
    hasFailed_ = isExhausted_ = false;
    running_.reset();
    survey_.reset();
    candidates_.forget({});
  }
  const bool isUnlike = survey_ && !system_->survey().resembles(*survey_);
  if (isUnlike) candidates_.forget(running_);
  if ((isUnlike || !survey_) && system_->hasEntries()) survey_ = system_->survey();

  if (running_ && !running()->obstacle().empty()) {
    running_.reset();
    candidates_.forget({});
    if (const std::string obstacle = candidates_.obstacle(); !obstacle.empty()) throw std::invalid_argument(obstacle);
  }
  if (!running_) {
    hasFailed_ = !select(horizonOfRun(), whyNarrowed_);
    if (hasFailed_) throw MethodFailure(candidates_.lastFailure());
    start_ = {candidates_.ledger(), demand_, running()};
    return;
  }

  ++run_.matrices;
  ++tenure_.matrices;
  if (mayKeep && !isUnlike && running()->canKeep() && !tenure_.ofKept.isDue(priceOfFreshening(Age::Kept))) {
    tenure_.age = Age::Kept;
    running()->keep();
    return announce((whyNarrowed_.empty() ? "it won in the last step" : whyNarrowed_) +
                    ", and an earlier set-up still serves");
  }
  tenure_.age = tenure_.ofRenewed.isDue(priceOfFreshening(Age::Renewed)) ? Age::Renewed : Age::Kept;
  freshen();
}

template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::rewind(const Demand& demand) {
  if (hasFailed_ || start_->method.lock() != running() || announced_ != running_ || running()->hasTunedItself() ||
      demand.digits != start_->demand.digits || demand.columns != start_->demand.columns) {
    return false;
  }
  candidates_.ledger() = start_->ledger;
  demand_ = demand;
  tenure_ = {};
  run_ = {};
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void Choice<Scalar, LO, GO, Node>::recoverFromFailure() {
  if (hasFailed_ || isExhausted_) setUp(false);
}

template <class Scalar, class LO, class GO, class Node>
std::optional<int> Choice<Scalar, LO, GO, Node>::challengerOfRun() {
  // On a small system, counted work says little about the time.
  if (system_->isSmall()) return {};
  if (entry().basis != Ledger::Entry::Seen || run_.digits < growthBetweenLooks * run_.digitsAtLastLook) return {};
  run_.digitsAtLastLook = run_.digits;
  candidates_.guess(running_);
  const Ledger& ledger = candidates_.ledger();
  const Horizon horizon = horizonOfRun();
  const double digits = run_.digits + solvesAhead * horizon.digitsPerSolve;
  return ledger.challenger(*running_, horizon, {digits * ledger.perDigit(*running_, horizon), run_.wasted});
}

template <class Scalar, class LO, class GO, class Node>
void Choice<Scalar, LO, GO, Node>::observe(double iterationsPerDigit) {
  Ledger::Entry& seen = entry();
  seen.basis = Ledger::Entry::Seen;
  seen.forecast.iterations = Forecast::digits * iterationsPerDigit;
  seen.forecast.perIteration = system_->ranks().largest(solve_->work / solve_->columnIterations);
}

template <class Scalar, class LO, class GO, class Node>
std::optional<int> Choice<Scalar, LO, GO, Node>::challengerOfSolve() {
  candidates_.guess(running_);
  const Ledger& ledger = candidates_.ledger();
  const Horizon horizon = horizonOfSolve();
  // No method may use up the iterations that the others need.
  const int own = convergence_.iterations();
  const int left = solve_->status.iterationCap - solve_->firstIteration - own;
  if (solve_->status.iterationCap >= lowestCapToShare && 2 * own >= left &&
      convergence_.recentIterationsPerDigit() * convergence_.digitsLeft() > left) {
    if (const auto unseen = ledger.cheapest(horizon, running_, Ledger::Among::Unseen)) return unseen;
  }
  const double spent = system_->ranks().largest(solve_->meter.reading()) - solve_->wasted;
  return ledger.challenger(*running_, horizon, {spent, solve_->wasted});
}

template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::startTrial(int k, bool isForThisSolve) {
  using Outcome = typename Candidates<Scalar, LO, GO, Node>::Outcome;
  Ledger& ledger = candidates_.ledger();
  const Trial trial{*running_, isForThisSolve, isForThisSolve ? horizonOfSolve() : horizonOfRun(), {}};
  const double toBeat = ledger.total(*running_, trial.horizon);
  const bool isPromising = ledger.total(k, trial.horizon) < toBeat;
  const std::string why = isForThisSolve ? name_ + " was slow"
                          : isPromising  ? "it should take less work over the solves to come"
                                         : "it might take less work, and had not been tried";
  log_.settle();
  const double budget = overrunAllowed * std::max(ledger[k].forecast.setUp, ledger[k].forecast.perIteration);
  Outcome outcome = Outcome::Measured;
  // What a stage shows may already settle it.
  while (outcome == Outcome::Measured && (!isPromising || ledger.total(k, trial.horizon) < toBeat))
    outcome = candidates_.advance(k, running_, budget, why);
  if (outcome != Outcome::Built) {
    candidates_.free(k);
    (isForThisSolve ? solve_->wasted : run_.wasted) += system_->ranks().largest(trial.meter.reading());
    return false;
  }

  log_.close(isForThisSolve ? "it was slow" : "another was tried");
  formerTenure_ = tenure_;
  takeOver(k, why);
  trial_ = trial;
  // It has until it should have ended the solve, or until the other would have.
  const Forecast& promised = ledger[k].forecast;
  const double ofFormer =
      ledger.perDigit(trial.former, trial.horizon) * convergence_.digitsLeft() / promised.perIteration;
  const double own = std::max(promised.iterations, promised.setUp / promised.perIteration / solve_->columns);
  solve_->nextLook = 1 + static_cast<int>(std::min({ofFormer, isForThisSolve ? own : HUGE_VAL,
                                                    solve_->status.iterationCap / 10.0 + iterationsBeforeALook}));
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::isAhead() const {
  const Ledger& ledger = candidates_.ledger();
  return singularity_ == Singularity::Singular ||
         ledger.perDigit(*running_, trial_->horizon) < ledger.perDigit(trial_->former, trial_->horizon);
}

template <class Scalar, class LO, class GO, class Node>
void Choice<Scalar, LO, GO, Node>::endTrial() {
  const bool hasWon = isAhead();
  const Trial trial = *std::exchange(trial_, std::nullopt);
  if (!hasWon) {
    candidates_.ledger().noteLostTrial();
    (trial.isForThisSolve ? solve_->wasted : run_.wasted) += system_->ranks().largest(trial.meter.reading());
    running_ = trial.former;
    tenure_ = formerTenure_;
  }
  candidates_.freeAllBut(running_);
}

template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::isOverdue() const {
  if (tenure_.age == Age::Built) return false;
  return (tenure_.age == Age::Kept ? tenure_.ofKept : tenure_.ofRenewed)
      .isOverdue(priceOfFreshening(tenure_.age), convergence_.iterations(), convergence_.digits(),
                 convergence_.digitsLeft());
}

template <class Scalar, class LO, class GO, class Node>
void Choice<Scalar, LO, GO, Node>::countIteration(double work, int columns, double reduction) {
  log_.countIteration();
  convergence_.countIteration(reduction);
  solve_->work += work;
  solve_->columnIterations += columns;
}

template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::wantsReview() {
  if (convergence_.digitsLeft() <= 0) return false;
  if (isOverdue()) return true;
  if (convergence_.iterations() < solve_->nextLook || candidates_.ledger().size() == 1) return false;
  solve_->nextLook = lookAfter(convergence_.iterations());
  // One plateau must not outweigh the solves before.
  const double recent = convergence_.iterations() / 2.0;
  observe((tenure_.iterations + recent) / (tenure_.digits + recent / convergence_.recentIterationsPerDigit()));
  if (trial_ && !isAhead()) return solve_->hasLost = true;
  if (trial_) endTrial();
  solve_->challenger = challengerOfSolve();
  return solve_->challenger.has_value();
}

template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::announceReturn() {
  if (announced_ == running_) return false;
  log_.settle();
  log_.close("it lost its trial");
  announce("it took less work than " + name_);
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::review(const SolveStatus& status, bool mayChange) {
  const bool isFirst = !solve_;
  if (isFirst) {
    solve_.emplace();
    solve_->columns = status.columns;
    solve_->digits = -std::log10(status.reductionNeeded);
    solve_->nextLook = lookAfter(0);
    convergence_.restart();
  }
  solve_->status = status;
  if (isFirst || status.hasNewGoal) convergence_.forgetGoal();
  convergence_.startRun(-std::log10(status.reductionNeeded));

  if (std::exchange(solve_->hasLost, false) && trial_) endTrial();
  const bool hasReturned = announceReturn();
  log_.open(name_, reason_);
  if (!mayChange) return hasReturned;

  const std::optional<int> challenger = isFirst ? challengerOfRun() : std::exchange(solve_->challenger, std::nullopt);
  // A set-up of other values must not be blamed on its method, nor lend its parts.
  const bool isKept = tenure_.age == Age::Kept;
  if (isFirst ? isKept && (challenger || tenure_.ofKept.isDue(priceOfFreshening(Age::Kept)))
              : isOverdue() || (isKept && challenger)) {
    log_.settle();
    log_.close("its set-up, from an earlier matrix, was too weak");
    freshen();
    if (isFirst && challenger && challenger != running_) startTrial(*challenger, false);
    return true;
  }
  return (challenger && startTrial(*challenger, !isFirst)) || hasReturned;
}

template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::fallBack() {
  if (isExhausted_) return false;
  log_.settle();
  if (tenure_.age != Age::Built) {
    log_.close("its set-up, from an earlier matrix, was too weak");
    freshen();
    return true;
  }
  log_.close("it made too little progress");
  const std::string why = name_ + " failed";
  if (running()->recover()) {
    announce(why);
    return true;
  }
  Ledger& ledger = candidates_.ledger();
  entry().isOut = true;
  // Exact factors have shown all there is to show.
  for (int k = 0; k < ledger.size() && running()->singularity() != Singularity::Unknown; ++k) ledger[k].isOut = true;
  trial_.reset();
  solve_->challenger.reset();
  return select(horizonOfSolve(), why);
}

template <class Scalar, class LO, class GO, class Node>
void Choice<Scalar, LO, GO, Node>::endSolve(bool hasFailed) {
  hasFailed_ = hasFailed || isExhausted_;
  if (!solve_) return;
  const double iterations = convergence_.iterations();
  const double digits = convergence_.digits();
  if (digits > 0 && announced_ == running_) {
    tenure_.age == Age::Kept ? tenure_.ofKept.pay(iterations, digits) : tenure_.ofKept.start(iterations, digits);
    if (tenure_.age == Age::Renewed) tenure_.ofRenewed.pay(iterations, digits);
    if (tenure_.age == Age::Built) tenure_.ofRenewed.start(iterations, digits);
    tenure_.iterations = memoryOfRates * tenure_.iterations + iterations;
    tenure_.digits = memoryOfRates * tenure_.digits + digits;
    observe(tenure_.iterations / tenure_.digits);
    if (tenure_.matrices > 0) entry().renewalShare = (tenure_.renewals + 1) / (tenure_.matrices + 2);
  }
  run_.digits += solve_->columns * std::max(solve_->digits - convergence_.digitsLeft(), 0.0);
  run_.columns += solve_->columns;
  demand_.columns = std::max(demand_.columns - solve_->columns, 1);
  if (trial_) endTrial();
  solve_.reset();
}

template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::countUnseen(double iterations) {
  const double digits = iterations / forecast().iterations * Forecast::digits;
  const bool hasSlowed = run_.columns > 0 && digits > 2 * horizonOfRun().digitsPerSolve;
  run_.digits += digits;
  run_.columns += iterations > 0 ? 1 : 0;
  if (hasSlowed) return true;
  const double lastLook = run_.digitsAtLastLook;
  if (!challengerOfRun()) return false;
  run_.digitsAtLastLook = lastLook;
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool Choice<Scalar, LO, GO, Node>::isOutsideGuarantee() {
  return !(isExhausted_ && solve_ && solve_->hasChangedMethod) && running()->isOutsideGuarantee();
}

#define SCHISMA_INSTANTIATE(Scalar) template class Choice<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
