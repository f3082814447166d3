#include "Schisma_Elimination.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "Schisma_WorkRow.hpp"

namespace Schisma {
namespace {

/// The factors may have this many entries for each of A's, or else this many in all.
constexpr std::size_t mostFillPerEntry = 10;
constexpr std::size_t entriesAlwaysAllowed = 2'000'000;
/// Beside the rest of its row, this is the rounding in a singular A's last pivot.
constexpr double roundingInPivot = 1e-7;
/// Entries this many times those of A leave single precision nothing of it.
constexpr double mostGrowth = 1e7;

/// Raises the drop tolerance while rows take more than their share of the work, and lowers it again after.
class WorkBudget {
 public:
  explicit WorkBudget(const DropRule& rule) : rule_(rule), tolerance_(rule.tolerance) {}

  double tolerance() const { return tolerance_; }

  void spend(int entries, std::size_t updates) {
    // The savings of cheap rows pay for dear ones, but only for those nearby.
    const double most = rule_.updatesPerEntry * entriesInReserve;
    credit_ = std::clamp(credit_ + rule_.updatesPerEntry * entries - static_cast<double>(updates), -most / 10, most);
    const bool isOver = credit_ < 0 && static_cast<double>(updates) > rule_.updatesPerEntry * entries;
    tolerance_ = isOver ? tolerance_ * pace : std::max(rule_.tolerance, tolerance_ * (1 / pace));
  }

 private:
  static constexpr double entriesInReserve = 1e5;
  static constexpr double pace = 1.02;

  DropRule rule_;
  double tolerance_;
  double credit_ = rule_.updatesPerEntry * entriesInReserve;
};

/// Makes room for a row with up to `more` entries.
template <class Triangle>
void makeRoom(Triangle& triangle, std::size_t more) {
  const std::size_t used = triangle.entries;
  if (used + more <= triangle.columns.size()) return;
  const auto grow = [&](auto& array) {
    const auto old = array;
    reserve(array, "factors", 2 * used + more);
    std::copy_n(old.data(), used, array.data());
  };
  grow(triangle.columns);
  grow(triangle.values);
}

/// Calls set(column, value) for the entries of row i that lie within `positions`, and returns the largest. Outflow is
/// added to `pivot`, which `set` must have written to by then.
template <class Value, int Planes, class Set>
Value loadRow(const SubdomainRows<Value, Planes>& matrix, RowRange positions, int i, [[maybe_unused]] bool opensOutflow,
              [[maybe_unused]] Number<Value, Planes>& pivot, const Set& set) {
  using Entry = Number<Value, Planes>;
  Value largest = 0;
  bool isCut = false;
  matrix.forRow(positions.begin + i, [&](int position, Entry value) {
    if (!positions.holds(position)) {
      isCut = true;
      return;
    }
    set(static_cast<unsigned>(position - positions.begin), value);
    largest = std::max(largest, sizeOfNumber(value));
  });
  if constexpr (Planes == 1) {
    if (!isCut || !opensOutflow) return largest;
    matrix.forRow(positions.begin + i, [&](int position, Entry value) {
      if (!positions.holds(position) && value * pivot > 0) pivot += value;
    });
  }
  return largest;
}

/// One row of D L U = A.
template <class Value, int Planes>
class RowElimination {
 public:
  using Entry = Number<Value, Planes>;
  using Factors = HostFactors<Value, Planes>;

  RowElimination(const SubdomainRows<Value, Planes>& matrix, RowRange positions, unsigned i, bool opensOutflow,
                 WorkRow<Entry> row, Factors& factors)
      : i_(i), first_(i), last_(i), row_(row), factors_(factors) {
    largest_ = loadRow(matrix, positions, i, opensOutflow, row_.values[i], [&](unsigned column, Entry value) {
      row_.set(column, value);
      first_ = std::min(first_, column);
      last_ = std::max(last_, column);
      ++length_;
    });
  }

  int length() const { return length_; }
  Value largest() const { return largest_; }
  Entry pivot() const { return row_.values[i_]; }

  /// Subtracts the rows of U that the large entries left of the diagonal call for, and counts the updates.
  std::size_t takeLower(Value threshold) {
    const int* const upperStart = factors_.upper.start.data();
    const int* const upperColumns = factors_.upper.columns.data();
    const Entry* const upperValues = factors_.upper.values.data();
    int* const columns = factors_.lower.columns.data();
    Entry* const values = factors_.lower.values.data();
    int end = factors_.lower.entries;
    std::size_t updates = 0;
    for (unsigned chunk = first_ / width, own = i_ / width;; chunk = row_.nextChunk(chunk + 1, own)) {
      unsigned open = chunk == own ? (1U << i_ % width) - 1 : ~0U;
      while (const unsigned large = row_.largeIn(chunk, threshold) & open) {
        const int bit = __builtin_ctz(large);
        open &= ~1U << bit;
        const unsigned k = chunk * width + bit;
        const Entry entry = row_.values[k];
        columns[end] = static_cast<int>(k);
        values[end++] = entry;
        const int at = upperStart[k];
        const int count = upperStart[k + 1] - at;
        if (count == 0) continue;
        row_.subtract(entry, upperColumns + at, upperValues + at, count);
        last_ = std::max<unsigned>(last_, upperColumns[at + count - 1]);
        updates += count;
      }
      if (chunk == own) break;
      row_.clearChunk(chunk);
    }
    factors_.lower.start(i_ + 1) = factors_.lower.entries = end;
    return updates;
  }

  /// It leaves the work row clear.
  void takeUpper(Value threshold, Entry inversePivot) {
    int* const columns = factors_.upper.columns.data();
    Entry* const values = factors_.upper.values.data();
    int end = factors_.upper.entries;
    unsigned open = ~1U << i_ % width;
    for (unsigned chunk = i_ / width, past = last_ / width + 1; chunk < past; chunk = row_.nextChunk(chunk + 1, past)) {
      for (unsigned large = row_.largeIn(chunk, threshold) & std::exchange(open, ~0U); large != 0; large &= large - 1) {
        const unsigned column = chunk * width + __builtin_ctz(large);
        columns[end] = static_cast<int>(column);
        values[end++] = row_.values[column] * inversePivot;
      }
      row_.clearChunk(chunk);
    }
    row_.clearGroups(first_, last_);
    factors_.upper.start(i_ + 1) = factors_.upper.entries = end;
    factors_.inversePivots(i_) = inversePivot;
    for (int at = factors_.lower.start(i_); at < factors_.lower.entries; ++at)
      factors_.lower.values(at) *= inversePivot;
  }

 private:
  static constexpr unsigned width = WorkRow<Entry>::chunkColumns;

  unsigned i_, first_, last_;  ///< the row, and its lowest and highest columns
  int length_ = 0;
  Value largest_ = 0;
  WorkRow<Entry> row_;
  Factors& factors_;
};

template <class Entry, class Value>
Entry inverseOfPivot(Entry pivot, Value largest, double leastShare) {
  const Value size = sizeOfNumber(pivot);
  if (!(size > roundingInPivot * largest)) return largest > 0 ? 1 / largest : 1;
  return (size < leastShare * largest ? static_cast<Value>(size / (leastShare * largest)) : 1) / pivot;
}

}  // namespace

template <class Value, int Planes>
void eliminate(const SubdomainRows<Value, Planes>& matrix, RowRange positions, const DropRule& rule,
               HostFactors<Value, Planes>& factors) {
  const std::size_t rows = positions.end - positions.begin;
  const std::size_t entries = static_cast<std::size_t>(matrix.own.entries()) * rows / std::max(matrix.own.rows(), 1);
  const std::size_t limit =
      std::min<std::size_t>(std::max(mostFillPerEntry * entries, entriesAlwaysAllowed), INT_MAX / 2);
  for (auto* triangle : {&factors.lower, &factors.upper}) {
    reserve(triangle->start, "factor rows", rows + 1);
    triangle->start(0) = triangle->entries = 0;
    makeRoom(*triangle, 2 * entries + rows);  // what is never touched costs nothing
  }
  reserve(factors.inversePivots, "pivots", rows);
  factors.updates = 0;
  WorkRowStorage<Number<Value, Planes>> storage(rows);
  WorkBudget budget(rule);
  for (unsigned i = 0; i < rows; ++i) {
    makeRoom(factors.lower, i);
    makeRoom(factors.upper, rows - i);
    RowElimination<Value, Planes> row(matrix, positions, i, rule.opensOutflow, storage.row(), factors);
    const auto threshold = static_cast<Value>(budget.tolerance() * row.largest());
    const std::size_t updates = row.takeLower(threshold);
    const auto pivot = row.pivot();
    row.takeUpper(threshold, inverseOfPivot(pivot, row.largest(), rule.leastPivot));
    budget.spend(row.length(), updates);
    factors.updates += static_cast<double>(updates);
    if (rule.leastPivot == 0 && !(budget.tolerance() < 1 && sizeOfNumber(pivot) <= mostGrowth * row.largest()))
      throw std::runtime_error("the elimination was unstable");
    if (factors.updates > rule.mostUpdates) throw std::runtime_error("the elimination passed its budget");
    if (factors.entries() > limit)
      throw std::runtime_error("the fill passed " + std::to_string(limit) + " entries on a rank");
  }
}

// Updates outside the pattern land in the work row too, where nothing reads them.
template <class Value, int Planes>
void eliminateOnPattern(const SubdomainRows<Value, Planes>& matrix, RowRange positions, const DropRule& rule,
                        HostFactors<Value, Planes>& factors) {
  using Entry = Number<Value, Planes>;
  const int rows = positions.end - positions.begin;
  HostVector<Entry> storage(rows, Entry(0));
  Entry* const row = storage.data();
  const int *const lowerStart = factors.lower.start.data(), *const lowerColumns = factors.lower.columns.data();
  const int *const upperStart = factors.upper.start.data(), *const upperColumns = factors.upper.columns.data();
  Entry *const lower = factors.lower.values.data(), *const upper = factors.upper.values.data();
  Entry* const inversePivots = factors.inversePivots.data();
  for (int i = 0; i < rows; ++i) {
    for (int at = lowerStart[i]; at < lowerStart[i + 1]; ++at) row[lowerColumns[at]] = 0;
    for (int at = upperStart[i]; at < upperStart[i + 1]; ++at) row[upperColumns[at]] = 0;
    row[i] = 0;
    const Value largest = loadRow(matrix, positions, i, rule.opensOutflow, row[i],
                                  [&](unsigned column, Entry value) { row[column] = value; });
    for (int at = lowerStart[i]; at < lowerStart[i + 1]; ++at) {
      const int k = lowerColumns[at];
      const Entry entry = row[k];
      for (int from = upperStart[k], end = upperStart[k + 1]; from < end; ++from)
        row[upperColumns[from]] -= entry * upper[from];
    }
    if (rule.leastPivot == 0 && !(sizeOfNumber(row[i]) <= mostGrowth * largest))
      throw std::runtime_error("the elimination was unstable");
    const Entry inversePivot = inversePivots[i] = inverseOfPivot(row[i], largest, rule.leastPivot);
    for (int at = lowerStart[i]; at < lowerStart[i + 1]; ++at) lower[at] = row[lowerColumns[at]] * inversePivot;
    for (int at = upperStart[i]; at < upperStart[i + 1]; ++at) upper[at] = row[upperColumns[at]] * inversePivot;
  }
}

#define SCHISMA_INSTANTIATE(Value, Planes)                                                         \
  template void eliminate(const SubdomainRows<Value, Planes>&, RowRange, const DropRule&,          \
                          HostFactors<Value, Planes>&);                                            \
  template void eliminateOnPattern(const SubdomainRows<Value, Planes>&, RowRange, const DropRule&, \
                                   HostFactors<Value, Planes>&);
SCHISMA_INSTANTIATE(float, 1)
SCHISMA_INSTANTIATE(float, 2)
SCHISMA_INSTANTIATE(double, 1)
SCHISMA_INSTANTIATE(double, 2)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
