#include "Schisma_Solver.hpp"

#include "Schisma_ChosenIteration.hpp"
#include "Schisma_Fingerprint.hpp"
#include "Schisma_GivenPreconditioner.hpp"
#include "Schisma_HssMethod.hpp"
#include "Schisma_MethodRegistry.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {
namespace {

/// A set-up that cannot be renewed from the operator's own entries is given this many iterations at least, and this
/// many times those of its own matrix.
constexpr int fewestIterationsGiven = 100;
constexpr int timesTheFreshIterations = 10;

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
  return !isRenewable_ || (isStale_ && !hasSolvedSinceReuse_) || choice_->keepsUnread();
}

template <class Scalar, class LO, class GO, class Node>
auto Solver<Scalar, LO, GO, Node>::demandOf(const Request& request) const -> Demand {
  constexpr double mostDigits = 15;
  const int later = request.settings.keepsHistory ? request.settings.expectedSolves - solves_ - 1 : -1;
  return {std::clamp(-std::log10(request.tolerance), 1.0, mostDigits), request.columns,
          later < 0 ? -1.0 : 1.0 * later * request.columns};
}

template <class Scalar, class LO, class GO, class Node>
bool Solver<Scalar, LO, GO, Node>::serves(const Request& request, std::uint64_t fingerprint) {
  const auto& op = request.operands.matrix;
  const bool isNew = hasChanged(*op, fingerprint);
  wasToldOfChange_ = false;
  if (!keepsHistory_) return !isNew && choice_->rewind(demandOf(request));
  choice_->expect(demandOf(request));
  if (isNew && !(request.mayReuse && !wasBad_ && op->getDomainMap()->isSameAs(*domain_) &&
                 op->getRangeMap()->isSameAs(*range_) && reuses(op))) {
    return false;
  }
  isStale_ = isNew;
  hasSolvedSinceReuse_ = false;
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void Solver<Scalar, LO, GO, Node>::choose(const Request& request, bool fromScratch) {
  if (fromScratch || isVoid_) choice_.reset();
  if (fromScratch) system_.reset();
  if (fromScratch) oldSolutions_ = {};
  const System* const before = choice_ ? system_.get() : nullptr;
  System::update(system_, request.operands, request.options);
  if (system_.get() != before) {
    auto offers = MethodRegistry<Scalar, LO, GO, Node>::offers(request.settings.method, request.settings);
    using Given = GivenPreconditioner<Scalar, LO, GO, Node>;
    if (request.lastResort) offers.push_back({Given::name, creatorOf<Given>(request.lastResort)});
    choice_.emplace(system_, std::move(offers), request.why, log_);
  }
  choice_->expect(demandOf(request));
  choice_->setUp(!request.mayReuse);
}

template <class Scalar, class LO, class GO, class Node>
bool Solver<Scalar, LO, GO, Node>::setUp(const Request& request) {
  const Phase phase("set up");
  const Teuchos::RCP<const Operator>& op = request.operands.matrix;
  log_.resume();
  std::optional<std::uint64_t> fingerprint;
  if (isReady_ && !isVoid_ && !op->getDomainMap().is_null() &&
      op->getDomainMap()->getComm()->getSize() == system_->ranks().size()) {
    fingerprint = fingerprintOf(*op);
    if (serves(request, *fingerprint)) {
      log_.settle();
      return false;
    }
  }
  isReady_ = isStale_ = wasToldOfChange_ = false;
  keepsHistory_ = request.settings.keepsHistory;
  equations_.reset();
  try {
    try {
      choose(request, std::exchange(wasBad_, true) || !keepsHistory_);
    } catch (const MethodFailure&) {
      if (!system_ || system_->version() == 1) throw;
      choose(request, true);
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
auto Solver<Scalar, LO, GO, Node>::makeIteration(const Teuchos::RCP<const Operator>& op, GmresPolicy policy)
    -> std::unique_ptr<OuterIteration<MultiVector>> {
  if (!isStale_) choice_->recoverFromFailure();
  log_.open(choice_->name(), choice_->reason());
  policy.isStale = isStale_;
  const bool projects = policy.retunes && keepsHistory_ && !system_->isSmall();
  return std::make_unique<ChosenIteration<Scalar, LO, GO, Node>>(
      *choice_, projects ? &oldSolutions_[policy.direction.isAdjoint()] : nullptr, op, policy);
}

template <class Scalar, class LO, class GO, class Node>
void Solver<Scalar, LO, GO, Node>::solveEnded(StopReason reason, int iterations, double residual) {
  log_.noteResidual(residual);
  log_.end(reason == StopReason::NotSolved ? "it was interrupted" : toString(reason));
  // An exception may have left a method half set up.
  if (reason == StopReason::NotSolved || std::isnan(residual)) isVoid_ = true;
  ++solves_;
  wasBad_ = wasBad_ || isVoid_ || isFailure(reason) ||
            (reason == StopReason::MaximumIterations && iterations >= fewestIterationsGiven) ||
            choice_->singularity() == Singularity::Singular;
  if (isVoid_) return;
  hasSolvedSinceReuse_ = true;
  if (!isStale_) freshIterations_ = iterations;
}

template <class Scalar, class LO, class GO, class Node>
int Solver<Scalar, LO, GO, Node>::iterationLimit(int iterationCap) const {
  if (!isStale_) return system_->version() == 1 ? iterationCap : std::max(fewestIterationsGiven, iterationCap / 2);
  if (isRenewable_)
    return static_cast<int>(std::min<double>(iterationCap, std::ceil(choice_->iterationsWorthKeeping())));
  return std::max(fewestIterationsGiven, std::min(iterationCap / 2, timesTheFreshIterations * freshIterations_));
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
  const auto* const hss = dynamic_cast<const HssMethod<Scalar, LO, GO, Node>*>(choice_->running().get());
  const std::string rescaling = hss != nullptr ? hss->spectrum().rowRemedy.inWords() : "";
  return system_->isMatched() ? "equations reordered" + (rescaling.empty() ? "" : ", " + rescaling) : rescaling;
}

#define SCHISMA_INSTANTIATE(Scalar) template class Solver<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
