#include "Schisma_ResidualNorms.hpp"

#include <cmath>
#include <limits>

#include "Schisma_Ranks.hpp"
#include "Schisma_RowFactorKernels.hpp"

namespace Schisma {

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
Equilibration<Scalar, LO, GO, Node>::Equilibration(const MatrixRows<Scalar, LO, GO, Node>& rows) {
  using Vector = Tpetra::Vector<Scalar, LO, GO, Node>;
  const auto map = rows.crs().getRowMap();
  weights_ = Teuchos::rcp(new Vector(map, false));
  floats_ = allocate<bool, Device>("floating rows", Compat::localRows(*map));
  weighRows<Device>(
      rows.values(), Compat::localRows(*map),
      reinterpret_cast<RealOf<Scalar>*>(weights_->getLocalViewDevice(Tpetra::Access::OverwriteAll).data()),
      floats_.data());
  weights_ = rows.inRange(weights_);
}

template <class Scalar, class LO, class GO, class Node>
std::vector<double> Equilibration<Scalar, LO, GO, Node>::norms(const MultiVector& vectors) const {
  Tpetra::Vector<Scalar, LO, GO, Node> weighted(weights_->getMap(), false);
  std::vector<double> result;
  for (std::size_t j = 0; j < vectors.getNumVectors(); ++j) {
    weighted.elementWiseMultiply(Scalar(1), *weights_, *vectors.getVector(j), Scalar(0));
    result.push_back(columnNorms<Scalar, LO, GO, Node>(weighted)[0]);
  }
  return result;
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
