#include "Schisma_DirectMethod.hpp"

#include "Schisma_Config.hpp"
#include "Schisma_MemoryLimit.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {
namespace {

// Nested dissection with a separator of s rows makes about so many times s^3 operations and s^2 entries.
constexpr double flopsPerSeparatorCubed = 12;
constexpr double entriesPerSeparatorSquared = 12;
constexpr double fillBesideSeparators = 5;
/// Of the analysis, which one rank does alone.
constexpr double analysisPerRow = 5000;
constexpr double analysisPerEntry = 150;
/// The guess is rough, so only a mesh that is this far past the limit is spared the analysis. For another graph the
/// guess is too low, and the analysis itself takes minutes.
constexpr double marginOfGuess = 20;

/// Up to this work for each row, MUMPS's dense kernels do not make up for its bookkeeping. On a coarse level the solves
/// count most, and KLU2's are quicker.
constexpr double mostKluCyclesPerRow = 10'000;
constexpr double mostKluCyclesIfCoarse = 40'000;
/// Beyond this many entries, gathering them for KLU2 is not worth a try.
constexpr double mostKluEntries = 1e6;
/// Beyond this work for each row, METIS saves more than it costs.
constexpr double leastFlopsToDissect = 300'000;

/// A coarse level only preconditions, and would blow the rounding of its vectors up by an inverse of this size.
constexpr double mostGrowthIfCoarse = 1e12;
/// While the inverse times the factors' rounding stays below this, they are surely those of a regular matrix.
constexpr double surelyRegular = 1e-3;
constexpr double singularShift = 1e-9;

}  // namespace

template <class Scalar, class LO, class GO, class Node>
std::string DirectMethod<Scalar, LO, GO, Node>::obstacle() {
#if defined(SCHISMA_HAVE_AMESOS2) || defined(SCHISMA_HAVE_MUMPS)
  return SolverMethod<Scalar, LO, GO, Node>::obstacle();
#else
  return "needs Schisma built with MUMPS, or against a Trilinos with Amesos2";
#endif
}

template <class Scalar, class LO, class GO, class Node>
double DirectMethod<Scalar, LO, GO, Node>::guessFlops() {
  return this->system().isSmall() ? 0 : flopsPerSeparatorCubed * std::pow(this->system().growth().separator, 3);
}

template <class Scalar, class LO, class GO, class Node>
FactorCost DirectMethod<Scalar, LO, GO, Node>::guessCost() {
  auto& system = this->system();
  if (system.isSmall()) return {};
  const double rows = system.globalRows();
  const double separator = system.growth().separator;
  const double entries =
      entriesPerSeparatorSquared * separator * separator + fillBesideSeparators * rows * system.entriesPerRow();
  return multifrontalCost(rows, planesOf<Scalar> * guessFlops(), entries, planesOf<Scalar> / 2.0,
                          system.ranks().size());
}

template <class Scalar, class LO, class GO, class Node>
double DirectMethod<Scalar, LO, GO, Node>::perRow(double cycles) const {
  const auto& system = this->system();
  return cycles * system.ranks().size() * system.threads() / system.globalRows();
}

template <class Scalar, class LO, class GO, class Node>
WorkEstimate DirectMethod<Scalar, LO, GO, Node>::estimate() {
  auto& system = this->system();
  const double ranks = system.ranks().size();
  const FactorCost cost = factors_ ? factors_->cost() : guessCost();
  WorkEstimate work{factoredAt_ == system.version() ? 0 : perRow(cost.cyclesToFactor), perRow(cost.cyclesToSolve),
                    factors_ && !factors_->isSingle() ? 2.0 : 4.0};
  if (!factors_ && !system.isSmall())
    work.setUp += ranks * system.threads() * (analysisPerRow + analysisPerEntry * system.entriesPerRow());
  return work;
}

template <class Scalar, class LO, class GO, class Node>
bool DirectMethod<Scalar, LO, GO, Node>::refineEstimate() {
  return analyse();
}

template <class Scalar, class LO, class GO, class Node>
std::string DirectMethod<Scalar, LO, GO, Node>::merit() {
  return this->system().isSmall() ? "the system is small" : "its factors should cost less than any iteration";
}

template <class Scalar, class LO, class GO, class Node>
double DirectMethod<Scalar, LO, GO, Node>::memoryLimit() {
  const auto& system = this->system();
  if (system.options().directMegabytes >= 0) return system.options().directMegabytes;
  // Factors that exist have already taken their share of what is left.
  if (defaultLimit_ < 0 || !factors_) defaultLimit_ = defaultMegabytes(system.ranks());
  return defaultLimit_;
}

template <class Scalar, class LO, class GO, class Node>
void DirectMethod<Scalar, LO, GO, Node>::requireRoom(double megabytes, double margin) {
  if (const double limit = memoryLimit(); megabytes > margin * limit)
    throw MethodFailure(pastMemoryLimit(megabytes, limit));
}

template <class Scalar, class LO, class GO, class Node>
bool DirectMethod<Scalar, LO, GO, Node>::analyse() {
  using Entry = typename Form::Entry;
  auto& system = this->system();
  const bool isNew = !factors_;
  if (isNew) requireRoom(guessCost().megabytes, system.isSmall() || system.growth().isLikeAMesh() ? marginOfGuess : 1);
  if (!form_) form_.emplace(system);
  form_->fill();
  const SystemOptions& options = system.options();
  if (options.hss.precision == Precision::Full || options.isCoarseLevel || options.needsLinearMethods())
    stage_ = std::max(stage_, Stage::Double);
  if (factors_ &&
      ((stage_ > Stage::Single && factors_->isSingle()) || (stage_ == Stage::Shifted && !shape_.hasWholeDiagonal) ||
       (analysedAt_ != system.version() && shape_.isLowerTriangle && !form_->isSymmetric()))) {
    factors_.reset();
  }
  analysedAt_ = system.version();
  if (!factors_) {
    const Phase phase("analyse for a direct solve");
    const Ranks& ranks = system.ranks();
    const double rows = system.globalRows();
    const double guess = guessFlops() / rows;
    const double mostForKlu = system.options().isCoarseLevel ? mostKluCyclesIfCoarse : mostKluCyclesPerRow;
    const typename Form::Shape whole{false, stage_ == Stage::Shifted};
    const auto tryKlu = [&] { factors_ = analyseWithKlu<Entry>(form_->pattern(shape_ = whole), ranks); };
    if (rows * system.entriesPerRow() <= mostKluEntries && guess <= mostForKlu) tryKlu();
    if (!factors_ || factors_->cost().cyclesToFactor > mostForKlu * rows + fixedCycles) {
      const typename Form::Shape shape{form_->isSymmetric(), true};
      auto mumps =
          analyseWithMumps<Entry>(form_->pattern(shape), ranks, {stage_ == Stage::Single, guess > leastFlopsToDissect});
      if (mumps) {
        factors_ = std::move(mumps);
        shape_ = shape;
      }
    }
    if (!factors_) tryKlu();
    if (!factors_) throw MethodFailure("MUMPS needs MPI to have been initialised");
  }
  requireRoom(factors_->cost().megabytes);
  return isNew;
}

template <class Scalar, class LO, class GO, class Node>
bool DirectMethod<Scalar, LO, GO, Node>::factor() {
  const Phase phase("factor");
  if (!factors_->factor(form_->values(shape_, stage_ == Stage::Shifted ? singularShift : 0), memoryLimit()))
    return false;
  // Inverse iteration. A random vector has only a small part along the worst direction, so a large growth takes a
  // second step.
  auto& space = form_->space();
  const auto v = space.borrow();
  const auto given = space.borrow();
  form_->layout().fillRandom(given, 3);
  space.assign(given, 1 / std::sqrt(this->system().globalRows() / 3), given);
  form_->solve(*factors_, given, v, false);
  growth_ = std::sqrt(space.dot(v, v));
  if (!factors_->isSingle() && stage_ != Stage::Shifted) {
    // Beside a small diagonal, the libraries' loose pivots can let the entries grow. GMRES makes up for some of that.
    constexpr double mostErrorIfLinear = 1e6, mostErrorUnderGmres = 1e11;
    const double most = this->system().options().needsLinearMethods() ? mostErrorIfLinear : mostErrorUnderGmres;
    matrix().multiply(v, given, -1, 1);
    if (std::sqrt(space.dot(given, given)) > most * std::numeric_limits<Real>::epsilon() * growth_ &&
        factors_->pivotStrictly())
      return factor();
  }
  const double rounding =
      factors_->isSingle() ? std::numeric_limits<float>::epsilon() : std::numeric_limits<Real>::epsilon();
  if (growth_ * this->system().globalRows() * rounding > surelyRegular / 100) {
    space.assign(v, 1 / growth_, v);
    form_->solve(*factors_, v, v, false);
    growth_ = std::sqrt(space.dot(v, v));
  }
  if (!std::isfinite(growth_)) return false;
  if (stage_ == Stage::Shifted) return true;
  if (this->system().options().isCoarseLevel) return growth_ < mostGrowthIfCoarse;
  space.assign(v, 1 / growth_, v);
  return growth_ * rounding <= surelyRegular || undoesProductOf(v);
}

// A large inverse alone is no sign: that of a fine beam reaches 1e14. A is singular to working precision if the vector
// that it shrinks most comes out as the rounding of its terms, or if the factors cannot bring that vector back.
template <class Scalar, class LO, class GO, class Node>
bool DirectMethod<Scalar, LO, GO, Node>::undoesProductOf(Block<Real> v) {
  constexpr double mostErrorIfRegular = 0.25;
  auto& space = form_->space();
  const auto w = space.borrow();
  matrix().multiply(v, w);
  if (std::sqrt(space.dot(w, w)) <= 4 * std::numeric_limits<Real>::epsilon()) return false;
  form_->solve(*factors_, w, w, false);
  space.update(w, -1, v);
  return std::sqrt(space.dot(w, w)) <= mostErrorIfRegular;
}

template <class Scalar, class LO, class GO, class Node>
void DirectMethod<Scalar, LO, GO, Node>::setUp() {
  auto& system = this->system();
  if (factoredAt_ == system.version()) return;
  // These values need not be singular because the last were.
  if (factoredAt_ >= 0) stage_ = std::min(stage_, Stage::Double);
  factoredAt_ = -1;
  for (;;) {
    analyse();
    system.checkpoint();
    if (factor()) break;
    if (stage_ == Stage::Shifted) throw MethodFailure("the matrix is singular, also with a shift");
    stage_ = factors_->isSingle() ? Stage::Double : Stage::Shifted;
  }
  factoredAt_ = system.version();
}

template <class Scalar, class LO, class GO, class Node>
bool DirectMethod<Scalar, LO, GO, Node>::keepSetUp() {
  return factoredAt_ >= 0 && analysedAt_ == factoredAt_ && stage_ != Stage::Shifted;
}

template <class Scalar, class LO, class GO, class Node>
double DirectMethod<Scalar, LO, GO, Node>::cyclesToRenew() {
  return factors_ ? perRow(factors_->cost().cyclesToFactor) : 0;
}

template <class Scalar, class LO, class GO, class Node>
std::string DirectMethod<Scalar, LO, GO, Node>::variant() const {
  if (!factors_) return "";
  return factors_->name() + (factors_->isSingle() ? " in single precision" : " in double precision") +
         (stage_ == Stage::Shifted ? ", shifted since A is singular" : "");
}

template <class Scalar, class LO, class GO, class Node>
bool DirectMethod<Scalar, LO, GO, Node>::isTooWeak(int /*iterationsDone*/, double iterationsAhead) {
  const FactorCost cost = factors_->cost();
  return factors_->isSingle() && 2 * cost.megabytes <= memoryLimit() &&
         iterationsAhead * cost.cyclesToSolve > 2 * cost.cyclesToFactor;
}

template <class Scalar, class LO, class GO, class Node>
bool DirectMethod<Scalar, LO, GO, Node>::nextVariant() {
  if (factoredAt_ != this->system().version() || !factors_->isSingle()) return false;
  stage_ = Stage::Double;
  factoredAt_ = -1;
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void DirectMethod<Scalar, LO, GO, Node>::forget() {
  if (factoredAt_ != this->system().version()) stage_ = std::min(stage_, Stage::Double);
}

template <class Scalar, class LO, class GO, class Node>
Singularity DirectMethod<Scalar, LO, GO, Node>::singularity() const {
  if (factoredAt_ != this->system().version() || factors_->isSingle()) return Singularity::Unknown;
  return stage_ == Stage::Shifted ? Singularity::Singular : Singularity::Regular;
}

#define SCHISMA_INSTANTIATE(Scalar) SCHISMA_INSTANTIATE_METHOD(DirectMethod, Scalar)
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
