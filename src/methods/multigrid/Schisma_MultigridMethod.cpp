#include "Schisma_MultigridMethod.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
auto CoarseCorrection<Scalar, LO, GO, Node>::creator() -> Creator& {
  static Creator registered;
  return registered;
}

template <class Scalar, class LO, class GO, class Node>
std::string MultigridMethod<Scalar, LO, GO, Node>::obstacle(const ScaledSystem<Scalar, LO, GO, Node>& system) {
  if (planesOf<Scalar> == 2) return "takes real matrices only";
  if (!system.hasEntries()) return "needs matrix entries: supply A as a Tpetra::RowMatrix";
  if (!CoarseCorrection<Scalar, LO, GO, Node>::creator()) {
    return "needs Schisma built against a Trilinos with MueLu, and a call to Schisma::registerSolvers() first";
  }
  const auto& layout = system.layout();
  if (!layout.rowMap()->isSameAs(*layout.map(Side::Solution)) ||
      !layout.rowMap()->isSameAs(*layout.map(Side::Residual))) {
    return "needs a matrix whose row, domain and range maps are the same";
  }
  return "";
}

template <class Scalar, class LO, class GO, class Node>
void MultigridMethod<Scalar, LO, GO, Node>::compute(const Plan& smoothing) {
  const auto& split = system_.split();
  sweep_.emplace(system_.space(), split.halves, SplittingKind::HSS, 1, smoothing);
  singleSweep_.reset();
  if (split.singleHalves.sum)
    singleSweep_.emplace(system_.singleSpace(), split.singleHalves, SplittingKind::HSS, 1, smoothing);
  coarse_->compute(system_.rows(), system_.rowFactors(), smoothing.hermitian.iterations + smoothing.skew.iterations);
}

template <class Scalar, class LO, class GO, class Node>
template <class T>
void MultigridMethod<Scalar, LO, GO, Node>::cycle(Sweep<T, Device>& sweep, Space<T, Device>& space, Block<T> r,
                                                  Block<T> z) {
  const auto& layout = system_.layout();
  const double weight = smootherDamping * sweep.factor().real();
  const auto work = space.borrow(r.columns);
  const auto findResidual = [&] {
    sweep.multiply(z, work);
    space.update(work, 1, r, -1);
  };
  sweep.apply(r, z);
  space.assign(z, weight, z);

  findResidual();
  layout.storeAll(work, {Side::Residual, true}, shaped(residual_, layout.rowMap(), r.columns));
  coarse_->apply(*residual_, shaped(correction_, layout.rowMap(), r.columns), Teuchos::NO_TRANS);
  layout.loadAll(*correction_, {Side::Solution, true}, work);
  space.update(z, 1, work);

  findResidual();
  sweep.apply(work, work);
  space.update(z, weight, work);
}

template <class Scalar, class LO, class GO, class Node>
void MultigridMethod<Scalar, LO, GO, Node>::precondition(Block<Real> r, Block<Real> z) {
  cycle(*sweep_, system_.space(), r, z);
}

template <class Scalar, class LO, class GO, class Node>
void MultigridMethod<Scalar, LO, GO, Node>::preconditionSingle(Block<float> r, Block<float> z) {
  cycle(*singleSweep_, system_.singleSpace(), r, z);
}

#define SCHISMA_INSTANTIATE(Scalar)                              \
  template class CoarseCorrection<SCHISMA_TPETRA_TYPES(Scalar)>; \
  template class MultigridMethod<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
