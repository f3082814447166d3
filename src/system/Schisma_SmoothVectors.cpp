#include "Schisma_SmoothVectors.hpp"

#include "Schisma_SparseAlgebra.hpp"

namespace Schisma {

namespace {

/// With d axes, node k has the unknowns d k to d k + d - 1.
Teuchos::RCP<const MeshHints::Vectors> rigidBodyModes(const MeshHints::Vectors& coordinates,
                                                      const Teuchos::RCP<const DefaultMap>& map) {
  const int axes = static_cast<int>(coordinates.getNumVectors());
  const int rows = Compat::localRows(*map);
  const auto numberOf = [&](int row) { return map->getGlobalElement(row) - map->getMinAllGlobalIndex(); };
  const auto nodeOf = [&](int row) { return coordinates.getMap()->getMinAllGlobalIndex() + numberOf(row) / axes; };
  HostVector<DefaultGlobal> nodes(rows);
  for (int i = 0; i < rows; ++i) nodes[i] = nodeOf(i);
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  const auto own = vectorsOn(mapOfIndices(nodes, map->getComm()), coordinates);
  // Far from the origin, a rotation about it would be nearly a translation.
  std::vector<double> centre(axes);
  coordinates.meanValue(centre);

  const int planes = axes == 3 ? 3 : 1;
  const auto modes = Teuchos::rcp(new MeshHints::Vectors(map, axes + planes));
  const auto from = own->getLocalViewHost(Tpetra::Access::ReadOnly);
  const auto to = modes->getLocalViewHost(Tpetra::Access::ReadWrite);
  for (int i = 0; i < rows; ++i) {
    const int component = static_cast<int>(numberOf(i) % axes);
    const int node = own->getMap()->getLocalElement(nodeOf(i));
    to(i, component) = 1;
    for (int a = 0; a < planes; ++a) {
      const int b = (a + 1) % axes;
      if (component == a) to(i, axes + a) = centre[b] - from(node, b);
      if (component == b) to(i, axes + a) = from(node, a) - centre[a];
    }
  }
  return modes;
}

}  // namespace

Teuchos::RCP<const MeshHints::Vectors> smoothVectorsOf(const MeshHints& hints,
                                                       const Teuchos::RCP<const DefaultMap>& map) {
  if (!hints.nullspace.is_null() && hints.nullspace->getNumVectors() > 1) return vectorsOn(map, *hints.nullspace);
  if (hints.coordinates.is_null() || !hints.gradient.is_null()) return Teuchos::null;
  const std::size_t axes = hints.coordinates->getNumVectors();
  const bool fits =
      (axes == 2 || axes == 3) && axes * hints.coordinates->getGlobalLength() == map->getGlobalNumElements();
  return fits ? rigidBodyModes(*hints.coordinates, map) : Teuchos::null;
}

}  // namespace Schisma
