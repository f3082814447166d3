#include "Schisma_Multigrid.hpp"

#include "Schisma_Errors.hpp"
#include "Schisma_HssMethod.hpp"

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
  if (!Teuchos::haveSameValues(changed.table().toList(), parameters_.table().toList())) areParametersNew_ = true;
  parameters_ = changed;
}

template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<const Teuchos::ParameterList> Multigrid<Scalar, LO, GO, Node>::getCurrentParameters() const {
  return Teuchos::parameterList(MultigridParameters(parameters_).table().toList());
}

template <class Scalar, class LO, class GO, class Node>
int Multigrid<Scalar, LO, GO, Node>::getNumLevels() const {
  this->requireComputed("getNumLevels()");
  return coarse_->levels();
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::release() {
  coarse_.reset();
  smoother_ = Teuchos::null;
  matrix_ = Teuchos::null;
  iterate_ = residual_ = correction_ = Teuchos::null;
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
  if (std::exchange(areParametersNew_, false)) release();
  if (!coarse_) coarse_ = std::make_unique<CoarseLevels<Scalar, LO, GO, Node>>(parameters_);
  matrix_ = rows.shared();
  if (coarse_->isSmall(map->getGlobalNumElements())) {
    smoother_ = Teuchos::null;
    coarse_->compute(rows, Teuchos::null, 0);
  } else {
    if (smoother_.is_null())
      smoother_ = MueLu::HSSSmoother<Scalar, LO, GO, Node>::preconditionerFor(parameters_.smoother);
    smoother_->replaceOperator(matrix_);
    smoother_->compute();
    const Plan& plan = smoother_->getPlan();
    coarse_->compute(rows, smoother_->lendMethod().system().rowFactors(),
                     plan.hermitian.iterations + plan.skew.iterations);
  }
  if (coarse_->isNew()) ++hierarchies_;
}

// x = M b;  x += C (b - A x);  x += M (b - A x),  which transposed is the same with every part transposed.
template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::applyImpl(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                                                Scalar alpha, Scalar beta) const {
  if (!smoother_.is_null()) smoother_->setZeroStartingSolution(true);
  if (coarse_->isEmpty()) return smoother_->apply(X, Y, mode, alpha, beta);
  const auto vectors = [&](Teuchos::RCP<MultiVector>& kept) -> MultiVector& {
    return shaped(kept, matrix_->getRowMap(), X.getNumVectors());
  };
  MultiVector& iterate = vectors(iterate_);
  if (smoother_.is_null()) {
    coarse_->apply(X, iterate, mode);
  } else {
    smoother_->apply(X, iterate, mode);
    matrix_->apply(iterate, vectors(residual_), mode);
    residual_->update(1, X, -1);
    coarse_->apply(*residual_, vectors(correction_), mode);
    iterate.update(1, *correction_, 1);
    smoother_->setZeroStartingSolution(false);
    smoother_->apply(X, iterate, mode);
  }
  Y.update(alpha, iterate, beta);
}

template <class Scalar, class LO, class GO, class Node>
std::string Multigrid<Scalar, LO, GO, Node>::findings() const {
  return "Levels: " + std::to_string(getNumLevels()) + ", Smoothers: [" +
         (smoother_.is_null() ? "" : smoother_->description()) + coarse_->describeSmoothers() + "]";
}

#define SCHISMA_INSTANTIATE(Scalar) template class Multigrid<Scalar>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
