#include "Schisma_DirectMethod.hpp"

#include "Schisma_Config.hpp"
#include "Schisma_MemoryLimit.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {
namespace {

/// To each entry by the analysis, which one rank does alone.
constexpr double visitsToAnalyse = 40;
/// The allocations and calls of a set-up of any size.
constexpr double launchesToFactor = 4000;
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
DirectMethod<Scalar, LO, GO, Node>::DirectMethod(typename Base::System& system, double megabytes, Precision precision)
    : Base(system), megabytes_(megabytes) {
  const SystemOptions& options = system.options();
  if (precision == Precision::Full || options.precision == Precision::Full || options.isCoarseLevel ||
      options.needsLinearMethods())
    stage_ = Stage::Double;
}

template <class Scalar, class LO, class GO, class Node>
std::string DirectMethod<Scalar, LO, GO, Node>::obstacle() {
#if defined(SCHISMA_HAVE_AMESOS2) || defined(SCHISMA_HAVE_MUMPS)
  return Method<Scalar, LO, GO, Node>::obstacle();
#else
  return "needs Schisma built with MUMPS, or against a Trilinos with Amesos2";
#endif
}

template <class Scalar, class LO, class GO, class Node>
double DirectMethod<Scalar, LO, GO, Node>::guessFlops() {
  return this->system().isSmall() ? 0 : this->system().growth().flopsOfFactors();
}

template <class Scalar, class LO, class GO, class Node>
FactorCost DirectMethod<Scalar, LO, GO, Node>::guessCost() {
  auto& system = this->system();
  if (const Analysis& known = system.template found<Analysis>(); known.cost) {
    const double bytes = known.isSingle && stage_ != Stage::Single ? 2 : 1;
    return {bytes * known.cost->cyclesToFactor, bytes * known.cost->cyclesToSolve, bytes * known.cost->megabytes};
  }
  if (system.isSmall()) return {};
  const double rows = system.globalRows();
  return multifrontalCost(rows, planesOf<Scalar> * guessFlops(),
                          system.growth().entriesOfFactors(rows * system.entriesPerRow()),
                          planesOf<Scalar> * (stage_ == Stage::Single ? 0.5 : 1), system.ranks().size());
}

template <class Scalar, class LO, class GO, class Node>
Forecast DirectMethod<Scalar, LO, GO, Node>::guess(const typename Base::Incumbent& incumbent) {
  auto& system = this->system();
  const FactorCost cost = factors_ ? factors_->cost() : guessCost();
  const bool isSingle = factors_ ? factors_->isSingle() : stage_ == Stage::Single;
  Forecast forecast{isFactored_ ? 0 : cost.cyclesToFactor + cost.cyclesToSolve,
                    cost.cyclesToFactor + cost.cyclesToSolve, cost.cyclesToSolve + system.costOfAProduct(),
                    isSingle ? 2.0 : 1.0};
  if (!factors_ && !system.isSmall())
    forecast.setUp +=
        Cost<typename Base::Device>::visitingOnHost(visitsToAnalyse * system.globalRows() * system.entriesPerRow());
  // It would only make the same factors again.
  const auto* const running = dynamic_cast<const DirectMethod*>(incumbent.method.get());
  if (running != nullptr && running != this && !running->factors_->isSingle()) forecast.iterations = HUGE_VAL;
  return forecast;
}

template <class Scalar, class LO, class GO, class Node>
std::string DirectMethod<Scalar, LO, GO, Node>::merit() {
  return this->system().isSmall() ? "the system is small" : "its factors should cost less than any iteration";
}

template <class Scalar, class LO, class GO, class Node>
double DirectMethod<Scalar, LO, GO, Node>::memoryLimit() {
  const auto& system = this->system();
  if (megabytes_ >= 0) return megabytes_;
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
  using Entry = typename Numbered::Entry;
  auto& system = this->system();
  const bool isNew = !factors_;
  if (isNew) requireRoom(guessCost().megabytes, system.isSmall() || system.growth().isLikeAMesh() ? marginOfGuess : 1);
  if (!matrix_) {
    matrix_.emplace(system);
    fill();
  }
  if (factors_ &&
      ((stage_ > Stage::Single && factors_->isSingle()) || (stage_ == Stage::Shifted && !shape_.hasWholeDiagonal)))
    factors_.reset();
  if (!factors_) {
    const Phase phase("analyse for a direct solve");
    const Ranks& ranks = system.ranks();
    const double rows = system.globalRows();
    const double guess = guessFlops() / rows;
    const double mostForKlu = system.options().isCoarseLevel ? mostKluCyclesIfCoarse : mostKluCyclesPerRow;
    const typename Numbered::Shape whole{false, stage_ == Stage::Shifted};
    const auto tryKlu = [&] { factors_ = analyseWithKlu<Entry>(matrix_->pattern(shape_ = whole), ranks); };
    if (rows * system.entriesPerRow() <= mostKluEntries && guess <= mostForKlu) tryKlu();
    if (!factors_ ||
        factors_->cost().cyclesToFactor > mostForKlu * rows + Cost<HostDevice>::launching(launchesToFactor)) {
      const typename Numbered::Shape shape{matrix_->isSymmetric(), true};
      auto mumps = analyseWithMumps<Entry>(matrix_->pattern(shape), ranks,
                                           {stage_ == Stage::Single, guess > leastFlopsToDissect});
      if (mumps) {
        factors_ = std::move(mumps);
        shape_ = shape;
      }
    }
    if (!factors_) tryKlu();
    spend(Cost<HostDevice>::visitingOnHost(visitsToAnalyse * rows * system.entriesPerRow()));
    if (!factors_) throw MethodFailure("MUMPS needs MPI to have been initialised");
    Analysis& known = system.template found<Analysis>();
    known.cost = factors_->cost();
    known.isSingle = factors_->isSingle();
  }
  requireRoom(factors_->cost().megabytes);
  return isNew;
}

template <class Scalar, class LO, class GO, class Node>
bool DirectMethod<Scalar, LO, GO, Node>::factor() {
  const Phase phase("factor");
  spend(factors_->cost().cyclesToFactor);
  if (!factors_->factor(matrix_->values(shape_, stage_ == Stage::Shifted ? singularShift : 0), memoryLimit()))
    return false;
  // Inverse iteration. A random vector has only a small part along the worst direction, so a large growth takes a
  // second step.
  auto& space = matrix_->space();
  const auto v = space.borrow();
  const auto given = space.borrow();
  matrix_->layout().fillRandom(given, 3);
  space.assign(given, 1 / std::sqrt(this->system().globalRows() / 3), given);
  solve(given, v, false);
  growth_ = std::sqrt(space.dot(v, v));
  if (!factors_->isSingle() && stage_ != Stage::Shifted) {
    // Beside a small diagonal, the libraries' loose pivots can let the entries grow. GMRES makes up for some of that.
    constexpr double mostErrorIfLinear = 1e6, mostErrorUnderGmres = 1e11;
    const double most = this->system().options().needsLinearMethods() ? mostErrorIfLinear : mostErrorUnderGmres;
    product().multiply(v, given, -1, 1);
    if (std::sqrt(space.dot(given, given)) > most * std::numeric_limits<Real>::epsilon() * growth_ &&
        factors_->pivotStrictly())
      return factor();
  }
  const double rounding =
      factors_->isSingle() ? std::numeric_limits<float>::epsilon() : std::numeric_limits<Real>::epsilon();
  if (growth_ * this->system().globalRows() * rounding > surelyRegular / 100) {
    space.assign(v, 1 / growth_, v);
    solve(v, v, false);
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
  auto& space = matrix_->space();
  const auto w = space.borrow();
  product().multiply(v, w);
  if (std::sqrt(space.dot(w, w)) <= 4 * std::numeric_limits<Real>::epsilon()) return false;
  solve(w, w, false);
  space.update(w, -1, v);
  return std::sqrt(space.dot(w, w)) <= mostErrorIfRegular;
}

template <class Scalar, class LO, class GO, class Node>
void DirectMethod<Scalar, LO, GO, Node>::solve(Block<Real> r, Block<Real> z, bool adjoint) {
  // The factors are read once for all columns.
  spend(factors_->cost().cyclesToSolve * std::sqrt(r.columns));
  matrix_->solve(*factors_, r, z, adjoint);
}

template <class Scalar, class LO, class GO, class Node>
void DirectMethod<Scalar, LO, GO, Node>::factorAtAnyStage() {
  for (isFactored_ = false; !isFactored_;) {
    analyse();
    this->system().checkpoint();
    isFactored_ = factor();
    if (!isFactored_ && stage_ == Stage::Shifted) throw MethodFailure("the matrix is singular, also with a shift");
    if (!isFactored_) stage_ = factors_->isSingle() ? Stage::Double : Stage::Shifted;
  }
}

template <class Scalar, class LO, class GO, class Node>
void DirectMethod<Scalar, LO, GO, Node>::fill() {
  matrix_->fill();
  // These values need not be singular because the last were. MUMPS would put all empty rows off to one dense block.
  stage_ = matrix_->hasEmptyRow() ? Stage::Shifted : std::min(stage_, Stage::Double);
}

template <class Scalar, class LO, class GO, class Node>
void DirectMethod<Scalar, LO, GO, Node>::renew() {
  fill();
  if (shape_.isLowerTriangle && !matrix_->isSymmetric()) factors_.reset();
  factorAtAnyStage();
}

template <class Scalar, class LO, class GO, class Node>
std::string DirectMethod<Scalar, LO, GO, Node>::variant() const {
  if (!factors_) return "";
  return factors_->name() + (factors_->isSingle() ? " in single precision" : " in double precision") +
         (stage_ == Stage::Shifted ? ", shifted since A is singular" : "");
}

template <class Scalar, class LO, class GO, class Node>
Singularity DirectMethod<Scalar, LO, GO, Node>::singularity() const {
  if (!isFactored_ || factors_->isSingle()) return Singularity::Unknown;
  return stage_ == Stage::Shifted ? Singularity::Singular : Singularity::Regular;
}

#define SCHISMA_INSTANTIATE(Scalar) template class DirectMethod<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
