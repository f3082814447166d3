#include "Thyra_HSSLinearOpWithSolve.hpp"

#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>

#include "Schisma_Errors.hpp"
#include "Schisma_MatrixRows.hpp"
#include "Schisma_ThyraViews.hpp"

namespace Thyra {
namespace {

const char* const toleranceKey = "Convergence Tolerance";
const char* const iterationsKey = "Maximum Iterations";
const char* const scalingKey = "Explicit Residual Scaling";

template <class Scalar>
class Transposed : public Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)> {
 public:
  using Pointer = Teuchos::RCP<const Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>>;
  using Map = Tpetra::Map<Schisma::DefaultLocal, Schisma::DefaultGlobal, Schisma::DefaultNode>;
  using MultiVector = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>;

  /// A skew-symmetric operator needs no transposed apply of its own.
  static Pointer of(const Pointer& op, bool isSkew = false) { return Teuchos::rcp(new Transposed(op, isSkew)); }

  Teuchos::RCP<const Map> getDomainMap() const override { return op_->getRangeMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return op_->getDomainMap(); }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) const override {
    if (mode != Teuchos::NO_TRANS) return op_->apply(X, Y, Teuchos::NO_TRANS, alpha, beta);
    op_->apply(X, Y, isSkew_ ? Teuchos::NO_TRANS : Teuchos::TRANS, isSkew_ ? -alpha : alpha, beta);
  }

 private:
  Transposed(Pointer op, bool isSkew) : op_(std::move(op)), isSkew_(isSkew) {}

  Pointer op_;
  bool isSkew_;
};

template <class Scalar>
void applyCriteria(const SolveCriteria<Scalar>& criteria, Teuchos::ParameterList& list) {
  if (criteria.requestedTol != SolveCriteria<Scalar>::unspecifiedTolerance())
    list.set(toleranceKey, criteria.requestedTol);
  if (!criteria.solveMeasureType.useDefault()) {
    const ESolveMeasureNormType scale = criteria.solveMeasureType.denominator;
    list.set(scalingKey, scale == SOLVE_MEASURE_NORM_RHS ? "Norm of RHS"
                         : scale == SOLVE_MEASURE_ONE    ? "None"
                                                         : "Norm of Initial Residual");
  }
  if (!criteria.extraParameters.is_null() && criteria.extraParameters->isParameter(iterationsKey)) {
    list.setEntry(iterationsKey, criteria.extraParameters->getEntry(iterationsKey));
  }
}

}  // namespace

template <class Scalar>
void HSSLinearOpWithSolve<Scalar>::initialize(const Teuchos::RCP<const LinearOpSourceBase<Scalar>>& source,
                                              const Teuchos::ParameterList& list, bool reuse) {
  const auto matrix = Schisma::requireTpetraOperator(source);
  Solver fresh(Teuchos::null, Teuchos::parameterList(list));
  list_ = *fresh.getCurrentParameters();  // with every key, so that none is left over from an earlier list
  if (list.isParameter("Output Stream")) list_.setEntry("Output Stream", list.getEntry("Output Stream"));
  for (const char* key : {toleranceKey, iterationsKey, scalingKey}) stopping_.setEntry(key, list_.getEntry(key));
  if (reuse) list_.set("Reuse Setup", true);
  forward_.setParameters(Teuchos::parameterList(list_));
  source_ = source;
  transposed_ = Teuchos::null;
  try {
    forward_.setUp(matrix);
  } catch (const Schisma::NotFiniteError&) {  // the solve reports it, which lets a caller cut its step
  }
}

template <class Scalar>
const LinearOpBase<Scalar>& HSSLinearOpWithSolve<Scalar>::op() const {
  if (source_.is_null()) throw std::runtime_error("Thyra::HSSLinearOpWithSolve: call initializeOp() first.");
  return *source_->getOp();
}

template <class Scalar>
Teuchos::RCP<const VectorSpaceBase<Scalar>> HSSLinearOpWithSolve<Scalar>::range() const {
  return source_.is_null() ? Teuchos::null : op().range();
}

template <class Scalar>
Teuchos::RCP<const VectorSpaceBase<Scalar>> HSSLinearOpWithSolve<Scalar>::domain() const {
  return source_.is_null() ? Teuchos::null : op().domain();
}

template <class Scalar>
bool HSSLinearOpWithSolve<Scalar>::solveSupportsImpl(EOpTransp mode) const {
  return real_trans(mode) == NOTRANS || op().opSupported(TRANS);
}

template <class Scalar>
bool HSSLinearOpWithSolve<Scalar>::solveSupportsSolveMeasureTypeImpl(EOpTransp mode,
                                                                     const SolveMeasureType& measure) const {
  return solveSupportsImpl(mode) && (measure.useDefault() || (measure.numerator == SOLVE_MEASURE_NORM_RESIDUAL &&
                                                              measure.denominator != SOLVE_MEASURE_NORM_SOLUTION &&
                                                              measure.denominator != SOLVE_MEASURE_NORM_RESIDUAL));
}

template <class Scalar>
void HSSLinearOpWithSolve<Scalar>::setUpTransposed() const {
  const auto list = Teuchos::parameterList(list_);
  Teuchos::ParameterList& sweep = list->sublist("HSS");
  const auto given = Schisma::Parameters<SCHISMA_TPETRA_TYPES(Scalar)>().with(sweep).operands;
  if (!given.skewPart.is_null()) sweep.set("hss: skew part", Transposed<Scalar>::of(given.skewPart, true));
  if (!given.inverses.skew.is_null()) sweep.set("hss: skew operator", Transposed<Scalar>::of(given.inverses.skew));
  backward_.setParameters(list);

  const auto original = Schisma::requireTpetraOperator(source_);
  Teuchos::RCP<const Operator> transposed = Transposed<Scalar>::of(original);
  if (const auto matrix = Teuchos::rcp_dynamic_cast<const Tpetra::RowMatrix<SCHISMA_TPETRA_TYPES(Scalar)>>(original);
      !matrix.is_null()) {
    Schisma::MatrixRows<SCHISMA_TPETRA_TYPES(Scalar)> rows;
    rows.read(matrix);
    transposed = Tpetra::RowMatrixTransposer<SCHISMA_TPETRA_TYPES(Scalar)>(rows.shared()).createTranspose();
  }
  transposed_ = transposed;
}

template <class Scalar>
SolveStatus<Scalar> HSSLinearOpWithSolve<Scalar>::solveImpl(EOpTransp mode, const MultiVectorBase<Scalar>& B,
                                                            const Teuchos::Ptr<MultiVectorBase<Scalar>>& X,
                                                            Teuchos::Ptr<const SolveCriteria<Scalar>> criteria) const {
  if (!solveSupportsSolveMeasureTypeImpl(mode,
                                         criteria.get() != nullptr ? criteria->solveMeasureType : SolveMeasureType())) {
    throw std::invalid_argument(
        "HSS measures the residual against the right-hand side, the initial residual or 1, and a transposed solve "
        "needs an operator with a transposed apply.");
  }
  const bool isForward = real_trans(mode) == NOTRANS;
  if (!isForward && transposed_.is_null()) setUpTransposed();
  Solver& solver = isForward ? forward_ : backward_;
  const auto stopping = Teuchos::parameterList(stopping_);
  if (criteria.get() != nullptr) applyCriteria(*criteria, *stopping);
  solver.setParameters(stopping);

  using Extract = TpetraOperatorVectorExtraction<SCHISMA_TPETRA_TYPES(Scalar)>;
  const Belos::ReturnType result =
      solver.solveKeepingSetup(Teuchos::rcp(new Belos::LinearProblem<Scalar, MultiVector, Operator>(
          isForward ? Schisma::requireTpetraOperator(source_) : transposed_,
          Extract::getTpetraMultiVector(Teuchos::rcpFromPtr(X)),
          Extract::getConstTpetraMultiVector(Teuchos::rcpFromRef(B)))));

  SolveStatus<Scalar> status;
  status.solveStatus = result == Belos::Converged ? SOLVE_STATUS_CONVERGED : SOLVE_STATUS_UNCONVERGED;
  status.achievedTol = solver.achievedTol();
  status.message = solver.getStopMessage();
  status.extraParameters = Teuchos::parameterList();
  status.extraParameters->set("Iteration Count", solver.getNumIters())
      .set("Belos/Iteration Count", solver.getNumIters())
      .set("Belos/Achieved Tolerance", solver.achievedTol());
  return status;
}

#define SCHISMA_INSTANTIATE(Scalar) template class HSSLinearOpWithSolve<Scalar>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Thyra
