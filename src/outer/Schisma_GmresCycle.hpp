#ifndef SCHISMA_GMRESCYCLE_HPP
#define SCHISMA_GMRESCYCLE_HPP

#include "Schisma_Cycle.hpp"
#include "Schisma_Gmres.hpp"
#include "Schisma_Method.hpp"
#include "Schisma_OperatorPart.hpp"

namespace Schisma {

struct GmresPolicy {
  int restart = 0;          ///< 0: start short, and lengthen when that stalls
  bool retunes = false;     ///< whether the plan may be revised from the convergence seen
  bool isStale = false;     ///< the sweep was set up for other values than the operator's
  bool alternates = false;  ///< precondition with the paper's two half-steps instead of their product form
};

/// Flexible GMRES on the scaled system, with a sweep as the preconditioner.
///
/// Where the plan allows it, a run works on single-precision vectors with the stored H + S in the place of A. The
/// true residual between runs makes that iterative refinement. If it stops paying, later runs use working
/// precision and A itself.
template <class Scalar, class LO, class GO, class Node>
class GmresCycle : public Cycle<Tpetra::MultiVector<Scalar, LO, GO, Node>> {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  GmresCycle(Method<Scalar, LO, GO, Node>& method, Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>> op,
             GmresPolicy policy);

  int columnsAtOnce() const override;
  std::vector<double> begin(const MultiVector& residuals, const ActiveColumns& active) override;
  bool step(std::vector<double>& reductions) override;
  void finish(MultiVector& solution) override;
  bool recover() override;
  bool isOutsideGuarantee() override { return method_.provesIndefinite(); }

 private:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;

  template <class Action>
  auto withGmres(const Action& action) {
    return single_ ? action(*single_) : action(working_);
  }

  bool checkBounds();
  void adapt();

  Method<Scalar, LO, GO, Node>& method_;
  OperatorPart<Scalar, LO, GO, Node> operator_;
  GmresPolicy policy_;
  int restart_;
  std::optional<Gmres<float, Device>> single_;
  Gmres<Real, Device> working_;
  ActiveColumns active_;
  double scale_ = 1;  ///< brings the scaled residuals near 1
  bool checkedBounds_ = false;
  bool blewUp_ = false;
  int lastLength_ = 0;
  double lastReduction_ = 0;
};

}  // namespace Schisma

#endif
