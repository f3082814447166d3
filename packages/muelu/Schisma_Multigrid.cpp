#include "Schisma_Multigrid.hpp"

#include <Tpetra_RowMatrixTransposer.hpp>
#include <algorithm>
#include <cmath>

#include "Schisma_Errors.hpp"
#include "Schisma_Layout.hpp"
#include "Schisma_MatrixRows.hpp"
#include "Schisma_SymmetricPart.hpp"
#include "Schisma_XpetraViews.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
Multigrid<Scalar, LO, GO, Node>::Multigrid(const Teuchos::RCP<const Tpetra::RowMatrix<Scalar, LO, GO, Node>>& A)
    : PreconditionerBase<Scalar, LO, GO, Node>("Schisma::Multigrid", A) {}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::setParameters(const Teuchos::ParameterList& list) {
  MultigridParameters changed = parameters_;
  changed.table().read(list);
  if (!MueLu::HSSSmoother<Scalar, LO, GO, Node>(changed.smoother).getPreconditioner().getSettings().isLinear()) {
    throw std::invalid_argument(
        "HSS Multigrid is a fixed linear operator, so its smoother takes no inner Krylov method.");
  }
  if (!Teuchos::haveSameValues(changed.table().toList(), parameters_.table().toList())) hasProlongators_ = false;
  parameters_ = changed;
}

template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<const Teuchos::ParameterList> Multigrid<Scalar, LO, GO, Node>::getCurrentParameters() const {
  return Teuchos::parameterList(MultigridParameters(parameters_).table().toList());
}

template <class Scalar, class LO, class GO, class Node>
int Multigrid<Scalar, LO, GO, Node>::getNumLevels() const {
  this->requireComputed("getNumLevels()");
  return static_cast<int>(depth_) + 1;
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::release() {
  hasProlongators_ = false;
  prolongators_.clear();
  depth_ = 0;
  smoothers_.clear();
  hierarchy_ = transposed_ = Teuchos::null;
  matrix_ = Teuchos::null;
  scratch_ = Teuchos::null;
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::buildProlongators(const MatrixRows<Scalar, LO, GO, Node>& rows) {
  Teuchos::ParameterList list;
  list.set("coarse: max size", coarseSize())
      .set("max levels", parameters_.maxLevels)
      .set("number of equations", parameters_.equations)
      .set("transpose: use implicit", true)
      .set("smoother: pre or post", "none")
      .set("coarse: type", "none");
  prolongators_.clear();
  smoothers_.clear();
  const auto addSmoother = [&] {
    smoothers_.push_back(Teuchos::rcp(new MueLu::HSSSmoother<Scalar, LO, GO, Node>(parameters_.smoother)));
  };
  if (const auto hermitian = symmetricPartToCoarsen(rows); !hermitian.is_null()) {
    const auto ofHermitian = Levels::fromList(asXpetra(hermitian), list);
    for (int level = 1; level < ofHermitian->GetNumLevels(); ++level) {
      prolongators_.push_back(Levels::get(*ofHermitian, level, "P"));
      addSmoother();
    }
  } else if (matrix_->getGlobalNumRows() > static_cast<std::size_t>(coarseSize()) && parameters_.maxLevels > 1) {
    addSmoother();
  }
  hasProlongators_ = true;
  ++hierarchies_;
}

// Where convection is strong, the coarsest levels are too coarse to follow the streamlines, and their smoothers need
// the highest degrees. So the cycle ends at the first level that is cheap to factor.
template <class Scalar, class LO, class GO, class Node>
std::size_t Multigrid<Scalar, LO, GO, Node>::chooseDepth() const {
  // Aggregates hold about 9 nodes in 2-D, and 27 or more in 3-D, where only the coarsest level is cheap.
  const auto isPlanar = [](const auto& P) {
    return P->getGlobalNumRows() < 16 * P->getDomainMap()->getGlobalNumElements();
  };
  if (parameters_.coarseSize > 0 || !std::all_of(prolongators_.begin(), prolongators_.end(), isPlanar)) {
    return prolongators_.size();
  }
  // The first rank factors alone, in a time that goes with the cube of a separator's length.
  constexpr double cubesPerEntryVisit = 0.05;
  const Plan& plan = smoothers_[0]->getPreconditioner().getPlan();
  const double affordable = cubesPerEntryVisit * (plan.hermitian.iterations + plan.skew.iterations) *
                            static_cast<double>(matrix_->getGlobalNumEntries()) / matrix_->getComm()->getSize();
  const auto isCheap = [&](const auto& P) {
    return std::pow(static_cast<double>(P->getDomainMap()->getGlobalNumElements()) * parameters_.equations, 1.5) <=
           affordable;
  };
  return 1 + (std::find_if(prolongators_.begin(), prolongators_.end() - 1, isCheap) - prolongators_.begin());
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::computeImpl() {
  if (this->getMatrix().is_null()) {
    throw std::invalid_argument("HSS Multigrid needs matrix entries: supply A as a Tpetra::RowMatrix.");
  }
  MatrixRows<Scalar, LO, GO, Node> rows;
  rows.read(this->getMatrix());
  requireSquare(rows.crs());
  const auto map = rows.crs().getRowMap();
  if (!map->isSameAs(*rows.crs().getDomainMap()) || !map->isSameAs(*rows.crs().getRangeMap())) {
    throw std::invalid_argument("HSS Multigrid needs a matrix whose row, domain and range maps are the same.");
  }
  if (!rows.isFinite()) throw NotFiniteError("The matrix holds NaN or infinity.");
  const bool keepsProlongators =
      hasProlongators_ && parameters_.reusesHierarchy && map->isSameAs(*matrix_->getRowMap());
  hierarchy_ = transposed_ = Teuchos::null;
  depth_ = 0;
  matrix_ = rows.shared();
  if (!keepsProlongators || onlySmooths()) buildProlongators(rows);
  const auto A = asXpetra(matrix_);
  A->SetFixedBlockSize(parameters_.equations);
  if (!smoothers_.empty()) {
    smoothers_[0]->Setup(A);
    if (onlySmooths()) return;
    depth_ = chooseDepth();
  }
  hierarchy_ = Levels::fromProlongators(A, {prolongators_.begin(), prolongators_.begin() + depth_});
  for (int level = 0; level + 1 < hierarchy_->GetNumLevels(); ++level) {
    if (level > 0) smoothers_[level]->Setup(Levels::get(*hierarchy_, level, "A"));
    Levels::setSmoother(*hierarchy_, level, smoothers_[level]);
  }
}

// MueLu has no transposed cycle. It is the cycle of the transposed matrices and smoothers.
template <class Scalar, class LO, class GO, class Node>
auto Multigrid<Scalar, LO, GO, Node>::transposedHierarchy() const -> typename Levels::Hierarchy& {
  if (transposed_.is_null()) {
    const Teuchos::RCP<const CrsMatrix> matrix =
        Tpetra::RowMatrixTransposer<Scalar, LO, GO, Node>(matrix_).createTranspose();
    transposed_ = Levels::fromProlongators(asXpetra(matrix), {prolongators_.begin(), prolongators_.begin() + depth_});
    for (int level = 0; level + 1 < transposed_->GetNumLevels(); ++level) {
      Levels::setSmoother(*transposed_, level, smoothers_[level]->transposed());
    }
  }
  return *transposed_;
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::applyImpl(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                                                Scalar alpha, Scalar beta) const {
  if (onlySmooths()) return getFinestSmoother()->apply(X, Y, mode, alpha, beta);
  Levels::cycle(mode == Teuchos::NO_TRANS ? *hierarchy_ : transposedHierarchy(), X, Y, alpha, beta, scratch_);
}

template <class Scalar, class LO, class GO, class Node>
std::string Multigrid<Scalar, LO, GO, Node>::findings() const {
  std::string smoothers;
  for (std::size_t level = 0; level < (onlySmooths() ? 1 : depth_); ++level) {
    smoothers += (level == 0 ? "" : ", ") + smoothers_[level]->description();
  }
  return "Levels: " + std::to_string(getNumLevels()) + ", Smoothers: [" + smoothers + "]";
}

#define SCHISMA_INSTANTIATE(Scalar) template class Multigrid<Scalar>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
