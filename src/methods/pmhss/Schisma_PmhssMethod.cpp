#include "Schisma_PmhssMethod.hpp"

#include "Schisma_Hierarchy.hpp"
#include "Schisma_InPrecision.hpp"
#include "Schisma_Phase.hpp"
#include "Schisma_RealPairs.hpp"

namespace Schisma {

/// onW * Re(A) + onT * Im(A), on the graph of A.
template <class Real, class LO, class GO, class Node>
Teuchos::RCP<Sparse<Real>> combineParts(const MatrixRows<std::complex<Real>, LO, GO, Node>& rows, Real onW, Real onT) {
  const auto& A = rows.crs();
  const auto sum = Teuchos::rcp(new Sparse<Real>(A.getCrsGraph()));
  sum->fillComplete(A.getDomainMap(), A.getRangeMap());
  const Real* const from = rows.values().values;
  const auto to = sum->getLocalMatrixDevice().values;
  Kokkos::parallel_for(
      "Schisma::combineParts", range<typename Node::device_type>(0, static_cast<int>(to.size())),
      KOKKOS_LAMBDA(std::size_t k) { to(k) = onW * from[2 * k] + onT * from[2 * k + 1]; });
  return sum;
}

template <class Real>
void scaleDiagonal(Sparse<Real>& matrix, Real factor) {
  const auto local = matrix.getLocalMatrixDevice();
  const auto diagonal = diagonalColumns<DefaultDevice>(*matrix.getRowMap(), *matrix.getColMap());
  Kokkos::parallel_for(
      "Schisma::scaleDiagonal", range<DefaultDevice>(0, static_cast<int>(diagonal.size())), KOKKOS_LAMBDA(int i) {
        for (auto at = local.graph.row_map(i); at < local.graph.row_map(i + 1); ++at) {
          if (local.graph.entries(at) == diagonal(i)) local.values(at) *= factor;
        }
      });
}

namespace {

/// For six digits with an exact inner solve. The bound from the eigenvalues is 16, and light damping needs fewer.
constexpr double pmhssIterations = 12;
/// If W has a null space, as a curl does, single precision loses what a T below this share of a typical row adds to it.
/// So the diagonal is then raised by a share that lies well above the rounding.
constexpr double leastDampingInSingle = 1e-5;
constexpr double shiftAgainstRounding = 1e-6;

template <class T, class Inner, class Vectors>
void applyOnce(Inner& method, Vectors& vectors, bool adjoint) {
  const Direction direction{adjoint ? Teuchos::CONJ_TRANS : Teuchos::NO_TRANS};
  const InPrecision<T, Inner> inner{method};
  const auto& layout = method.matrix().layout();
  const auto r = inner.space().borrow(2);
  const auto z = inner.space().borrow(2);
  // In single precision, the scaled residual must stay in range.
  const double scale = layout.scaling().largestLeft;
  for (const int part : {0, 1}) layout.load(vectors, part, direction.in(), 1 / scale, r.column(part));
  inner.precondition(r, z, adjoint);
  layout.storeAll(z, direction.out(), vectors, scale);
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
std::string PmhssMethod<Scalar, LO, GO, Node>::obstacle() {
  auto& system = this->system();
  if (!system.hasEntries()) return this->needsEntries;
  bool suits = false;
  if constexpr (planesOf<Scalar> == 2) {
    suits = system.survey().isSymmetric;
  } else {
    suits = system.template found<RealPairs<Real>>().exist();
  }
  return suits ? Hierarchy<Scalar, LO, GO, Node>::obstacle(system.rows())
               : "needs a complex symmetric matrix W + iT, or its real form [W -T; T W]";
}

template <class Scalar, class LO, class GO, class Node>
void PmhssMethod<Scalar, LO, GO, Node>::formSum() {
  auto& system = this->system();
  const Phase phase("form W + T");
  spend(Cost<Device>::visiting(4 * system.entriesPerRank()));
  const auto takeSigns = [&](std::complex<double> ofDiagonal) {
    sum_->signOfW = ofDiagonal.real() < 0 ? -1 : 1;
    sum_->signOfT = ofDiagonal.imag() < 0 ? -1 : 1;
  };
  Teuchos::RCP<Sparse<Real>> sum;
  SystemOptions options = system.options();
  if constexpr (planesOf<Scalar> == 2) {
    takeSigns(system.survey().diagonalPhase);
    sum = combineParts(system.rows(), static_cast<Real>(sum_->signOfW), static_cast<Real>(sum_->signOfT));
  } else {
    auto& pairs = system.template found<RealPairs<Real>>();
    takeSigns(pairs.diagonalPhase());
    sum = pairs.combine(sum_->signOfW, sum_->signOfT);
    options.hints = {};  // they would speak of the real form
  }
  options.matchesRows = false;
  options.mayBeFlow = false;
  options.stiffness = system.survey().stiffness();
  if (precision_ == Precision::Full) options.precision = precision_;
  if (options.precision == Precision::Mixed && system.survey().skewness() < leastDampingInSingle)
    scaleDiagonal(*sum, static_cast<Real>(1 + shiftAgainstRounding));
  Operands<Real, LO, GO, Node> operands;
  operands.matrix = sum;
  MeasuredSystem<Real, LO, GO, Node>::update(sum_->system, operands, options);
  sum_->version = system.version();
  if (!sum_->system->survey().isSymmetric) throw MethodFailure("W and T are not symmetric");
}

template <class Scalar, class LO, class GO, class Node>
Forecast PmhssMethod<Scalar, LO, GO, Node>::guess(const typename Base::Incumbent& /*incumbent*/) {
  auto& system = this->system();
  const double toForm = Cost<Device>::visiting(4 * system.entriesPerRank());
  const std::shared_ptr<Sum> sum = sum_ ? sum_ : system.template found<LatestSum>().sum.lock();
  // Until W + T has been looked at, multigrid may suit it.
  Forecast ofInner{10 * toForm, 2 * toForm, system.costOfAProduct(), pmhssIterations};
  if (sum && sum->system) {
    const std::shared_ptr<Inner> method = inner_ ? inner_ : offer_.create(*sum->system);
    if (!method->obstacle().empty()) return {0, 0, 0, HUGE_VAL};
    ofInner = method->guess({});
  }
  // Double precision is worth its bytes only where single precision has failed.
  const auto wordsOf = [](Precision precision) { return precision == Precision::Full ? 2.0 : 1.0; };
  const double bytes = wordsOf(precision_) / wordsOf(sum ? sum->precision : Precision::Mixed);
  return {bytes * (ofInner.setUp + (sum ? 0 : toForm)), bytes * (ofInner.renewal + toForm),
          bytes * std::sqrt(2.0) * ofInner.perIteration + system.costOfAProduct(),
          (pmhssIterations + ofInner.iterations) * std::sqrt(std::max(1.0, system.resonancesPassed()))};
}

template <class Scalar, class LO, class GO, class Node>
bool PmhssMethod<Scalar, LO, GO, Node>::measure() {
  if (inner_) return inner_->measure();
  auto& latest = this->system().template found<LatestSum>().sum;
  sum_ = latest.lock();
  if (!sum_ || sum_->precision != precision_ || sum_->version != this->system().version()) {
    sum_ = std::make_shared<Sum>(Sum{nullptr, 1, 1, precision_});
    formSum();
    latest = sum_;
  }
  inner_ = offer_.create(*sum_->system);
  if (const std::string obstacle = inner_->obstacle(); !obstacle.empty())
    throw MethodFailure('"' + offer_.name + "\" " + obstacle);
  return true;
}

template <class Scalar, class LO, class GO, class Node>
void PmhssMethod<Scalar, LO, GO, Node>::setUp(const typename Base::Incumbent& /*incumbent*/) {
  matrix_.emplace(this->system());
  if (!inner_) measure();
  inner_->setUp({});
}

template <class Scalar, class LO, class GO, class Node>
void PmhssMethod<Scalar, LO, GO, Node>::renew() {
  const auto old = sum_->system;
  try {
    formSum();
    if (sum_->system != old) throw MethodFailure("W + T has become a matrix of another kind");
  } catch (...) {
    inner_.reset();  // it must not outlive its system
    throw;
  }
  inner_->renew();
}

template <class Scalar, class LO, class GO, class Node>
std::string PmhssMethod<Scalar, LO, GO, Node>::variant() const {
  const std::string detail = inner_ ? inner_->variant() : "";
  return "W + T by " + std::string(offer_.name == "Direct" ? "factors" : "multigrid") +
         (detail.empty() ? "" : "; " + detail);
}

template <class Scalar, class LO, class GO, class Node>
void PmhssMethod<Scalar, LO, GO, Node>::solveParts(Vectors& parts, bool adjoint) {
  Vectors& turned = shaped(turned_, parts.getMap(), 2);
  const auto onW = static_cast<Real>(sum_->signOfW);
  const auto onT = static_cast<Real>(adjoint ? -sum_->signOfT : sum_->signOfT);
  const bool isSingle = inner().allowsSingle() && !this->system().options().needsLinearMethods();
  isSingle ? applyOnce<float>(inner(), parts, adjoint) : applyOnce<Real>(inner(), parts, adjoint);
  // The factor (signOfW - i signOfT), or its conjugate
  turned.getVectorNonConst(0)->update(onW, *parts.getVector(0), onT, *parts.getVector(1), 0);
  turned.getVectorNonConst(1)->update(onW, *parts.getVector(1), -onT, *parts.getVector(0), 0);
  Tpetra::deep_copy(parts, turned);
}

template <class Scalar, class LO, class GO, class Node>
void PmhssMethod<Scalar, LO, GO, Node>::solve(Block<Real> r, Block<Real> z, bool adjoint) {
  Vectors& planes = shaped(planes_, matrix_->layout().rowMap(), planesOf<Scalar>);
  const auto forPlanes = [&](const auto& visit) {
    const auto view = planes.getLocalViewDevice(Tpetra::Access::ReadWrite);
    for (int k = 0; k < planesOf<Scalar>; ++k) visit(k, view.data() + k * view.stride(1));
  };
  for (int j = 0; j < r.columns; ++j) {
    forPlanes(
        [&](int k, Real* plane) { storeColumn<Device>(r.column(j).onePlane(k), RowWeights<Real>(), 1, 0, plane); });
    if constexpr (planesOf<Scalar> == 2) {
      solveParts(planes, adjoint);
    } else {
      const auto& pairs = this->system().template found<RealPairs<Real>>();
      Vectors& parts = shaped(parts_, inner().matrix().layout().rowMap(), 2);
      pairs.split(planes, parts);
      solveParts(parts, adjoint);
      pairs.join(parts, planes);
    }
    forPlanes(
        [&](int k, const Real* plane) { loadColumn<Device>(plane, RowWeights<Real>(), 1, z.column(j).onePlane(k)); });
  }
}

#define SCHISMA_INSTANTIATE(Scalar) template class PmhssMethod<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
