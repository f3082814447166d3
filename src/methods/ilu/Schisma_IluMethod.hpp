#ifndef SCHISMA_ILUMETHOD_HPP
#define SCHISMA_ILUMETHOD_HPP

#include <optional>

#include "Schisma_Factors.hpp"
#include "Schisma_ScaledSystem.hpp"
#include "Schisma_SolutionMethod.hpp"

namespace Schisma {

/// Incomplete LU on each rank's block. It starts with one level of fill in reverse Cuthill-McKee order, and moves on to
/// other orders and more fill while the factors are unstable or the solve fails. Every call is collective.
template <class Scalar, class LO, class GO, class Node>
class IluMethod : public SolutionMethod<RealOf<Scalar>> {
 public:
  using Real = RealOf<Scalar>;

  /// The system must have entries, and must outlive this.
  explicit IluMethod(ScaledSystem<Scalar, LO, GO, Node>& system) : system_(system) {}

  /// Factors the values that the system has now, on the last pattern if that is still stable. Returns whether the
  /// factors are stable; if not, they are those of the last variant that was tried. With `persists`, all are.
  bool compute(bool persists);

  void precondition(Block<Real> r, Block<Real> z) override;
  bool wantsLongCycles() const override { return true; }
  bool allowsSingle() const override { return system_.split().singleHalves.sum != nullptr; }
  void preconditionSingle(Block<float> r, Block<float> z) override;
  bool giveWay() override;

  /// Such as "ILU(1) in RCM order".
  std::string variantName() const;
  double entriesPerRow() const { return entriesPerRow_; }

 private:
  using Device = typename Node::device_type;

  template <class T>
  void solve(Block<T> r, Block<T> z) const;
  /// Returns false, and changes nothing, if the variant would take too much memory.
  bool analyse(int variant);
  /// Returns whether the factors are stable.
  bool factor();

  ScaledSystem<Scalar, LO, GO, Node>& system_;
  Array<int, Device> blockOrder_;  ///< that the factors were laid out for
  int variant_ = -1;
  double entriesPerRow_ = 0;
  std::optional<Factors<float, planesOf<Scalar>, Device>> single_;
  std::optional<Factors<double, planesOf<Scalar>, Device>> full_;
};

}  // namespace Schisma

#endif
