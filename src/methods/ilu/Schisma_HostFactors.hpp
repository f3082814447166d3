#ifndef SCHISMA_HOSTFACTORS_HPP
#define SCHISMA_HOSTFACTORS_HPP

#include "Schisma_Array.hpp"
#include "Schisma_Number.hpp"

namespace Schisma {

/// Incomplete factors D L U with unit triangles, on the host. The columns rise in each row.
template <class Value, int Planes>
struct HostFactors {
  /// Its arrays stay for the next values, and have room to spare.
  struct Triangle {
    Array<int, HostDevice> start, columns;
    Array<Number<Value, Planes>, HostDevice> values;
    int entries = 0;
  };

  Triangle lower, upper;
  Array<Number<Value, Planes>, HostDevice> inversePivots;
  double updates = 0;

  std::size_t entries() const { return lower.entries + (upper.entries + inversePivots.size()); }
};

}  // namespace Schisma

#endif
