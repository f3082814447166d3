#include "Schisma_OuterSolve.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <cmath>
#include <limits>

#include "Schisma_Phase.hpp"

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "Schisma tests for NaN, which fast-math removes. Compile it with -fno-fast-math or -fp-model=precise."
#endif

namespace Schisma {
namespace {

/// HSS may raise the residual for a while, but not by this much.
constexpr double divergentGrowth = 1e4;

/// Below this multiple of the rounding of b, no other method would do better.
constexpr double nearRounding = 1e3;

/// Below this one a residual wanders, and a new low is luck and no progress.
constexpr double withinRounding = 10;

/// The residual of a direct solve is within this multiple of the rounding of its terms.
constexpr double nearRoundingOfTerms = 10;

/// Where rounding alone leaves this share of the equilibrated b, x is larger than any regular system would make it.
constexpr double roundingIfHuge = 1e-10;

/// A solve that was cut short sooner is an inner one, which cannot afford the passes over A that explain a failure.
constexpr int iterationsWorthADiagnosis = 20;

/// The error in x may be this, or this multiple of the tolerance.
constexpr double errorAllowed = 1e-3;
constexpr double timesTheTolerance = 1e3;
/// What a method shows of the error may be this many times too little.
constexpr double marginOnErrorSeen = 10;
/// A solve that takes more iterations may be slow because A is ill conditioned.
constexpr int iterationsOfALongSolve = 40;

bool allFinite(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
}

template <class MultiVector>
void copyColumn(MultiVector& to, const MultiVector& from, std::size_t column) {
  Tpetra::deep_copy(*to.getVectorNonConst(column), *from.getVector(column));
}

template <class MultiVector, class Operator>
void writeResidual(const Operator& op, const MultiVector& b, const MultiVector& x, MultiVector& residual) {
  op.apply(x, residual);
  residual.update(1, b, -1);
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
OuterSolve<Scalar, LO, GO, Node>::OuterSolve(const Tpetra::Operator<Scalar, LO, GO, Node>& op,
                                             const MultiVector& rightHandSide, MultiVector& solution,
                                             Equations<Scalar, LO, GO, Node>* equations)
    : op_(op),
      rightHandSide_(rightHandSide),
      solution_(solution),
      residual_(rightHandSide.getMap(), rightHandSide.getNumVectors(), false),
      bestNorms_(solution.getNumVectors(), std::numeric_limits<double>::infinity()),
      equations_(equations),
      estimatedReductions_(solution.getNumVectors(), 1),
      watchdogs_(solution.getNumVectors()) {
  const Phase phase("true residual");
  if (equations != nullptr) hidden_.emplace(*equations, rightHandSide, solution);
  sizesOfB_ = columnNorms(rightHandSide);
  for (std::size_t j = 0; j < sizesOfB_.size(); ++j) {
    if (sizesOfB_[j] == 0) solution.getVectorNonConst(j)->putScalar(Scalar(0));
  }
  const std::vector<double> guess = columnNorms(solution);
  if (std::any_of(guess.begin(), guess.end(), [](double norm) { return norm != 0; })) {
    guess_.emplace(solution, Teuchos::Copy);
    measure();
  } else {
    Tpetra::deep_copy(residual_, rightHandSide_);
    norms_ = trueNorms_ = sizesOfB_;
  }
  firstNorms_ = trueNorms_;
}

template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::measure() {
  const Phase phase("true residual");
  // On a CPU, Tpetra takes nearly twice as long over four columns together as over one after another.
  if (runsOnHost<typename Node::device_type> &&
      dynamic_cast<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>*>(&op_) != nullptr) {
    for (std::size_t j = 0; j < solution_.getNumVectors(); ++j) {
      writeResidual<MultiVector>(op_, *rightHandSide_.getVector(j), *solution_.getVector(j),
                                 *residual_.getVectorNonConst(j));
    }
  } else {
    writeResidual(op_, rightHandSide_, solution_, residual_);
  }
  norms_ = trueNorms_ = columnNorms(residual_);
  if (hidden_) hidden_->weigh(residual_, goals_, norms_);
}

template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::takeResidualAsReference() {
  if (hidden_) hidden_->takeAsReference(residual_);
}

// Even with a residual at rounding, the first such correction removes the error that the factors' own rounding has
// left.
template <class Scalar, class LO, class GO, class Node>
std::vector<double> OuterSolve<Scalar, LO, GO, Node>::refine(OuterIteration<MultiVector>& iteration,
                                                             const ActiveColumns& doubtful, double negligible,
                                                             const std::vector<double>& ofSolution) {
  MultiVector correction(solution_.getMap(), solution_.getNumVectors());
  iteration.estimateError(residual_, doubtful, correction);
  std::vector<double> sizes = columnNorms(correction);
  const auto isNegligible = [&](int j) { return sizes[j] <= negligible * ofSolution[j]; };
  if (std::all_of(doubtful.indices.begin(), doubtful.indices.end(), isNegligible)) return sizes;
  const MultiVector before(solution_, Teuchos::Copy);
  solution_.update(1, correction, 1);
  measure();
  if (activeColumns().size() == 0 && allFinite(norms_)) return sizes;
  Tpetra::deep_copy(solution_, before);
  measure();
  return sizes;
}

// The correction of one more iteration is about the error, where the method is near enough to an inverse to see it.
// Where it is not, the error has been falling about as the residual has.
template <class Scalar, class LO, class GO, class Node>
std::vector<double> OuterSolve<Scalar, LO, GO, Node>::errorsSeen(OuterIteration<MultiVector>& iteration,
                                                                 double allowed) {
  std::vector<double> errors(norms_.size());
  ActiveColumns doubtful;
  for (std::size_t j = 0; j < norms_.size() && iterations_ > 0; ++j) {
    // Rounding in the terms of A x counts as a residual, although it may not show.
    const double residual = std::max(trueNorms_[j], std::numeric_limits<RealOf<Scalar>>::epsilon() * sizesOfB_[j]);
    if (trueNorms_[j] == 0 || iteration.conditionSeen() * residual <= allowed * sizesOfB_[j]) continue;
    doubtful.indices.push_back(static_cast<int>(j));
    doubtful.norms.push_back(trueNorms_[j]);
  }
  if (doubtful.size() == 0 && !earlier_) return errors;
  const std::vector<double> ofSolution = columnNorms(solution_);
  if (doubtful.size() > 0) errors = refine(iteration, doubtful, allowed / marginOnErrorSeen, ofSolution);
  if (earlier_) {
    earlier_->update(1, solution_, -1);
    const std::vector<double> changes = columnNorms(*std::exchange(earlier_, std::nullopt));
    for (std::size_t j = 0; j < errors.size(); ++j)
      errors[j] = std::max(errors[j], earlierNorms_[j] > 0 ? changes[j] * (norms_[j] / earlierNorms_[j]) : 0);
  }
  for (std::size_t j = 0; j < errors.size(); ++j) errors[j] = ofSolution[j] > 0 ? errors[j] / ofSolution[j] : 0;
  return errors;
}

template <class Scalar, class LO, class GO, class Node>
bool OuterSolve<Scalar, LO, GO, Node>::findsAmplifiedError(OuterIteration<MultiVector>& iteration, double tolerance) {
  const double allowed = std::max(errorAllowed, timesTheTolerance * tolerance);
  findings_.likelyError = iterations_ > 0 && std::isinf(iteration.conditionSeen()) ? HUGE_VAL : 0;
  if (findings_.likelyError > 0 || allowed >= 1) return false;
  const double ofIslands = equations_->islands().amplification();
  std::vector<double> errors = errorsSeen(iteration, allowed / marginOnErrorSeen);
  if (ofIslands > 0 || marginOnErrorSeen * *std::max_element(errors.begin(), errors.end()) > allowed) {
    const std::vector<double> backward = hidden_->backwardErrors(residual_);
    std::vector<double> amplifications(errors.size());
    for (std::size_t j = 0; j < errors.size(); ++j) {
      if (backward[j] > 0) amplifications[j] = std::max(ofIslands, marginOnErrorSeen * errors[j] / backward[j]);
      errors[j] = std::max(errors[j], ofIslands * std::numeric_limits<RealOf<Scalar>>::epsilon() / marginOnErrorSeen);
    }
    if (hidden_->boundError(residual_, goals_, amplifications, allowed)) return true;
  }
  const double largest = equations_->islands().isAdrift() ? HUGE_VAL : *std::max_element(errors.begin(), errors.end());
  if (largest > allowed) findings_.likelyError = largest;
  return false;
}

// It takes all of the residual, since the signs of a wrong level may lie below the rounding of each row.
template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::levelIslands() {
  writeResidual(op_, rightHandSide_, solution_, residual_);
  equations_->islands().correct(residual_, solution_);
  measure();
}

template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::startDeflation(OuterIteration<MultiVector>& iteration) {
  auto& islands = equations_->islands();
  if (wasDeflated_ || !islands.canDeflate() || !iteration.deflate([&islands](MultiVector& z) { islands.project(z); }))
    return;
  isDeflated_ = wasDeflated_ = true;
  levelIslands();
  best_.emplace(solution_, Teuchos::Copy);
}

// Projected directions leave Z^T r as it is, so each run starts with that at zero. Once levelling takes back what a run
// has gained, or a run gains nothing, only rounding is left of the levels. Plain runs then finish the rest.
template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::goOnDeflating(OuterIteration<MultiVector>& iteration,
                                                     const ActiveColumns& before) {
  const std::vector<double> afterRun = norms_;
  levelIslands();
  bool isNoise = true;
  for (int k = 0; k < before.size(); ++k) {
    const int j = before.indices[k];
    isNoise = isNoise && norms_[j] > (norms_[j] > 2 * afterRun[j] ? 0.1 : 0.8) * before.norms[k];
  }
  if (!isNoise) return;
  isDeflated_ = false;
  iteration.deflate({});
  forgetProgress();
}

template <class Scalar, class LO, class GO, class Node>
bool OuterSolve<Scalar, LO, GO, Node>::findsHiddenError(OuterIteration<MultiVector>& iteration, double tolerance) {
  if (!hidden_) return false;
  const bool isInResidual = hidden_->lookFor(residual_, goals_, sizesOfB_, tolerance);
  // An island slows every method, so that it is best dealt with at once.
  const bool isAmplified =
      (!isInResidual || equations_->islands().canDeflate()) && findsAmplifiedError(iteration, tolerance);
  if (!isInResidual && !isAmplified) return false;
  findings_.hadErrorInRows = hidden_->isInRows();
  findings_.hadErrorInField = hidden_->isInField();
  findings_.hadAmplifiedError = hidden_->isAmplified();
  if (isAmplified) startDeflation(iteration);
  earlier_.reset();
  measure();
  std::fill(bestNorms_.begin(), bestNorms_.end(), std::numeric_limits<double>::infinity());
  std::fill(estimatedReductions_.begin(), estimatedReductions_.end(), 1);
  caution_ = 1;
  forgetProgress();
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool OuterSolve<Scalar, LO, GO, Node>::isNearEnough() const {
  for (std::size_t j = 0; j < norms_.size(); ++j) {
    if (!(trueNorms_[j] <= goals_[j] && norms_[j] <= equilibratedSlack * goals_[j])) return false;
  }
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::raiseGoalsToRounding() {
  for (std::size_t j = 0; j < enough_.size(); ++j) {
    if (trueNorms_[j] <= goals_[j] || !(trueNorms_[j] <= enough_[j])) continue;
    const double rounding = hidden_ ? hidden_->roundingOf(j).norm
                                    : withinRounding * std::numeric_limits<RealOf<Scalar>>::epsilon() * sizesOfB_[j];
    goals_[j] = std::clamp(rounding, goals_[j], enough_[j]);
  }
}

// NaN or infinity times zero is NaN.
template <class Scalar, class LO, class GO, class Node>
bool OuterSolve<Scalar, LO, GO, Node>::operatorIsFinite() const {
  MultiVector product(residual_.getMap(), 1);
  op_.apply(MultiVector(solution_.getMap(), 1), product);
  return allFinite(columnNorms(product));
}

template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::forgetProgress() {
  for (Watchdog& watchdog : watchdogs_) watchdog.forgive(iterations_);
}

template <class Scalar, class LO, class GO, class Node>
Floor OuterSolve<Scalar, LO, GO, Node>::floorReached() {
  Floor floor = Floor::NotReached;
  for (std::size_t j = 0; j < norms_.size(); ++j) {
    if (norms_[j] <= goals_[j]) continue;
    if (norms_[j] <= nearRounding * std::numeric_limits<RealOf<Scalar>>::epsilon() * sizesOfB_[j]) {
      floor = std::max(floor, Floor::Rounding);
      continue;
    }
    if (!hidden_ || trueNorms_[j] <= goals_[j]) return Floor::NotReached;
    const auto rounding = hidden_->roundingOf(j);
    if (!(trueNorms_[j] <= nearRoundingOfTerms * rounding.norm)) return Floor::NotReached;
    floor = std::max(floor, rounding.shareOfB > roundingIfHuge ? Floor::HugeSolution : Floor::Rounding);
  }
  return floor;
}

template <class Scalar, class LO, class GO, class Node>
bool OuterSolve<Scalar, LO, GO, Node>::fallBack(OuterIteration<MultiVector>& iteration) {
  restoreBest();
  if (isNearEnough() || floorReached() == Floor::Rounding || !iteration.fallBack()) return false;
  forgetProgress();
  return true;
}

template <class Scalar, class LO, class GO, class Node>
ActiveColumns OuterSolve<Scalar, LO, GO, Node>::activeColumns() const {
  ActiveColumns active;
  for (std::size_t j = 0; j < norms_.size(); ++j) {
    if (norms_[j] <= goals_[j]) continue;
    active.indices.push_back(static_cast<int>(j));
    active.norms.push_back(norms_[j]);
  }
  return active;
}

template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::keepBest() {
  const Phase phase("true residual");
  for (std::size_t j = 0; j < norms_.size(); ++j) {
    if (!(norms_[j] < bestNorms_[j])) continue;
    bestNorms_[j] = norms_[j];
    if (iterations_ == 0) continue;  // it is the guess
    if (!best_) startBest();
    copyColumn(*best_, solution_, j);
  }
  if (iterations_ < iterationsOfALongSolve || !hidden_) return;
  for (const int j : activeColumns().indices) {
    if (norms_[j] < 10 * goals_[j]) continue;
    if (!earlier_) earlierNorms_.assign(norms_.size(), 0);
    copyColumn(earlier_ ? *earlier_ : earlier_.emplace(solution_, Teuchos::Copy), solution_, j);
    earlierNorms_[j] = norms_[j];
  }
}

template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::startBest() {
  guess_ ? best_.emplace(*guess_, Teuchos::Copy) : best_.emplace(solution_.getMap(), solution_.getNumVectors());
}

// A residual is known only up to the rounding of its terms, and with a huge x that is more than the guess had left.
template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::keepGuessIfBetter() {
  bool restored = false;
  for (std::size_t j = 0; j < norms_.size() && (iterations_ > 0 || wasDeflated_); ++j) {
    if (trueNorms_[j] <= goals_[j]) continue;
    if (trueNorms_[j] + (hidden_ ? hidden_->roundingOf(j).norm : 0) <= firstNorms_[j]) continue;
    guess_ ? copyColumn(solution_, *guess_, j) : solution_.getVectorNonConst(j)->putScalar(Scalar(0));
    restored = true;
  }
  if (restored) measure();
}

template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::restoreBest() {
  bool restored = false;
  for (std::size_t j = 0; j < norms_.size(); ++j) {
    if (norms_[j] <= bestNorms_[j] || std::isinf(bestNorms_[j])) continue;
    if (!best_) startBest();
    copyColumn(solution_, *best_, j);
    restored = true;
  }
  if (restored) measure();
}

template <class Scalar, class LO, class GO, class Node>
bool OuterSolve<Scalar, LO, GO, Node>::stabilise(OuterIteration<MultiVector>& iteration) {
  if (!iteration.stabilise()) return false;
  restoreBest();
  forgetProgress();
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool OuterSolve<Scalar, LO, GO, Node>::improveGuess(OuterIteration<MultiVector>& iteration) {
  if (!isStepOfALoop() || std::exchange(wasGuessImproved_, true) ||
      !iteration.improveGuess(residual_, activeColumns(), solution_)) {
    return false;
  }
  measure();
  restoreBest();
  return activeColumns().size() == 0;
}

template <class Scalar, class LO, class GO, class Node>
StopReason OuterSolve<Scalar, LO, GO, Node>::begin(OuterIteration<MultiVector>& iteration, int maxIterations) {
  const ActiveColumns active = activeColumns();
  double needed = 1;
  for (const int j : active.indices) needed = std::min(needed, goals_[j] / norms_[j]);
  if (iteration.adapt({iterations_, maxIterations, needed, active.size(), std::exchange(hasNewGoal_, false)}))
    forgetProgress();
  const std::vector<double> ownNorms = iteration.begin(residual_, active);
  bool fellShort = false;
  bool stuck = true;
  bool slow = true;
  double growth = 1;
  for (int k = 0; k < active.size(); ++k) {
    Watchdog& watchdog = watchdogs_[active.indices[k]];
    watchdog.observe(iterations_, active.norms[k], ownNorms[k], estimatedReductions_[active.indices[k]]);
    fellShort = fellShort || watchdog.fellShort();
    const bool isNoise = active.norms[k] <=
                         withinRounding * std::numeric_limits<RealOf<Scalar>>::epsilon() * sizesOfB_[active.indices[k]];
    stuck =
        stuck && (watchdog.isAtFloor() || watchdog.isStalled(iterations_) || (isNoise && watchdog.isSlow(iterations_)));
    slow = slow && watchdog.isSlow(iterations_);
    growth = std::max(growth, watchdog.growth());
  }
  if ((fellShort || stuck || growth > divergentGrowth) && stabilise(iteration)) return begin(iteration, maxIterations);
  const bool diverges = growth > divergentGrowth || (stuck && growth > 10);
  if (!diverges && !stuck && !(slow && iteration.isOutsideGuarantee())) return StopReason::NotSolved;
  if (!operatorIsFinite()) return StopReason::NotFinite;
  if (fallBack(iteration)) return begin(iteration, maxIterations);
  return diverges ? StopReason::Divergence : StopReason::Stagnation;
}

template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::showIterate() {
  if (running_ == nullptr || atStartOfRun_) return;
  atStartOfRun_.emplace(solution_, Teuchos::Copy);
  running_->addProgress(solution_);
}

template <class Scalar, class LO, class GO, class Node>
bool OuterSolve<Scalar, LO, GO, Node>::iterate(OuterIteration<MultiVector>& iteration, const ActiveColumns& active,
                                               int maxIterations, const Observer& observe) {
  std::vector<double> estimates = norms_;
  std::vector<double> reductions;
  bool expectsGoal = false;
  bool stopped = false;
  while (!stopped) {
    const bool canGoOn = iteration.step(reductions);
    ++iterations_;
    expectsGoal = true;
    for (int k = 0; k < active.size(); ++k) {
      const int j = active.indices[k];
      estimatedReductions_[j] = reductions[k];
      estimates[j] = active.norms[k] * std::min(1.0, caution_ * reductions[k]);
      expectsGoal = expectsGoal && estimates[j] <= goals_[j];
    }
    if (expectsGoal || !canGoOn || iterations_ >= maxIterations || !allFinite(reductions)) break;
    running_ = &iteration;
    stopped = observe(iterations_, estimates);
    running_ = nullptr;
    if (atStartOfRun_) Tpetra::deep_copy(solution_, *std::exchange(atStartOfRun_, std::nullopt));
  }
  iteration.finish(solution_);
  measure();
  if (isDeflated_ && allFinite(norms_) && activeColumns().size() > 0) goOnDeflating(iteration, active);
  missedEstimate_ = false;
  for (const int j : active.indices) missedEstimate_ = missedEstimate_ || norms_[j] > 2 * estimates[j];
  // It matters only if the goal was missed. A hidden error is in rows to which the method's own norm gives less weight.
  if (expectsGoal)
    caution_ = hidden_ && hidden_->wasFound() ? std::min(10 * caution_, 1e4) : std::min(2 * caution_, 16.0);
  return stopped;
}

template <class Scalar, class LO, class GO, class Node>
StopReason OuterSolve<Scalar, LO, GO, Node>::loop(OuterIteration<MultiVector>& iteration, int maxIterations,
                                                  const Observer& observe) {
  if (!allFinite(norms_) || !allFinite(goals_)) return StopReason::NotFinite;
  for (bool stopped = false;;) {
    if (!allFinite(norms_) && !operatorIsFinite()) return StopReason::NotFinite;
    if (!allFinite(norms_) && !stabilise(iteration) && !fallBack(iteration)) return StopReason::Divergence;
    if (missedEstimate_) raiseGoalsToRounding();
    stopped = stopped || observe(iterations_, norms_);
    if (activeColumns().size() == 0) return StopReason::Converged;
    if (stopped) return StopReason::StatusTest;
    if (iterations_ >= maxIterations) return StopReason::MaximumIterations;
    keepBest();
    if (improveGuess(iteration)) return StopReason::Converged;
    const StopReason reason = begin(iteration, maxIterations);
    if (reason != StopReason::NotSolved) return reason;
    stopped = iterate(iteration, activeColumns(), maxIterations, observe);
  }
}

template <class Scalar, class LO, class GO, class Node>
StopReason OuterSolve<Scalar, LO, GO, Node>::run(OuterIteration<MultiVector>& iteration, std::vector<double> goals,
                                                 int maxIterations, const Observer& observe, double tolerance) {
  goals_ = std::move(goals);
  if (!isDeflated_) iteration.deflate({});
  const auto runToEnd = [&] {
    hasNewGoal_ = true;
    const StopReason reason = loop(iteration, maxIterations, observe);
    if (reason == StopReason::Converged) return reason;
    restoreBest();
    const bool hasStalled = reason == StopReason::Stagnation || reason == StopReason::Divergence;
    for (std::size_t j = 0; j < enough_.size() && hasStalled; ++j) {
      if (trueNorms_[j] <= enough_[j]) goals_[j] = std::max(goals_[j], trueNorms_[j]);
    }
    return reason != StopReason::NotFinite && isNearEnough() ? StopReason::Converged : reason;
  };
  StopReason reason = runToEnd();
  while (reason == StopReason::Converged && findsHiddenError(iteration, tolerance)) reason = runToEnd();
  if (reason == StopReason::Converged) {
    if (wasGuessImproved_) iteration.noteSolution(solution_, *guess_);
    return reason;
  }
  findings_.likelyError = 0;
  const bool wentBadly = reason == StopReason::Stagnation || reason == StopReason::Divergence;
  if (wentBadly || wasDeflated_ || iterations_ >= iterationsWorthADiagnosis) {
    findings_.floor = floorReached();
    keepGuessIfBetter();
  }
  if (!wentBadly) return reason;
  if (findings_.floor == Floor::Rounding) return StopReason::Stagnation;
  return iteration.isOutsideGuarantee() ? StopReason::Indefinite : reason;
}

#define SCHISMA_INSTANTIATE(Scalar) template class OuterSolve<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
