#ifndef SCHISMA_SPLITTING_HPP
#define SCHISMA_SPLITTING_HPP

#include <optional>

#include "Schisma_HalfSolver.hpp"
#include "Schisma_Layout.hpp"
#include "Schisma_MatrixRows.hpp"
#include "Schisma_Operands.hpp"
#include "Schisma_SlicedSplitting.hpp"

namespace Schisma {

/// From the user's operators to scaled Parts: sliced where A has entries, through apply() where it has none.
/// Every call is collective.
template <class Scalar, class LO, class GO, class Node>
class Splitting {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using Inputs = Operands<Scalar, LO, GO, Node>;

  /// Does the graph work.
  explicit Splitting(const Inputs& operands);

  /// Reads the values. Returns false, and does nothing else, if the graph or the maps have changed.
  bool refill(const Inputs& operands, const Settings& settings);

  /// The solver from outside for half 0 or 1, or null if the settings name none.
  std::shared_ptr<HalfSolver<Real>> externalSolver(int half, const Inputs& operands, const Settings& settings,
                                                   double gamma, double secondSign) const;

  const Split<Real, Device>& split() const { return split_; }
  const Layout<Scalar, LO, GO, Node>& layout() const { return *layout_; }
  Space<Real, Device>& space() { return *space_; }

 private:
  void splitEntries(const Inputs& operands, const Settings& settings);
  void splitOperator(const Inputs& operands, const Settings& settings);

  MatrixRows<Scalar, LO, GO, Node> rows_;
  std::optional<SlicedSplitting<Real, Device>> sliced_;
  std::optional<Layout<Scalar, LO, GO, Node>> layout_;
  std::optional<Space<Real, Device>> space_;
  Split<Real, Device> split_;
};

}  // namespace Schisma

#endif
