#ifndef SCHISMA_SPLITMATRIX_HPP
#define SCHISMA_SPLITMATRIX_HPP

#include <array>
#include <limits>
#include <memory>
#include <optional>

#include "Schisma_Half.hpp"
#include "Schisma_LinearOperator.hpp"
#include "Schisma_MatrixShape.hpp"
#include "Schisma_RowScaling.hpp"
#include "Schisma_SystemSettings.hpp"

namespace Schisma {

/// To each entry of A, in finding the pattern of H and S, and in scaling and filling it.
constexpr double visitsToLayOut = 6, visitsToSplit = 5;

/// A disc that is known to hold every eigenvalue of H or of S.
struct Disc {
  double centre = 0;
  double radius = std::numeric_limits<double>::infinity();
};

/// H, S and their sum A; and the matrix P that takes the place of I, if there is one.
template <class T>
struct Halves {
  std::shared_ptr<const LinearOperator<T>> hermitian, skew, sum{}, adjointOfSum{}, metric{};
  /// This rank's rows of the two sets, if there are such; the smaller set comes first.
  std::optional<std::array<RowRange, 2>> sets{};
};

/// A scaled matrix, split in two.
template <class Real, class Device>
struct SplitMatrix {
  RowScaling<Real, Device> scaling;
  Halves<Real> halves;
  Halves<float> singleHalves;  ///< for single-precision vectors; empty unless the values are single too
  Disc hermitianDisc, skewDisc;
  PerHalf<double> meanRadii;       ///< the mean over the rows, where a Disc has the largest
  PerHalf<std::size_t> bytesRead;  ///< by one product on this rank
  MatrixShape shape;
  Array<bool, Device> isFixed;  ///< the rows of Dirichlet points; empty for an operator without entries
  bool hasWeakRows = false;     ///< with next to no diagonal
  bool hasNegativeDiagonal = false;
  bool isComplex = false;  ///< whether any rank stores imaginary parts
};

}  // namespace Schisma

#endif
