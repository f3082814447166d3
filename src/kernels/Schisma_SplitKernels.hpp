#ifndef SCHISMA_SPLITKERNELS_HPP
#define SCHISMA_SPLITKERNELS_HPP

#include <cstring>

#include "Schisma_CellReader.hpp"
#include "Schisma_SlicedMatrix.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {

/// Forms the cells of H and S from sign * diag(left) A diag(right).
template <class Real>
struct CellSplitter {
  /// The order of the numbers that split() writes: a real matrix needs only the first two.
  enum Component { RealH, RealS, ImaginaryH, ImaginaryS };

  RowNumbers<Real> left, right;
  double sign = 1;
  double diagonal = 0;      ///< H's diagonal if that is constant, which is then not stored; otherwise 0
  bool rotateSkew = false;  ///< store -i S, which is Hermitian, in the place of S

  template <bool Complex>
  KOKKOS_FORCEINLINE_FUNCTION void split(const CellValues& cell, double* out) const {
    const double onDirect = 0.5 * sign * (left.own[cell.row] * right.atColumn(cell));
    const double onMirror = left.own == right.own ? onDirect : 0.5 * sign * (left.atColumn(cell) * right.own[cell.row]);
    // Adding the entries first makes S exactly zero where A is symmetric, with or without fused multiply-adds.
    const double ratio = onDirect == onMirror ? 1 : onMirror / onDirect;
    out[RealH] = onDirect * (cell.direct.real + ratio * cell.mirror.real);
    out[RealS] = onDirect * (cell.direct.real - ratio * cell.mirror.real);
    if (diagonal != 0 && cell.row == cell.column && !cell.remote) out[RealH] = 0;
    if constexpr (Complex) {
      out[ImaginaryH] = onDirect * (cell.direct.imaginary - ratio * cell.mirror.imaginary);
      out[ImaginaryS] = onDirect * (cell.direct.imaginary + ratio * cell.mirror.imaginary);
      if (rotateSkew) {
        const double real = out[RealS];
        out[RealS] = out[ImaginaryS];
        out[ImaginaryS] = -real;
      }
    }
  }
};

namespace Details {

/// Appends the slots of neighbouring slices to a SlicedValues, and remembers recent values in order to share them.
template <class Value>
class SlotWriter {
 public:
  KOKKOS_INLINE_FUNCTION void begin(const SlicePointers<Value>& target, int firstSlot) {
    target_ = target;
    first_ = next_ = firstSlot;
    for (int& run : recent_) run = -1;
  }

  KOKKOS_INLINE_FUNCTION void add(const Value* values, int firstSlot, bool band, int column) {
    std::uint64_t digest = 0;
    std::uint64_t bits = 0;
    for (int k = 0; k < words; ++k) {
      digest = (digest << 7U | digest >> 57U) + word(values, k);
      bits |= word(values, k);
    }
    if ((bits & ~signBits) == 0) return;
    int& run = recent_[(digest ^ digest >> 32U) * 0x9e3779b97f4a7c15ULL >> (64 - memoryBits)];
    if (run < 0 || !isSame(target_.run(run), values)) {
      run = next_++;
      for (int lane = 0; lane < sliceRows; ++lane) target_.run(run)[lane] = values[lane];
    }
    target_.slots[firstSlot + used_.bands + used_.gathers] = {column, run};
    ++(band ? used_.bands : used_.gathers);
  }

  KOKKOS_INLINE_FUNCTION void endSlice(int slice) {
    used_.fresh = next_ - first_;
    target_.counts[slice] = used_;
    used_ = {};
    first_ = next_;
  }

 private:
  static constexpr unsigned memoryBits = 8;
  static constexpr int words = sliceRows * sizeof(Value) / sizeof(std::uint64_t);
  static constexpr std::uint64_t signBits = sizeof(Value) == 4 ? 0x8000000080000000ULL : 0x8000000000000000ULL;

  KOKKOS_FORCEINLINE_FUNCTION static std::uint64_t word(const Value* values, int k) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, values + k * (sliceRows / words), sizeof bits);
    return bits;
  }

  KOKKOS_FORCEINLINE_FUNCTION static bool isSame(const Value* a, const Value* b) {
    if (word(a, 0) != word(b, 0)) return false;
    std::uint64_t difference = 0;
    for (int k = 0; k < words; ++k) difference |= word(a, k) ^ word(b, k);
    return difference == 0;
  }
  SlicePointers<Value> target_;
  SlotCounts used_{};
  int first_ = 0;
  int next_ = 0;
  int recent_[1U << memoryBits] = {};
};

template <class Real, class Value, class Device, bool Complex>
struct FillSlices {
  static constexpr int components = Complex ? 4 : 2;
  static constexpr int chunk = runsOnHost<Device> ? 128 : 1;
  CellReader<Real, Device> reader;
  CellSplitter<Real> splitter;
  SlicePointers<Value> targets[4];

  KOKKOS_INLINE_FUNCTION void operator()(int item) const {
    SlotWriter<Value> writers[components];
    for (int k = 0; k < components; ++k) writers[k].begin(targets[k], reader.pattern.start(item * chunk));
    for (int slice = item * chunk; slice < (item + 1) * chunk && slice < reader.pattern.slices(); ++slice) {
      const int first = reader.pattern.start(slice);
      for (int slot = first; slot < reader.pattern.start(slice + 1); ++slot) {
        const bool band = slot - first < reader.pattern.bands(slice);
        Value values[components][sliceRows] = {};
        for (int lane = 0; lane < sliceRows; ++lane) {
          reader.visitSlot(slice * sliceRows + lane, slot, band, [&](const CellValues& cell) {
            double parts[components];
            splitter.template split<Complex>(cell, parts);
            SCHISMA_UNROLL
            for (int k = 0; k < components; ++k) values[k][lane] = static_cast<Value>(parts[k]);
          });
        }
        for (int k = 0; k < components; ++k) writers[k].add(values[k], first, band, reader.pattern.slotColumn(slot));
      }
      for (SlotWriter<Value>& writer : writers) writer.endSlice(slice);
    }
  }
};

template <class Real, class Value, class Device, bool Complex>
struct FillTail {
  CellReader<Real, Device> reader;
  CellSplitter<Real> splitter;
  bool remote;
  Value* targets[4];

  KOKKOS_INLINE_FUNCTION void operator()(int i) const {
    reader.visitTail(remote, i, [&](const CellValues& cell, int index) {
      double parts[4];
      splitter.template split<Complex>(cell, parts);
      for (int k = 0; k < (Complex ? 4 : 2); ++k) targets[k][index] = static_cast<Value>(parts[k]);
    });
  }
};

template <bool Complex, class Real, class Value, class Device>
void fillParts(const CellReader<Real, Device>& reader, const CellSplitter<Real>& splitter,
               const std::array<const SlicedValues<Value, Device>*, 4>& targets) {
  FillSlices<Real, Value, Device, Complex> slices{reader, splitter, {}};
  FillTail<Real, Value, Device, Complex> overflow{reader, splitter, false, {}};
  FillTail<Real, Value, Device, Complex> remote{reader, splitter, true, {}};
  for (int k = 0; k < 4; ++k) {
    slices.targets[k] = SlicePointers<Value>(*targets[k]);
    overflow.targets[k] = targets[k]->overflow.data();
    remote.targets[k] = targets[k]->remote.data();
  }
  Kokkos::parallel_for("Schisma::fillSlices",
                       range<Device>(0, (reader.pattern.slices() + slices.chunk - 1) / slices.chunk), slices);
  Kokkos::parallel_for("Schisma::fillTail", range<Device>(0, reader.pattern.overflow.size()), overflow);
  Kokkos::parallel_for("Schisma::fillTail", range<Device>(0, reader.pattern.remote.size()), remote);
}

template <class Value, class Device, class Real>
void addTailSums(const Tail<Device>& tail, const Value* values, Real* sums) {
  Kokkos::parallel_for(
      "Schisma::tailSums", range<Device>(0, tail.size()), KOKKOS_LAMBDA(int i) {
        for (int at = tail.start(i); at < tail.start(i + 1); ++at) sums[tail.rows(i)] += absolute(values[at]);
      });
}

template <class Value, class Device, class Real>
void addRowSums(const SlicedPattern<Device>& pattern, const SlicedValues<Value, Device>& sliced, Real* sums) {
  const SlicePointers<Value> part(sliced);
  const int* start = pattern.start.data();
  Kokkos::parallel_for(
      "Schisma::rowSums", range<Device>(0, pattern.slices()), KOKKOS_LAMBDA(int slice) {
        Real local[sliceRows] = {};
        for (int k = 0; k < part.counts[slice].bands + part.counts[slice].gathers; ++k) {
          const Value* values = part.run(part.slots[start[slice] + k].values);
          for (int lane = 0; lane < sliceRows; ++lane) local[lane] += absolute(values[lane]);
        }
        for (int lane = 0; lane < sliceRows; ++lane) sums[slice * sliceRows + lane] += local[lane];
      });
  addTailSums(pattern.overflow, sliced.overflow.data(), sums);
  addTailSums(pattern.remote, sliced.remote.data(), sums);
}

template <class Value, class Device>
std::size_t bytesRead(const SlicedPattern<Device>& pattern, const SlicedValues<Value, Device>& sliced) {
  const SlotCounts* counts = sliced.counts.data();
  const std::size_t offsetBytes = pattern.farOffsets.size() > 0 ? sizeof(int) : sizeof(std::int16_t);
  std::size_t bytes = 0;
  Kokkos::parallel_reduce(
      "Schisma::countBytes", range<Device>(0, static_cast<int>(sliced.counts.size())),
      KOKKOS_LAMBDA(int slice, std::size_t& sum) {
        const SlotCounts used = counts[slice];
        sum += sizeof(SlotCounts) + sizeof(int) + (used.bands + used.gathers) * sizeof(UsedSlot) +
               sliceRows * (used.gathers * offsetBytes + used.fresh * sizeof(Value));
      },
      bytes);
  return bytes + sliced.overflow.size() * (sizeof(Value) + sizeof(int)) +
         pattern.overflow.rows.size() * 2 * sizeof(int);
}

}  // namespace Details

/// Writes the values of H and S. It allocates only the first time.
template <class Real, class Value, class Device>
void fillParts(const CellReader<Real, Device>& reader, const CellSplitter<Real>& splitter, bool complex,
               SlicedMatrix<Value, Device>& hermitian, SlicedMatrix<Value, Device>& skew) {
  hermitian.reserveFor(reader.pattern, complex);
  skew.reserveFor(reader.pattern, complex);
  hermitian.diagonal = splitter.diagonal;
  const std::array<const SlicedValues<Value, Device>*, 4> targets{&hermitian.real, &skew.real, &hermitian.imaginary,
                                                                  &skew.imaginary};
  if (complex) {
    Details::fillParts<true>(reader, splitter, targets);
  } else {
    Details::fillParts<false>(reader, splitter, targets);
  }
  for (auto* part : {&hermitian, &skew}) {
    part->bytesRead = Details::bytesRead(part->pattern, part->real) +
                      (complex ? Details::bytesRead(part->pattern, part->imaginary) : 0);
  }
}

/// This rank's bound on the distance from matrix.diagonal to any eigenvalue. `scratch` is one plane.
template <class Value, class Device, class Real>
double largestRowSum(const SlicedMatrix<Value, Device>& matrix, Real* scratch) {
  fillPlane<Device>(matrix.pattern.rows, Real(0), scratch);
  Details::addRowSums(matrix.pattern, matrix.real, scratch);
  if (matrix.isComplex) Details::addRowSums(matrix.pattern, matrix.imaginary, scratch);
  return largestOf<Device>(
      matrix.pattern.rows, 0, KOKKOS_LAMBDA(int i) { return scratch[i]; });
}

}  // namespace Schisma

#endif
