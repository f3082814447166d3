#include "Schisma_Tail.hpp"

#include <algorithm>
#include <numeric>

namespace Schisma {

void HostTail::append(const Cell& cell) {
  if (rows.empty() || rows.back() != cell.row) {
    rows.push_back(cell.row);
    start.push_back(start.back());
  }
  ++start.back();
  columns.push_back(cell.column);
  direct.push_back(cell.direct);
  mirror.push_back(cell.mirror);
}

void HostTail::append(const HostTail& more) {
  appendAll(rows, more.rows);
  appendStarts(start, more.start);
  appendAll(columns, more.columns);
  appendAll(direct, more.direct);
  appendAll(mirror, more.mirror);
}

HostTail inStrips(const HostTail& tail) {
  const int count = static_cast<int>(tail.rows.size());
  const auto length = [&](int i) { return tail.start[i + 1] - tail.start[i]; };
  HostVector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return length(a) > length(b); });
  const auto slotsAt = [&](int place) {
    const int last = place / stripNodes * stripNodes + stripNodes - 1;
    return last < count ? length(order[last]) : 0;
  };

  HostTail result;
  const auto cells = [&] { return static_cast<int>(result.columns.size()); };
  const auto copy = [&](int at) {
    result.columns.push_back(tail.columns[at]);
    result.direct.push_back(tail.direct[at]);
    result.mirror.push_back(tail.mirror[at]);
  };
  result.stripStart.push_back(0);
  for (int first = 0; first + stripNodes <= count; first += stripNodes) {
    for (int slot = 0; slot < slotsAt(first); ++slot) {
      for (int lane = 0; lane < stripNodes; ++lane) copy(tail.start[order[first + lane]] + slot);
    }
    result.stripStart.push_back(cells());
  }
  result.start = {cells()};
  for (int place = 0; place < count; ++place) {
    const int i = order[place];
    for (int at = tail.start[i] + slotsAt(place); at < tail.start[i + 1]; ++at) copy(at);
    result.rows.push_back(tail.rows[i]);
    result.start.push_back(cells());
  }
  return result;
}

}  // namespace Schisma
