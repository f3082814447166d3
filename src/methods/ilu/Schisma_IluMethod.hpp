#ifndef SCHISMA_ILUMETHOD_HPP
#define SCHISMA_ILUMETHOD_HPP

#include "Schisma_Factors.hpp"
#include "Schisma_OrderedForm.hpp"
#include "Schisma_SolverMethod.hpp"

namespace Schisma {

/// Incomplete LU on each rank's Subdomain. It drops by size, within a budget of work, and moves on to more fill while
/// the factors are unstable or too weak.
template <class Scalar, class LO, class GO, class Node>
class IluMethod : public SolverMethod<Scalar, LO, GO, Node> {
 public:
  using Real = RealOf<Scalar>;

  using SolverMethod<Scalar, LO, GO, Node>::SolverMethod;

  WorkEstimate estimate() override;
  /// The factors themselves tell how good they are.
  bool refineEstimate() override;
  std::string merit() override;

  void setUp() override;
  bool canKeep() const override { return true; }
  bool keepSetUp() override;
  double cyclesToRenew() override;
  bool isSetUp() const { return factoredAt_ == this->system().version() && failure_.empty(); }
  bool hasFactors() const { return factoredAt_ >= 0 && failure_.empty(); }
  /// Whether a variant has failed on the present values.
  bool hasFailed() const { return failedAt_ == this->system().version(); }
  OrderedForm<Scalar, LO, GO, Node>& form() override { return *form_; }
  std::string variant() const override;

  bool isTooWeak(int iterationsDone, double iterationsAhead) override;
  bool nextVariant() override;
  void forget() override;

  void precondition(Block<Real> r, Block<Real> z) override;
  void preconditionAdjoint(Block<Real> r, Block<Real> z) override;
  void preconditionSingle(Block<float> r, Block<float> z, bool adjoint) override;
  bool allowsSingle() const override { return form_->isSingle(); }
  bool wantsLongCycles() const override { return true; }
  double conditionSeen() const override { return growth_ * form_->spread(); }

 private:
  using Device = typename Node::device_type;

  /// Counts for each row, over all ranks.
  struct Size {
    double entries, updates;
    double passes, launches;  ///< of a solve, as in Factors
  };

  template <class T>
  void solve(Block<T> r, Block<T> z, bool adjoint);
  void factor();
  /// Tries the factors on a smooth vector.
  void probe();
  Size expectedSize(int variant);
  /// By how much the work is multiplied for the threads that have no part.
  double idleness() const;
  double cyclesToFactor(const Size& size) const;
  double cyclesPerIteration(const Size& size);

  std::optional<OrderedForm<Scalar, LO, GO, Node>> form_;
  std::vector<Factors<float, planesOf<Scalar>, Device>> single_;  ///< for each part; one of the two lists is empty
  std::vector<Factors<Real, planesOf<Scalar>, Device>> full_;
  int variant_ = 0;
  int lastStable_ = -1;       ///< a variant that was left only for being slow
  bool hasReturned_ = false;  ///< to that one, since no other was better
  bool isLeftAsSlow_ = false;
  long factoredAt_ = -1, failedAt_ = -1;
  std::string failure_;
  Size size_{};
  double parts_ = 0;         ///< on a rank, on average; 0 before any factors
  double growth_ = 0;        ///< |M v| / |v|
  double shareRemoved_ = 0;  ///< of v, by one step
};

}  // namespace Schisma

#endif
