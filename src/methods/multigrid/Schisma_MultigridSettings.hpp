#ifndef SCHISMA_MULTIGRIDSETTINGS_HPP
#define SCHISMA_MULTIGRIDSETTINGS_HPP

#include <optional>
#include <string>
#include <tuple>

namespace Schisma {

enum class SmootherKind { IncompleteLU, HSS };

enum class CycleKind {
  V,
  W,  ///< two steps with fixed weights on each coarse level
  K   ///< two steps of GMRES on each coarse level (Notay and Vassilevski, 2008); it is not linear
};

/// The sublist "Multigrid". What it leaves open follows from the matrix.
struct MultigridSettings {
  static constexpr const char* smoothedAggregation = "Smoothed Aggregation";

  std::string coarsening = "Auto";
  std::optional<SmootherKind> smoother;
  std::optional<CycleKind> cycle;

  /// Those of the method "HSS Multigrid".
  static MultigridSettings ofHss() { return {smoothedAggregation, SmootherKind::HSS, CycleKind::V}; }

  bool operator==(const MultigridSettings& other) const {
    return std::tie(coarsening, smoother, cycle) == std::tie(other.coarsening, other.smoother, other.cycle);
  }
};

}  // namespace Schisma

#endif
