#include "Schisma_Method.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
void Method<Scalar, LO, GO, Node>::analyse(const Inputs& operands) {
  probe_.reset();
  splitting_.emplace(operands);
  const auto fillRandom = [this](Block<Real> column, int seed) { layout().fillRandom(column, seed); };
  probe_.emplace(space(), fillRandom, static_cast<double>(layout().rowMap()->getGlobalNumElements()));
  singleSpace_.emplace(space().ranks(), space().rows(), space().planes());
}

template <class Scalar, class LO, class GO, class Node>
void Method<Scalar, LO, GO, Node>::compute(const Inputs& operands, const Settings& settings, OuterLoop outer) {
  sweep_.reset();
  singleSweep_.reset();
  if (!splitting_ || !splitting_->refill(operands, settings)) {
    analyse(operands);
    splitting_->refill(operands, settings);
  }
  operands_ = operands;
  outer_ = outer;
  lookedForIndefinite_ = false;
  trials_ = {};

  const double unit = split().scaling.unit;
  gammaUnit_ = operands.metric.is_null() && settings.splitting != SplittingKind::PMHSS ? unit : 1;
  settings_ = settings;
  settings_.gamma /= gammaUnit_;
  settings_.estimator.shift /= gammaUnit_;
  settings_.hermitian.bound /= unit;
  settings_.skew.bound /= unit;
  spectrum_ = probe_->measure(split(), settings_);
  adopt(makePlan(spectrum_, settings_, outer_));
}

template <class Scalar, class LO, class GO, class Node>
void Method<Scalar, LO, GO, Node>::adopt(const Plan& plan) {
  plan_ = plan;
  reported_ = spectrum_.inUnits(split().scaling.unit, gammaUnit_);
  ExternalSolvers<Real> external;
  for (const int half : {0, 1}) {
    external[half] = splitting_->externalSolver(half, operands_, settings_, plan.gamma, spectrum_.secondSign);
  }
  sweep_.emplace(space(), split().parts, settings_, spectrum_, plan_, external);
  if (allowsSingle()) singleSweep_.emplace(*singleSpace_, split().singleParts, settings_, spectrum_, plan_);
  space().keepScratch(1 + sweep_->scratchBlocks());
}

template <class Scalar, class LO, class GO, class Node>
bool Method<Scalar, LO, GO, Node>::allowsSingle() const {
  constexpr double roughest = 1e-4;
  return split().singleParts.first && settings_.isLinear() &&
         std::min(plan_.first.tolerance, plan_.second.tolerance) >= roughest;
}

template <class Scalar, class LO, class GO, class Node>
void Method<Scalar, LO, GO, Node>::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
                                         Scalar beta) {
  const bool adjoint = mode != Teuchos::NO_TRANS;
  const bool conjugate = mode == Teuchos::TRANS;  // M^T x = conj(M^H conj(x))
  const auto block = space().borrow(static_cast<int>(X.getNumVectors()));
  layout().loadAll(X, {adjoint ? Side::Solution : Side::Residual, false, conjugate}, block);
  sweep_->apply(block, block, adjoint);
  const std::complex<double> factor = mode == Teuchos::CONJ_TRANS ? std::conj(sweep_->factor()) : sweep_->factor();
  layout().storeAll(block, {adjoint ? Side::Residual : Side::Solution, false, conjugate}, Y,
                    factor * std::complex<double>(alpha), beta);
}

template <class Scalar, class LO, class GO, class Node>
bool Method<Scalar, LO, GO, Node>::widenBounds() {
  if (!probe_->widenBounds(split(), settings_.splitting == SplittingKind::HSS, spectrum_)) return false;
  trials_ = {};
  adopt(makePlan(spectrum_, settings_, outer_));
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void Method<Scalar, LO, GO, Node>::review(const Convergence& seen) {
  if (const std::optional<Plan> next = trials_.review(plan_, spectrum_, settings_, seen)) adopt(*next);
}

template <class Scalar, class LO, class GO, class Node>
bool Method<Scalar, LO, GO, Node>::provesIndefinite() {
  if (spectrum_.definiteness != Definiteness::Indefinite && !std::exchange(lookedForIndefinite_, true) &&
      probe_->findsIndefinite(*split().parts.first, spectrum_.skewNorm)) {
    reported_.definiteness = spectrum_.definiteness = Definiteness::Indefinite;
  }
  return spectrum_.definiteness == Definiteness::Indefinite;
}

#define SCHISMA_INSTANTIATE(Scalar) template class Method<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
