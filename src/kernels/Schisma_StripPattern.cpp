#include "Schisma_StripPattern.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <numeric>
#include <utility>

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

/// Lays out the graph of the nodes. With a node size of 1 that is the graph of A.
class StripLayer {
 public:
  StripLayer(const HostGraph& graph, int nodeSize, const std::uint8_t* sets)
      : graph_(graph),
        sets_(sets),
        mirror_(pairEntries(graph)),
        unpaired_(unpairedCells(graph, mirror_)),
        lengths_(graph.rows) {
    result_.rows = graph.rows * nodeSize;
    result_.nodeSize = nodeSize;
    for (int node = 0; node < graph.rows; ++node) lengths_[node] = graph.length(node);
    // Entries in other ranks' columns have no partner here either, and take no slot.
    int node = 0;
    for (auto at = mirror_.begin(); (at = std::find(at, mirror_.end(), absentPlace)) != mirror_.end(); ++at) {
      while (graph.start[node + 1] <= static_cast<std::size_t>(at - mirror_.begin())) ++node;
      --lengths_[node];
    }
    if (!unpaired_.empty()) firstUnpaired_.assign(graph.rows + 1, 0);
    for (const Cell& cell : unpaired_) {
      ++lengths_[cell.row];
      ++firstUnpaired_[cell.row + 1];
    }
    std::partial_sum(firstUnpaired_.begin(), firstUnpaired_.end(), firstUnpaired_.begin());
  }

  bool needsOverflow() const { return *std::max_element(lengths_.begin(), lengths_.end()) >= longestInStrip; }

  HostStrips run(const HostGraph& rowsOfA) && {
    const int size = result_.nodeSize;
    chooseOrder();
    firstRow_ = inverseOf(order_);
    for (int& row : firstRow_) row *= size;
    const std::size_t expectedCells = (mirror_.size() + unpaired_.size()) * 5 / 4;
    result_.offsets.reserve(expectedCells);
    result_.direct.reserve(expectedCells);
    result_.mirror.reserve(expectedCells);
    for (int first = 0; first * size < paddedRows(result_.rows); first += stripNodes) {
      for (int lane = 0; lane < std::min(stripNodes, graph_.rows - first); ++lane) addNode(order_[first + lane], lane);
      endStrip();
    }
    result_.order.resize(result_.rows);
    result_.firstEntry.resize(result_.rows);
    for (int node = 0; node < graph_.rows; ++node) {
      for (int k = 0; k < size; ++k) {
        const int row = result_.order[node * size + k] = order_[node] * size + k;
        result_.firstEntry[node * size + k] = static_cast<int>(rowsOfA.start[row]);
      }
    }
    return std::move(result_);
  }

 private:
  void chooseOrder() {
    isRenumbered_ = isScattered(graph_);
    std::vector<int> near = isRenumbered_ ? breadthFirstOrder(graph_, false) : std::vector<int>(graph_.rows);
    if (!isRenumbered_) std::iota(near.begin(), near.end(), 0);
    int split = 0;
    if (sets_ != nullptr) {
      const auto isInFirst = [&](int node) { return sets_[node] == 0; };
      split = static_cast<int>(std::stable_partition(near.begin(), near.end(), isInFirst) - near.begin());
    }
    order_.resize(graph_.rows);
    for (int first = 0, end = 0; first < graph_.rows; first = end) {
      end = std::min((first / sortedTogether + 1) * sortedTogether, first < split ? split : graph_.rows);
      std::array<int, longestInStrip + 2> next{};
      const auto key = [&](int node) { return std::min(lengths_[node], longestInStrip); };
      for (int k = first; k < end; ++k) ++next[key(near[k]) + 1];
      std::partial_sum(next.begin(), next.end(), next.begin());
      for (int k = first; k < end; ++k) order_[first + next[key(near[k])]++] = near[k];
    }
  }

  void addNode(int node, int lane) {
    std::array<int, 2> next{1, 0};
    Slot* const within = slots_[0].data();
    Slot* const between = slots_[1].data();
    const auto add = [&](int neighbour, int direct, int mirror) {
      // Where the diagonal lies in a row is a coin toss, so its slot is picked without a branch.
      const int isDiagonal =
          static_cast<int>(neighbour == node) & static_cast<int>(within->columns[lane] == Slot::noColumn);
      Slot* slot = nullptr;
      if (sets_ != nullptr && sets_[neighbour] != sets_[node]) {
        slot = between + next[1]++;
      } else {
        slot = within + (next[0] & (isDiagonal - 1));
        next[0] += 1 - isDiagonal;
      }
      slot->columns[lane] = firstRow_[neighbour];
      slot->direct[lane] = direct;
      slot->mirror[lane] = mirror;
    };
    const std::size_t first = graph_.start[node];
    const std::uint8_t* const mirror = mirror_.data() + first;
    const int* const columns = graph_.columns + first;
    for (int place = 0, length = std::min<int>(graph_.length(node), absentPlace); place < length; ++place) {
      if (mirror[place] != absentPlace) add(graph_.rowOfColumn[columns[place]], place, mirror[place]);
    }
    if (!unpaired_.empty()) {
      const auto placeIn = [&](int row, int entry) { return entry - static_cast<int>(graph_.start[row]); };
      for (int k = firstUnpaired_[node]; k < firstUnpaired_[node + 1]; ++k) {
        const Cell& cell = unpaired_[k];
        const int direct = placeIn(node, cell.direct);
        const int opposite = placeIn(cell.column, cell.mirror);
        if (std::max(direct, opposite) >= absentPlace || next[0] + next[1] > longestInStrip) {
          result_.overflow.append({firstRow_[node], firstRow_[cell.column], cell.direct, cell.mirror});
        } else {
          add(cell.column, direct < 0 ? absentPlace : direct, opposite < 0 ? absentPlace : opposite);
        }
      }
    }
    for (const int group : {0, 1}) {
      widths_[group] = std::max(widths_[group], next[group]);
      if (isRenumbered_) sortLane(slots_[group].data() + 1 - group, next[group] - 1 + group, lane);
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

  const HostGraph& graph_;
  const std::uint8_t* sets_;
  std::vector<std::uint8_t> mirror_;
  std::vector<Cell> unpaired_;
  std::vector<int> lengths_, firstUnpaired_, order_;
  std::vector<int> firstRow_;  ///< the new number of each node's first row
  bool isRenumbered_ = false;
  HostStrips result_;

  // The strip at hand: its slots within a set, and those between the sets.
  std::array<std::vector<Slot>, 2> slots_{std::vector<Slot>(longestInStrip + 1), std::vector<Slot>(longestInStrip + 1)};
  std::array<int, 2> widths_{};
};

}  // namespace

HostStrips layStrips(const HostGraph& graph, const StripRequest& request) {
  if (graph.rows == 0) return {};
  const int nodeSize = request.allowsNodes && request.sets == nullptr ? findNodeSize(graph) : 1;
  if (nodeSize > 1) {
    const NodeGraph nodes(graph, nodeSize);
    const HostGraph ofNodes = nodes.graph();
    StripLayer layer(ofNodes, nodeSize, nullptr);
    if (!layer.needsOverflow()) return std::move(layer).run(graph);
  }
  return StripLayer(graph, 1, request.sets).run(graph);
}

}  // namespace Schisma
