#include "Schisma_SlicedPattern.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <functional>

#include "Schisma_HostTasks.hpp"

namespace Schisma {
namespace {

constexpr int fewestRowsInBand = sliceRows / 2;
constexpr int fewestRowsInGather = sliceRows / 3;
constexpr int noSlot = -1;

/// Lays out a run of whole slices.
class Slicer {
 public:
  Slicer(const HostGraph& graph, const CellPairs& pairs)
      : graph_(graph), mirror_(pairs.mirror), unpaired_(pairs.unpaired) {
    result_.rows = graph.rows;
  }

  HostSlices run(RowRange rows, std::size_t expectedCells) && {
    result_.direct.reserve(expectedCells);
    result_.mirror.reserve(expectedCells);
    const auto isBefore = [&](const Cell& cell) { return cell.row < rows.begin; };
    nextUnpaired_ = std::partition_point(unpaired_.begin(), unpaired_.end(), isBefore) - unpaired_.begin();
    for (firstRow_ = rows.begin; firstRow_ < rows.end; firstRow_ += sliceRows) {
      collectCells();
      chooseSlots();
      placeCells();
    }
    return std::move(result_);
  }

 private:
  /// The cells of a slice that lie at one distance from the diagonal.
  struct Diagonal {
    int offset;
    int cells;
    int slot;
  };

  struct LocalCell {
    int lane;
    int diagonal;
    std::uint8_t direct;
    std::uint8_t mirror;
  };

  /// Where this offset lies in diagonals_, or noSlot. The table reaches only as far as the matrix has so far.
  int& indexOf(int offset) {
    if (std::abs(offset) > tableReach_) widenTable(std::abs(offset));
    return offsetIndex_[static_cast<std::size_t>(tableReach_) + offset];
  }

  void widenTable(int reach) {
    const auto more = static_cast<int>(std::min<long long>(graph_.rows, 2LL * reach)) - tableReach_;
    offsetIndex_.insert(offsetIndex_.begin(), more, noSlot);
    offsetIndex_.insert(offsetIndex_.end(), more, noSlot);
    tableReach_ += more;
  }

  void addCell(int row, int column, int direct, int mirror) {
    int& index = indexOf(column - row);
    // On an irregular mesh this is a coin toss, so it is done without a branch.
    const bool isNew = index == noSlot;
    diagonals_[diagonalCount_] = {column - row, 0, noSlot};
    index = isNew ? diagonalCount_ : index;
    diagonalCount_ += static_cast<int>(isNew);
    ++diagonals_[index].cells;
    LocalCell& cell = cells_[cellCount_++];
    cell.lane = row - firstRow_;
    cell.diagonal = index;
    cell.direct = direct;
    cell.mirror = mirror;
  }

  void addUnpaired(const Cell& cell) {
    const auto place = [&](int entry, int row) {
      return entry == Cell::absent ? Cell::absent : entry - static_cast<int>(graph_.start[row]);
    };
    const int direct = place(cell.direct, cell.row);
    const int mirror = place(cell.mirror, cell.column);
    if (std::max(direct, mirror) >= absentPlace) {
      overflow_.push_back(cell);
    } else {
      addCell(cell.row, cell.column, direct < 0 ? absentPlace : direct, mirror < 0 ? absentPlace : mirror);
    }
  }

  void collectCells() {
    const int endRow = std::min(firstRow_ + sliceRows, graph_.rows);
    std::size_t endUnpaired = nextUnpaired_;
    while (endUnpaired < unpaired_.size() && unpaired_[endUnpaired].row < endRow) ++endUnpaired;
    const std::size_t most = graph_.start[endRow] - graph_.start[firstRow_] + endUnpaired - nextUnpaired_;
    if (cells_.size() < most) {
      cells_.resize(most);
      diagonals_.resize(most);
    }
    cellCount_ = diagonalCount_ = 0;
    overflow_.clear();
    for (int row = firstRow_; row < endRow; ++row) {
      const std::size_t first = graph_.start[row];
      const std::size_t last = graph_.start[row + 1];
      for (std::size_t entry = first; entry < last; ++entry) {
        if (mirror_[entry] == absentPlace) continue;
        addCell(row, graph_.rowOfColumn[graph_.columns[entry]], static_cast<int>(entry - first), mirror_[entry]);
      }
    }
    for (; nextUnpaired_ < endUnpaired; ++nextUnpaired_) addUnpaired(unpaired_[nextUnpaired_]);
    for (int k = 0; k < diagonalCount_; ++k) {
      const Diagonal& diagonal = diagonals_[k];
      indexOf(diagonal.offset) = noSlot;
      result_.reach = std::max(result_.reach, std::abs(diagonal.offset));
    }
  }

  void makeBands(int fewestCells) {
    for (int k = 0; k < diagonalCount_; ++k) {
      Diagonal& diagonal = diagonals_[k];
      if (diagonal.cells < fewestCells) continue;
      const int column = firstRow_ + diagonal.offset;
      const bool inside = column >= 0 && column + sliceRows <= paddedRows(graph_.rows);
      if (diagonal.slot != noSlot || !inside) continue;
      diagonal.slot = bands_++;
      result_.slotColumn.push_back(column);
    }
  }

  /// How many gather slots the cells outside the bands would fill well enough.
  int gatherWidth() const {
    if (bands_ == diagonalCount_) return 0;
    std::array<int, sliceRows> lengths{};
    for (int k = 0; k < cellCount_; ++k) {
      lengths[cells_[k].lane] += static_cast<int>(diagonals_[cells_[k].diagonal].slot == noSlot);
    }
    std::nth_element(lengths.begin(), lengths.begin() + fewestRowsInGather - 1, lengths.end(), std::greater<>());
    return lengths[fewestRowsInGather - 1];
  }

  void chooseSlots() {
    bands_ = 0;
    makeBands(fewestRowsInBand);
    gathers_ = gatherWidth();
    // A gather takes longer than several bands, and half as much memory again.
    const int leftOver = diagonalCount_ - bands_;
    if (leftOver > 0 && leftOver <= 2 * gathers_ + 2) {
      makeBands(1);
      gathers_ = gatherWidth();
    }
    for (int k = 0; k < gathers_; ++k) {
      result_.slotColumn.push_back(static_cast<int>(result_.gatherOffsets.size() / sliceRows));
      for (int lane = 0; lane < sliceRows; ++lane) {
        result_.gatherOffsets.push_back(lane);
      }
    }
    result_.bands.push_back(bands_);
    result_.start.push_back(static_cast<int>(result_.slotColumn.size()));
  }

  Cell wholeCell(const LocalCell& cell) const {
    const auto entry = [&](int place, int row) {
      return place == absentPlace ? Cell::absent : static_cast<int>(graph_.start[row]) + place;
    };
    const int row = firstRow_ + cell.lane;
    const int column = row + diagonals_[cell.diagonal].offset;
    return {row, column, entry(cell.direct, row), entry(cell.mirror, column)};
  }

  void placeCells() {
    const std::size_t firstCell = result_.direct.size();
    result_.direct.resize(result_.slotColumn.size() * sliceRows, absentPlace);
    result_.mirror.resize(result_.direct.size(), absentPlace);
    std::uint8_t* direct = result_.direct.data() + firstCell;
    std::uint8_t* mirror = result_.mirror.data() + firstCell;
    int* gatherOffsets =
        result_.gatherOffsets.data() + result_.gatherOffsets.size() - static_cast<std::size_t>(gathers_) * sliceRows;
    std::array<int, sliceRows> gathered{};
    for (int k = 0, count = cellCount_; k < count; ++k) {
      const LocalCell cell = cells_[k];
      const Diagonal diagonal = diagonals_[cell.diagonal];
      int at = diagonal.slot * sliceRows + cell.lane;
      // A repeated entry finds its place in the band taken.
      if (diagonal.slot == noSlot || (direct[at] & mirror[at]) != absentPlace) {
        if (gathered[cell.lane] == gathers_) {
          overflow_.push_back(wholeCell(cell));
          continue;
        }
        const int inGathers = gathered[cell.lane]++ * sliceRows + cell.lane;
        gatherOffsets[inGathers] = cell.lane + diagonal.offset;
        at = bands_ * sliceRows + inGathers;
      }
      direct[at] = cell.direct;
      mirror[at] = cell.mirror;
    }
    sortAndJoin(overflow_);
    for (const Cell& cell : overflow_) {
      result_.overflow.append(cell);
      result_.reach = std::max(result_.reach, std::abs(cell.column - cell.row));
    }
  }

  const HostGraph graph_;
  const HostVector<std::uint8_t>& mirror_;
  const HostVector<Cell>& unpaired_;
  std::size_t nextUnpaired_ = 0;
  int tableReach_ = 0;
  HostVector<int> offsetIndex_{noSlot};
  HostSlices result_;

  // The slice at hand.
  int firstRow_ = 0;
  int bands_ = 0;
  int gathers_ = 0;
  int cellCount_ = 0;
  int diagonalCount_ = 0;
  std::vector<LocalCell> cells_;
  std::vector<Diagonal> diagonals_;
  HostVector<Cell> overflow_;
};

void append(HostSlices& all, HostSlices next) {
  const auto gathersBefore = static_cast<int>(all.gatherOffsets.size() / sliceRows);
  for (std::size_t k = 0; k < next.bands.size(); ++k) {
    for (int slot = next.start[k] + next.bands[k]; slot < next.start[k + 1]; ++slot)
      next.slotColumn[slot] += gathersBefore;
  }
  all.reach = std::max(all.reach, next.reach);
  appendStarts(all.start, next.start);
  appendAll(all.bands, next.bands);
  appendAll(all.slotColumn, next.slotColumn);
  appendAll(all.gatherOffsets, next.gatherOffsets);
  appendAll(all.direct, next.direct);
  appendAll(all.mirror, next.mirror);
  all.overflow.append(next.overflow);
}

}  // namespace

HostSlices slice(const HostGraph& graph) {
  if (graph.rows == 0) return {};
  const CellPairs pairs(graph);
  const auto slice = [&](RowRange rows) {
    return Slicer(graph, pairs)
        .run(rows, pairs.roomFor(rows.begin == 0 ? graph.rows : rows.end - rows.begin, graph.rows));
  };
  std::vector<HostSlices> parts = resultsOfParts(graph.rows, slice, sliceRows);
  for (std::size_t k = 1; k < parts.size(); ++k) append(parts[0], std::move(parts[k]));
  return std::move(parts[0]);
}

}  // namespace Schisma
