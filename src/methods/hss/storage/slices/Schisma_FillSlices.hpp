#ifndef SCHISMA_FILLSLICES_HPP
#define SCHISMA_FILLSLICES_HPP

#include "Schisma_CellReader.hpp"
#include "Schisma_CellSplitter.hpp"
#include "Schisma_SlotWriter.hpp"

namespace Schisma::Details {

template <class Real, class Value, class Device, bool Complex>
struct FillSlices {
  static constexpr int components = Complex ? 4 : 2;
  static constexpr int chunk = runsOnHost<Device> ? 128 : 1;
  /// A work item of a device has a single slice, and next to no memory of its own.
  using Writer = SlotWriter<Value, runsOnHost<Device> ? 8 : 1>;
  CellReader<Real, Device> reader;
  CellSplitter<Real> splitter;
  SlicePointers<Value> targets[4];

  KOKKOS_INLINE_FUNCTION void operator()(int item) const {
    Writer writers[components];
    for (int k = 0; k < components; ++k) writers[k].begin(targets[k], reader.pattern.start(item * chunk));
    for (int slice = item * chunk; slice < (item + 1) * chunk && slice < reader.pattern.slices(); ++slice) {
      reader.prefetchBeyond(slice);
      const int first = reader.pattern.start(slice);
      for (int slot = first; slot < reader.pattern.start(slice + 1); ++slot) {
        const bool band = slot - first < reader.pattern.bands(slice);
        // They are made where they would stay, which is never beyond this slot's own run.
        Value* values[components];
        for (int k = 0; k < components; ++k) values[k] = writers[k].nextRun();
        for (int lane = 0; lane < sliceRows; ++lane) {
          for (int k = 0; k < components; ++k) values[k][lane] = 0;
          reader.visitSlot(slice * sliceRows + lane, slot, band, [&](const CellValues& cell) {
            double parts[components];
            splitter.template split<Complex>(cell, parts);
            SCHISMA_UNROLL
            for (int k = 0; k < components; ++k) values[k][lane] = static_cast<Value>(parts[k]);
          });
        }
        for (int k = 0; k < components; ++k) writers[k].add(first, band, reader.pattern.slotColumn(slot));
      }
      for (Writer& writer : writers) writer.endSlice(slice);
    }
  }
};

template <class Value, class Device, class Real>
void addRowSums(const SlicedPattern<Device>& pattern, const SlicedValues<Value, Device>& sliced, Real* sums) {
  const SlicePointers<Value> part(sliced);
  const int* start = pattern.start.data();
  constexpr int lanes = runsOnHost<Device> ? sliceRows : 1;
  Kokkos::parallel_for(
      "Schisma::rowSums", range<Device>(0, pattern.slices() * (sliceRows / lanes)), KOKKOS_LAMBDA(int item) {
        const int slice = item / (sliceRows / lanes);
        const int firstLane = item % (sliceRows / lanes) * lanes;
        Real local[lanes] = {};
        for (int k = 0; k < part.counts[slice].bands + part.counts[slice].gathers; ++k) {
          const Value* values = part.run(part.slots[start[slice] + k].values) + firstLane;
          for (int lane = 0; lane < lanes; ++lane) local[lane] += absolute(values[lane]);
        }
        for (int lane = 0; lane < lanes; ++lane) sums[slice * sliceRows + firstLane + lane] += local[lane];
      });
}

template <bool Complex, class Real, class Value, class Device>
void fillSlots(const CellReader<Real, Device>& reader, const CellSplitter<Real>& splitter,
               const std::array<const SlicedValues<Value, Device>*, 4>& targets, const RowSums<Real>& sums) {
  FillSlices<Real, Value, Device, Complex> slices{reader, splitter, {}};
  for (int k = 0; k < 4; ++k) slices.targets[k] = SlicePointers<Value>(*targets[k]);
  Kokkos::parallel_for("Schisma::fillSlices",
                       range<Device>(0, (reader.pattern.slices() + slices.chunk - 1) / slices.chunk), slices);
  for (int k = 0; k < slices.components; ++k) addRowSums(reader.pattern, *targets[k], sums.of(k));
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

}  // namespace Schisma::Details

#endif
