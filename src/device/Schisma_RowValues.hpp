#ifndef SCHISMA_ROWVALUES_HPP
#define SCHISMA_ROWVALUES_HPP

#include "Schisma_Launch.hpp"

namespace Schisma {

struct EntryValue {
  double real = 0;
  double imaginary = 0;

  /// Within a factor of sqrt(2) of the absolute value.
  KOKKOS_FORCEINLINE_FUNCTION double size() const { return absolute(real) + absolute(imaginary); }
  KOKKOS_INLINE_FUNCTION double squared(double scale) const {
    return (scale * real) * (scale * real) + (scale * imaginary) * (scale * imaginary);
  }
};

/// A rank's rows of A on the device. A complex value is two numbers side by side.
template <class Real>
struct RowValues {
  const std::size_t* start = nullptr;
  const int* columns = nullptr;
  const Real* values = nullptr;
  const Real* received = nullptr;  ///< the entries in this rank's columns that other ranks hold
  int planes = 1;

  KOKKOS_FORCEINLINE_FUNCTION EntryValue entry(const Real* from, std::size_t index) const {
    return planes == 1 ? EntryValue{from[index], 0} : EntryValue{from[2 * index], from[2 * index + 1]};
  }
};

template <class Device, class Offsets>
Array<std::size_t, Device> widenOffsets(const Offsets& offsets) {
  const auto wide = allocate<std::size_t, Device>("row offsets", offsets.size());
  Kokkos::parallel_for(
      "Schisma::widenOffsets", range<Device>(0, static_cast<int>(wide.size())),
      KOKKOS_LAMBDA(int i) { wide(i) = offsets(i); });
  return wide;
}

}  // namespace Schisma

#endif
