#include "Schisma_ReductionMethod.hpp"

#include "Schisma_Hierarchy.hpp"

namespace Schisma {

template <class Real>
std::string ReductionMethod<Real>::obstacle() {
  auto& system = this->system();
  if (!system.hasEntries()) return this->needsEntries;
  if (system.isMatched()) return "needs the equations in the order of their unknowns";
  return Hierarchy<SCHISMA_TPETRA_TYPES(Real)>::obstacle(system.rows());
}

template <class Real>
Forecast ReductionMethod<Real>::guess(const typename Base::Incumbent& /*incumbent*/) {
  // As counted on Maxwell's equations and on Darcy flow.
  constexpr double visitsToReduce = 35, productsPerIteration = 7, iterationsIfRough = 15;
  auto& system = this->system();
  const Survey& survey = system.survey();
  const double setUp = Cost<HostDevice>::visitingOnHost(visitsToReduce * system.entriesPerRank());
  const bool isNear = (fields_ ? fields_->isNear() : !survey.isSaddlePoint()) && !system.options().needsLinearMethods();
  // The field that goes must be mostly a mass matrix. Unscaled, a skew coupling has equal parts in H and in S.
  const bool suits = survey.isTimeStep() && (survey.isSaddlePoint() || survey.skewness() > 0.9);
  return {inverse_.is_null() ? setUp : 0, setUp, productsPerIteration * system.costOfAProduct(),
          !suits   ? HUGE_VAL
          : isNear ? 2
                   : iterationsIfRough * std::max(1.0, survey.skewness())};
}

template <class Real>
bool ReductionMethod<Real>::measure() {
  if (fields_) return false;
  auto& system = this->system();
  fields_ = findTwoFields(NeighbourRows<Real>(system.rows().shared()), system.survey().isSaddlePoint());
  return true;
}

template <class Real>
auto ReductionMethod<Real>::build(const Teuchos::RCP<const typename Base::Matrix>& A)
    -> Teuchos::RCP<const typename Base::Operator> {
  measure();
  if (inverse_.is_null()) inverse_ = Teuchos::rcp(new BlockSolve<Real>(A->getRowMap(), *fields_));
  SystemOptions options = this->system().options();
  options.matchesRows = options.mayBeFlow = false;
  options.hints = {};  // they speak of the whole system
  inverse_->fill(NeighbourRows<Real>(A), options, nested_);
  return inverse_;
}

template <class Real>
std::string ReductionMethod<Real>::variant() const {
  if (inverse_.is_null() || inverse_->methodOfReduced().empty()) return "";
  return (fields_->isExact() ? "exact; " : "approximate; ") + inverse_->methodOfReduced() + " for the other field";
}

#define SCHISMA_INSTANTIATE(Real) template class ReductionMethod<Real>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
