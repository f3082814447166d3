#include "Schisma_GammaEstimator.hpp"

#include "Schisma_Estimators.hpp"
#include "Schisma_WrappedOperator.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
GammaEstimator<Scalar, LO, GO, Node>::GammaEstimator(Teuchos::RCP<const operator_type> shifted,
                                                     const EstimatorSettings& settings)
    : shifted_(std::move(shifted)), settings_(settings) {
  if (shifted_.is_null()) throw std::invalid_argument("GammaEstimator: the operator is null.");
  if (settings.iterations < 1 || !(settings.tolerance >= 0) || !(settings.shift >= 0)) {
    throw std::invalid_argument(
        "GammaEstimator: iterations must be at least 1, and neither the tolerance nor the shift may be negative.");
  }
  requireSquare(*shifted_);
}

template <class Scalar, class LO, class GO, class Node>
Estimate GammaEstimator<Scalar, LO, GO, Node>::run() const {
  return runFrom(nullptr);
}

template <class Scalar, class LO, class GO, class Node>
Estimate GammaEstimator<Scalar, LO, GO, Node>::run(const vector_type& start) const {
  if (!start.getMap()->isSameAs(*shifted_->getDomainMap())) {
    throw std::invalid_argument("GammaEstimator: the start vector does not have the operator's domain map.");
  }
  return runFrom(&start);
}

template <class Scalar, class LO, class GO, class Node>
Estimate GammaEstimator<Scalar, LO, GO, Node>::runFrom(const vector_type* start) const {
  using Real = RealOf<Scalar>;
  const auto map = shifted_->getDomainMap();
  const Layout<Scalar, LO, GO, Node> layout(map, map, shifted_->getRangeMap());
  Space<Real, typename Node::device_type> space(Ranks(map->getComm()), layout.rows(), planesOf<Scalar>);
  const WrappedOperator<Scalar, LO, GO, Node> wrapped(shifted_, layout, space);
  const auto gradient = space.borrow();
  if (start == nullptr) {
    layout.fillRandom(gradient, 0);
  } else {
    const double size = start->normInf();
    if (!(size > 0 && std::isfinite(size))) {
      throw std::invalid_argument("GammaEstimator: the start vector is zero or not finite.");
    }
    layout.load(*start, 0, {Side::Solution}, 1 / size, gradient);
  }
  return estimateGamma(HalfSystem<Real>{&wrapped}, settings_, space, gradient);
}

#define SCHISMA_INSTANTIATE(Scalar) template class GammaEstimator<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
