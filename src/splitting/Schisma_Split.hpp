#ifndef SCHISMA_SPLIT_HPP
#define SCHISMA_SPLIT_HPP

#include "Schisma_Part.hpp"
#include "Schisma_Settings.hpp"

namespace Schisma {

/// The method works on  sign * diag(left) A diag(right).  The factors are equal but in isolated rows.
template <class Real, class Device>
struct RowScaling {
  Array<Real, Device> left, right;
  double sign = 1;
  /// Without scaling the factors are one power of two, and a user's eigenvalue is `unit` times ours.
  double unit = 1;
  /// Over all ranks. Dividing by it keeps a scaled residual within single precision's range.
  double largestLeft = 1;
};

/// A scaled matrix, split in two.
template <class Real, class Device>
struct Split {
  RowScaling<Real, Device> scaling;
  Parts<Real> parts;
  Parts<float> singleParts;  ///< for single-precision vectors; empty unless the values are single too
  Disc firstDisc, secondDisc;
  Array<bool, Device> isFixed;  ///< the rows of Dirichlet points; empty for an operator without entries
  bool hasNegativeDiagonal = false;
  bool isComplex = false;  ///< whether any rank stores imaginary parts
};

/// What a splitting needs to know of the settings.
template <class Real>
struct SplitRequest {
  Scaling scaling = Scaling::Diagonal;
  Precision precision = Precision::Mixed;
  bool rotateSkew = false;        ///< the second part is -i S
  const Real* weights = nullptr;  ///< on the device: scale by these in the place of H's diagonal
};

}  // namespace Schisma

#endif
