#include "Schisma_Multigrid.hpp"

#include <TpetraExt_MatrixMatrix.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>

#include "Schisma_Errors.hpp"
#include "Schisma_Layout.hpp"
#include "Schisma_MatrixRows.hpp"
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
  return static_cast<int>(prolongators_.size()) + 1;
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::release() {
  hasProlongators_ = false;
  prolongators_.clear();
  smoothers_.clear();
  hierarchy_ = transposed_ = Teuchos::null;
  matrix_ = Teuchos::null;
  scratch_ = Teuchos::null;
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::buildProlongators() {
  Teuchos::ParameterList list;
  list.set("coarse: max size", parameters_.coarseSize)
      .set("max levels", parameters_.maxLevels)
      .set("number of equations", parameters_.equations)
      .set("transpose: use implicit", true)
      .set("smoother: pre or post", "none")
      .set("coarse: type", "none");
  const Teuchos::RCP<const CrsMatrix> hermitian = Tpetra::MatrixMatrix::add(
      Scalar(0.5), false, *matrix_, Scalar(0.5), true, *matrix_, matrix_->getDomainMap(), matrix_->getRangeMap());
  const auto ofHermitian = Levels::fromList(asXpetra(hermitian), list);
  prolongators_.clear();
  smoothers_.clear();
  for (int level = 1; level < ofHermitian->GetNumLevels(); ++level) {
    prolongators_.push_back(Levels::get(*ofHermitian, level, "P"));
    smoothers_.push_back(Teuchos::rcp(new MueLu::HSSSmoother<Scalar, LO, GO, Node>(parameters_.smoother)));
  }
  hasProlongators_ = true;
  ++hierarchies_;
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
  matrix_ = rows.shared();
  if (!keepsProlongators) buildProlongators();
  const auto A = asXpetra(matrix_);
  A->SetFixedBlockSize(parameters_.equations);
  hierarchy_ = Levels::fromProlongators(A, prolongators_);
  for (int level = 0; level + 1 < hierarchy_->GetNumLevels(); ++level) {
    smoothers_[level]->Setup(Levels::get(*hierarchy_, level, "A"));
    Levels::setSmoother(*hierarchy_, level, smoothers_[level]);
  }
}

// MueLu has no transposed cycle. It is the cycle of the transposed matrices and smoothers.
template <class Scalar, class LO, class GO, class Node>
auto Multigrid<Scalar, LO, GO, Node>::transposedHierarchy() const -> typename Levels::Hierarchy& {
  if (transposed_.is_null()) {
    const Teuchos::RCP<const CrsMatrix> matrix =
        Tpetra::RowMatrixTransposer<Scalar, LO, GO, Node>(matrix_).createTranspose();
    transposed_ = Levels::fromProlongators(asXpetra(matrix), prolongators_);
    for (int level = 0; level + 1 < transposed_->GetNumLevels(); ++level) {
      Levels::setSmoother(*transposed_, level, smoothers_[level]->transposed());
    }
  }
  return *transposed_;
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::applyImpl(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                                                Scalar alpha, Scalar beta) const {
  Levels::cycle(mode == Teuchos::NO_TRANS ? *hierarchy_ : transposedHierarchy(), X, Y, alpha, beta, scratch_);
}

template <class Scalar, class LO, class GO, class Node>
std::string Multigrid<Scalar, LO, GO, Node>::findings() const {
  std::string smoothers;
  for (const auto& smoother : smoothers_) {
    if (smoother->IsSetup()) smoothers += (smoothers.empty() ? "" : ", ") + smoother->description();
  }
  return "Levels: " + std::to_string(getNumLevels()) + ", Smoothers: [" + smoothers + "]";
}

#define SCHISMA_INSTANTIATE(Scalar) template class Multigrid<Scalar>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
