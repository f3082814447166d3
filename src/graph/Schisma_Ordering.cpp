#include "Schisma_Ordering.hpp"

#include <algorithm>
#include <climits>
#include <numeric>
#include <utility>

#include <cmath>
#include "Schisma_HostTasks.hpp"

namespace Schisma {
namespace {

/// Threads share out each level that is wide enough, and the order is the same for any number of them.
class LevelSearch {
 public:
  LevelSearch(const HostGraph& graph, bool sortsByDegree)
      : graph_(graph), sortsByDegree_(sortsByDegree), marks_(graph.rows, Unseen), order_(graph.rows) {}

  HostVector<int> run() && {
    int count = 0;
    for (int row = 0; row < graph_.rows; ++row) {
      if (!isHub(graph_, row)) continue;
      marks_[row] = Numbered;
      order_[count++] = row;
    }
    for (int row = 0; count < graph_.rows; ++row) {
      if (marks_[row] == Unseen) count = append(order_[append(row, Scouted, count) - 1], Numbered, count);
      // In a graph that is not symmetric, the far end need not lead back.
      if (marks_[row] != Numbered) count = append(row, Numbered, count);
    }
    return std::move(order_);
  }

 private:
  enum Mark : std::uint8_t { Unseen, Scouted, Numbered };
  /// A level's row misses the cache, so far fewer are worth a thread than of rows in their order.
  static constexpr int priceOfARow = 64;
  /// Each has marks of its own, and one thread merges what they find.
  static constexpr int mostHelpers = 7;

  struct Helper {
    HostVector<std::uint8_t> marks;  ///< of what it has come across itself
    HostVector<int> found;
    int count = 0;
  };

  /// Lists from `end` on all that `root` reaches and that does not bear `mark` or a higher one. Returns the new end.
  int append(int root, Mark mark, int end) {
    order_[end] = root;
    marks_[root] = mark;
    RowRange level{end, end + 1};
    while (level.begin < level.end) level = {level.end, appendNext(level, mark)};
    return level.end;
  }

  int appendNext(RowRange level, Mark mark) {
    const int rows = std::min(level.end - level.begin, INT_MAX / priceOfARow);
    const int tasks = std::min(tasksFor(priceOfARow * rows), 1 + mostHelpers);
    while (static_cast<int>(helpers_.size()) < tasks - 1)
      helpers_.push_back({HostVector<std::uint8_t>(graph_.rows, Unseen), HostVector<int>(graph_.rows)});
    int end = level.end;
    forTasks(tasks, [&](int k) {
      const RowRange part = partOf(level, k, tasks);
      if (k == 0) {
        end += listNeighbours(part, mark, marks_.data(), order_.data() + level.end);
      } else {
        Helper& helper = helpers_[k - 1];
        helper.count = listNeighbours(part, mark, helper.marks.data(), helper.found.data());
      }
    });
    for (int k = 0; k < tasks - 1; ++k) {
      for (int at = 0; at < helpers_[k].count; ++at)
        take(helpers_[k].found[at], mark, marks_.data(), order_.data(), end);
    }
    return end;
  }

  /// Marks and lists the new neighbours of a part of the order, and returns how many they are.
  int listNeighbours(RowRange part, Mark mark, std::uint8_t* marks, int* found) const {
    const HostGraph graph = graph_;
    int count = 0;
    for (const int *row = order_.data() + part.begin, *last = order_.data() + part.end; row < last; ++row) {
      prefetchRows(graph, row, static_cast<int>(last - row));
      const int firstNew = count;
      for (std::size_t entry = graph.start[*row], end = graph.start[*row + 1]; entry < end; ++entry) {
        if (const int other = graph.rowOfColumn[graph.columns[entry]]; other >= 0)
          take(other, mark, marks, found, count);
      }
      if (!sortsByDegree_ || mark == Scouted || count - firstNew < 2) continue;
      std::sort(found + firstNew, found + count,
                [&](int a, int b) { return std::pair(graph.length(a), a) < std::pair(graph.length(b), b); });
    }
    return count;
  }

  static void take(int row, std::uint8_t mark, std::uint8_t* marks, int* list, int& count) {
    if (marks[row] >= mark) return;
    marks[row] = mark;
    list[count++] = row;
  }

  HostGraph graph_;
  bool sortsByDegree_;
  HostVector<std::uint8_t> marks_;
  HostVector<int> order_;
  std::vector<Helper> helpers_;
};

bool hasBlocksOf(const HostGraph& graph, int size) {
  if (graph.rows % size != 0) return false;
  for (int row = 0; row < graph.rows; row += size) {
    const int length = graph.length(row);
    const int* columns = graph.columns + graph.start[row];
    for (int k = 1; k < size; ++k) {
      if (graph.length(row + k) != length || !std::equal(columns, columns + length, columns + k * length)) return false;
    }
    int at = 0;
    for (; at < length && graph.rowOfColumn[columns[at]] >= 0; at += size) {
      const int first = graph.rowOfColumn[columns[at]];
      if (at + size > length || first % size != 0) return false;
      for (int k = 1; k < size; ++k) {
        if (graph.rowOfColumn[columns[at + k]] != first + k) return false;
      }
    }
    // Other ranks' columns must come last, so that a block's place tells where its entries are.
    if (std::any_of(columns + at, columns + length, [&](int column) { return graph.rowOfColumn[column] >= 0; }))
      return false;
  }
  return true;
}

}  // namespace

HostVector<int> inverseOf(const HostVector<int>& order) {
  HostVector<int> inverse(order.size());
  forRows(static_cast<int>(order.size()), [&](int i) { inverse[order[i]] = i; });
  return inverse;
}

HostVector<int> breadthFirstOrder(const HostGraph& graph, bool sortsByDegree) {
  return LevelSearch(graph, sortsByDegree).run();
}

HostVector<int> reverseCuthillMcKeeOrder(const HostGraph& graph) {
  HostVector<int> order = breadthFirstOrder(graph, true);
  std::reverse(order.begin(), order.end());
  return order;
}

HostVector<int> withLateRows(const HostGraph& graph, HostVector<int> order, const std::vector<bool>& isLate) {
  if (std::find(isLate.begin(), isLate.end(), true) == isLate.end()) return order;
  const HostVector<int> place = inverseOf(order);
  HostVector<int> due = place;
  forRows(graph.rows, [&](int row) {
    for (std::size_t entry = graph.start[row]; isLate[row] && entry < graph.start[row + 1]; ++entry) {
      const int other = graph.rowOfColumn[graph.columns[entry]];
      if (other >= 0 && !isLate[other]) due[row] = std::max(due[row], place[other]);
    }
  });
  const auto late = std::stable_partition(order.begin(), order.end(), [&](int row) { return !isLate[row]; });
  const auto isSooner = [&](int a, int b) { return due[a] < due[b]; };
  std::stable_sort(late, order.end(), isSooner);
  std::inplace_merge(order.begin(), late, order.end(), isSooner);
  return order;
}

bool isScattered(const HostGraph& graph) {
  constexpr int rowsInSample = 256;
  constexpr int samples = 16;
  constexpr int rowsInLine = 16;
  // A banded order has about ten entries for each line that it touches, and a random one a little over one.
  constexpr std::size_t fewestEntriesPerLine = 4;
  HostVector<int> lastSample(graph.rows / rowsInLine + 1, -1);
  std::size_t entries = 0;
  std::size_t lines = 0;
  for (int sample = 0; sample < samples && graph.rows >= rowsInSample; ++sample) {
    const int first = (graph.rows - rowsInSample) / samples * sample;
    for (std::size_t entry = graph.start[first]; entry < graph.start[first + rowsInSample]; ++entry) {
      const int row = graph.rowOfColumn[graph.columns[entry]];
      if (row < 0) continue;
      ++entries;
      lines += static_cast<std::size_t>(std::exchange(lastSample[row / rowsInLine], sample) != sample);
    }
  }
  return entries < fewestEntriesPerLine * lines;
}

bool isRegular(const HostGraph& graph) {
  const auto own = [&](std::size_t entry, std::size_t end) {
    while (entry < end && graph.rowOfColumn[graph.columns[entry]] < 0) ++entry;
    return entry;
  };
  const auto repeats = [&](int row) {
    const std::size_t middle = graph.start[row];
    const std::size_t end = graph.start[row + 1];
    std::size_t before = own(graph.start[row - 1], middle);
    std::size_t here = own(middle, end);
    for (; before < middle && here < end; before = own(before + 1, middle), here = own(here + 1, end)) {
      if (graph.rowOfColumn[graph.columns[here]] != graph.rowOfColumn[graph.columns[before]] + 1) return false;
    }
    return before == middle && here == end;
  };
  // A sample is enough. The golden ratio spreads it so that it meets no period of a grid.
  constexpr int mostSamples = 4096;
  constexpr double goldenRatio = 0.6180339887498949;
  const int samples = std::min(graph.rows - 1, mostSamples);
  int repeated = 0;
  for (int k = 0; k < samples; ++k) {
    const int row = samples < mostSamples ? k : static_cast<int>(std::fmod(k * goldenRatio, 1) * (graph.rows - 1));
    repeated += static_cast<int>(repeats(row + 1));
  }
  return 2 * repeated >= samples;
}

int findNodeSize(const HostGraph& graph) {
  for (const int size : {4, 3, 2}) {
    if (hasBlocksOf(graph, size)) return size;
  }
  return 1;
}

NodeGraph::NodeGraph(const HostGraph& rows, int nodeSize) : identity_(rows.rows / nodeSize) {
  std::iota(identity_.begin(), identity_.end(), 0);
  columns_.reserve(rows.start[rows.rows] / nodeSize / nodeSize);
  for (int row = 0; row < rows.rows; row += nodeSize) {
    for (std::size_t entry = rows.start[row]; entry < rows.start[row + 1]; entry += nodeSize) {
      const int column = rows.rowOfColumn[rows.columns[entry]];
      if (column >= 0) columns_.push_back(column / nodeSize);
    }
    start_.push_back(columns_.size());
  }
}

}  // namespace Schisma
