#ifndef SCHISMA_RANGE_HPP
#define SCHISMA_RANGE_HPP

#include <Kokkos_Core.hpp>
#include "Schisma_Cost.hpp"

namespace Schisma {

template <class Device>
using Range = Kokkos::RangePolicy<typename Device::execution_space, Kokkos::IndexType<int>>;

/// The default instance. Some versions of Kokkos allocate for each new handle on it, so one is kept; it is never
/// destroyed, because that would come after Kokkos::finalize().
template <class Device>
const typename Device::execution_space& executionSpace() {
  static const auto* const space = new typename Device::execution_space;
  return *space;
}

template <class Device>
Range<Device> range(int begin, int end) {
  // Some versions of Kokkos build an error message on the heap for every bound that is a plain integer.
  struct Bound {
    int value;
    operator int() const { return value; }
  };
  spend(Cost<Device>::launching());
  return Range<Device>(executionSpace<Device>(), Bound{begin}, Bound{end});
}

}  // namespace Schisma

#endif
