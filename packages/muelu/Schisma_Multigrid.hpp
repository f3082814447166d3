#ifndef SCHISMA_MULTIGRID_HPP
#define SCHISMA_MULTIGRID_HPP

#include "MueLu_HSSSmoother.hpp"
#include "Schisma_HasSmoother.hpp"
#include "Schisma_Hierarchies.hpp"
#include "Schisma_MatrixRows.hpp"
#include "Schisma_MultigridParameters.hpp"
#include "Schisma_PreconditionerBase.hpp"

namespace Schisma {

/// "HSS Multigrid": a V-cycle with a damped HSS smoother, for a real A whose symmetric part H is definite.
///
/// MueLu builds smoothed-aggregation prolongators from H. With R = P^T the coarse matrices of A keep a definite H,
/// so HSS can smooth on every level. The cycle is a fixed linear operator.
template <class Scalar, class LO = DefaultLocal, class GO = DefaultGlobal, class Node = DefaultNode>
class Multigrid : public PreconditionerBase<Scalar, LO, GO, Node>,
                  public HasSmoother<Tpetra::RowMatrix<Scalar, LO, GO, Node>> {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  explicit Multigrid(const Teuchos::RCP<const Tpetra::RowMatrix<Scalar, LO, GO, Node>>& A);

  /// Changes the keys that the list names and keeps the others. They take effect at the next compute().
  void setParameters(const Teuchos::ParameterList& list) override;
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override;
  bool hasTransposeApply() const override { return true; }

  /// Needs compute().
  int getNumLevels() const;
  /// How often the prolongators have been built.
  int getNumHierarchies() const { return hierarchies_; }
  const Ifpack2::HSS<Tpetra::RowMatrix<Scalar, LO, GO, Node>>* getFinestSmoother() const override {
    return smoothers_.empty() ? nullptr : &smoothers_[0]->getPreconditioner();
  }

 private:
  using Levels = Hierarchies<Scalar, LO, GO, Node>;
  using CrsMatrix = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;

  void release() override;
  void initializeImpl() override {}
  void computeImpl() override;
  void applyImpl(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) const override;
  std::string findings() const override;

  int coarseSize() const { return parameters_.coarseSize > 0 ? parameters_.coarseSize : 1000; }
  /// A diagonal H has nothing to coarsen, and needs no coarse level.
  bool onlySmooths() const { return prolongators_.empty() && !smoothers_.empty(); }
  void buildProlongators(const MatrixRows<Scalar, LO, GO, Node>& rows);
  /// How many prolongators the cycle should use. Needs the finest smoother.
  std::size_t chooseDepth() const;
  typename Levels::Hierarchy& transposedHierarchy() const;

  MultigridParameters parameters_;
  Teuchos::RCP<const CrsMatrix> matrix_;
  bool hasProlongators_ = false;
  int hierarchies_ = 0;
  std::vector<typename Levels::Matrix> prolongators_;
  std::size_t depth_ = 0;  ///< how many of those the cycle uses
  std::vector<Teuchos::RCP<MueLu::HSSSmoother<Scalar, LO, GO, Node>>> smoothers_;
  Teuchos::RCP<typename Levels::Hierarchy> hierarchy_;
  mutable Teuchos::RCP<typename Levels::Hierarchy> transposed_;
  mutable Teuchos::RCP<MultiVector> scratch_;
};

}  // namespace Schisma

#endif
