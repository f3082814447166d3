#ifndef SCHISMA_ILUSETTINGS_HPP
#define SCHISMA_ILUSETTINGS_HPP

#include <optional>
#include <tuple>

namespace Schisma {

enum class EliminationOrder { ReverseCuthillMcKee, MinimumDegree, Given };

/// The sublist "Incomplete LU". What it leaves open, the choice finds out.
struct IluSettings {
  double tolerance = -1;  ///< negative if open
  std::optional<EliminationOrder> order;

  bool operator==(const IluSettings& other) const {
    return std::tie(tolerance, order) == std::tie(other.tolerance, other.order);
  }
};

}  // namespace Schisma

#endif
