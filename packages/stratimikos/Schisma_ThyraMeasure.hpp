#ifndef SCHISMA_THYRAMEASURE_HPP
#define SCHISMA_THYRAMEASURE_HPP

#include <Thyra_LinearOpBase.hpp>
#include <Thyra_SolveSupportTypes.hpp>
#include <Thyra_VectorBase.hpp>
#include <Thyra_VectorStdOps.hpp>

namespace Schisma {

/// The ratio that a Thyra::SolveCriteria asks to be small, for one right-hand side, from the true residual.
template <class Scalar>
class ThyraMeasure {
 public:
  using Vector = Thyra::VectorBase<Scalar>;

  /// Whether the criteria ask for more than the solver manager can test by itself.
  static bool isNeededBy(const Thyra::SolveCriteria<Scalar>& criteria) {
    return !criteria.numeratorReductionFunc.is_null() || !criteria.denominatorReductionFunc.is_null() ||
           criteria.solveMeasureType.denominator == Thyra::SOLVE_MEASURE_NORM_SOLUTION;
  }

  /// It refers to `op`, `criteria` and `b`. The numerator is the residual.
  ThyraMeasure(const Thyra::LinearOpBase<Scalar>& op, Thyra::EOpTransp mode,
               const Thyra::SolveCriteria<Scalar>& criteria, const Vector& b, const Vector& guess)
      : op_(op), mode_(mode), criteria_(criteria), b_(b) {
    const Thyra::ESolveMeasureNormType kind = criteria.solveMeasureType.denominator;
    if (kind == Thyra::SOLVE_MEASURE_NORM_RHS) scale_ = reduce(criteria.denominatorReductionFunc, b);
    if (kind == Thyra::SOLVE_MEASURE_NORM_INIT_RESIDUAL) {
      scale_ = reduce(criteria.denominatorReductionFunc, *residualOf(guess));
    }
  }

  /// Collective. Zero if the numerator is, whatever the denominator.
  double of(const Vector& x) const {
    const double numerator = reduce(criteria_.numeratorReductionFunc, *residualOf(x));
    if (numerator == 0) return 0;
    const bool isOverSolution = criteria_.solveMeasureType.denominator == Thyra::SOLVE_MEASURE_NORM_SOLUTION;
    return numerator / (isOverSolution ? reduce(criteria_.denominatorReductionFunc, x) : scale_);
  }

 private:
  static double reduce(const Teuchos::RCP<const Thyra::ReductionFunctional<Scalar>>& functional, const Vector& v) {
    return functional.is_null() ? Thyra::norm<Scalar>(v) : functional->reduce(v);
  }

  Teuchos::RCP<Vector> residualOf(const Vector& x) const {
    Teuchos::RCP<Vector> residual = b_.clone_v();
    op_.apply(mode_, x, residual.ptr(), Scalar(-1), Scalar(1));
    return residual;
  }

  const Thyra::LinearOpBase<Scalar>& op_;
  Thyra::EOpTransp mode_;
  const Thyra::SolveCriteria<Scalar>& criteria_;
  const Vector& b_;
  double scale_ = 1;
};

}  // namespace Schisma

#endif
