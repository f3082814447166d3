#include "Schisma_SmoothedAggregation.hpp"

#include <algorithm>
#include <cmath>

#include "Schisma_Ordering.hpp"
#include "Schisma_SymmetricPart.hpp"
#include "Schisma_XpetraViews.hpp"

namespace Schisma {
namespace {

/// The unknowns at each node, if all ranks find the same blocks, and those are numbered as MueLu expects.
int findEquations(const LocalGraph& local, std::size_t modes) {
  const HostGraph graph = local.graph();
  const auto& map = *local.rowMap();
  // A solid has three rigid-body modes in a plane, and six in space.
  int size = modes == 3 ? 2 : modes == 6 ? 3 : 1;
  if (const int seen = findNodeSize(graph); seen > 1) size = seen;
  if (graph.rows % size != 0) size = 1;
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
void SmoothedAggregation<Scalar, LO, GO, Node>::buildProlongators(const MatrixRows<Scalar, LO, GO, Node>& rows) {
  equations_ = parameters_.equations > 0
                   ? parameters_.equations
                   : findEquations(rows.graph(), smooth_.is_null() ? 0 : smooth_->getNumVectors());
  const auto hermitian = symmetricPartToCoarsen(rows);
  if (hermitian.is_null()) return;
  Teuchos::ParameterList list;
  list.set("coarse: max size", coarseSize())
      .set("max levels", parameters_.maxLevels)
      .set("number of equations", equations_)
      .set("transpose: use implicit", true)
      .set("smoother: pre or post", "none")
      .set("coarse: type", "none");
  // Quadratic elements couple a node weakly to many far ones. Aggregates that took those in would be too wide to follow
  // the flow, so what is below half of a row's mean is dropped.
  const double neighbours = static_cast<double>(hermitian->getGlobalNumEntries()) /
                            static_cast<double>(hermitian->getGlobalNumRows()) / equations_;
  if (smooth_.is_null()) list.sublist("level 1").set("aggregation: drop tol", 0.5 / neighbours);
  // What is dropped joins the diagonal, and cancels it in a soft row among stiff ones.
  list.set("filtered matrix: Dirichlet threshold", 0.0);
  if (!smooth_.is_null()) list.sublist("user data").set("Nullspace", smooth_);
  const auto ofHermitian = Levels::fromList(asXpetra(hermitian), list);
  for (int level = 1; level < ofHermitian->GetNumLevels(); ++level) {
    prolongators_.push_back(Levels::get(*ofHermitian, level, "P"));
    coarseRows_.push_back(static_cast<double>(prolongators_.back()->getDomainMap()->getGlobalNumElements()));
  }
}

// Where convection is strong, the coarsest levels are too coarse to follow the streamlines, and their smoothers need
// the highest degrees. So the cycle ends at the first level that is cheap to factor.
template <class Scalar, class LO, class GO, class Node>
std::size_t SmoothedAggregation<Scalar, LO, GO, Node>::chooseDepth(const typename Base::Fine& finest) const {
  // On the coarse levels, whatever the elements were, aggregates hold about 9 nodes in 2-D. In 3-D they hold 27 or
  // more, and only the coarsest level is cheap.
  const auto isSolid = [](double rows, double coarse) { return rows >= 16 * coarse; };
  if (parameters_.coarseSize > 0 || prolongators_.size() < 2 ||
      std::adjacent_find(coarseRows_.begin(), coarseRows_.end(), isSolid) != coarseRows_.end()) {
    return prolongators_.size();
  }
  // The first rank factors alone, in a time that goes with the cube of a separator's length.
  constexpr double cubesPerEntryVisit = 0.05;
  const auto& A = finest.rows.crs();
  const double affordable = cubesPerEntryVisit * finest.smoothingSteps * static_cast<double>(A.getGlobalNumEntries()) /
                            A.getComm()->getSize();
  const auto isCheap = [&](double rows) { return std::pow(rows * equations_, 1.5) <= affordable; };
  return 1 + (std::find_if(coarseRows_.begin(), coarseRows_.end() - 1, isCheap) - coarseRows_.begin());
}

template <class Scalar, class LO, class GO, class Node>
void SmoothedAggregation<Scalar, LO, GO, Node>::follow(int depth, const Agglomeration& move) {
  for (auto P = prolongators_.begin() + depth; P != prolongators_.end(); ++P) {
    const auto moved = move.moved(asTpetra(*P));
    *P = moved.is_null() ? Teuchos::null : asXpetra(moved);
  }
}

template <class Scalar, class LO, class GO, class Node>
auto SmoothedAggregation<Scalar, LO, GO, Node>::coarsen(const typename Base::Fine& fine)
    -> std::optional<typename Base::Coarse> {
  if (fine.depth == 0) {
    if (prolongators_.empty()) buildProlongators(fine.rows);
    depth_ = chooseDepth(fine);
  }
  if (depth_ == 0) return std::nullopt;
  const auto A = asXpetra(fine.rows.shared());
  A->SetFixedBlockSize(equations_);
  const auto& P = prolongators_[fine.depth];
  return typename Base::Coarse{asTpetra(P), asTpetra(Levels::galerkinProduct(A, P)),
                               fine.depth + 1 == static_cast<int>(depth_)};
}

#define SCHISMA_INSTANTIATE(Real) template class SmoothedAggregation<Real>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
