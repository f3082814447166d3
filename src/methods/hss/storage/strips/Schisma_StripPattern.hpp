#ifndef SCHISMA_STRIPPATTERN_HPP
#define SCHISMA_STRIPPATTERN_HPP

#include "Schisma_Tail.hpp"

namespace Schisma {

/// The pattern of A + A^T among a rank's own rows and columns, for an irregular mesh.
///
/// A node is nodeSize consecutive rows with the same columns. The nodes are renumbered so that those in a strip of
/// stripNodes are near each other and have as many neighbours, which leaves little padding. A strip is a list of slots
/// with one dense block for each node, and the first slot holds the diagonal. All numbers here are the new ones.
struct HostStrips {
  int rows = 0;
  int nodeSize = 1;
  HostVector<int> order;              ///< the row of A that each row stands for
  HostVector<int> firstEntry;         ///< where that row starts among A's values
  HostVector<int> start{0};           ///< the first slot of each strip; the strips cover the padded rows
  HostVector<int> slotColumn;         ///< the lowest column in a slot
  HostVector<std::uint16_t> offsets;  ///< from there to the first column of each block
  HostVector<std::uint8_t> direct;    ///< places, counted in blocks
  HostVector<std::uint8_t> mirror;
  HostTail overflow;
};

struct StripRequest {
  bool allowsNodes = true;
  /// Null, or 0 or 1 for each row of A. The rows of set 0 then come first, and no slot mixes entries within a set
  /// with entries between the sets.
  const std::uint8_t* sets = nullptr;
};

HostStrips layStrips(const HostGraph& graph, const StripRequest& request = {});

/// HostStrips on the device. H and S share it.
template <class Device>
struct StripPattern {
  int rows = 0;
  int nodeSize = 1;
  Array<int, Device> firstEntry, start, slotColumn;
  Array<std::uint16_t, Device> offsets;
  Array<std::uint8_t, Device> direct, mirror;
  Tail<Device> overflow;
  Tail<Device> remote;  ///< its columns are ghosts, and its mirrors are values that other ranks send

  StripPattern() = default;
  StripPattern(const HostStrips& local, const HostTail& remoteCells)
      : rows(local.rows),
        nodeSize(local.nodeSize),
        firstEntry(toDevice<Device>("first entries", local.firstEntry)),
        start(toDevice<Device>("strip start", local.start)),
        slotColumn(toDevice<Device>("slot columns", local.slotColumn)),
        offsets(toDevice<Device>("column offsets", local.offsets)),
        direct(toDevice<Device>("direct entries", local.direct)),
        mirror(toDevice<Device>("mirror entries", local.mirror)),
        overflow(local.overflow),
        remote(inStrips(remoteCells)) {}

  KOKKOS_INLINE_FUNCTION int strips() const { return static_cast<int>(start.size()) - 1; }
};

}  // namespace Schisma

#endif
