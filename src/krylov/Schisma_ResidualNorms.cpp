#include "Schisma_ResidualNorms.hpp"

#include <cmath>
#include <limits>

#include "Schisma_Ranks.hpp"
#include "Schisma_ResidualKernels.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {

namespace {

/// `weights` may be null.
template <class Scalar, class LO, class GO, class Node>
std::vector<double> weightedNorms(const Tpetra::MultiVector<Scalar, LO, GO, Node>& vectors,
                                  const RealOf<Scalar>* weights) {
  using Real = RealOf<Scalar>;
  const Ranks ranks(vectors.getMap()->getComm());
  const auto squaresOf = [&](std::size_t j, double factor) {
    const auto column = vectors.getNumVectors() == 1 ? Teuchos::null : vectors.getVector(j);
    const auto view = (column.is_null() ? vectors : *column).getLocalViewDevice(Tpetra::Access::ReadOnly);
    const double squares = sumOfSquares<typename Node::device_type>(reinterpret_cast<const Real*>(view.data()),
                                                                    vectors.getLocalLength() * planesOf<Scalar>, factor,
                                                                    weights, planesOf<Scalar>);
    return vectors.isDistributed() || ranks.isRoot() ? squares : 0;
  };
  std::vector<double> norms(vectors.getNumVectors());
  for (std::size_t j = 0; j < norms.size(); ++j) norms[j] = squaresOf(j, 1);
  ranks.sum(norms.data(), static_cast<int>(norms.size()));
  for (std::size_t j = 0; j < norms.size(); ++j) {
    norms[j] = std::sqrt(norms[j]);
    const bool isTiny =
        norms[j] < std::sqrt(std::numeric_limits<double>::min()) / std::numeric_limits<double>::epsilon();
    if (!isTiny && !std::isinf(norms[j])) continue;
    const double factor = std::ldexp(1.0, (isTiny ? 5 : -5) * std::numeric_limits<double>::max_exponent / 8);
    norms[j] = std::sqrt(ranks.sum(squaresOf(j, factor))) / factor;
  }
  return norms;
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
std::vector<double> columnNorms(const Tpetra::MultiVector<Scalar, LO, GO, Node>& vectors) {
  return weightedNorms(vectors, static_cast<const RealOf<Scalar>*>(nullptr));
}

template <class Scalar, class LO, class GO, class Node>
Equilibration<Scalar, LO, GO, Node>::Equilibration(const MatrixRows<Scalar, LO, GO, Node>& rows) {
  using Vector = Tpetra::Vector<Scalar, LO, GO, Node>;
  const auto map = rows.crs().getRowMap();
  weights_ = Teuchos::rcp(new Vector(map, false));
  floats_ = allocate<bool, Device>("floating rows", Compat::localRows(*map));
  weighRows<Device, planesOf<Scalar>>(
      rows.values(), Compat::localRows(*map),
      reinterpret_cast<RealOf<Scalar>*>(weights_->getLocalViewDevice(Tpetra::Access::OverwriteAll).data()),
      floats_.data());
  weights_ = rows.inRange(weights_);
}

template <class Scalar, class LO, class GO, class Node>
std::vector<double> Equilibration<Scalar, LO, GO, Node>::norms(const MultiVector& vectors) const {
  const auto weights = weights_->getLocalViewDevice(Tpetra::Access::ReadOnly);
  return weightedNorms(vectors, reinterpret_cast<const RealOf<Scalar>*>(weights.data()));
}

template <class Scalar, class LO, class GO, class Node>
std::optional<GO> Equilibration<Scalar, LO, GO, Node>::emptyRowAgainst(const MultiVector& b) const {
  const auto& map = *weights_->getMap();
  const auto weights = weights_->getLocalViewHost(Tpetra::Access::ReadOnly);
  double lowest = HUGE_VAL;
  for (std::size_t j = 0; j < b.getNumVectors(); ++j) {
    const auto column = b.getVector(j)->getLocalViewHost(Tpetra::Access::ReadOnly);
    for (int i = 0; i < Compat::localRows(map); ++i) {
      if (Scalar(weights(i, 0)) == Scalar(0) && Scalar(column(i, 0)) != Scalar(0))
        lowest = std::min(lowest, static_cast<double>(map.getGlobalElement(i)));
    }
  }
  lowest = -Ranks(map.getComm()).largest(-lowest);
  return std::isfinite(lowest) ? std::optional(static_cast<GO>(lowest)) : std::nullopt;
}

#define SCHISMA_INSTANTIATE(Scalar)                           \
  template class Equilibration<SCHISMA_TPETRA_TYPES(Scalar)>; \
  template std::vector<double> columnNorms(const Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>&);
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
