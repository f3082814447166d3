#ifndef SCHISMA_SMOOTHVECTORS_HPP
#define SCHISMA_SMOOTHVECTORS_HPP

#include <vector>

#include "Schisma_Fields.hpp"

namespace Schisma {

/// The user's null space if it has several vectors, or else the rigid-body modes of the coordinates, if those place the
/// nodes of a vector field. Null if there are neither. They are on `map`, which has the unknowns. Collective.
Teuchos::RCP<const MeshHints::Vectors> smoothVectorsOf(const MeshHints& hints,
                                                       const Teuchos::RCP<const LocalGraph::Map>& map);

/// Vectors that A may turn into zero: the user's, and the constant pressure of an enclosed flow. Collective.
template <class Scalar, class LO, class GO, class Node>
std::vector<Teuchos::RCP<const MeshHints::Vectors>> likelyNullVectors(MeasuredSystem<Scalar, LO, GO, Node>& system) {
  if (!system.hasEntries()) return {};
  const auto map = system.rows().crs().getRowMap();
  const MeshHints& hints = system.options().hints;
  std::vector<Teuchos::RCP<const MeshHints::Vectors>> vectors;
  if (const auto given = hints.nullspace.is_null() ? smoothVectorsOf(hints, map) : hints.nullspace; !given.is_null())
    vectors.push_back(given);
  if constexpr (planesOf<Scalar> == 1) {
    // A mass in every field leaves no room for a pressure.
    if ((system.survey().isTimeStep() && !system.survey().isSaddlePoint()) || !hasPressure(system)) return vectors;
    const FlowFields& flow = *system.template found<Fields<Scalar>>().flow();
    if (!flow.isEnclosed) return vectors;
    const auto pressure = Teuchos::rcp(new MeshHints::Vectors(map, 1));
    std::transform(flow.ofRow.begin(), flow.ofRow.end(),
                   pressure->getLocalViewHost(Tpetra::Access::OverwriteAll).data(),
                   [](int field) { return field == FlowFields::pressure ? 1.0 : 0.0; });
    vectors.emplace_back(pressure);
  }
  return vectors;
}

}  // namespace Schisma

#endif
