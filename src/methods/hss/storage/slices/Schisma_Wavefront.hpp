#ifndef SCHISMA_WAVEFRONT_HPP
#define SCHISMA_WAVEFRONT_HPP

#include <algorithm>
#include <cstddef>

#include "Schisma_CacheSizes.hpp"
#include "Schisma_HostTasks.hpp"

namespace Schisma {

/// The order in which several steps of a recurrence pass over the matrix together, each a little behind the one
/// before, so that all but the first find their rows in the cache.
///
/// Rows from `begin` to `end` need no ghosts. Step k can run ahead only on those that are k lags away from either
/// end; the rest follows one step at a time, with a halo exchange for each. Each thread takes a part of
/// those rows, and treats the cuts between the parts as ends.
struct Wavefront {
  int rows = 0;  ///< padded
  int begin = 0;
  int end = 0;
  int lag = 0;     ///< at least the distance from a row to any column that it reads
  int stride = 0;  ///< rows that a step takes at once
  int depth = 1;   ///< steps in a pass; 1 if there is nothing to gain
  int parts = 1;

  Wavefront part(int k) const {
    const RowRange own = partOf({begin, end}, k, parts, sliceRows);
    return {rows, own.begin, own.end, lag, stride, depth};
  }

  int first(int k) const { return begin == 0 ? 0 : begin + k * lag; }
  int last(int k) const { return end == rows ? rows : end - k * lag; }

  /// Calls visit(k, from, to) for the rows on which step k < count runs ahead.
  template <class Visit>
  void forInterior(int count, const Visit& visit) const {
    for (int front = begin; front - (count - 1) * lag < end; front += stride) {
      for (int k = 0; k < count; ++k) {
        const int from = std::max(front - k * lag, first(k));
        const int to = std::min(front - k * lag + stride, last(k));
        if (from < to) visit(k, from, to);
      }
    }
  }

  /// Calls visit(from, to) for the rows that part `index` has left for step k.
  template <class Visit>
  void forEdges(int index, int k, const Visit& visit) const {
    const Wavefront own = part(index);
    visit(index == 0 ? 0 : own.begin, own.first(k));
    visit(own.last(k), index + 1 == parts ? rows : own.end);
  }
};

/// `interiorBegin` and `interiorEnd` bound rows without ghosts. `bytesPerRow` covers the matrix and the vectors.
inline Wavefront planWavefront(int rows, int interiorBegin, int interiorEnd, int reach, double bytesPerRow) {
  constexpr int deepest = 32;
  Wavefront front{paddedRows(rows), paddedRows(interiorBegin),
                  interiorEnd == rows ? paddedRows(rows) : interiorEnd / sliceRows * sliceRows,
                  paddedRows(reach) + sliceRows};
  front.parts = tasksFor(front.end - front.begin);
  const int rowsInPart = (front.end - front.begin) / sliceRows / front.parts * sliceRows;
  // The far cache is not much slower than the near one, so a shallow pass in the near one does not pay.
  for (const auto& [cache, shallowest] : {std::pair{cacheSizes().near, 8}, {cacheSizes().far, 2}}) {
    const double cachedRows = 0.75 * cache / bytesPerRow;
    if (rows <= front.parts * cachedRows) break;
    front.stride = paddedRows(static_cast<int>(cachedRows / 8) + 1);
    const double depth = std::min((cachedRows - front.stride) / front.lag + 1, rowsInPart / (2.0 * front.lag));
    if (depth < shallowest) continue;
    front.depth = static_cast<int>(std::min<double>(depth, deepest));
    break;
  }
  return front;
}

}  // namespace Schisma

#endif
