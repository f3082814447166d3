#include "Schisma_ScaledHalves.hpp"

#include "Schisma_Phase.hpp"
#include "Schisma_SumOperator.hpp"
#include "Schisma_WrappedOperator.hpp"

namespace Schisma {
namespace {

template <class Operator, class Map>
void requireMaps(const Teuchos::RCP<const Operator>& op, const char* key, const Map& domain, const Map& range) {
  if (!op.is_null() && !(op->getDomainMap()->isSameAs(domain) && op->getRangeMap()->isSameAs(range))) {
    throw std::invalid_argument(std::string("The maps of \"") + key + "\" do not match those of A.");
  }
}

template <class Device, class Real>
double minusSmallest(const Real* values, int count) {
  return largestOf<Device>(
      count, std::numeric_limits<double>::lowest(), KOKKOS_LAMBDA(int i) { return -values[i]; });
}

template <class T, class Device>
void addSum(Halves<T>& halves, bool isModified, Space<T, Device>& space) {
  if (!halves.hermitian || halves.sum) return;
  halves.sum = std::make_shared<SumOperator<T, Device>>(halves.hermitian, halves.skew, 1, isModified, space);
  halves.adjointOfSum = std::make_shared<SumOperator<T, Device>>(halves.hermitian, halves.skew, -1, isModified, space);
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
ScaledHalves<Scalar, LO, GO, Node>::ScaledHalves(const Inputs& operands,
                                                 const EquationOrder<Tpetra::Map<LO, GO, Node>>& equations) {
  const Phase phase("lay out H and S");
  const auto domain = operands.any().getDomainMap();
  if (const auto matrix = entriesOf(operands); !matrix.is_null()) {
    rows_.read(matrix);
    spend(Cost<Device>::visitingOnHost(visitsToLayOut * Compat::localEntries(rows_.crs()), Cost<Device>::threads()));
    splitter_.emplace(rows_.graph(), StripRequest{planesOf<Scalar> == 1});
  }
  this->layOut(hasEntries() ? rows_.crs().getRowMap() : sharedOut(domain), domain, operands.any().getRangeMap(),
               equations);
}

template <class Scalar, class LO, class GO, class Node>
void ScaledHalves<Scalar, LO, GO, Node>::refill(const Inputs& operands, const SystemSettings& settings) {
  if (hasEntries()) rows_.read(entriesOf(operands));
  const auto& domain = *layout().map(Side::Solution);
  const auto& range = *layout().map(Side::Residual);
  if (settings.splitting != SplittingKind::HSS && planesOf<Scalar> == 1) {
    throw std::invalid_argument(
        "MHSS and PMHSS need a complex symmetric matrix, and this one is real. Set \"hss: splitting\" to \"HSS\".");
  }
  requireMaps(operands.hermitianPart, "hss: hermitian part", domain, range);
  requireMaps(operands.skewPart, "hss: skew part", domain, range);
  requireMaps(operands.metric, "hss: metric", domain, domain);
  requireMaps(operands.inverses.hermitian, "hss: hermitian operator", domain, domain);
  requireMaps(operands.inverses.skew, "hss: skew operator", domain, domain);

  operands_ = operands;
  settings_ = settings;
  fill();
}

template <class Scalar, class LO, class GO, class Node>
void ScaledHalves<Scalar, LO, GO, Node>::storeIn(Precision precision) {
  if (std::exchange(settings_.precision, precision) != precision) fill();
}

template <class Scalar, class LO, class GO, class Node>
void ScaledHalves<Scalar, LO, GO, Node>::rescale(const RowRescaling& rescaling) {
  if (!(std::exchange(settings_.rescaling, rescaling) == rescaling)) fill();
}

template <class Scalar, class LO, class GO, class Node>
void ScaledHalves<Scalar, LO, GO, Node>::fill() {
  const Phase phase("fill H and S");
  split_ = {};
  if (hasEntries()) split_.scaling.order = splitter_->order();
  this->setScaling(split_.scaling);
  hasEntries() ? splitEntries() : splitOperator();
  split_.scaling.rotation = settings_.rescaling.rotation();
  this->setScaling(split_.scaling);
  addSum(split_.halves, settings_.isModified(), space());
  addSum(split_.singleHalves, settings_.isModified(), singleSpace());
  if (!operands_.metric.is_null()) {
    split_.halves.metric = std::make_shared<WrappedOperator<Scalar, LO, GO, Node>>(
        operands_.metric, layout(), space(), OperatorCombination{1, 0, Side::Solution});
  }
}

template <class Scalar, class LO, class GO, class Node>
void ScaledHalves<Scalar, LO, GO, Node>::splitEntries() {
  const auto metric = withEntries(operands_.metric);
  BlockStorage<Real, Device> storage;
  Block<Real> weights;
  if (!metric.is_null() && settings_.scaling == Scaling::Diagonal &&
      metric->getRowMap()->isSameAs(*layout().map(Side::Solution))) {
    Tpetra::Vector<Scalar, LO, GO, Node> diagonal(metric->getRowMap());
    metric->getLocalDiagCopy(diagonal);
    weights = storage.block(layout().rows(), 1, planesOf<Scalar>);
    layout().load(diagonal, 0, {Side::Solution}, 1, weights);
    if (space().ranks().any(minusSmallest<Device>(weights.data, weights.rows) >= 0)) {
      throw std::invalid_argument("The matrix P (\"hss: metric\") is not positive definite: see its diagonal.");
    }
  }
  spend(Cost<Device>::visiting(visitsToSplit * Compat::localEntries(rows_.crs())));
  split_ = splitter_->fill({rows_.values(), [this] { return rows_.graph(); }, weights.data}, settings_, space());
}

template <class Scalar, class LO, class GO, class Node>
void ScaledHalves<Scalar, LO, GO, Node>::splitOperator() {
  if (settings_.scaling == Scaling::ColumnNorm ||
      (settings_.scalingWasChosen && settings_.scaling == Scaling::Diagonal)) {
    refuseWithoutEntries("This \"hss: scaling\"", "choose \"None\"");
  }
  const std::complex<double> rotation = settings_.splitting == SplittingKind::HSS ? 1.0 : std::complex<double>(0, -1);
  const auto wrap = [&](const typename Inputs::Pointer& op, OperatorCombination form) {
    return std::make_shared<WrappedOperator<Scalar, LO, GO, Node>>(op, layout(), space(), form);
  };
  if (!operands_.hermitianPart.is_null()) {
    split_.halves = {wrap(operands_.hermitianPart, {}), wrap(operands_.skewPart, {rotation})};
  } else if (operands_.matrix->hasTransposeApply()) {
    const std::complex<double> half = 0.5 * settings_.rescaling.rotation();
    split_.halves = {wrap(operands_.matrix, {half, std::conj(half)}),
                     wrap(operands_.matrix, {half * rotation, -std::conj(half) * rotation})};
  } else {
    throw std::invalid_argument(
        "HSS cannot split this operator: it has no entries and no transposed apply. Supply a Tpetra::RowMatrix, an "
        "operator whose hasTransposeApply() is true, or H and S as \"hss: hermitian part\" and \"hss: skew part\". The "
        "solver also takes a \"Preconditioning Matrix\".");
  }
  const auto x = space().borrow();
  const auto hx = space().borrow();
  layout().fillRandom(x, 1);
  split_.halves.hermitian->multiply(x, hx);
  split_.scaling.sign = space().dot(x, hx) < 0 ? -1 : 1;
}

#define SCHISMA_INSTANTIATE(Scalar) template class ScaledHalves<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
