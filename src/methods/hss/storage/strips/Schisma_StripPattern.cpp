#include "Schisma_StripPattern.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <numeric>
#include <utility>

#include "Schisma_HostTasks.hpp"
#include "Schisma_Ordering.hpp"

namespace Schisma {
namespace {

/// Nodes are sorted by length within runs of this many. Longer runs leave less padding, but spread a strip's columns
/// over more of the nearest cache.
constexpr int sortedTogether = 256;

/// Further cells of a row go to the overflow, so that one dense row does not widen a strip without limit.
constexpr int longestInStrip = absentPlace;

/// One block for each node of a strip.
struct Slot {
  static constexpr int noColumn = -1;
  std::array<int, stripNodes> columns;
  std::array<std::uint8_t, stripNodes> direct, mirror;

  Slot() {
    columns.fill(noColumn);
    direct.fill(absentPlace);
    mirror.fill(absentPlace);
  }
};

/// The graph of the nodes, and their new order. With a node size of 1 that is the graph of A.
struct NodePlan {
  HostGraph graph;
  const std::uint8_t* sets;
  CellPairs pairs;
  HostVector<int> lengths, firstUnpaired, order;
  HostVector<int> firstRow;  ///< the new number of each node's first row
  bool isRenumbered = false;

  NodePlan(const HostGraph& nodes, const std::uint8_t* setOfNode)
      : graph(nodes), sets(setOfNode), pairs(nodes), lengths(nodes.rows) {
    for (int node = 0; node < graph.rows; ++node) lengths[node] = graph.length(node);
    // Entries in other ranks' columns have no partner here either, and take no slot.
    int node = 0;
    for (std::size_t at = 0; (at = nextAbsent(pairs.mirror, at)) < pairs.mirror.size(); ++at) {
      while (graph.start[node + 1] <= at) ++node;
      --lengths[node];
    }
    if (!pairs.unpaired.empty()) firstUnpaired.assign(graph.rows + 1, 0);
    for (const Cell& cell : pairs.unpaired) {
      ++lengths[cell.row];
      ++firstUnpaired[cell.row + 1];
    }
    std::partial_sum(firstUnpaired.begin(), firstUnpaired.end(), firstUnpaired.begin());
  }

  bool needsOverflow() const { return *std::max_element(lengths.begin(), lengths.end()) >= longestInStrip; }

  void chooseOrder(int nodeSize) {
    isRenumbered = isScattered(graph);
    HostVector<int> near = isRenumbered ? breadthFirstOrder(graph, false) : HostVector<int>(graph.rows);
    if (!isRenumbered) std::iota(near.begin(), near.end(), 0);
    int split = 0;
    if (sets != nullptr) {
      const auto isInFirst = [&](int node) { return sets[node] == 0; };
      split = static_cast<int>(std::stable_partition(near.begin(), near.end(), isInFirst) - near.begin());
    }
    order.resize(graph.rows);
    for (int first = 0, end = 0; first < graph.rows; first = end) {
      end = std::min((first / sortedTogether + 1) * sortedTogether, first < split ? split : graph.rows);
      std::array<int, longestInStrip + 2> next{};
      const auto key = [&](int node) { return std::min(lengths[node], longestInStrip); };
      for (int k = first; k < end; ++k) ++next[key(near[k]) + 1];
      std::partial_sum(next.begin(), next.end(), next.begin());
      for (int k = first; k < end; ++k) order[first + next[key(near[k])]++] = near[k];
    }
    firstRow = inverseOf(order);
    for (int& row : firstRow) row *= nodeSize;
  }
};

/// Lays out a run of whole strips.
class StripWriter {
 public:
  explicit StripWriter(const NodePlan& plan) : plan_(plan) {}

  /// `nodes` may reach into the padding.
  HostStrips run(RowRange nodes, std::size_t expectedCells) && {
    result_.offsets.reserve(expectedCells);
    result_.direct.reserve(expectedCells);
    result_.mirror.reserve(expectedCells);
    for (int first = nodes.begin; first < nodes.end; first += stripNodes) {
      for (int lane = 0; lane < std::min(stripNodes, plan_.graph.rows - first); ++lane)
        addNode(plan_.order[first + lane], lane);
      endStrip();
    }
    return std::move(result_);
  }

 private:
  void addNode(int node, int lane) {
    std::array<int, 2> next{1, 0};
    Slot* const within = slots_[0].data();
    Slot* const between = slots_[1].data();
    const auto add = [&](int neighbour, int direct, int mirror) {
      // Where the diagonal lies in a row is a coin toss, so its slot is picked without a branch.
      const int isDiagonal =
          static_cast<int>(neighbour == node) & static_cast<int>(within->columns[lane] == Slot::noColumn);
      Slot* slot = nullptr;
      if (plan_.sets != nullptr && plan_.sets[neighbour] != plan_.sets[node]) {
        slot = between + next[1]++;
      } else {
        slot = within + (next[0] & (isDiagonal - 1));
        next[0] += 1 - isDiagonal;
      }
      slot->columns[lane] = plan_.firstRow[neighbour];
      slot->direct[lane] = direct;
      slot->mirror[lane] = mirror;
    };
    const std::size_t first = plan_.graph.start[node];
    const std::uint8_t* const mirror = plan_.pairs.mirror.data() + first;
    const int* const columns = plan_.graph.columns + first;
    for (int place = 0, length = std::min<int>(plan_.graph.length(node), absentPlace); place < length; ++place) {
      if (mirror[place] != absentPlace) add(plan_.graph.rowOfColumn[columns[place]], place, mirror[place]);
    }
    if (!plan_.pairs.unpaired.empty()) {
      const auto placeIn = [&](int row, int entry) { return entry - static_cast<int>(plan_.graph.start[row]); };
      for (int k = plan_.firstUnpaired[node]; k < plan_.firstUnpaired[node + 1]; ++k) {
        const Cell& cell = plan_.pairs.unpaired[k];
        const int direct = placeIn(node, cell.direct);
        const int opposite = placeIn(cell.column, cell.mirror);
        if (std::max(direct, opposite) >= absentPlace || next[0] + next[1] > longestInStrip) {
          result_.overflow.append({plan_.firstRow[node], plan_.firstRow[cell.column], cell.direct, cell.mirror});
        } else {
          add(cell.column, direct < 0 ? absentPlace : direct, opposite < 0 ? absentPlace : opposite);
        }
      }
    }
    for (const int group : {0, 1}) {
      widths_[group] = std::max(widths_[group], next[group]);
      if (plan_.isRenumbered) sortLane(slots_[group].data() + 1 - group, next[group] - 1 + group, lane);
    }
  }

  /// After a renumbering, this keeps the columns of a slot together.
  static void sortLane(Slot* slots, int count, int lane) {
    for (int k = 1; k < count; ++k) {
      for (int at = k; at > 0 && slots[at].columns[lane] < slots[at - 1].columns[lane]; --at) {
        std::swap(slots[at].columns[lane], slots[at - 1].columns[lane]);
        std::swap(slots[at].direct[lane], slots[at - 1].direct[lane]);
        std::swap(slots[at].mirror[lane], slots[at - 1].mirror[lane]);
      }
    }
  }

  void endStrip() {
    for (const int group : {0, 1}) {
      for (int k = 0; k < widths_[group]; ++k) append(std::exchange(slots_[group][k], Slot()));
      widths_[group] = 0;
    }
    result_.start.push_back(static_cast<int>(result_.slotColumn.size()));
  }

  /// Columns that lie too far apart for 16 bits get further slots.
  void append(Slot slot) {
    unsigned lowest = UINT_MAX;  // as which noColumn reads
    int highest = Slot::noColumn;
    for (const int column : slot.columns) {
      lowest = std::min(lowest, static_cast<unsigned>(column));
      highest = std::max(highest, column);
    }
    if (highest == Slot::noColumn) return;
    const int base = static_cast<int>(lowest);
    if (highest - base > UINT16_MAX) {
      Slot far;
      for (int lane = 0; lane < stripNodes; ++lane) {
        if (slot.columns[lane] - base <= UINT16_MAX) continue;
        std::swap(far.columns[lane], slot.columns[lane]);
        std::swap(far.direct[lane], slot.direct[lane]);
        std::swap(far.mirror[lane], slot.mirror[lane]);
      }
      append(slot);
      return append(far);
    }
    std::array<std::uint16_t, stripNodes> offsets{};
    for (int lane = 0; lane < stripNodes; ++lane) offsets[lane] = std::max(slot.columns[lane] - base, 0);
    result_.slotColumn.push_back(base);
    result_.offsets.insert(result_.offsets.end(), offsets.begin(), offsets.end());
    result_.direct.insert(result_.direct.end(), slot.direct.begin(), slot.direct.end());
    result_.mirror.insert(result_.mirror.end(), slot.mirror.begin(), slot.mirror.end());
  }

  const NodePlan& plan_;
  HostStrips result_;

  // The strip at hand: its slots within a set, and those between the sets.
  std::array<std::vector<Slot>, 2> slots_{std::vector<Slot>(longestInStrip + 1), std::vector<Slot>(longestInStrip + 1)};
  std::array<int, 2> widths_{};
};

void append(HostStrips& all, const HostStrips& next) {
  appendStarts(all.start, next.start);
  appendAll(all.slotColumn, next.slotColumn);
  appendAll(all.offsets, next.offsets);
  appendAll(all.direct, next.direct);
  appendAll(all.mirror, next.mirror);
  all.overflow.append(next.overflow);
}

HostStrips layNodes(NodePlan plan, int nodeSize, const HostGraph& rowsOfA) {
  plan.chooseOrder(nodeSize);
  const int nodes = plan.graph.rows;
  const auto write = [&](RowRange own) {
    return StripWriter(plan).run(own, plan.pairs.roomFor(own.begin == 0 ? nodes : own.end - own.begin, nodes));
  };
  std::vector<HostStrips> parts =
      resultsOfParts((paddedRows(rowsOfA.rows) + nodeSize - 1) / nodeSize, write, stripNodes);
  HostStrips strips = std::move(parts[0]);
  for (std::size_t k = 1; k < parts.size(); ++k) append(strips, parts[k]);
  strips.rows = rowsOfA.rows;
  strips.nodeSize = nodeSize;
  strips.order.resize(strips.rows);
  strips.firstEntry.resize(strips.rows);
  for (int node = 0; node < nodes; ++node) {
    for (int k = 0; k < nodeSize; ++k) {
      const int row = strips.order[node * nodeSize + k] = plan.order[node] * nodeSize + k;
      strips.firstEntry[node * nodeSize + k] = static_cast<int>(rowsOfA.start[row]);
    }
  }
  return strips;
}

}  // namespace

HostStrips layStrips(const HostGraph& graph, const StripRequest& request) {
  if (graph.rows == 0) return {};
  const int nodeSize = request.allowsNodes && request.sets == nullptr ? findNodeSize(graph) : 1;
  if (nodeSize > 1) {
    const NodeGraph nodes(graph, nodeSize);
    NodePlan plan(nodes.graph(), nullptr);
    if (!plan.needsOverflow()) return layNodes(std::move(plan), nodeSize, graph);
  }
  return layNodes(NodePlan(graph, request.sets), 1, graph);
}

}  // namespace Schisma
