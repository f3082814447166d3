#ifndef SCHISMA_WORKROW_HPP
#define SCHISMA_WORKROW_HPP

#include <algorithm>
#include <cstdint>

#include "Schisma_Number.hpp"

#if defined(__SSE2__) && !defined(SCHISMA_DEVICE_COMPILER)
#include <emmintrin.h>
#define SCHISMA_HAVE_SSE2
#endif

namespace Schisma {

template <class T>
T sizeOfNumber(T value) {
  return absolute(value);
}

template <class T>
T sizeOfNumber(const Kokkos::complex<T>& value) {
  return absolute(value.real()) + absolute(value.imag());
}

/// Not a plain byte, which the compiler would take to overlap everything.
enum class RowFlag : std::uint8_t { Clear = 0, Set = 0xFF };

/// A handle on the row that is being eliminated, in full length on the host.
///
/// A sorted list of its entries would cost more than the arithmetic, since most fill is dropped. Here an update only
/// flags its chunk of columns. A scan then finds the large entries in order, a chunk at a time, and never meets the
/// others one by one. Groups of chunks are flagged too, so that a far column does not make each scan long.
template <class Entry>
struct WorkRow {
  static constexpr unsigned chunkColumns = sizeof(Entry) == sizeof(float) ? 16 : 4;
  static constexpr unsigned groupChunks = 2048;
  static constexpr unsigned flagsAtOnce = 64;

  Entry* values;
  RowFlag* chunks;
  RowFlag* groups;

  static unsigned groupOf(unsigned column) { return column / (chunkColumns * groupChunks); }

  void set(unsigned column, Entry value) const {
    values[column] = value;
    chunks[column / chunkColumns] = groups[groupOf(column)] = RowFlag::Set;
  }

  /// Subtracts factor * entries[k] in columns[k], for k < count. The columns rise, and there is one at least.
  void subtract(Entry factor, const int* columns, const Entry* entries, int count) const {
    for (int k = 0; k < count; ++k) {
      const auto column = static_cast<unsigned>(columns[k]);
      values[column] -= factor * entries[k];
      chunks[column / chunkColumns] = RowFlag::Set;
    }
    const unsigned first = groupOf(columns[0]);
    const unsigned last = groupOf(columns[count - 1]);
    groups[first] = groups[last] = RowFlag::Set;
    for (int k = 1; last > first + 1 && k < count; ++k) groups[groupOf(columns[k])] = RowFlag::Set;
  }

  /// The first flagged chunk from `chunk` on, or `end` if there is none before that.
  unsigned nextChunk(unsigned chunk, unsigned end) const {
    while (chunk < end) {
      if (const std::uint64_t flags = flagsFrom(chunk)) return std::min(chunk + __builtin_ctzll(flags), end);
      chunk += flagsAtOnce;
      while (chunk < end && groups[chunk / groupChunks] == RowFlag::Clear) chunk += groupChunks - chunk % groupChunks;
    }
    return end;
  }

  /// A bit for each column of the chunk whose entry is larger than `threshold`.
  template <class Real>
  unsigned largeIn(unsigned chunk, Real threshold) const {
    const Entry* const entries = values + std::size_t{chunk} * chunkColumns;
    unsigned bits = 0;
#ifdef SCHISMA_HAVE_SSE2
    if constexpr (std::is_same_v<Entry, float>) {
      SCHISMA_UNROLL
      for (unsigned k = 0; k < chunkColumns; k += 4) {
        const __m128 sizes = _mm_andnot_ps(_mm_set1_ps(-0.0F), _mm_loadu_ps(entries + k));
        bits |= static_cast<unsigned>(_mm_movemask_ps(_mm_cmpgt_ps(sizes, _mm_set1_ps(threshold)))) << k;
      }
      return bits;
    }
#endif
    for (unsigned k = 0; k < chunkColumns; ++k)
      bits |= static_cast<unsigned>(sizeOfNumber(entries[k]) > threshold) << k;
    return bits;
  }

  void clearChunk(unsigned chunk) const {
    std::fill_n(values + std::size_t{chunk} * chunkColumns, chunkColumns, Entry(0));
    chunks[chunk] = RowFlag::Clear;
  }

  /// Once all chunks from the column `first` to `last` are clear.
  void clearGroups(unsigned first, unsigned last) const {
    for (unsigned group = groupOf(first); group <= groupOf(last); ++group) groups[group] = RowFlag::Clear;
  }

  /// A bit for each of the next chunks.
  std::uint64_t flagsFrom(unsigned chunk) const {
    std::uint64_t bits = 0;
#ifdef SCHISMA_HAVE_SSE2
    SCHISMA_UNROLL
    for (unsigned k = 0; k < flagsAtOnce; k += 16) {
      const __m128i flags = _mm_loadu_si128(reinterpret_cast<const __m128i*>(chunks + chunk + k));
      bits |= static_cast<std::uint64_t>(_mm_movemask_epi8(flags)) << k;
    }
#else
    for (unsigned k = 0; k < flagsAtOnce; ++k)
      bits |= static_cast<std::uint64_t>(chunks[chunk + k] == RowFlag::Set) << k;
#endif
    return bits;
  }
};

/// Owns the memory behind a WorkRow, which starts clear.
template <class Entry>
class WorkRowStorage {
  using Row = WorkRow<Entry>;

 public:
  explicit WorkRowStorage(unsigned columns)
      : values_(columns + Row::chunkColumns, Entry(0)),
        chunks_(columns / Row::chunkColumns + Row::flagsAtOnce + 1, RowFlag::Clear),
        groups_(Row::groupOf(columns) + 1, RowFlag::Clear) {}

  Row row() { return {values_.data(), chunks_.data(), groups_.data()}; }

 private:
  HostVector<Entry> values_;
  HostVector<RowFlag> chunks_, groups_;
};

}  // namespace Schisma

#endif
