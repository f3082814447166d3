#ifndef SCHISMA_GMRESITERATION_HPP
#define SCHISMA_GMRESITERATION_HPP

#include "Schisma_ApproximateInverse.hpp"
#include "Schisma_Gmres.hpp"
#include "Schisma_OuterIteration.hpp"
#include "Schisma_RestartLength.hpp"
#include "Schisma_ScaledMatrix.hpp"
#include "Schisma_WrappedOperator.hpp"

namespace Schisma {

struct GmresPolicy {
  int restart = 0;                ///< 0: start short, and lengthen when that stalls
  bool retunes = false;           ///< whether the method is told of the convergence seen
  bool isStale = false;           ///< the system was set up for other values than the operator's
  bool isPlainIteration = false;  ///< the method's own iteration should run in the place of GMRES
  bool isApproximate = false;     ///< the system is only near the operator, by the user's choice
  Direction direction{};          ///< if the operator is the transpose or the adjoint of the system's matrix
};

/// Flexible GMRES on the scaled system, with any ApproximateInverse as the preconditioner.
///
/// Where the method allows it, a run works on single-precision vectors with a stored copy in the place of A. The
/// true residual between runs makes that iterative refinement. If it stops paying, later runs use working
/// precision and A itself.
template <class Scalar, class LO, class GO, class Node>
class GmresIteration : public OuterIteration<Tpetra::MultiVector<Scalar, LO, GO, Node>> {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  GmresIteration(ScaledMatrix<Scalar, LO, GO, Node>& form, ApproximateInverse<RealOf<Scalar>>& method,
                 Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>> op, GmresPolicy policy);

  int columnsAtOnce() const override;
  std::vector<double> begin(const MultiVector& residuals, const ActiveColumns& active) override;
  bool step(std::vector<double>& reductions) override;
  void finish(MultiVector& solution) override;
  void addProgress(MultiVector& solution) override;
  bool adapt(const SolveStatus& status) override;
  bool deflate(const typename OuterIteration<MultiVector>::Projection& projection) override;
  bool stabilise() override;
  double conditionSeen() const override { return method_.conditionSeen(); }
  bool isOutsideGuarantee() override { return method_.isOutsideGuarantee(); }

 private:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;

  /// What the last run showed, if it had its full length.
  std::optional<Convergence> lastRun() const;

  template <class Action>
  auto withGmres(const Action& action) {
    return single_ ? action(*single_) : action(working_);
  }

  /// z = M v or its adjoint, in working precision.
  void precondition(Block<Real> v, Block<Real> z);
  template <class T>
  void add(Block<T> correction, MultiVector& solution) const;

  ScaledMatrix<Scalar, LO, GO, Node>& matrix_;
  ApproximateInverse<Real>& method_;
  WrappedOperator<Scalar, LO, GO, Node> operator_;
  GmresPolicy policy_;
  RestartLength restart_;
  std::optional<Gmres<float, Device>> single_;
  Gmres<Real, Device> working_;
  typename OuterIteration<MultiVector>::Projection projection_;
  Teuchos::RCP<MultiVector> projected_;
  ActiveColumns active_;
  double scale_ = 1;  ///< brings the scaled residuals near 1
  bool blewUp_ = false;
  int lastLength_ = 0;
  double lastReduction_ = 0;
};

}  // namespace Schisma

#endif
