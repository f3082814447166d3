#include "Schisma_Solver.hpp"

#include "Schisma_ChoiceCycle.hpp"
#include "Schisma_Fingerprint.hpp"
#include "Schisma_MeasuredSplit.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {
namespace {

/// A set-up that cannot be renewed from the operator's own entries is given this many iterations at least, and this
/// many times those of its own matrix.
constexpr int leastPatience = 100;
constexpr int patienceFactor = 10;

}  // namespace

template <class Scalar, class LO, class GO, class Node>
bool Solver<Scalar, LO, GO, Node>::hasChanged(const Operator& op, std::uint64_t fingerprint) {
  if (isStale_ || &op != operator_.get() || (wasToldOfChange_ && system_->operands().hasExtras())) return true;
  // Applications refill A in place, and need not say so.
  return system_->ranks().any(fingerprint != fingerprint_);
}

template <class Scalar, class LO, class GO, class Node>
bool Solver<Scalar, LO, GO, Node>::reuses(const Teuchos::RCP<const Operator>& op) {
  // On a small system, counted work says little about the time.
  isRenewable_ = !withEntries(op).is_null() && system_->hasEntries() && !system_->isSmall();
  return !isRenewable_ || (isStale_ && !hasSolvedSinceReuse_) || choice_->paysToKeep();
}

template <class Scalar, class LO, class GO, class Node>
bool Solver<Scalar, LO, GO, Node>::setUp(const Teuchos::RCP<const Operator>& op, bool mayReuse,
                                         const std::function<Request(bool)>& read) {
  const Phase phase("set up");
  log_.resume();
  std::optional<std::uint64_t> fingerprint;
  if (isReady_ && !isVoid_ && !op->getDomainMap().is_null() &&
      op->getDomainMap()->getComm()->getSize() == system_->ranks().size()) {
    fingerprint = fingerprintOf(*op);
    const bool isNew = hasChanged(*op, *fingerprint);
    wasToldOfChange_ = false;
    if (!isNew || (mayReuse && !wasBad_ && op->getDomainMap()->isSameAs(*domain_) &&
                   op->getRangeMap()->isSameAs(*range_) && reuses(op))) {
      isStale_ = isNew;
      hasSolvedSinceReuse_ = false;
      log_.settle();
      return false;
    }
  }
  isReady_ = isStale_ = wasToldOfChange_ = false;
  equations_.reset();
  const auto choose = [&](bool fromScratch) {
    if (fromScratch) {
      choice_.reset();
      system_.reset();
    }
    const Request request = read(fromScratch);
    if (request.system != system_) choice_.emplace(*request.system, log_);
    system_ = request.system;
    choice_->choose(request.method, request.why, !isVoid_ && !mayReuse);
  };
  try {
    try {
      choose(std::exchange(wasBad_, true));
    } catch (const MethodFailure&) {
      if (!system_ || system_->version() == 1) throw;
      choose(true);
    }
  } catch (...) {
    log_.end("its set-up was cut short");
    throw;
  }
  // On several ranks, only what was measured together can be told later without a collective call.
  if (system_->ranks().size() > 1 && system_->hasEntries()) system_->survey();
  operator_ = op;
  domain_ = op->getDomainMap();
  range_ = op->getRangeMap();
  fingerprint_ = fingerprint ? *fingerprint : fingerprintOf(*op);
  if (system_->hasEntries()) equations_ = std::make_unique<Equations<Scalar, LO, GO, Node>>(system_->givenRows());
  wasBad_ = choice_->singularity() == Singularity::Singular;
  isReady_ = true;
  isVoid_ = false;
  log_.settle();
  return true;
}

template <class Scalar, class LO, class GO, class Node>
auto Solver<Scalar, LO, GO, Node>::makeCycle(const Teuchos::RCP<const Operator>& op, GmresPolicy policy)
    -> std::unique_ptr<Cycle<MultiVector>> {
  choice_->resume(!isStale_);
  policy.isStale = isStale_;
  const bool projects = policy.retunes && !system_->isSmall();
  return std::make_unique<ChoiceCycle<Scalar, LO, GO, Node>>(
      *choice_, projects ? &oldSolutions_[policy.direction.isAdjoint()] : nullptr, op, policy);
}

template <class Scalar, class LO, class GO, class Node>
void Solver<Scalar, LO, GO, Node>::solveEnded(StopReason reason, int iterations, double residual) {
  log_.noteResidual(residual);
  log_.end(reason == StopReason::NotSolved ? "it was interrupted" : toString(reason));
  // An exception may have left a method half set up.
  if (reason == StopReason::NotSolved || std::isnan(residual)) isVoid_ = true;
  const bool hasFailed =
      reason == StopReason::Stagnation || reason == StopReason::Divergence || reason == StopReason::Indefinite;
  wasBad_ = wasBad_ || isVoid_ || hasFailed ||
            (reason == StopReason::MaximumIterations && iterations >= leastPatience) ||
            choice_->singularity() == Singularity::Singular;
  if (isVoid_) return;
  hasSolvedSinceReuse_ = true;
  if (!isStale_) freshIterations_ = iterations;
  // A solve that was only cut short says nothing against its method.
  choice_->solveEnded(hasFailed);
}

template <class Scalar, class LO, class GO, class Node>
int Solver<Scalar, LO, GO, Node>::patience(int iterationCap) const {
  if (!isStale_) return system_->version() == 1 ? iterationCap : std::max(leastPatience, iterationCap / 2);
  if (isRenewable_) return static_cast<int>(std::min<double>(iterationCap, std::ceil(choice_->renewal().patience())));
  return std::max(leastPatience, std::min(iterationCap / 2, patienceFactor * freshIterations_));
}

template <class Scalar, class LO, class GO, class Node>
bool Solver<Scalar, LO, GO, Node>::startOver() {
  if (!isStale_ && system_->version() == 1) return false;
  log_.settle();
  log_.close("its set-up, from an earlier matrix, was too weak");
  wasBad_ = !isStale_;
  return isVoid_ = true;
}

template <class Scalar, class LO, class GO, class Node>
Equations<Scalar, LO, GO, Node>* Solver<Scalar, LO, GO, Node>::equationsOf(const Operator& op) const {
  return isReady_ && !isStale_ && &op == operator_.get() ? equations_.get() : nullptr;
}

template <class Scalar, class LO, class GO, class Node>
std::string Solver<Scalar, LO, GO, Node>::changesToEquations() const {
  const Spectrum* const spectrum = MeasuredSplit<Scalar, LO, GO, Node>::known(*system_);
  const std::string remedy = spectrum != nullptr ? spectrum->rowRemedy.inWords() : "";
  return system_->isMatched() ? "equations reordered" + (remedy.empty() ? "" : ", " + remedy) : remedy;
}

#define SCHISMA_INSTANTIATE(Scalar) template class Solver<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
