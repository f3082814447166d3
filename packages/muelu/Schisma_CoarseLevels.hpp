#ifndef SCHISMA_COARSELEVELS_HPP
#define SCHISMA_COARSELEVELS_HPP

#include "MueLu_HSSSmoother.hpp"
#include "Schisma_CoarseCorrection.hpp"
#include "Schisma_Hierarchies.hpp"
#include "Schisma_MultigridParameters.hpp"

namespace Schisma {

/// The levels of HSS Multigrid below the finest.
///
/// MueLu builds smoothed-aggregation prolongators from H. With R = P^T the coarse matrices of A keep a definite H, so
/// HSS can smooth on every level. The last is solved directly: if A is small, that is A itself.
template <class Scalar, class LO = DefaultLocal, class GO = DefaultGlobal, class Node = DefaultNode>
class CoarseLevels : public CoarseCorrection<Scalar, LO, GO, Node> {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Vector = Tpetra::Vector<Scalar, LO, GO, Node>;

  explicit CoarseLevels(MultigridParameters parameters = {}) : parameters_(std::move(parameters)) {}

  /// Whether a matrix of this size is solved directly.
  bool isSmall(Tpetra::global_size_t rows) const {
    return rows <= static_cast<std::size_t>(coarseSize()) || parameters_.maxLevels == 1;
  }

  void compute(const MatrixRows<Scalar, LO, GO, Node>& rows, const Teuchos::RCP<const Vector>& rowFactors,
               int finestSteps) override;
  void apply(const MultiVector& residual, MultiVector& correction, Teuchos::ETransp mode) const override;
  int levels() const override { return static_cast<int>(depth_) + 1; }

  /// A diagonal H has nothing to coarsen, and needs no coarse level.
  bool isEmpty() const { return hierarchy_.is_null(); }
  /// Whether the last compute() built the prolongators.
  bool isNew() const { return isNew_; }
  /// Each with a comma before it.
  std::string describeSmoothers() const;

 private:
  using Levels = Hierarchies<Scalar, LO, GO, Node>;
  using CrsMatrix = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;

  int coarseSize() const { return parameters_.coarseSize > 0 ? parameters_.coarseSize : 1000; }
  /// Returns false if there is nothing to coarsen.
  bool buildProlongators(const MatrixRows<Scalar, LO, GO, Node>& rows);
  /// How many prolongators the cycle should use.
  std::size_t chooseDepth(int finestSteps) const;
  Teuchos::RCP<typename Levels::Hierarchy> hierarchyOf(const Teuchos::RCP<const CrsMatrix>& matrix) const;
  typename Levels::Hierarchy& transposedHierarchy() const;

  MultigridParameters parameters_;
  Teuchos::RCP<const CrsMatrix> matrix_;  ///< with the row factors
  Teuchos::RCP<const Vector> rowFactors_;
  int equations_ = 1;
  bool isNew_ = false;
  std::vector<typename Levels::Matrix> prolongators_;
  std::size_t depth_ = 0;                                                          ///< how many of those the cycle uses
  std::vector<Teuchos::RCP<MueLu::HSSSmoother<Scalar, LO, GO, Node>>> smoothers_;  ///< from level 1
  Teuchos::RCP<typename Levels::Hierarchy> hierarchy_;
  mutable Teuchos::RCP<typename Levels::Hierarchy> transposed_;
  mutable Teuchos::RCP<MultiVector> scaled_, coarseResidual_, coarseCorrection_, scratch_;
};

}  // namespace Schisma

#endif
