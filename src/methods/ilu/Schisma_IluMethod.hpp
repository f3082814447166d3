#ifndef SCHISMA_ILUMETHOD_HPP
#define SCHISMA_ILUMETHOD_HPP

#include "Schisma_Factors.hpp"
#include "Schisma_Method.hpp"
#include "Schisma_OrderedMatrix.hpp"

namespace Schisma {

/// One rung of the ladder of incomplete factors.
struct IluVariant {
  DropRule rule;
  EliminationOrder order = EliminationOrder::ReverseCuthillMcKee;

  static IluVariant withTolerance(double tolerance, EliminationOrder order);
  /// The one that a first solve or a smoother takes, as a rule.
  static IluVariant usual();
  /// All that the settings leave open.
  static std::vector<IluVariant> ladder(const IluSettings& settings);
};

/// Incomplete LU on each rank's Subdomain. It drops by size, within a budget of work. New values are factored on the
/// pattern of the first.
template <class Scalar, class LO, class GO, class Node>
class IluMethod : public Method<Scalar, LO, GO, Node> {
 public:
  using Base = Method<Scalar, LO, GO, Node>;
  using Real = RealOf<Scalar>;

  IluMethod(typename Base::System& system, const IluVariant& variant) : Base(system), variant_(variant) {}

  std::string obstacle() override;
  Forecast guess(const typename Base::Incumbent& incumbent) override;
  std::string merit() override;

  void setUp(const typename Base::Incumbent& incumbent) override;
  void renew() override;
  bool canKeep() const override { return true; }
  void keep() override { matrix_->refill(); }
  OrderedMatrix<Scalar, LO, GO, Node>& matrix() override { return *matrix_; }
  std::string variant() const override;

  void precondition(Block<Real> r, Block<Real> z) override;
  void preconditionAdjoint(Block<Real> r, Block<Real> z) override;
  void preconditionSingle(Block<float> r, Block<float> z, bool adjoint) override;
  bool allowsSingle() const override { return matrix_->isSingle(); }
  bool wantsLongCycles() const override { return true; }
  double conditionSeen() const override { return growth_ * matrix_->spread(); }

  bool isRougherThan(const IluVariant& other) const { return variant_.rule.tolerance > other.rule.tolerance; }
  /// The incumbent, if it is incomplete LU in this order; otherwise null.
  static std::shared_ptr<IluMethod> among(const typename Base::Incumbent& incumbent, EliminationOrder order);

 private:
  using Device = typename Node::device_type;
  using Price = Cost<Device>;

  /// Of the factors on the average rank.
  struct Size {
    double entries = 0, updates = 0;
    double solve = 0;  ///< its work
    double parts = 1;
  };

  template <class T>
  void solve(Block<T> r, Block<T> z, bool adjoint);
  void factor(bool hasPattern);
  /// Tries the factors on a smooth vector.
  void probe();

  /// `known` has other factors of the same matrix, or is null.
  Size expectedSize(const IluMethod* known);
  double expectedIterations();
  static double costOfFactoring(const Size& size, bool hasPattern);

  IluVariant variant_;
  std::shared_ptr<OrderedMatrix<Scalar, LO, GO, Node>> matrix_;   ///< which a rung on trial shares with the running one
  std::vector<Factors<float, planesOf<Scalar>, Device>> single_;  ///< for each part; one of the two lists is empty
  std::vector<Factors<Real, planesOf<Scalar>, Device>> full_;
  Size size_;
  double growth_ = 0;        ///< |M v| / |v|
  double shareRemoved_ = 0;  ///< of v, by one step
};

}  // namespace Schisma

#endif
