#ifndef THYRA_HSSLINEAROPWITHSOLVE_HPP
#define THYRA_HSSLINEAROPWITHSOLVE_HPP

#include <Thyra_LinearOpSourceBase.hpp>
#include <Thyra_LinearOpWithSolveBase.hpp>

#include "BelosHSSSolMgr.hpp"

namespace Thyra {

/// A Tpetra operator that Belos::HSSSolMgr inverts. The first transposed solve sets up a second solver.
template <class Scalar>
class HSSLinearOpWithSolve : public LinearOpWithSolveBase<Scalar> {
 public:
  using MultiVector = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>;
  using Operator = Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>;
  using Solver = Belos::HSSSolMgr<Scalar, MultiVector, Operator>;

  /// Sets up from the values that the operator has now. With `reuse`, an earlier set-up is kept if it fits.
  void initialize(const Teuchos::RCP<const LinearOpSourceBase<Scalar>>& source, const Teuchos::ParameterList& list,
                  bool reuse);
  /// Returns the source. The graph work stays, for the next initialize().
  Teuchos::RCP<const LinearOpSourceBase<Scalar>> uninitialize() { return std::exchange(source_, Teuchos::null); }

  const Solver& getSolver() const { return forward_; }

  Teuchos::RCP<const VectorSpaceBase<Scalar>> range() const override;
  Teuchos::RCP<const VectorSpaceBase<Scalar>> domain() const override;
  std::string description() const override { return "Thyra::HSSLinearOpWithSolve"; }

 private:
  const LinearOpBase<Scalar>& op() const;
  bool opSupportedImpl(EOpTransp mode) const override { return op().opSupported(mode); }
  void applyImpl(EOpTransp mode, const MultiVectorBase<Scalar>& X, const Teuchos::Ptr<MultiVectorBase<Scalar>>& Y,
                 Scalar alpha, Scalar beta) const override {
    op().apply(mode, X, Y, alpha, beta);
  }

  bool solveSupportsImpl(EOpTransp mode) const override;
  bool solveSupportsSolveMeasureTypeImpl(EOpTransp mode, const SolveMeasureType& measure) const override;
  SolveStatus<Scalar> solveImpl(EOpTransp mode, const MultiVectorBase<Scalar>& B,
                                const Teuchos::Ptr<MultiVectorBase<Scalar>>& X,
                                Teuchos::Ptr<const SolveCriteria<Scalar>> criteria) const override;
  void setUpTransposed() const;

  Teuchos::RCP<const LinearOpSourceBase<Scalar>> source_;
  Teuchos::ParameterList list_;
  Teuchos::ParameterList stopping_;  ///< the keys that a SolveCriteria overrides, as the list has them
  mutable Solver forward_, backward_;
  mutable Teuchos::RCP<const Operator> transposed_;
};

}  // namespace Thyra

#endif
