#include "Schisma_MeasuredSystem.hpp"

#include "Schisma_Errors.hpp"
#include "Schisma_Ordering.hpp"
#include "Schisma_Phase.hpp"
#include "Schisma_Replication.hpp"

namespace Schisma {
namespace {

template <class Inputs>
const auto& checkedOperator(const Inputs& operands) {
  if (operands.hermitianPart.is_null() != operands.skewPart.is_null()) {
    throw std::invalid_argument("Supply both \"hss: hermitian part\" and \"hss: skew part\", or neither.");
  }
  if (operands.matrix.is_null() && operands.hermitianPart.is_null()) {
    throw std::invalid_argument("HSS has no matrix: call setMatrix() with one that is not null.");
  }
  return operands.any();
}

void requireFit(const MeshHints& hints, Tpetra::global_size_t unknowns) {
  const auto require = [](const char* key, Tpetra::global_size_t rows, Tpetra::global_size_t wanted, const char* what) {
    if (rows == wanted) return;
    throw std::invalid_argument(std::string("The key \"") + key + "\" needs a row for each of the " +
                                std::to_string(wanted) + ' ' + what + ", but has " + std::to_string(rows) + '.');
  };
  if (!hints.labels.is_null()) require("Field Labels", hints.labels->getGlobalLength(), unknowns, "unknowns");
  if (!hints.labels.is_null() && hints.labels->getNumVectors() != 1)
    throw std::invalid_argument("The \"Field Labels\" must be a single column.");
  if (!hints.nullspace.is_null()) require("Nullspace", hints.nullspace->getGlobalLength(), unknowns, "unknowns");
  if (hints.gradient.is_null()) return;
  if (!hints.gradient->isFillComplete())
    throw std::invalid_argument("The \"Discrete Gradient\" needs a call of its fillComplete() first.");
  require("Discrete Gradient", hints.gradient->getRangeMap()->getGlobalNumElements(), unknowns, "unknowns");
  if (hints.coordinates.is_null()) return;
  require("Coordinates", hints.coordinates->getGlobalLength(), hints.gradient->getDomainMap()->getGlobalNumElements(),
          "vertices of the gradient");
  if (hints.coordinates->getNumVectors() > 3)
    throw std::invalid_argument("The \"Coordinates\" have more than 3 columns.");
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
MeasuredSystem<Scalar, LO, GO, Node>::MeasuredSystem(const Inputs& operands)
    : operands_(operands),
      domain_(checkedOperator(operands).getDomainMap()),
      range_(operands.any().getRangeMap()),
      ranks_(domain_->getComm()),
      hasEntries_(!entriesOf(operands).is_null()) {
  const Phase phase("read the matrix");
  if (hasEntries_) {
    given_.read(entriesOf(operands));
    operands_.matrix = given_.shared();
  }
  requireSquare(operands.any());
  const auto map = hasEntries_ ? given_.crs().getRowMap() : sharedOut(domain_);
  if (map->getGlobalNumElements() == 0) throw std::invalid_argument("HSS needs a matrix with at least one row.");
  using Device = typename Node::device_type;
  const int rows = Compat::localRows(*map);
  const double busy = actsAsDevice<Device>() ? pricesOfACore.byte / pricesOfADevice.byte : tasksFor(rows);
  threads_ = ranks_.sum(busy * rows) / globalRows();
}

template <class Scalar, class LO, class GO, class Node>
void MeasuredSystem<Scalar, LO, GO, Node>::update(std::shared_ptr<MeasuredSystem>& system, const Inputs& operands,
                                                  const SystemOptions& options) {
  try {
    if (system && system->refill(operands, options)) return;
    system.reset();
    system = std::make_shared<MeasuredSystem>(operands);
    system->refill(operands, options);
  } catch (...) {
    system.reset();  // it may have read half of another matrix
    throw;
  }
}

template <class Scalar, class LO, class GO, class Node>
bool MeasuredSystem<Scalar, LO, GO, Node>::refill(const Inputs& operands, const SystemOptions& options) {
  const Phase phase("read the matrix");
  const auto& op = checkedOperator(operands);
  const auto matrix = entriesOf(operands);
  if (matrix.is_null() == hasEntries_ || (hasEntries_ && !given_.read(matrix)) ||
      operands.hermitianPart.is_null() != operands_.hermitianPart.is_null() || !op.getDomainMap()->isSameAs(*domain_) ||
      !op.getRangeMap()->isSameAs(*range_) ||
      (version_ > 0 && (options.matchesRows != options_.matchesRows || !(options.hints == options_.hints)))) {
    return false;
  }
  requireFit(options.hints, domain_->getGlobalNumElements());
  operands_ = operands;
  options_ = options;
  if (matched_) matched_->refill(given_);
  if (++version_ == 1 && hasEntries_ && options.matchesRows) lookForMatching();
  if (hasEntries_) operands_.matrix = rows().shared();
  if (!firstSurvey_ || version_ == 1) return true;
  // The best order of the equations changes with their values.
  return matched_ || firstSurvey_->isMisordered ? survey().resembles(*firstSurvey_) : survey().isOfKind(*firstSurvey_);
}

template <class Scalar, class LO, class GO, class Node>
void MeasuredSystem<Scalar, LO, GO, Node>::lookForMatching() {
  if (survey().isMisordered) matched_ = MatchedRows<Scalar, LO, GO, Node>::of(given_);
  if (matched_) {
    matched_->refill(given_);
    halo_.reset();
    surveyedAt_ = -1;
  }
  firstSurvey_ = survey();
}

template <class Scalar, class LO, class GO, class Node>
void MeasuredSystem<Scalar, LO, GO, Node>::checkpoint() const {
  if (options_.checkpoint) options_.checkpoint();
  if (std::isfinite(WorkLimit::left()) && ranks_.any(WorkLimit::left() < 0))
    throw MethodFailure("it passed its budget");
}

template <class Scalar, class LO, class GO, class Node>
bool MeasuredSystem<Scalar, LO, GO, Node>::isSmall() const {
  constexpr double mostEntries = 50'000;
  return globalRows() * (hasEntries_ ? entriesPerRow() : 1) <= mostEntries;
}

template <class Scalar, class LO, class GO, class Node>
const ColumnHalo& MeasuredSystem<Scalar, LO, GO, Node>::halo() {
  if (!halo_) {
    const Phase phase("read the matrix");
    const LocalGraph local = rows().graph();
    sample_.emplace(local, halo_.emplace(local));
  }
  return *halo_;
}

template <class Scalar, class LO, class GO, class Node>
const Survey& MeasuredSystem<Scalar, LO, GO, Node>::survey() {
  const ColumnHalo& columns = halo();
  if (surveyedAt_ != version_) survey_ = takeSurvey(rows().values(), columns, *sample_, ranks_);
  surveyedAt_ = version_;
  return *survey_;
}

template <class Scalar, class LO, class GO, class Node>
const Growth& MeasuredSystem<Scalar, LO, GO, Node>::growth() {
  if (growth_) return *growth_;
  constexpr double separatorPerGhost = 0.3;
  const int ghosts = halo().ghosts();
  const Phase phase("survey");
  const LocalGraph local = rows().graph();
  const Growth own = measureGrowth(local.graph(), globalRows());
  const double share = local.graph().rows / globalRows();
  // Without a mesh, no partition keeps neighbours together, and a rank's own block shows too little of them.
  const double separator = own.isLikeAMesh() ? own.separator : std::max(own.separator, separatorPerGhost * ghosts);
  std::array means{share * own.dimension, share * separator, share * own.inHubs};
  ranks_.sum(means.data(), means.size());
  return growth_.emplace(Growth{means[0], means[1], means[2]});
}

template <class Scalar, class LO, class GO, class Node>
double MeasuredSystem<Scalar, LO, GO, Node>::resonancesPassed() {
  // The lowest eigenvalue of a scaled Laplacian is about this over the square of the diameter.
  constexpr double lowestOnUnitDomain = 5;
  if (planesOf<Scalar> == 1 || !hasEntries_ || !survey().isLightlyDamped()) return 0;
  return std::max(0.0, -survey().mass) * std::pow(diameter(), 2) / lowestOnUnitDomain;
}

template <class Scalar, class LO, class GO, class Node>
bool MeasuredSystem<Scalar, LO, GO, Node>::isRegular() {
  if (!isRegular_) {
    const Phase phase("survey");
    const LocalGraph local = rows().graph();
    isRegular_ = 2 * ranks_.sum(Schisma::isRegular(local.graph()) ? local.graph().rows : 0) >= globalRows();
  }
  return *isRegular_;
}

#define SCHISMA_INSTANTIATE(Scalar) template class MeasuredSystem<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
