#include "Schisma_Splitting.hpp"

#include "Schisma_AssembledSolver.hpp"
#include "Schisma_Assembly.hpp"
#include "Schisma_OperatorPart.hpp"
#include "Schisma_OperatorSolver.hpp"

namespace Schisma {
namespace {

template <class Scalar, class LO, class GO, class Node>
auto withEntries(const Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>>& op) {
  return Teuchos::rcp_dynamic_cast<const Tpetra::RowMatrix<Scalar, LO, GO, Node>>(op);
}

/// The matrix to slice, or null if the method must work through apply().
template <class Inputs>
auto matrixOf(const Inputs& operands) {
  return withEntries(operands.hermitianPart.is_null() ? operands.matrix : typename Inputs::Pointer());
}

template <class Inputs>
const auto& anyOperator(const Inputs& operands) {
  return operands.matrix.is_null() ? *operands.hermitianPart : *operands.matrix;
}

template <class Operator, class Map>
void requireMaps(const Teuchos::RCP<const Operator>& op, const char* key, const Map& domain, const Map& range) {
  if (!op.is_null() && !(op->getDomainMap()->isSameAs(domain) && op->getRangeMap()->isSameAs(range))) {
    throw std::invalid_argument(std::string("The maps of \"") + key + "\" do not match those of A.");
  }
}

[[noreturn]] void refuseWithoutEntries(const std::string& option, const std::string& otherwise) {
  throw std::invalid_argument(option + " needs matrix entries. Supply A as a Tpetra::RowMatrix, without \"hss: " +
                              "hermitian part\", or " + otherwise + ".");
}

template <class Device, class Real>
double minusSmallest(const Real* values, int count) {
  return largestOf<Device>(
      count, std::numeric_limits<double>::lowest(), KOKKOS_LAMBDA(int i) { return -values[i]; });
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
Splitting<Scalar, LO, GO, Node>::Splitting(const Inputs& operands) {
  if (operands.hermitianPart.is_null() != operands.skewPart.is_null()) {
    throw std::invalid_argument("Supply both \"hss: hermitian part\" and \"hss: skew part\", or neither.");
  }
  if (operands.matrix.is_null() && operands.hermitianPart.is_null()) {
    throw std::invalid_argument("HSS has no matrix: call setMatrix() with one that is not null.");
  }
  const auto matrix = matrixOf(operands);
  if (!matrix.is_null()) rows_.read(matrix);
  const auto& op = anyOperator(operands);
  requireSquare(op);
  const auto map = matrix.is_null() ? op.getDomainMap() : rows_.crs().getRowMap();
  const Ranks ranks(map->getComm());
  if (map->getGlobalNumElements() == 0) throw std::invalid_argument("HSS needs a matrix with at least one row.");
  if (!map->isDistributed() && map->getComm()->getSize() > 1) {
    throw std::invalid_argument("HSS needs a matrix whose rows are each on one rank, but this one is replicated.");
  }
  if (!matrix.is_null()) sliced_.emplace(rows_.graph());
  layout_.emplace(map, op.getDomainMap(), op.getRangeMap());
  space_.emplace(ranks, layout_->rows(), planesOf<Scalar>);
}

template <class Scalar, class LO, class GO, class Node>
bool Splitting<Scalar, LO, GO, Node>::refill(const Inputs& operands, const Settings& settings) {
  const auto matrix = matrixOf(operands);
  const auto& domain = *layout_->map(Side::Solution);
  const auto& range = *layout_->map(Side::Residual);
  if (matrix.is_null() == sliced_.has_value() || (!matrix.is_null() && !rows_.read(matrix)) ||
      operands.hermitianPart.is_null() != operands.skewPart.is_null() ||
      !anyOperator(operands).getDomainMap()->isSameAs(domain) ||
      !anyOperator(operands).getRangeMap()->isSameAs(range)) {
    return false;
  }
  if (settings.splitting != SplittingKind::HSS && planesOf<Scalar> == 1) {
    throw std::invalid_argument(
        "MHSS and PMHSS need a complex symmetric matrix, and this one is real. Set \"hss: splitting\" to \"HSS\".");
  }
  requireMaps(operands.hermitianPart, "hss: hermitian part", domain, range);
  requireMaps(operands.skewPart, "hss: skew part", domain, range);
  requireMaps(operands.metric, "hss: metric", domain, domain);
  requireMaps(operands.inverses[0], "hss: hermitian operator", domain, domain);
  requireMaps(operands.inverses[1], "hss: skew operator", domain, domain);

  split_ = {};
  layout_->setScaling({});
  sliced_ ? splitEntries(operands, settings) : splitOperator(operands, settings);
  layout_->setScaling(split_.scaling);
  if (!operands.metric.is_null()) {
    split_.parts.metric = std::make_shared<OperatorPart<Scalar, LO, GO, Node>>(operands.metric, *layout_, *space_,
                                                                               OperatorForm{1, 0, Side::Solution});
  }
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void Splitting<Scalar, LO, GO, Node>::splitEntries(const Inputs& operands, const Settings& settings) {
  // Single precision would spoil an exact inner solve, and P sets a scale of its own that it may not hold.
  const bool needsFull =
      !operands.metric.is_null() || isExternal(settings.hermitian.external()) || isExternal(settings.skew.external());
  SplitRequest<Real> request{settings.scaling, needsFull ? Precision::Full : settings.precision,
                             settings.splitting != SplittingKind::HSS};
  const auto metric = withEntries(operands.metric);
  BlockStorage<Real, Device> storage;
  if (!metric.is_null() && settings.scaling == Scaling::Diagonal &&
      metric->getRowMap()->isSameAs(*layout_->map(Side::Solution))) {
    Tpetra::Vector<Scalar, LO, GO, Node> diagonal(metric->getRowMap());
    metric->getLocalDiagCopy(diagonal);
    const Block<Real> weights = storage.block(layout_->rows(), 1, planesOf<Scalar>);
    layout_->load(diagonal, 0, {Side::Solution}, 1, weights);
    if (space_->ranks().any(minusSmallest<Device>(weights.data, weights.rows) >= 0)) {
      throw std::invalid_argument("The matrix P (\"hss: metric\") is not positive definite: see its diagonal.");
    }
    request.weights = weights.data;
  }
  split_ = sliced_->fill(rows_.values(), request, *space_);
}

template <class Scalar, class LO, class GO, class Node>
void Splitting<Scalar, LO, GO, Node>::splitOperator(const Inputs& operands, const Settings& settings) {
  if (settings.scaling == Scaling::ColumnNorm || (settings.scalingWasChosen && settings.scaling == Scaling::Diagonal)) {
    refuseWithoutEntries("This \"hss: scaling\"", "choose \"None\"");
  }
  const std::complex<double> turn = settings.splitting == SplittingKind::HSS ? 1.0 : std::complex<double>(0, -1);
  const auto part = [&](const typename Inputs::Pointer& op, OperatorForm form) {
    return std::make_shared<OperatorPart<Scalar, LO, GO, Node>>(op, *layout_, *space_, form);
  };
  if (!operands.hermitianPart.is_null()) {
    split_.parts = {part(operands.hermitianPart, {}), part(operands.skewPart, {turn}), nullptr};
  } else if (operands.matrix->hasTransposeApply()) {
    split_.parts = {part(operands.matrix, {0.5, 0.5}), part(operands.matrix, {0.5 * turn, -0.5 * turn}), nullptr};
  } else {
    throw std::invalid_argument(
        "HSS cannot split this operator: it has no entries and no transposed apply. Supply a Tpetra::RowMatrix, an "
        "operator whose hasTransposeApply() is true, or H and S as \"hss: hermitian part\" and \"hss: skew part\".");
  }
  const auto x = space_->borrow();
  const auto hx = space_->borrow();
  layout_->fillRandom(x, 1);
  split_.parts.first->step({0, 0, 0, 1}, x, x, hx);
  split_.scaling.sign = space_->dot(x, hx) < 0 ? -1 : 1;
}

template <class Scalar, class LO, class GO, class Node>
std::shared_ptr<HalfSolver<RealOf<Scalar>>> Splitting<Scalar, LO, GO, Node>::externalSolver(
    int half, const Inputs& operands, const Settings& settings, double gamma, double secondSign) const {
  const InnerSolver kind = (half == 0 ? settings.hermitian : settings.skew).external();
  const bool isModified = settings.splitting != SplittingKind::HSS;
  const bool isSkew = half == 1 && !isModified;
  if (!isExternal(kind)) return nullptr;
  if (kind == InnerSolver::Operator) {
    return std::make_shared<OperatorSolver<Scalar, LO, GO, Node>>(operands.inverses[half], *layout_, isSkew);
  }
  if (!sliced_) refuseWithoutEntries("An inner solver from Ifpack2 or MueLu", "choose \"Operator\"");

  MatrixRows<Scalar, LO, GO, Node> metric;
  if (!operands.metric.is_null()) {
    if (!withEntries(operands.metric).is_null()) metric.read(withEntries(operands.metric));
    if (withEntries(operands.metric).is_null() || !metric.crs().getRowMap()->isSameAs(*layout_->rowMap())) {
      throw std::invalid_argument(
          "With an inner solver from Ifpack2 or MueLu, supply \"hss: metric\" as a Tpetra::RowMatrix on A's rows.");
    }
  }
  const auto left = toHost(split_.scaling.left);
  const auto right = toHost(split_.scaling.right);
  std::vector<double> rowFactors(layout_->rows());
  std::vector<double> weights(layout_->rows());
  for (int i = 0; i < layout_->rows(); ++i) {
    rowFactors[i] = split_.scaling.sign * left(i) / right(i);
    weights[i] = 1 / (static_cast<double>(right(i)) * right(i));
  }
  const bool interleaved = planesOf<Scalar> == 2 && !isModified && (split_.isComplex || !operands.metric.is_null());
  const RealForm whole = interleaved ? RealForm::Interleaved : RealForm::RealPart;
  const Assembly<Scalar, LO, GO, Node> assembly(layout_->rowMap(), interleaved);
  auto part = assembly.realForm(rows_.crs(), half == 1 && isModified ? RealForm::ImaginaryPart : whole, rowFactors);
  if (!isModified) part = assembly.sum(0.5, *part, isSkew ? -0.5 : 0.5, *part, true);
  const auto shift = !operands.metric.is_null()
                         ? assembly.realForm(metric.crs(), whole, std::vector<double>(weights.size(), 1))
                     : settings.splitting == SplittingKind::PMHSS ? assembly.realForm(rows_.crs(), whole, rowFactors)
                                                                  : assembly.diagonal(weights);
  return std::make_shared<AssembledSolver<Real, LO, GO, Node>>(
      assembly.sum(gamma, *shift, half == 1 ? secondSign : 1, *part), operands.builders[half], split_.scaling.right,
      interleaved, isSkew);
}

#define SCHISMA_INSTANTIATE(Scalar) template class Splitting<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
