#include "Schisma_Packing.hpp"

#include <algorithm>
#include <numeric>

namespace Schisma {
namespace {

/// Lists the `items` by rising key(item), which is below `keys`. `ends` gets where the run of each key ends.
template <class Items, class Key>
void countingSort(const Items& items, int keys, const Key& key, HostVector<int>& ends, int* sorted) {
  ends.assign(keys + 1, 0);
  items([&](int item) { ++ends[key(item) + 1]; });
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  items([&](int item) { sorted[ends[key(item)]++] = item; });
}

}  // namespace

Packing::Packing(const int* lengths, const HostVector<int>& groupOfRow, bool splitsRows) {
  const auto count = static_cast<int>(groupOfRow.size());
  const int groups = count == 0 ? 0 : 1 + *std::max_element(groupOfRow.begin(), groupOfRow.end());
  HostVector<int> byGroup(count), groupEnds, sorted, lengthEnds;
  const auto forFilledRows = [&](const auto& visit) {
    for (int row = 0; row < count; ++row) {
      if (lengths[row] > 0) visit(row);
    }
  };
  countingSort(
      forFilledRows, groups, [&](int row) { return groupOfRow[row]; }, groupEnds, byGroup.data());
  rows.reserve(count + count / 4);

  for (int group = 0, begin = 0; group < groups; begin = groupEnds[group++]) {
    const int size = groupEnds[group] - begin;
    const auto forGroup = [&](const auto& visit) { std::for_each_n(byGroup.begin() + begin, size, visit); };
    int longest = 0;
    forGroup([&](int row) { longest = std::max(longest, lengths[row]); });
    sorted.resize(size);
    countingSort(
        forGroup, longest, [&](int row) { return longest - lengths[row]; }, lengthEnds, sorted.data());

    for (int next = 0; next < size;) {
      const auto lengthAt = [&](int k) { return next + k < size ? lengths[sorted[next + k]] : 0; };
      int share = 1;  // the lanes of each row
      while (splitsRows && share < packLanes && lengthAt(0) > 2 * std::max(share, lengthAt(packLanes / share / 2)))
        share *= 2;
      for (int lane = 0; lane < packLanes; ++lane) rows.push_back(sorted[std::min(next + lane / share, size - 1)]);
      firstSlot.push_back(firstSlot.back() + (lengthAt(0) + share - 1) / share);
      next += packLanes / share;
    }
    firstPack.push_back(static_cast<int>(firstSlot.size()) - 1);
  }
}

HostVector<int> levelsOfTriangle(int rows, const int* start, const int* columns, bool isUpper, int room) {
  HostVector<int> levelOf(rows, -1);  // an empty row is known from the start
  HostVector<int> filled, nextWithRoom;
  for (int k = 0; k < rows; ++k) {
    const int row = isUpper ? rows - 1 - k : k;
    if (start[row] == start[row + 1]) continue;
    int level = 0;
    for (int at = start[row]; at < start[row + 1]; ++at) level = std::max(level, levelOf[columns[at]] + 1);
    const auto levels = static_cast<int>(filled.size());
    while (level < levels && nextWithRoom[level] != level) {
      const int next = nextWithRoom[level];
      if (next < levels) nextWithRoom[level] = nextWithRoom[next];
      level = next;
    }
    if (level == levels) {
      filled.push_back(0);
      nextWithRoom.push_back(level);
    }
    if (++filled[level] == room) nextWithRoom[level] = level + 1;
    levelOf[row] = level;
  }
  return levelOf;
}

}  // namespace Schisma
