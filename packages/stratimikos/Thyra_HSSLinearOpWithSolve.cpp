#include "Thyra_HSSLinearOpWithSolve.hpp"

#include <Thyra_TpetraThyraWrappers.hpp>
#include <algorithm>
#include <cmath>
#include <limits>

#include "Schisma_Errors.hpp"
#include "Schisma_Fingerprint.hpp"
#include "Schisma_MergedVectors.hpp"
#include "Schisma_Ranks.hpp"
#include "Schisma_ThyraMeasure.hpp"
#include "Schisma_ThyraOperator.hpp"
#include "Schisma_ThyraViews.hpp"

namespace Thyra {
namespace {

const char* const toleranceKey = "Convergence Tolerance";
const char* const iterationsKey = "Maximum Iterations";
const char* const approximationKey = "Preconditioning Matrix";
const char* const scalingKey = "Explicit Residual Scaling";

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

/// By how much the residual should fall, if the measure is to fall with it from `achieved` to below `tolerance`.
template <class Scalar>
double nextReduction(double achieved, double tolerance) {
  const double wanted = 0.5 * (std::isfinite(achieved) ? tolerance / achieved : std::min(tolerance, 1.0));
  // Far from the solution the ratio says little, so no one round aims at the limit of rounding.
  return std::max(wanted, std::sqrt(static_cast<double>(std::numeric_limits<Scalar>::epsilon())));
}

template <class Scalar>
SolveStatus<Scalar> statusOf(bool isConverged, double achieved, int iterations, const std::string& message) {
  SolveStatus<Scalar> status;
  status.solveStatus = isConverged ? SOLVE_STATUS_CONVERGED : SOLVE_STATUS_UNCONVERGED;
  status.achievedTol = static_cast<Scalar>(achieved);
  status.message = message;
  status.extraParameters = Teuchos::parameterList();
  status.extraParameters->set("Iteration Count", iterations)
      .set("Belos/Iteration Count", iterations)
      .set("Belos/Achieved Tolerance", status.achievedTol);
  return status;
}

/// One for each matrix within `op`. An operator without entries is never copied, so it needs none. Collective.
template <class Scalar>
std::vector<std::uint64_t> fingerprintsOf(const LinearOpBase<Scalar>& op) {
  const Schisma::ThyraBlocks<Scalar> blocks(op);
  std::vector<std::uint64_t> fingerprints;
  for (const auto& piece : blocks.pieces()) {
    if (dynamic_cast<const Tpetra::RowMatrix<SCHISMA_TPETRA_TYPES(Scalar)>*>(piece.op.get()) == nullptr) continue;
    fingerprints.push_back(Schisma::fingerprintOf(*piece.op));
  }
  return fingerprints;
}

}  // namespace

template <class Scalar>
void HSSLinearOpWithSolve<Scalar>::initialize(const Teuchos::RCP<const LinearOpSourceBase<Scalar>>& source,
                                              const Teuchos::ParameterList& list, bool reuse,
                                              const Teuchos::RCP<const LinearOpSourceBase<Scalar>>& approximation) {
  // With a matrix to set up from, the operator itself need only be applied.
  const bool isWrapped = (!approximation.is_null() || list.isParameter(approximationKey)) && !source.is_null() &&
                         !source->getOp().is_null() && !Schisma::hasTpetraForm(*source) &&
                         Schisma::ThyraOperator<Scalar>::canWrap(*source->getOp());
  const Teuchos::RCP<const Operator> matrix =
      isWrapped ? Teuchos::RCP<const Operator>(new Schisma::ThyraOperator<Scalar>(source->getOp()))
                : Schisma::requireTpetraOperator(source);
  Solver fresh(Teuchos::null, Schisma::silenced(list));
  list_ = *fresh.getCurrentParameters();  // with every key, so that none is left over from an earlier list
  list_.remove("Output Stream", false);
  // The manager does not hand back its stream, nor keys that it may want to warn of.
  for (auto item = list.begin(); item != list.end(); ++item) {
    if (!list_.isParameter(list.name(item))) list_.setEntry(list.name(item), list.entry(item));
  }
  for (const char* key : {toleranceKey, iterationsKey, scalingKey}) stopping_.setEntry(key, list_.getEntry(key));
  if (reuse) list_.set("Reuse Setup", true);
  if (!approximation.is_null()) list_.set(approximationKey, Schisma::requireTpetraOperator(approximation));
  if (!list_.isParameter(approximationKey)) list_.set(approximationKey, Teuchos::RCP<const Operator>());
  solver_.setParameters(Schisma::printingAs<LinearOpWithSolveBase<Scalar>>(*this, list_, list_));
  source_ = source;
  matrix_ = matrix;
  approximation_ = approximation;
  fingerprints_.clear();
  if (!isWrapped && Schisma::tpetraOperatorIn(*source).is_null()) fingerprints_ = fingerprintsOf<Scalar>(op());
  try {
    solver_.setUp(matrix);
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
                                                              measure.denominator != SOLVE_MEASURE_NORM_RESIDUAL));
}

template <class Scalar>
void HSSLinearOpWithSolve<Scalar>::refreshCopy() const {
  if (fingerprints_.empty()) return;
  const std::vector<std::uint64_t> now = fingerprintsOf<Scalar>(op());
  if (!Schisma::Ranks(matrix_->getDomainMap()->getComm()).any(now != fingerprints_)) return;
  matrix_ = Schisma::tpetraFormOf<Scalar>(op());
  fingerprints_ = now;
}

template <class Scalar>
SolveStatus<Scalar> HSSLinearOpWithSolve<Scalar>::runSolver(EOpTransp mode, const MultiVectorBase<Scalar>& B,
                                                            MultiVectorBase<Scalar>& X) const {
  using Extract = TpetraOperatorVectorExtraction<SCHISMA_TPETRA_TYPES(Scalar)>;
  using Merged = Schisma::MergedVectors<Scalar>;
  const bool isBlocked = Merged::areNeededBy(op());
  Teuchos::RCP<MultiVector> x;
  Teuchos::RCP<const MultiVector> b;
  if (isBlocked) {
    x = Merged::merge(X, matrix_->getDomainMap());  // a merged matrix has one map
    b = Merged::merge(B, matrix_->getRangeMap());
  } else {
    x = Extract::getTpetraMultiVector(Teuchos::rcpFromRef(X));
    b = Extract::getConstTpetraMultiVector(Teuchos::rcpFromRef(B));
  }
  const Belos::ReturnType result =
      solver_.solveFor(matrix_, *x, *b, real_trans(mode) == NOTRANS ? Teuchos::NO_TRANS : Teuchos::TRANS);
  if (isBlocked) Merged::split(*x, X);
  return statusOf<Scalar>(result == Belos::Converged, solver_.achievedTol(), solver_.getNumIters(),
                          solver_.getStopMessage());
}

template <class Scalar>
SolveStatus<Scalar> HSSLinearOpWithSolve<Scalar>::solveToMeasure(EOpTransp mode, const MultiVectorBase<Scalar>& B,
                                                                 MultiVectorBase<Scalar>& X,
                                                                 SolveCriteria<Scalar> criteria) const {
  const Teuchos::RCP<const Teuchos::ParameterList> asked = solver_.getCurrentParameters();
  const double tolerance = Teuchos::getParameter<double>(*asked, toleranceKey);
  const int cap = Teuchos::getParameter<int>(*asked, iterationsKey);
  if (criteria.solveMeasureType.useDefault()) {
    const std::string scaling = Teuchos::getParameter<std::string>(*asked, scalingKey);
    criteria.solveMeasureType.set(SOLVE_MEASURE_NORM_RESIDUAL, scaling == "Norm of RHS" || scaling == "Auto"
                                                                   ? SOLVE_MEASURE_NORM_RHS
                                                               : scaling == "None" ? SOLVE_MEASURE_ONE
                                                                                   : SOLVE_MEASURE_NORM_INIT_RESIDUAL);
  }

  double worst = 0;
  int mostIterations = 0;
  std::string message = "The measure of the solve criteria met the tolerance.";
  for (Ordinal j = 0; j < B.domain()->dim(); ++j) {
    const Teuchos::RCP<const VectorBase<Scalar>> b = B.col(j);
    const Teuchos::RCP<VectorBase<Scalar>> x = X.col(j);
    const Schisma::ThyraMeasure<Scalar> measure(op(), mode, criteria, *b, *x);
    double achieved = measure.of(*x);
    int iterations = 0;
    bool canGoOn = true;
    while (canGoOn && !(achieved <= tolerance)) {
      const Teuchos::RCP<Teuchos::ParameterList> goal = Teuchos::parameterList();
      goal->set(toleranceKey, nextReduction<Scalar>(achieved, tolerance));
      goal->set(scalingKey, "Norm of Initial Residual");
      goal->set(iterationsKey, cap - iterations);
      solver_.setParameters(goal);
      canGoOn = runSolver(mode, *b, *x).solveStatus == SOLVE_STATUS_CONVERGED && solver_.getNumIters() > 0;
      iterations += solver_.getNumIters();
      achieved = measure.of(*x);
    }
    if (!(achieved <= tolerance)) {
      message = "The measure of the solve criteria stayed above the tolerance. ";
      message += solver_.getStopReason() == Schisma::StopReason::Converged
                     ? std::string("The residual can fall no further.")
                     : solver_.getStopMessage();
    }
    if (std::isnan(achieved) || achieved > worst) worst = achieved;
    mostIterations = std::max(mostIterations, iterations);
  }
  return statusOf<Scalar>(worst <= tolerance, worst, mostIterations, message);
}

template <class Scalar>
SolveStatus<Scalar> HSSLinearOpWithSolve<Scalar>::solveImpl(EOpTransp mode, const MultiVectorBase<Scalar>& B,
                                                            const Teuchos::Ptr<MultiVectorBase<Scalar>>& X,
                                                            Teuchos::Ptr<const SolveCriteria<Scalar>> criteria) const {
  if (!solveSupportsSolveMeasureTypeImpl(mode,
                                         criteria.get() != nullptr ? criteria->solveMeasureType : SolveMeasureType())) {
    throw std::invalid_argument(
        "HSS measures the residual against the right-hand side, the initial residual, the solution or 1, and a "
        "transposed solve needs an operator with a transposed apply.");
  }
  if (source_.is_null()) throw std::invalid_argument("Thyra::HSSLinearOpWithSolve: call initializeOp() first.");
  refreshCopy();
  const auto stopping = Schisma::printingAs<LinearOpWithSolveBase<Scalar>>(*this, list_, stopping_);
  if (criteria.get() != nullptr) applyCriteria(*criteria, *stopping);
  solver_.setParameters(stopping);

  const bool hasMeasure = criteria.get() != nullptr && Schisma::ThyraMeasure<Scalar>::isNeededBy(*criteria);
  SolveStatus<Scalar> status = hasMeasure ? solveToMeasure(mode, B, *X, *criteria) : runSolver(mode, B, *X);
  if (this->getVerbLevel() > Teuchos::VERB_LOW && matrix_->getDomainMap()->getComm()->getRank() == 0) {
    *this->getOStream() << description() << " returned a solve status of \"" << Thyra::toString(status.solveStatus)
                        << "\" in " << Teuchos::getParameter<int>(*status.extraParameters, "Iteration Count")
                        << " iterations, at " << status.achievedTol << ". " << status.message << std::endl;
  }
  return status;
}

#define SCHISMA_INSTANTIATE(Scalar) template class HSSLinearOpWithSolve<Scalar>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Thyra
