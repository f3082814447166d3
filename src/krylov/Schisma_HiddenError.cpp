#include "Schisma_HiddenError.hpp"

#include "Schisma_Phase.hpp"
#include "Schisma_ResidualKernels.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {
namespace {

/// A small field may hold a still smaller one, and the terms of each change as it is solved for.
constexpr int deepestField = 3;
constexpr int mostFieldRounds = 2 * deepestField;
/// An unknown this many times a field's largest belongs to another field.
constexpr double outsideOfField = 100;

}  // namespace

template <class Scalar, class LO, class GO, class Node>
double HiddenError<Scalar, LO, GO, Node>::normWithin(const Vector& mask, const Vector& vector) {
  Vector part(mask.getMap(), false);
  part.elementWiseMultiply(Scalar(1), mask, vector, Scalar(0));
  return equilibration().norms(part)[0];
}

template <class Scalar, class LO, class GO, class Node>
bool HiddenError<Scalar, LO, GO, Node>::lookInRows(const MultiVector& residual, const std::vector<double>& goals,
                                                   const std::vector<double>& sizesOfB, double tolerance) {
  const std::vector<double> ofB = equilibration().norms(b_);
  const std::vector<double> ofResidual = equilibration().norms(residual);
  const std::vector<double> ofSolution = columnNorms(x_);
  std::vector<double> weights(goals.size(), 0);
  for (std::size_t j = 0; j < goals.size(); ++j) {
    if (ofB[j] == 0) continue;
    const double rounding = std::numeric_limits<RealOf<Scalar>>::epsilon() * ofSolution[j];
    const double reference = reference_.empty() ? goals[j] / sizesOfB[j] * ofB[j] : tolerance * reference_[j];
    const double goal = std::max({tolerance * ofB[j], reference, rounding});
    if (ofResidual[j] > equilibratedSlack * goal) weights[j] = goals[j] / goal;
  }
  if (*std::max_element(weights.begin(), weights.end()) == 0) return false;
  rowWeights_ = weights;
  return isInRows_ = true;
}

template <class Scalar, class LO, class GO, class Node>
std::vector<double> HiddenError<Scalar, LO, GO, Node>::backwardErrors(const MultiVector& residual) {
  std::vector<double> errors = equilibration().norms(residual);
  const std::vector<double> ofSolution = columnNorms(x_);
  for (std::size_t j = 0; j < errors.size(); ++j) errors[j] = ofSolution[j] > 0 ? errors[j] / ofSolution[j] : 0;
  return errors;
}

template <class Scalar, class LO, class GO, class Node>
bool HiddenError<Scalar, LO, GO, Node>::boundError(const MultiVector& residual, const std::vector<double>& goals,
                                                   const std::vector<double>& amplifications, double allowed) {
  if (*std::max_element(amplifications.begin(), amplifications.end()) == 0) return false;
  const std::vector<double> ofResidual = equilibration().norms(residual);
  const std::vector<double> ofSolution = columnNorms(x_);
  bool asks = false;
  for (std::size_t j = 0; j < goals.size(); ++j) {
    if (!(amplifications[j] * ofResidual[j] > allowed * ofSolution[j] && goals[j] > 0)) continue;
    const double goal =
        std::max(allowed * ofSolution[j] / amplifications[j] / equilibratedSlack, roundingOf(j).equilibrated);
    const double weight = goals[j] / goal;
    if (!(ofResidual[j] > 2 * goal) || (!rowWeights_.empty() && !(weight > 2 * rowWeights_[j]))) continue;
    rowWeights_.resize(goals.size());
    rowWeights_[j] = weight;
    asks = isAmplified_ = true;
  }
  return asks;
}

template <class Scalar, class LO, class GO, class Node>
bool HiddenError<Scalar, LO, GO, Node>::lookInFields(const Vector& residual, std::size_t column, double goal,
                                                     double tolerance) {
  const auto x = x_.getVector(column);
  const auto b = b_.getVector(column);
  const RowTerms<Scalar, LO, GO, Node> terms(equations_.rows(), *x, *b);
  auto field = terms.smallField(nullptr);
  for (int depth = 1; field; field = ++depth <= deepestField ? terms.smallField(&*field) : std::nullopt) {
    const double fieldGoal = tolerance * normWithin(*field->mask, *terms.sums());
    if (normWithin(*field->mask, residual) <= equilibratedSlack * fieldGoal) continue;
    // A field that nothing drives is zero, and its terms are only its error.
    if (normWithin(*field->mask, *terms.sums(outsideOfField * field->largestUnknown)) == 0) continue;
    fields_[column] = {field->mask, goal / fieldGoal};
    return true;
  }
  return false;
}

template <class Scalar, class LO, class GO, class Node>
bool HiddenError<Scalar, LO, GO, Node>::lookFor(const MultiVector& residual, const std::vector<double>& goals,
                                                const std::vector<double>& sizesOfB, double tolerance) {
  const Phase phase("look for hidden error");
  if (!wasFound() && lookInRows(residual, goals, sizesOfB, tolerance)) return true;
  bool found = false;
  for (std::size_t j = 0; j < goals.size() && fieldRounds_ < mostFieldRounds; ++j) {
    if (sizesOfB[j] == 0) continue;
    const double asked = std::max(
        {tolerance, goals[j] / sizesOfB[j], equilibratedSlack * std::numeric_limits<RealOf<Scalar>>::epsilon()});
    found = lookInFields(*residual.getVector(j), j, goals[j], asked) || found;
  }
  fieldRounds_ += static_cast<int>(found);
  return found;
}

template <class Scalar, class LO, class GO, class Node>
void HiddenError<Scalar, LO, GO, Node>::weigh(MultiVector& residual, const std::vector<double>& goals,
                                              std::vector<double>& norms) {
  using Real = RealOf<Scalar>;
  for (std::size_t j = 0; j < norms.size() && wasFound(); ++j) {
    const auto column = residual.getVectorNonConst(j);
    if (!rowWeights_.empty()) {
      // The rounding of a huge row can be far more than what is left in all the others, and no correction removes it.
      const auto unknowns = x_.getVector(j);
      const auto b = b_.getVector(j);
      const auto terms = RowTerms<Scalar, LO, GO, Node>(equations_.rows(), *unknowns, *b).sums();
      dropRounding<typename Node::device_type>(
          static_cast<int>(residual.getLocalLength()), planesOf<Scalar>,
          reinterpret_cast<const Real*>(terms->getLocalViewDevice(Tpetra::Access::ReadOnly).data()),
          reinterpret_cast<Real*>(column->getLocalViewDevice(Tpetra::Access::ReadWrite).data()));
      norms[j] = std::max(norms[j], rowWeights_[j] * equilibration().norms(*column)[0]);
    }
    if (fields_[j].mask.is_null()) continue;
    const double ofField = fields_[j].weight * normWithin(*fields_[j].mask, *column);
    // Likewise, the residual of the large fields is still far above that of the small one.
    if (norms[j] <= goals[j] && ofField > goals[j])
      column->elementWiseMultiply(Scalar(1), *fields_[j].mask, *column, Scalar(0));
    norms[j] = std::max(norms[j], ofField);
  }
}

template <class Scalar, class LO, class GO, class Node>
auto HiddenError<Scalar, LO, GO, Node>::roundingOf(std::size_t column) -> Rounding {
  constexpr double epsilon = std::numeric_limits<RealOf<Scalar>>::epsilon();
  const auto unknowns = x_.getVector(column);
  const auto b = b_.getVector(column);
  const auto sums = RowTerms<Scalar, LO, GO, Node>(equations_.rows(), *unknowns, *b).sums();
  const double equilibrated = epsilon * equilibration().norms(*sums)[0];
  return {epsilon * columnNorms<Scalar, LO, GO, Node>(*sums)[0], equilibrated,
          equilibrated / equilibration().norms(*b)[0]};
}

#define SCHISMA_INSTANTIATE(Scalar) template class HiddenError<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
