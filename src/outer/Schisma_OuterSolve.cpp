#include "Schisma_OuterSolve.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <cmath>
#include <limits>

#include "Schisma_Launch.hpp"

namespace Schisma {
namespace {

/// HSS may raise the residual for a while, but not by this much.
constexpr double divergentGrowth = 1e4;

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
std::vector<double> columnNorms(const Tpetra::MultiVector<Scalar, LO, GO, Node>& vectors) {
  using Real = RealOf<Scalar>;
  Teuchos::Array<Real> plain(vectors.getNumVectors());
  vectors.norm2(plain());
  std::vector<double> norms(plain.begin(), plain.end());
  for (std::size_t j = 0; j < norms.size(); ++j) {
    const bool isTiny = norms[j] < std::sqrt(std::numeric_limits<Real>::min()) / std::numeric_limits<Real>::epsilon();
    if (!isTiny && !std::isinf(norms[j])) continue;
    const double factor = std::ldexp(1.0, (isTiny ? 5 : -5) * std::numeric_limits<Real>::max_exponent / 8);
    Tpetra::Vector<Scalar, LO, GO, Node> scaled(*vectors.getVector(j), Teuchos::Copy);
    scaled.scale(static_cast<Real>(factor));
    norms[j] = scaled.norm2() / factor;
  }
  return norms;
}

template <class Scalar, class LO, class GO, class Node>
OuterSolve<Scalar, LO, GO, Node>::OuterSolve(const Tpetra::Operator<Scalar, LO, GO, Node>& op,
                                             const MultiVector& rightHandSide, MultiVector& solution)
    : op_(op),
      rightHandSide_(rightHandSide),
      solution_(solution),
      residual_(rightHandSide.getMap(), rightHandSide.getNumVectors(), false),
      best_(solution.getMap(), solution.getNumVectors(), false),
      bestNorms_(solution.getNumVectors(), std::numeric_limits<double>::infinity()),
      estimatedReductions_(solution.getNumVectors(), 1),
      watchdogs_(solution.getNumVectors()) {
  const std::vector<double> guess = columnNorms(solution);
  if (std::any_of(guess.begin(), guess.end(), [](double norm) { return norm != 0; })) {
    measure();
  } else {
    Tpetra::deep_copy(residual_, rightHandSide_);
    norms_ = columnNorms(residual_);
  }
}

template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::measure() {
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
  norms_ = columnNorms(residual_);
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
  for (std::size_t j = 0; j < norms_.size(); ++j) {
    if (!(norms_[j] < bestNorms_[j])) continue;
    bestNorms_[j] = norms_[j];
    copyColumn(best_, solution_, j);
  }
}

template <class Scalar, class LO, class GO, class Node>
void OuterSolve<Scalar, LO, GO, Node>::restoreBest() {
  bool restored = false;
  for (std::size_t j = 0; j < norms_.size(); ++j) {
    if (norms_[j] <= bestNorms_[j] || std::isinf(bestNorms_[j])) continue;
    copyColumn(solution_, best_, j);
    restored = true;
  }
  if (restored) measure();
}

template <class Scalar, class LO, class GO, class Node>
bool OuterSolve<Scalar, LO, GO, Node>::recover(Cycle<MultiVector>& cycle) {
  if (!cycle.recover()) return false;
  restoreBest();
  for (Watchdog& watchdog : watchdogs_) watchdog.forgive(iterations_);
  return true;
}

template <class Scalar, class LO, class GO, class Node>
StopReason OuterSolve<Scalar, LO, GO, Node>::begin(Cycle<MultiVector>& cycle, const ActiveColumns& active) {
  const std::vector<double> ownNorms = cycle.begin(residual_, active);
  bool fellShort = false;
  bool stuck = true;
  bool slow = true;
  double growth = 1;
  for (int k = 0; k < active.size(); ++k) {
    Watchdog& watchdog = watchdogs_[active.indices[k]];
    watchdog.observe(iterations_, active.norms[k], ownNorms[k], estimatedReductions_[active.indices[k]]);
    fellShort = fellShort || watchdog.fellShort();
    stuck = stuck && (watchdog.isAtFloor() || watchdog.isStalled(iterations_));
    slow = slow && watchdog.isSlow(iterations_);
    growth = std::max(growth, watchdog.growth());
  }
  if ((fellShort || stuck || growth > divergentGrowth) && recover(cycle)) return begin(cycle, activeColumns());
  if (growth > divergentGrowth || (stuck && growth > 10)) return StopReason::Divergence;
  if (stuck || (slow && cycle.isOutsideGuarantee())) return StopReason::Stagnation;
  return StopReason::NotSolved;
}

template <class Scalar, class LO, class GO, class Node>
bool OuterSolve<Scalar, LO, GO, Node>::iterate(Cycle<MultiVector>& cycle, const ActiveColumns& active,
                                               int maxIterations, const Observer& observe) {
  std::vector<double> estimates = norms_;
  std::vector<double> reductions;
  bool expectsGoal = false;
  bool stopped = false;
  while (!stopped) {
    const bool canGoOn = cycle.step(reductions);
    ++iterations_;
    expectsGoal = true;
    for (int k = 0; k < active.size(); ++k) {
      const int j = active.indices[k];
      estimatedReductions_[j] = reductions[k];
      estimates[j] = active.norms[k] * std::min(1.0, caution_ * reductions[k]);
      expectsGoal = expectsGoal && estimates[j] <= goals_[j];
    }
    if (expectsGoal || !canGoOn || iterations_ >= maxIterations || !allFinite(reductions)) break;
    stopped = observe(iterations_, estimates);
  }
  cycle.finish(solution_);
  measure();
  if (expectsGoal) caution_ = std::min(2 * caution_, 16.0);  // it matters only if the goal was missed
  return stopped;
}

template <class Scalar, class LO, class GO, class Node>
StopReason OuterSolve<Scalar, LO, GO, Node>::loop(Cycle<MultiVector>& cycle, int maxIterations,
                                                  const Observer& observe) {
  if (!allFinite(norms_) || !allFinite(goals_)) return StopReason::NotFinite;
  for (bool stopped = false;;) {
    if (!allFinite(norms_) && !recover(cycle)) return StopReason::Divergence;
    stopped = stopped || observe(iterations_, norms_);
    if (activeColumns().size() == 0) return StopReason::Converged;
    if (stopped) return StopReason::StatusTest;
    if (iterations_ >= maxIterations) return StopReason::MaximumIterations;
    keepBest();
    const StopReason reason = begin(cycle, activeColumns());
    if (reason != StopReason::NotSolved) return reason;
    stopped = iterate(cycle, activeColumns(), maxIterations, observe);
  }
}

template <class Scalar, class LO, class GO, class Node>
StopReason OuterSolve<Scalar, LO, GO, Node>::run(Cycle<MultiVector>& cycle, std::vector<double> goals,
                                                 int maxIterations, const Observer& observe) {
  goals_ = std::move(goals);
  const StopReason reason = loop(cycle, maxIterations, observe);
  if (reason == StopReason::Converged) return reason;
  restoreBest();
  const bool wentBadly = reason == StopReason::Stagnation || reason == StopReason::Divergence;
  return wentBadly && cycle.isOutsideGuarantee() ? StopReason::Indefinite : reason;
}

#define SCHISMA_INSTANTIATE(Scalar)                        \
  template class OuterSolve<SCHISMA_TPETRA_TYPES(Scalar)>; \
  template std::vector<double> columnNorms(const Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>&);
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
