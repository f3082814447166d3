#include "Schisma_Fingerprint.hpp"

#include <Tpetra_CrsMatrix.hpp>

#include "Schisma_Phase.hpp"
#include "Schisma_TransferKernels.hpp"
#include "Schisma_Types.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
void fillWithHashes(Tpetra::MultiVector<Scalar, LO, GO, Node>& x) {
  using Device = typename Node::device_type;
  using Real = RealOf<Scalar>;
  BlockStorage<Real, Device> storage;
  const Block<Real> random = storage.block(static_cast<int>(x.getLocalLength()), 1, planesOf<Scalar>);
  for (int k = 0; k < random.planes; ++k)
    fillHashed<Device>(x.getMap()->getLocalMap(), random.rows, k, random.plane(k));
  storeColumn<Device>(random, RowWeights<Real>(), 1, 0,
                      reinterpret_cast<Real*>(x.getLocalViewDevice(Tpetra::Access::OverwriteAll).data()));
}

template <class Scalar, class LO, class GO, class Node>
std::uint64_t fingerprintOf(const Tpetra::Operator<Scalar, LO, GO, Node>& op) {
  const Phase phase("look for new values");
  using Device = typename Node::device_type;
  using Real = RealOf<Scalar>;
  const auto checksum = [](const auto& view) {
    return checksumOf<Device>(reinterpret_cast<const Real*>(view.data()), view.size() * planesOf<Scalar>);
  };
  if (const auto* matrix = dynamic_cast<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>*>(&op)) {
    if (!matrix->isFillComplete()) return 0;
    return checksum(matrix->getLocalMatrixDevice().values) +
           reinterpret_cast<std::uintptr_t>(matrix->getCrsGraph().get());
  }
  Tpetra::MultiVector<Scalar, LO, GO, Node> x(op.getDomainMap(), 1);
  Tpetra::MultiVector<Scalar, LO, GO, Node> y(op.getRangeMap(), 1);
  fillWithHashes(x);
  op.apply(x, y);
  return checksum(y.getLocalViewDevice(Tpetra::Access::ReadOnly));
}

#define SCHISMA_INSTANTIATE(Scalar)                                                 \
  template void fillWithHashes(Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>&); \
  template std::uint64_t fingerprintOf(const Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>&);
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
