#ifndef SCHISMA_FILLSTRIPS_HPP
#define SCHISMA_FILLSTRIPS_HPP

#include "Schisma_CellSplitter.hpp"
#include "Schisma_StripMatrix.hpp"
#include "Schisma_StripReader.hpp"

namespace Schisma::Details {

/// Writes each strip in full, and then drops its empty ends and closes up.
template <class Real, class Value, class Device, int Size, bool Complex>
struct FillStrips {
  static constexpr int components = Complex ? 4 : 2;
  static constexpr int chunk = runsOnHost<Device> ? 256 : 1;
  StripReader<Real, Device> reader;
  CellSplitter<Real> splitter;
  RowSums<Real> sums;
  StripPointers<Value> targets[4];

  KOKKOS_INLINE_FUNCTION void operator()(int item) const {
    const StripPattern<Device>& pattern = reader.pattern;
    int next[components];
    for (int& run : next) run = pattern.start(item * chunk) * Size * Size;
    for (int strip = item * chunk; strip < (item + 1) * chunk && strip < pattern.strips(); ++strip) {
      if (runsOnHost<Device> && strip + 1 < pattern.strips()) prefetchEntries(strip + 1);
      Value* out[components];
      for (int k = 0; k < components; ++k) out[k] = targets[k].run(next[k]);
      splitter.left.own == splitter.right.own ? write<true>(strip, out) : write<false>(strip, out);
      for (int k = 0; k < components; ++k) next[k] = trim(strip, next[k], targets[k], sums.of(k));
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION EntryValue entry(int index) const {
    const Real* at = reader.matrix.values + static_cast<std::ptrdiff_t>(index) * (Size == 1 ? reader.matrix.planes : 1);
    return {at[0], Complex && reader.matrix.planes == 2 ? at[1] : 0};
  }

  /// A strip reads A in no order that a CPU foresees.
  KOKKOS_FORCEINLINE_FUNCTION void prefetchEntries(int strip) const {
    const StripPattern<Device>& pattern = reader.pattern;
    const int* firstEntry = pattern.firstEntry.data();
    const Real* values = reader.matrix.values;
    const std::ptrdiff_t planes = reader.matrix.planes;
    constexpr int cacheLine = 64 / sizeof(Real);
    const int length = (pattern.start(strip + 1) - pattern.start(strip)) * Size * Size * reader.matrix.planes;
    for (int row = strip * stripNodes * Size; row < (strip + 1) * stripNodes * Size && row < pattern.rows;
         row += Size) {
      for (int at = 0; at < length + cacheLine; at += cacheLine) prefetch(values + planes * firstEntry[row] + at);
    }
    for (int slot = pattern.start(strip); slot < pattern.start(strip + 1); ++slot) {
      const int* columns = firstEntry + pattern.slotColumn(slot);
      const std::uint16_t* offsets = &pattern.offsets(static_cast<std::size_t>(slot) * stripNodes);
      const std::uint8_t* mirror = &pattern.mirror(static_cast<std::size_t>(slot) * stripNodes);
      for (int lane = 0; lane < stripNodes; ++lane) {
        SCHISMA_UNROLL
        for (int d = 0; d < Size; ++d) prefetch(values + planes * (columns[offsets[lane] + d] + mirror[lane] * Size));
      }
    }
  }

  template <bool IsSymmetricallyScaled>
  KOKKOS_FORCEINLINE_FUNCTION void write(int strip, Value* const* out) const {
    const StripPattern<Device>& pattern = reader.pattern;
    const int first = pattern.start(strip);
    const int slots = pattern.start(strip + 1) - first;
    const int* firstEntry = pattern.firstEntry.data();
    const Real* left = splitter.left.own;
    const Real* right = splitter.right.own;
    for (int lane = 0; lane < stripNodes; ++lane) {
      const int row = (strip * stripNodes + lane) * Size;
      int own[Size] = {};
      double rowFactors[Size] = {};
      for (int c = 0; c < Size && row < pattern.rows; ++c) {
        own[c] = firstEntry[row + c];
        rowFactors[c] = 0.5 * splitter.sign * left[row + c];
      }
      for (int slot = 0; slot < slots; ++slot) {
        const std::size_t at = static_cast<std::size_t>(first + slot) * stripNodes + lane;
        const int direct = pattern.direct(at);
        const int mirror = pattern.mirror(at);
        const int column = pattern.slotColumn(first + slot) + pattern.offsets(at);
        const bool isPaired = direct != absentPlace && mirror != absentPlace;
        const auto writeBlock = [&](const auto& entries) {
          SCHISMA_UNROLL
          for (int d = 0; d < Size; ++d) {
            SCHISMA_UNROLL
            for (int c = 0; c < Size; ++c) {
              double parts[components] = {};
              entries(c, d, parts);
              if (c == d && column == row && splitter.diagonal != 0) parts[0] = 0;
              SCHISMA_UNROLL
              for (int k = 0; k < components; ++k) {
                out[k][((slot * Size + c) * Size + d) * stripNodes + lane] = static_cast<Value>(parts[k]);
              }
            }
          }
        };
        const auto splitCell = [&](int c, int d, const EntryValue& here, const EntryValue& opposite, double* parts) {
          const double factor = rowFactors[c] * right[column + d];
          const double ratio =
              IsSymmetricallyScaled ? 1 : 0.5 * splitter.sign * left[column + d] * right[row + c] / factor;
          splitter.template split<Complex>(factor, ratio, here, opposite, parts);
        };
        const auto directAt = [&](int c, int d) { return entry(own[c] + direct * Size + d); };
        const auto mirrorAt = [&](int c, int d) { return entry(firstEntry[column + d] + mirror * Size + c); };
        if (isPaired) {
          writeBlock([&](int c, int d, double* parts) { splitCell(c, d, directAt(c, d), mirrorAt(c, d), parts); });
        } else {
          writeBlock([&](int c, int d, double* parts) {
            if (direct != absentPlace) splitCell(c, d, directAt(c, d), {}, parts);
            if (mirror != absentPlace) splitCell(c, d, {}, mirrorAt(c, d), parts);
          });
        }
      }
    }
  }

  /// The strip was written from `run` on. Adds to its row sums, and returns the run after its last.
  KOKKOS_FORCEINLINE_FUNCTION int trim(int strip, int run, const StripPointers<Value>& target, Real* rowSums) const {
    const int first = reader.pattern.start(strip);
    const int slots = reader.pattern.start(strip + 1) - first;
    const auto noise = static_cast<Value>(splitter.noise);
    Real local[Size][stripNodes] = {};
    int begin = slots;
    int end = 0;
    bool isDiagonal = Size > 1;
    for (int slot = 0; slot < slots; ++slot) {
      for (int place = 0; place < Size * Size; ++place) {
        const Value* values = target.run(run + slot * Size * Size + place);
        int significant = 0;
        for (int lane = 0; lane < stripNodes; ++lane)
          significant |= static_cast<int>(!(absolute(values[lane]) <= noise));
        if (significant == 0) continue;
        for (int lane = 0; lane < stripNodes; ++lane) local[place / Size][lane] += absolute(values[lane]);
        begin = begin < slot ? begin : slot;
        end = slot + 1;
        isDiagonal = isDiagonal && place % (Size + 1) == 0;
      }
    }
    for (int lane = 0; lane < stripNodes && (strip * stripNodes + lane) * Size < reader.pattern.rows; ++lane) {
      for (int c = 0; c < Size; ++c) rowSums[(strip * stripNodes + lane) * Size + c] += local[c][lane];
    }
    if (end == 0) begin = 0;
    // A gap of one slot is not worth closing.
    const bool staysPut = !isDiagonal && begin <= 1;
    target.used[strip] = {first + begin, first + end, staysPut ? run + begin * Size * Size : run, isDiagonal};
    if (staysPut) return run + end * Size * Size;
    int next = run;
    for (int slot = begin; slot < end; ++slot) {
      for (int place = 0; place < Size * Size; place += isDiagonal ? Size + 1 : 1) {
        Value copy[stripNodes];
        for (int lane = 0; lane < stripNodes; ++lane) copy[lane] = target.run(run + slot * Size * Size + place)[lane];
        for (int lane = 0; lane < stripNodes; ++lane) target.run(next)[lane] = copy[lane];
        ++next;
      }
    }
    return next;
  }
};

/// Only a matrix of real numbers has nodes of more than one row.
template <bool Complex, class Real, class Value, class Device>
void fillSlots(const StripReader<Real, Device>& reader, const CellSplitter<Real>& splitter,
               const std::array<const StripValues<Value, Device>*, 4>& targets, const RowSums<Real>& sums) {
  withNodeSize(reader.pattern.nodeSize, [&](auto size) {
    FillStrips<Real, Value, Device, Complex ? 1 : decltype(size)::value, Complex> strips{reader, splitter, sums, {}};
    for (int k = 0; k < 4; ++k) strips.targets[k] = StripPointers<Value>(*targets[k]);
    Kokkos::parallel_for("Schisma::fillStrips",
                         range<Device>(0, (reader.pattern.strips() + strips.chunk - 1) / strips.chunk), strips);
  });
}

template <class Value, class Device>
std::size_t bytesRead(const StripPattern<Device>& pattern, const StripValues<Value, Device>& strips) {
  const UsedSlots* used = strips.used.data();
  const int size = pattern.nodeSize;
  std::size_t bytes = 0;
  Kokkos::parallel_reduce(
      "Schisma::countBytes", range<Device>(0, pattern.strips()),
      KOKKOS_LAMBDA(int strip, std::size_t& sum) {
        const std::size_t perNode = sizeof(std::uint16_t) + sizeof(Value) * size * (used[strip].isDiagonal ? 1 : size);
        sum += sizeof(UsedSlots) + (used[strip].end - used[strip].first) * (sizeof(int) + stripNodes * perNode);
      },
      bytes);
  return bytes + strips.overflow.size() * (sizeof(Value) + sizeof(int));
}

}  // namespace Schisma::Details

#endif
