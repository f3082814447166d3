#ifndef SCHISMA_PMHSSMETHOD_HPP
#define SCHISMA_PMHSSMETHOD_HPP

#include "Schisma_Method.hpp"
#include "Schisma_SparseAlgebra.hpp"

namespace Schisma {

/// For a complex symmetric W + iT, also in real form: PMHSS with the shift matrix W and gamma = 1 (Bai, Benzi and Chen,
/// Numer. Algorithms 56, 2011). Its two half steps then come to
///
///     z = (1 - i) (W + T)^-1 r
///
/// If W and T are semidefinite, that leaves all eigenvalues between 1 - i and 1 + i. The real matrix W + T is a system
/// of its own, and each method for that is a variant of this one.
template <class Scalar, class LO, class GO, class Node>
class PmhssMethod : public Method<Scalar, LO, GO, Node> {
 public:
  using Base = Method<Scalar, LO, GO, Node>;
  using Real = RealOf<Scalar>;

  /// `precision` is that in which the inner method may store W + T.
  PmhssMethod(typename Base::System& system, Offer<Real, LO, GO, Node> inner, Precision precision)
      : Base(system), offer_(std::move(inner)), precision_(precision) {}

  std::string obstacle() override;
  Forecast guess(const typename Base::Incumbent& incumbent) override;
  /// Forms W + T, and then lets the inner method measure.
  bool measure() override;
  std::string merit() override { return "A is complex symmetric, so a solve with a real matrix will do"; }

  void setUp(const typename Base::Incumbent& incumbent) override;
  void renew() override;
  bool canKeep() const override { return true; }
  ScaledMatrix<Scalar, LO, GO, Node>& matrix() override { return *matrix_; }
  std::string variant() const override;

  void precondition(Block<Real> r, Block<Real> z) override { solve(r, z, false); }
  void preconditionAdjoint(Block<Real> r, Block<Real> z) override { solve(r, z, true); }
  bool wantsLongCycles() const override { return true; }

 private:
  using Device = typename Node::device_type;
  using Inner = Method<Real, LO, GO, Node>;
  using Vectors = Tpetra::MultiVector<Real, LO, GO, Node>;

  /// A as it is, since the inner method does its own scaling.
  struct Unscaled : ScaledMatrix<Scalar, LO, GO, Node> {
    explicit Unscaled(const MeasuredSystem<Scalar, LO, GO, Node>& system) {
      const auto& A = system.rows().crs();
      this->layOut(A.getRowMap(), A.getDomainMap(), A.getRangeMap(), system.equationOrder());
    }
  };

  /// W + T, which the variants of one precision share while they are being compared.
  struct Sum {
    std::shared_ptr<MeasuredSystem<Real, LO, GO, Node>> system;
    double signOfW = 1, signOfT = 1;
    Precision precision;
    long version = -1;  ///< of the system that it was formed from
  };
  struct LatestSum {
    explicit LatestSum(typename Base::System& /*system*/) {}
    std::weak_ptr<Sum> sum;
  };

  void formSum();
  Inner& inner() const { return *inner_; }
  /// Overwrites the real and the imaginary part of a residual with those of its correction.
  void solveParts(Vectors& parts, bool adjoint);
  void solve(Block<Real> r, Block<Real> z, bool adjoint);

  std::optional<Unscaled> matrix_;
  Offer<Real, LO, GO, Node> offer_;
  Precision precision_;
  std::shared_ptr<Sum> sum_;
  std::shared_ptr<Inner> inner_;
  Teuchos::RCP<Vectors> planes_, parts_, turned_;
};

}  // namespace Schisma

#endif
