#ifndef SCHISMA_POINTMAP_HPP
#define SCHISMA_POINTMAP_HPP

#include "Schisma_Compat.hpp"

namespace Schisma {

/// The map of the points in the blocks of `mesh`, numbered as Tpetra::BlockMultiVector numbers them. Collective.
template <class Map>
Teuchos::RCP<const Map> pointMap(const Map& mesh, int blockSize) {
  const auto base = mesh.getIndexBase();
  const auto unknown = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  const int blocks = Compat::localRows(mesh);
  if (mesh.isContiguous() && mesh.isDistributed()) {
    return Teuchos::rcp(new Map(unknown, static_cast<std::size_t>(blocks) * blockSize, base, mesh.getComm()));
  }
  Teuchos::Array<typename Map::global_ordinal_type> points;
  for (int i = 0; i < blocks; ++i) {
    for (int k = 0; k < blockSize; ++k) points.push_back(base + (mesh.getGlobalElement(i) - base) * blockSize + k);
  }
  return Teuchos::rcp(new Map(unknown, points(), base, mesh.getComm()));
}

}  // namespace Schisma

#endif
