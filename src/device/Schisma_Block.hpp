#ifndef SCHISMA_BLOCK_HPP
#define SCHISMA_BLOCK_HPP

#include <Kokkos_Core.hpp>
#include <climits>
#include <cstddef>

#include "Schisma_Array.hpp"

namespace Schisma {

/// Rows in one slice of a matrix. Fewer leave a CPU with more bookkeeping for each number.
constexpr int sliceRows = 64;

KOKKOS_INLINE_FUNCTION constexpr int paddedRows(int rows) { return (rows + sliceRows - 1) / sliceRows * sliceRows; }

struct RowRange {
  int begin = 0;
  int end = INT_MAX;

  KOKKOS_INLINE_FUNCTION bool holds(int row) const { return row >= begin && row < end; }
};

/// Of so many rows, that lies in the range.
inline double shareOf(RowRange range, int rows) {
  return rows > 0 && range.begin < range.end ? ((range.end < rows ? range.end : rows) - range.begin) / (1.0 * rows) : 0;
}

/// A handle on some columns of device memory; it owns nothing.
///
/// A complex column is two real planes, one after the other, so that every kernel runs on real numbers.
/// Each plane is padded with zeros to whole slices, and every kernel that writes a plane writes its padding.
template <class T>
struct Block {
  T* data = nullptr;
  int rows = 0;
  std::ptrdiff_t stride = 0;  ///< from one plane to the next
  int columns = 0;
  int planes = 1;  ///< in each column: 1 if real, 2 if complex

  KOKKOS_INLINE_FUNCTION int width() const { return columns * planes; }
  KOKKOS_INLINE_FUNCTION T* plane(int k) const { return data + k * stride; }
  Block someColumns(int first, int count) const { return {plane(first * planes), rows, stride, count, planes}; }
  Block column(int j) const { return someColumns(j, 1); }
  Block onePlane(int k) const { return {plane(k), rows, stride, 1, 1}; }
};

/// Owns the memory behind a Block.
template <class T, class Device>
class BlockStorage {
 public:
  /// Allocates only if the block is larger than any before it. Its contents are undefined.
  Block<T> block(int rows, int columns, int planes) {
    // Planes a multiple of 4 KiB apart would compete for the same cache sets.
    const std::ptrdiff_t stride = (paddedRows(rows) / (4 * sliceRows) + 1) * 4 * sliceRows + sliceRows;
    reserve(values_, "block", stride * columns * planes);
    return {values_.data(), rows, stride, columns, planes};
  }

 private:
  Array<T, Device> values_;
};

}  // namespace Schisma

#endif
