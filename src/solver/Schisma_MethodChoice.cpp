#include "Schisma_MethodChoice.hpp"

#include "Schisma_Phase.hpp"

namespace Schisma {
namespace {

/// A lower cap on the iterations is that of an inner solve, which is not meant to converge.
constexpr int lowestCapToShare = 300;
/// Slower than this, the rate is rounding.
constexpr double slowestRateSeen = 1 - 1e-7;
constexpr double gainWorthAChangeInALoop = 1.15;

}  // namespace

template <class Scalar, class LO, class GO, class Node>
auto MethodChoice<Scalar, LO, GO, Node>::method(MethodKind kind) const -> Chosen& {
#define SCHISMA_GET(listed, name, Class) \
  if (kind == MethodKind::listed) {      \
    extern Chosen& get##Class(System&);  \
    return get##Class(system_);          \
  }
  SCHISMA_METHODS(SCHISMA_GET)
#undef SCHISMA_GET
  throw std::logic_error("No method has been chosen.");
}

template <class Scalar, class LO, class GO, class Node>
void MethodChoice<Scalar, LO, GO, Node>::offer(MethodKind kind) {
  trials_.offer(kind, isChoosing() && hasOffers_ ? method(kind).estimate() : WorkEstimate(), true);
}

template <class Scalar, class LO, class GO, class Node>
void MethodChoice<Scalar, LO, GO, Node>::offerAll() {
  if (!isChoosing() || std::exchange(hasOffers_, true)) return;
  const Phase phase("estimate the work");
  for (const MethodKind kind : allMethods) {
    if (canRun(kind)) offer(kind);
  }
}

template <class Scalar, class LO, class GO, class Node>
void MethodChoice<Scalar, LO, GO, Node>::advance(MethodKind kind) {
  // Exact factors have shown all there is to show.
  if (method(kind).singularity() != Singularity::Unknown) trials_ = {};
  method(kind).nextVariant() ? offer(kind) : trials_.ruleOut(kind);
}

template <class Scalar, class LO, class GO, class Node>
template <class Work>
bool MethodChoice<Scalar, LO, GO, Node>::tryTo(MethodKind kind, const std::string& why, const Work& work) {
  try {
    const Phase phase(std::string("set up ") + toString(kind));
    work(method(kind));
    return true;
  } catch (const MethodFailure& failure) {
    lastFailure_ =
        std::string("The \"Method\" \"") + toString(kind) + "\" could not be set up: " + failure.what() + '.';
    log_.passOver(toString(kind), withVariant(kind, why), std::string("not set up: ") + failure.what());
    return false;
  }
}

template <class Scalar, class LO, class GO, class Node>
std::string MethodChoice<Scalar, LO, GO, Node>::withVariant(MethodKind kind, const std::string& why) const {
  const std::string variant = method(kind).variant();
  return variant.empty() ? why : why + " (" + variant + ')';
}

template <class Scalar, class LO, class GO, class Node>
void MethodChoice<Scalar, LO, GO, Node>::makeCurrent(MethodKind kind, const std::string& why, bool keepsSetUp) {
  if (!keepsSetUp) {
    renewal_.renew();
    resonancesAtSetUp_ = system_.resonancesPassed();
  }
  hasChangedKind_ = hasChangedKind_ || (kind_ != MethodKind::Auto && kind_ != kind);
  kind_ = kind;
  reason_ = withVariant(kind, why);
  sinceReview_ = sinceChange_ = 0;
  log_.open(toString(kind), reason_);
  const std::string warning = method(kind).warning();
  if (!warning.empty() && std::count(warnings_.begin(), warnings_.end(), warning) == 0) warnings_.push_back(warning);
}

template <class Scalar, class LO, class GO, class Node>
bool MethodChoice<Scalar, LO, GO, Node>::select(std::string cause) {
  while (const std::optional<MethodKind> kind = trials_.cheapest()) {
    bool isReady = false;
    const auto prepare = [&](Chosen& leader) {
      isReady = !(isChoosing() && leader.refineEstimate());
      trials_.noteRefined(*kind);
      if (isReady) leader.setUp();
    };
    if (!tryTo(*kind, cause.empty() ? "it should take the least work" : cause, prepare)) {
      if (isChoosing()) cause = std::string(toString(*kind)) + " could not be set up";
      advance(*kind);
    } else if (isReady && *kind == kind_ && trials_.wasSeen(kind_)) {
      return true;
    } else if (isReady) {
      log_.close("it was slow");
      offer(*kind);
      makeCurrent(*kind, cause.empty() ? method(*kind).merit() : cause);
      return true;
    }
    // What one method has measured or built may serve the others.
    for (const MethodKind other : allMethods) {
      if (trials_.isOpen(other) && !trials_.wasSeen(other)) offer(other);
    }
    system_.checkpoint();
  }
  isExhausted_ = true;
  return false;
}

template <class Scalar, class LO, class GO, class Node>
bool MethodChoice<Scalar, LO, GO, Node>::paysToKeep() {
  if (!winner_ || !method(*winner_).canKeep()) return false;
  const double price = method(*winner_).cyclesToRenew() / method(*winner_).estimate().perIteration;
  if (renewal_.isDue(price)) return false;
  renewal_.keep(price);
  return true;
}

template <class Scalar, class LO, class GO, class Node>
double MethodChoice<Scalar, LO, GO, Node>::perStep(MethodKind kind) {
  Chosen& priced = method(kind);
  WorkEstimate work = priced.estimate();
  if (loop_.seen(kind) > 0) work.setUp = priced.cyclesToRenew();
  return loop_.perStep(kind, work, priced.canKeep(), system_.entriesPerRow());
}

template <class Scalar, class LO, class GO, class Node>
bool MethodChoice<Scalar, LO, GO, Node>::changesForTheLoop() {
  const std::optional<MethodKind> former = std::exchange(formerWinner_, std::nullopt);
  const bool looksAtAll = loop_.nextStep();
  if (!looksAtAll && !former) return false;
  const double toBeat = perStep(*winner_) / (former ? 1 : gainWorthAChangeInALoop);
  std::optional<MethodKind> best;
  double lowest = toBeat;
  for (const MethodKind kind : allMethods) {
    if (kind == winner_ || !(looksAtAll ? canRun(kind) : kind == former)) continue;
    if (const double price = perStep(kind); price < lowest) std::tie(best, lowest) = std::pair(kind, price);
  }
  if (!best) return false;
  const std::string why = "it should take less work over the steps to come";
  bool isBetter = true;
  const auto prepare = [&](Chosen& other) {
    while (isBetter && other.refineEstimate()) isBetter = perStep(*best) < toBeat;
    if (isBetter) other.setUp();
  };
  if (!tryTo(*best, why, prepare) || !isBetter) return false;
  if (!former) formerWinner_ = winner_;
  makeCurrent(*best, why);
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool MethodChoice<Scalar, LO, GO, Node>::staysWithWinner(bool mayKeep) {
  if (!winner_) return false;
  if (!canRun(*winner_)) return false;
  // Beyond a resonance, an old inverse has the wrong sign on a mode, and every iteration is slower than it was.
  if (std::abs(system_.resonancesPassed() - resonancesAtSetUp_) >= 1) return false;
  if (isChoosing() && mayKeep && surveyAtChoice_ && changesForTheLoop()) return true;
  const std::string why = isChoosing() ? "it won in the last step" : whyWanted_;
  bool keeps = false;
  const auto prepare = [&](Chosen& winner) {
    keeps = mayKeep && !system_.isSmall() && paysToKeep() && winner.keepSetUp();
    if (!keeps) winner.setUp();
  };
  if (!tryTo(*winner_, why, prepare)) return false;
  makeCurrent(*winner_, keeps ? why + ", and an earlier set-up still serves" : why, keeps);
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void MethodChoice<Scalar, LO, GO, Node>::renew() {
  log_.settle();
  log_.close("its set-up, from an earlier matrix, was too weak");
  choose(wanted_, whyWanted_);
}

template <class Scalar, class LO, class GO, class Node>
void MethodChoice<Scalar, LO, GO, Node>::choose(MethodKind wanted, const std::string& why, bool mayKeep) {
  log_.close("the matrix or the list changed");
  if (std::exchange(wanted_, wanted) != wanted) winner_.reset();
  whyWanted_ = why;
  kind_ = MethodKind::Auto;
  trials_ = {};
  hasOffers_ = isExhausted_ = false;
  const bool isOfOtherKind = surveyAtChoice_ && !system_.survey().resembles(*surveyAtChoice_);
  const bool forgets = std::exchange(hasFailed_, false) || isOfOtherKind;
  if (isOfOtherKind) winner_.reset();
  if ((isChoosing() || mayKeep) && staysWithWinner(mayKeep)) {
    if (!isChoosing()) offer(wanted);
    return;
  }
  if (forgets || isChoosing()) {
    for (const MethodKind kind : allMethods) method(kind).forget();
    surveyAtChoice_.reset();
  }
  if (!surveyAtChoice_ && system_.hasEntries() && !system_.isSmall()) surveyAtChoice_ = system_.survey();
  if (isChoosing()) {
    loop_ = {};
    formerWinner_.reset();
    offerAll();
  } else {
    if (const std::string obstacle = method(wanted).obstacle(); !obstacle.empty())
      throw std::invalid_argument(std::string("The \"Method\" \"") + toString(wanted) + "\" " + obstacle + ".");
    offer(wanted);
  }
  if (select(isChoosing() ? "" : why)) return;
  hasFailed_ = true;
  throw MethodFailure(lastFailure_);
}

template <class Scalar, class LO, class GO, class Node>
void MethodChoice<Scalar, LO, GO, Node>::resume(bool mayRenew) {
  if (mayRenew && (hasFailed_ || isExhausted_)) {
    solveEnded(true);
    return choose(wanted_, whyWanted_);
  }
  if (mayRenew && renewal_.isSpent()) return choose(wanted_, whyWanted_);
  log_.open(toString(kind_), reason_);
}

template <class Scalar, class LO, class GO, class Node>
void MethodChoice<Scalar, LO, GO, Node>::solveEnded(bool hasFailed) {
  hasFailed_ = hasFailed || isExhausted_;
  hasChangedKind_ = false;
  if (!hasFailed_) loop_.noteSolve(kind_, renewal_.iterationsPerDigit());
  renewal_.solveEnded();
  winner_ = hasFailed_ ? std::nullopt : std::optional(kind_);
  sinceReview_ = sinceChange_ = 0;
}

template <class Scalar, class LO, class GO, class Node>
void MethodChoice<Scalar, LO, GO, Node>::countIteration() {
  ++sinceReview_;
  ++sinceChange_;
  log_.countIteration();
  renewal_.countIteration();
}

template <class Scalar, class LO, class GO, class Node>
void MethodChoice<Scalar, LO, GO, Node>::noteResidual(double relative) {
  log_.noteResidual(relative);
  renewal_.noteResidual(relative);
}

template <class Scalar, class LO, class GO, class Node>
bool MethodChoice<Scalar, LO, GO, Node>::review(const Convergence& seen, const Standing& standing) {
  const double rate = std::min(seen.reductionPerIteration, slowestRateSeen);
  const double ahead = std::log(standing.reductionNeeded) / std::log(rate);
  loop_.noteRate(kind_, rate);
  const std::string cause = std::string(toString(kind_)) + " was slow";
  if (isChoosing()) {
    offerAll();
    trials_.reprice(kind_, current().estimate().perIteration);
    const bool isDear = trials_.review(kind_, std::exchange(sinceReview_, 0), seen.reductionPerIteration).has_value();
    // No method may use up the iterations that the others need.
    const int left = standing.iterationCap - standing.iterations;
    const bool isLate = standing.iterationCap >= lowestCapToShare && ahead > left && 2 * sinceChange_ >= left;
    if ((isLate && trials_.postpone(kind_)) || isDear) {
      const MethodKind before = kind_;
      log_.settle();
      select(cause);
      if (isDear && kind_ == before) trials_.cancelChange();
      if (kind_ != before || !current().isTooWeak(sinceChange_, ahead)) return true;
    }
  }
  if (!current().isTooWeak(sinceChange_, ahead)) return false;
  if (!leave("it was slow", cause)) throw MethodFailure(lastFailure_);
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool MethodChoice<Scalar, LO, GO, Node>::leave(const std::string& outcome, const std::string& cause) {
  log_.settle();
  log_.close(outcome);
  offerAll();
  advance(kind_);
  return select(cause);
}

template <class Scalar, class LO, class GO, class Node>
bool MethodChoice<Scalar, LO, GO, Node>::fallBack() {
  if (renewal_.isKept()) {
    renew();
    return true;
  }
  loop_.noteRate(kind_, slowestRateSeen);
  return !isExhausted_ && leave("it made too little progress", std::string(toString(kind_)) + " failed");
}

template <class Scalar, class LO, class GO, class Node>
bool MethodChoice<Scalar, LO, GO, Node>::isOutsideGuarantee() {
  return !(isExhausted_ && hasChangedKind_) && current().isOutsideGuarantee();
}

template <class Scalar, class LO, class GO, class Node>
Singularity MethodChoice<Scalar, LO, GO, Node>::singularity() const {
  Singularity found = Singularity::Unknown;
  for (const MethodKind kind : allMethods) found = std::max(found, method(kind).singularity());
  return found;
}

#define SCHISMA_INSTANTIATE(Scalar) template class MethodChoice<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
