#ifndef SCHISMA_SPLITKERNELS_HPP
#define SCHISMA_SPLITKERNELS_HPP

#include "Schisma_CellReader.hpp"
#include "Schisma_RowSums.hpp"
#include "Schisma_SlotWriter.hpp"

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
      reader.prefetchBeyond(slice);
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
void fillHalves(const CellReader<Real, Device>& reader, const CellSplitter<Real>& splitter,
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
void fillHalves(const CellReader<Real, Device>& reader, const CellSplitter<Real>& splitter, bool complex,
                SlicedMatrix<Value, Device>& hermitian, SlicedMatrix<Value, Device>& skew) {
  hermitian.reserveFor(reader.pattern, complex);
  skew.reserveFor(reader.pattern, complex);
  hermitian.diagonal = splitter.diagonal;
  const std::array<const SlicedValues<Value, Device>*, 4> targets{&hermitian.real, &skew.real, &hermitian.imaginary,
                                                                  &skew.imaginary};
  if (complex) {
    Details::fillHalves<true>(reader, splitter, targets);
  } else {
    Details::fillHalves<false>(reader, splitter, targets);
  }
  for (auto* part : {&hermitian, &skew}) {
    part->bytesRead = Details::bytesRead(part->pattern, part->real) +
                      (complex ? Details::bytesRead(part->pattern, part->imaginary) : 0);
  }
}

}  // namespace Schisma

#endif
