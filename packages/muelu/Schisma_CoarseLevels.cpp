#include "Schisma_CoarseLevels.hpp"

#include <Tpetra_RowMatrixTransposer.hpp>
#include <algorithm>
#include <cmath>

#include "Schisma_Layout.hpp"
#include "Schisma_Ordering.hpp"
#include "Schisma_SymmetricPart.hpp"
#include "Schisma_XpetraViews.hpp"

namespace Schisma {
namespace {

/// The unknowns at each node, if all ranks find the same blocks, and those are numbered as MueLu expects.
int findEquations(const LocalGraph& local) {
  const HostGraph graph = local.graph();
  const auto& map = *local.rowMap();
  int size = findNodeSize(graph);
  for (int row = 0; row < graph.rows; ++row) {
    const auto first = map.getGlobalElement(row - row % size);
    if ((first - map.getIndexBase()) % size != 0 || map.getGlobalElement(row) != first + row % size) size = 1;
  }
  const Ranks ranks(map.getComm());
  const double largest = ranks.largest(graph.rows > 0 ? size : 1);
  return ranks.any(graph.rows > 0 && size != largest) ? 1 : static_cast<int>(largest);
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
bool CoarseLevels<Scalar, LO, GO, Node>::buildProlongators(const MatrixRows<Scalar, LO, GO, Node>& rows) {
  prolongators_.clear();
  smoothers_.clear();
  equations_ = parameters_.equations > 0 ? parameters_.equations : findEquations(rows.graph());
  if (isSmall(matrix_->getGlobalNumRows())) return true;
  const auto hermitian = symmetricPartToCoarsen(rows);
  if (hermitian.is_null()) return false;
  Teuchos::ParameterList list;
  list.set("coarse: max size", coarseSize())
      .set("max levels", parameters_.maxLevels)
      .set("number of equations", equations_)
      .set("transpose: use implicit", true)
      .set("smoother: pre or post", "none")
      .set("coarse: type", "none");
  // Quadratic elements couple a node weakly to many far ones. Aggregates that took those in would be too wide to follow
  // the flow: on plain Galerkin P2, dropping what is below half of a row's mean cut the iterations from 47 to 27.
  const double neighbours = static_cast<double>(hermitian->getGlobalNumEntries()) /
                            static_cast<double>(hermitian->getGlobalNumRows()) / equations_;
  list.sublist("level 1").set("aggregation: drop tol", 0.5 / neighbours);
  const auto ofHermitian = Levels::fromList(asXpetra(hermitian), list);
  for (int level = 1; level < ofHermitian->GetNumLevels(); ++level) {
    prolongators_.push_back(Levels::get(*ofHermitian, level, "P"));
    if (level > 1)
      smoothers_.push_back(Teuchos::rcp(new MueLu::HSSSmoother<Scalar, LO, GO, Node>(parameters_.smoother)));
  }
  return true;
}

// Where convection is strong, the coarsest levels are too coarse to follow the streamlines, and their smoothers need
// the highest degrees. So the cycle ends at the first level that is cheap to factor.
template <class Scalar, class LO, class GO, class Node>
std::size_t CoarseLevels<Scalar, LO, GO, Node>::chooseDepth(int finestSteps) const {
  // On the coarse levels, whatever the elements were, aggregates hold about 9 nodes in 2-D. In 3-D they hold 27 or
  // more, and only the coarsest level is cheap.
  const auto isPlanar = [](const auto& P) {
    return P->getGlobalNumRows() < 16 * P->getDomainMap()->getGlobalNumElements();
  };
  if (parameters_.coarseSize > 0 || prolongators_.size() < 2 ||
      !std::all_of(prolongators_.begin() + 1, prolongators_.end(), isPlanar)) {
    return prolongators_.size();
  }
  // The first rank factors alone, in a time that goes with the cube of a separator's length.
  constexpr double cubesPerEntryVisit = 0.05;
  const double affordable = cubesPerEntryVisit * finestSteps * static_cast<double>(matrix_->getGlobalNumEntries()) /
                            matrix_->getComm()->getSize();
  const auto isCheap = [&](const auto& P) {
    return std::pow(static_cast<double>(P->getDomainMap()->getGlobalNumElements()) * equations_, 1.5) <= affordable;
  };
  return 1 + (std::find_if(prolongators_.begin(), prolongators_.end() - 1, isCheap) - prolongators_.begin());
}

template <class Scalar, class LO, class GO, class Node>
auto CoarseLevels<Scalar, LO, GO, Node>::hierarchyOf(const Teuchos::RCP<const CrsMatrix>& matrix) const
    -> Teuchos::RCP<typename Levels::Hierarchy> {
  const auto A = asXpetra(matrix);
  A->SetFixedBlockSize(equations_);
  return Levels::fromProlongators(A, {prolongators_.begin(), prolongators_.begin() + depth_});
}

template <class Scalar, class LO, class GO, class Node>
void CoarseLevels<Scalar, LO, GO, Node>::compute(const MatrixRows<Scalar, LO, GO, Node>& rows,
                                                 const Teuchos::RCP<const Vector>& rowFactors, int finestSteps) {
  isNew_ = isEmpty() || !parameters_.reusesHierarchy || rowFactors.is_null() != rowFactors_.is_null() ||
           !rows.crs().getRowMap()->isSameAs(*matrix_->getRowMap());
  hierarchy_ = transposed_ = Teuchos::null;
  depth_ = 0;
  rowFactors_ = rowFactors;
  MatrixRows<Scalar, LO, GO, Node> scaled = rows;
  if (!rowFactors.is_null()) {
    const auto copy = Teuchos::rcp(new CrsMatrix(rows.crs(), Teuchos::Copy));
    copy->leftScale(*rowFactors);
    scaled.read(copy);
  }
  matrix_ = scaled.shared();
  if (isNew_ && !buildProlongators(scaled)) return;
  depth_ = chooseDepth(finestSteps);
  const auto hierarchy = hierarchyOf(matrix_);
  for (int level = 1; level < static_cast<int>(depth_); ++level) {
    smoothers_[level - 1]->Setup(Levels::get(*hierarchy, level, "A"));
    Levels::setSmoother(*hierarchy, level, smoothers_[level - 1]);
  }
  hierarchy_ = hierarchy;
}

// MueLu has no transposed cycle. It is the cycle of the transposed matrices and smoothers.
template <class Scalar, class LO, class GO, class Node>
auto CoarseLevels<Scalar, LO, GO, Node>::transposedHierarchy() const -> typename Levels::Hierarchy& {
  if (transposed_.is_null()) {
    transposed_ = hierarchyOf(Tpetra::RowMatrixTransposer<Scalar, LO, GO, Node>(matrix_).createTranspose());
    for (int level = 1; level < static_cast<int>(depth_); ++level)
      Levels::setSmoother(*transposed_, level, smoothers_[level - 1]->transposed());
  }
  return *transposed_;
}

// With the row factors F, the correction is P (P^T F A P)^-1 P^T F.
template <class Scalar, class LO, class GO, class Node>
void CoarseLevels<Scalar, LO, GO, Node>::apply(const MultiVector& residual, MultiVector& correction,
                                               Teuchos::ETransp mode) const {
  if (isEmpty()) return correction.putScalar(0);
  const bool isForward = mode == Teuchos::NO_TRANS;
  auto& hierarchy = isForward ? *hierarchy_ : transposedHierarchy();
  const std::size_t columns = residual.getNumVectors();
  const MultiVector* from = &residual;
  if (isForward && !rowFactors_.is_null()) {
    shaped(scaled_, rowFactors_->getMap(), columns).elementWiseMultiply(1, *rowFactors_, residual, 0);
    from = scaled_.get();
  }
  if (depth_ == 0) {
    Levels::cycle(hierarchy, *from, correction, 1, 0, scratch_);
  } else {
    const auto P = asTpetra(prolongators_[0]);
    P->apply(*from, shaped(coarseResidual_, P->getDomainMap(), columns), Teuchos::TRANS);
    Levels::cycle(hierarchy, *coarseResidual_, shaped(coarseCorrection_, P->getDomainMap(), columns), 1, 0, scratch_,
                  1);
    P->apply(*coarseCorrection_, correction);
  }
  if (!isForward && !rowFactors_.is_null()) correction.elementWiseMultiply(1, *rowFactors_, correction, 0);
}

template <class Scalar, class LO, class GO, class Node>
std::string CoarseLevels<Scalar, LO, GO, Node>::describeSmoothers() const {
  std::string text;
  for (std::size_t level = 1; level < depth_; ++level) text += ", " + smoothers_[level - 1]->description();
  return text;
}

#define SCHISMA_INSTANTIATE(Real) template class CoarseLevels<Real>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
