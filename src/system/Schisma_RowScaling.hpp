#ifndef SCHISMA_ROWSCALING_HPP
#define SCHISMA_ROWSCALING_HPP

#include <complex>

#include "Schisma_Array.hpp"

namespace Schisma {

/// A method works on  rotation * sign * diag(left) A diag(right).
template <class Real, class Device>
struct RowScaling {
  Array<Real, Device> left, right;
  double sign = 1;
  /// Without scaling the factors are one power of two, and a user's eigenvalue is `unit` times ours.
  double unit = 1;
  /// Over all ranks. Dividing by it keeps a scaled residual within single precision's range.
  double largestLeft = 1;
  /// The user's local row for each row of a Block; empty if they are the same.
  Array<int, Device> order{};
  /// Layout leaves this out: multiply each solution of the scaled system by it.
  std::complex<double> rotation = 1;
  /// Whether left / right puts the equations in other units. Otherwise the two differ in isolated rows at most.
  bool weighsRows = false;
};

}  // namespace Schisma

#endif
