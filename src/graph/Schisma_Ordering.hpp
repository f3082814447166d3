#ifndef SCHISMA_ORDERING_HPP
#define SCHISMA_ORDERING_HPP

#include "Schisma_Cells.hpp"

namespace Schisma {

// An order lists the rows: order[new number] = old number.

/// For a pass over the `count` rows at `rows`: fetches some that it will come to soon.
inline void prefetchRows([[maybe_unused]] const HostGraph& graph, [[maybe_unused]] const int* rows,
                         [[maybe_unused]] int count) {
#ifdef __GNUC__
  constexpr int ahead = 6;
  if (count <= 2 * ahead) return;
  __builtin_prefetch(graph.start + rows[2 * ahead]);
  __builtin_prefetch(graph.columns + graph.start[rows[ahead]]);
#endif
}

/// Whether a row couples to so many others, as a supply rail or a global constraint does, that it is near none of them.
inline bool isHub(const HostGraph& graph, int row) {
  constexpr int shortestHub = 256;
  constexpr std::size_t timesTheMean = 16;
  return graph.length(row) >= shortestHub &&
         static_cast<std::size_t>(graph.length(row)) * graph.rows > timesTheMean * graph.start[graph.rows];
}

HostVector<int> inverseOf(const HostVector<int>& order);

/// Level by level from a far end of each component, so that neighbours get nearby numbers (Cuthill and McKee, 1969).
/// With `sortsByDegree` each row's new neighbours come shortest first, as in their paper. Hubs come first.
HostVector<int> breadthFirstOrder(const HostGraph& graph, bool sortsByDegree);

HostVector<int> reverseCuthillMcKeeOrder(const HostGraph& graph);

/// The order in which a row that `isLate` waits for all of its other neighbours: a row without a diagonal gets its
/// pivot from them. `isLate` may be empty.
HostVector<int> withLateRows(const HostGraph& graph, HostVector<int> order, const std::vector<bool>& isLate);

/// Whether rows that follow each other share so few cache lines of a vector that breadthFirstOrder() pays.
bool isScattered(const HostGraph& graph);

/// Whether most rows repeat the stencil of the row before, so that slices would be mostly bands.
bool isRegular(const HostGraph& graph);

/// The unknowns at each node, from 2 to 4, if the graph is made of dense blocks of that size throughout; otherwise 1.
int findNodeSize(const HostGraph& graph);

/// The graph of the blocks among a rank's own columns, for a size that findNodeSize() gave.
class NodeGraph {
 public:
  NodeGraph(const HostGraph& rows, int nodeSize);

  HostGraph graph() const {
    return {static_cast<int>(identity_.size()), start_.data(), columns_.data(), identity_.data()};
  }

 private:
  HostVector<std::size_t> start_{0};
  HostVector<int> columns_, identity_;
};

}  // namespace Schisma

#endif
