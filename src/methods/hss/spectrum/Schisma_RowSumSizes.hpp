#ifndef SCHISMA_ROWSUMSIZES_HPP
#define SCHISMA_ROWSUMSIZES_HPP

#include <algorithm>
#include <array>
#include <optional>

#include "Schisma_SplitMatrix.hpp"

namespace Schisma {

/// The largest and the mean row sums of H and S. They come with the values for nothing, and tell whether a new matrix
/// is much like one that was measured.
class RowSumSizes {
 public:
  template <class Real, class Device>
  explicit RowSumSizes(const SplitMatrix<Real, Device>& split)
      : sizes_{{split.hermitianDisc.centre + split.hermitianDisc.radius,
                split.hermitianDisc.centre + split.meanRadii.hermitian},
               {split.skewDisc.radius, split.meanRadii.skew}},
        sign_(split.scaling.sign),
        unit_(split.scaling.unit),
        hasNegativeDiagonal_(split.hasNegativeDiagonal) {}

  /// The factors, at least 1, by which H and S have grown since `before`; nothing if either has changed much.
  std::optional<PerHalf<double>> growthSince(const RowSumSizes& before) const {
    // The bounds have margins of a tenth to a fifth.
    constexpr double largestChange = 1.2;
    if (sign_ != before.sign_ || unit_ != before.unit_ || hasNegativeDiagonal_ != before.hasNegativeDiagonal_)
      return std::nullopt;
    PerHalf<double> growth{1, 1};
    for (const Half half : bothHalves) {
      for (const int k : {0, 1}) {
        const double now = sizes_[half][k];
        const double then = before.sizes_[half][k];
        if (!(now <= largestChange * then && then <= largestChange * now)) return std::nullopt;
        if (now > then) growth[half] = std::max(growth[half], now / then);
      }
    }
    return growth;
  }

 private:
  PerHalf<std::array<double, 2>> sizes_;
  double sign_, unit_;
  bool hasNegativeDiagonal_;
};

}  // namespace Schisma

#endif
