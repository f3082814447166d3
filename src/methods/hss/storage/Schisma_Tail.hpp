#ifndef SCHISMA_TAIL_HPP
#define SCHISMA_TAIL_HPP

#include "Schisma_Block.hpp"
#include "Schisma_Cells.hpp"

namespace Schisma {

/// Nodes in one strip: the widest pack that a CPU has.
constexpr int stripNodes = 16;

/// Cells kept for a list of rows: those in other ranks' columns, and the few that suit no slot.
///
/// Each row has a run of cells of its own. Before those, each stripNodes rows of the list may have slots of one cell
/// for each row, which a kernel takes in packs.
struct HostTail {
  HostVector<int> rows;
  HostVector<int> start{0};
  HostVector<int> stripStart;  ///< in cells; empty if there are no slots
  HostVector<int> columns;
  HostVector<int> direct;
  HostVector<int> mirror;

  /// The cells of a row must come together.
  void append(const Cell& cell);
  /// Neither has slots, and they have no row in common.
  void append(const HostTail& more);
};

/// The same cells, with the rows sorted by length and all that fills whole slots put there. It adds no padding.
HostTail inStrips(const HostTail& tail);

template <class Device>
struct Tail {
  Array<int, Device> rows, start, stripStart, columns, direct, mirror;

  Tail() = default;
  explicit Tail(const HostTail& host)
      : rows(toDevice<Device>("tail rows", host.rows)),
        start(toDevice<Device>("tail start", host.start)),
        stripStart(toDevice<Device>("tail strips", host.stripStart)),
        columns(toDevice<Device>("tail columns", host.columns)),
        direct(toDevice<Device>("tail direct", host.direct)),
        mirror(toDevice<Device>("tail mirror", host.mirror)) {}

  int size() const { return static_cast<int>(rows.size()); }

  /// Calls visit(index) for the cells of the i-th row of the list.
  template <class Visit>
  KOKKOS_FORCEINLINE_FUNCTION void forCells(int i, const Visit& visit) const {
    const int strip = i / stripNodes;
    if (strip + 1 < static_cast<int>(stripStart.size())) {
      for (int at = stripStart(strip) + i % stripNodes; at < stripStart(strip + 1); at += stripNodes) visit(at);
    }
    for (int at = start(i); at < start(i + 1); ++at) visit(at);
  }
};

/// The values of one real matrix in the two tails of a pattern.
template <class Value, class Device>
struct TailValues {
  Array<Value, Device> overflow, remote;

  template <class Pattern>
  void reserveTails(const Pattern& pattern) {
    reserve(overflow, "overflow values", pattern.overflow.columns.size());
    reserve(remote, "remote values", pattern.remote.columns.size());
  }
};

}  // namespace Schisma

#endif
