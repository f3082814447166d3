#ifndef SCHISMA_AUTOPRECONDITIONER_HPP
#define SCHISMA_AUTOPRECONDITIONER_HPP

#include <memory>
#include <vector>

#include "Schisma_Attempt.hpp"
#include "Schisma_MethodSettings.hpp"
#include "Schisma_PreconditionerBase.hpp"

namespace Schisma {

/// "HSS Auto": the methods of Belos::HSSSolMgr as a preconditioner, for any Krylov solver.
///
/// compute() takes the method that should need the least work, and checks it with a short solve. Until the next
/// compute() it is then one linear operator, to the rounding of the scalar. Its applies count as work spent, so that
/// later calls of compute() try other methods once that may pay. docs/parameters.md lists the keys.
template <class Scalar, class LO = DefaultLocal, class GO = DefaultGlobal, class Node = DefaultNode>
class AutoPreconditioner : public PreconditionerBase<Scalar, LO, GO, Node> {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;  ///< what apply() takes

  /// Does no work until compute().
  /// \param A  A matrix; or an operator with a transposed apply, for which the method is HSS; or null, to be set later.
  explicit AutoPreconditioner(const Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>>& A);
  ~AutoPreconditioner() override;

  /// Changes the keys that the list names and keeps the others. They take effect at the next compute().
  void setParameters(const Teuchos::ParameterList& list) override;
  /// Every key with its present value.
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override;
  /// True: apply() takes every mode.
  bool hasTransposeApply() const override { return true; }

  /// The value of "Method" for the method in use. Needs compute().
  std::string getMethodName() const;
  /// Each method that the last compute() tried, in order. Needs compute().
  const std::vector<Attempt>& getAttempts() const;

 private:
  struct Core;

  void release() override;
  void initializeImpl() override {}
  void computeImpl() override;
  void applyImpl(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) const override;
  std::string findings() const override;

  MethodSettings parameters_;
  std::unique_ptr<Core> core_;
};

}  // namespace Schisma

#endif
