#ifndef BELOSORTHODIRSOLMGR_HPP
#define BELOSORTHODIRSOLMGR_HPP

#include "Schisma_SolverManagerBase.hpp"

namespace Belos {

/// ORTHODIR (Young and Jea, 1980), full or restarted: the method that Zou and Magoules compare HSS with.
///
/// A preconditioner on either side of the LinearProblem is applied on the right, so that the method minimises the
/// true residual. It need not be linear.
///
/// \tparam MV, OP  Tpetra::MultiVector and Tpetra::Operator.
template <class Scalar, class MV, class OP>
class OrthodirSolMgr : public Schisma::SolverManagerBase<Scalar, MV, OP> {
 public:
  /// A solver with the default parameters and no problem.
  OrthodirSolMgr() : Schisma::SolverManagerBase<Scalar, MV, OP>("Belos::OrthodirSolMgr") {}
  /// A solver for `problem`, with the keys of `list`. Either may be null.
  OrthodirSolMgr(const Teuchos::RCP<LinearProblem<Scalar, MV, OP>>& problem,
                 const Teuchos::RCP<Teuchos::ParameterList>& list);

  /// A new solver with the default parameters and no problem, as Belos's factories expect.
  Teuchos::RCP<SolverManager<Scalar, MV, OP>> clone() const override { return Teuchos::rcp(new OrthodirSolMgr); }

  /// Changes the keys that the list names and keeps the others. A null list, or one that is refused, changes nothing.
  void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& list) override;
  /// Every key with its default and its help.
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override;
  /// Every key with its present value.
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override;

  /// Binds the keys of this class to `parameters`.
  static Schisma::ParameterTable table(Schisma::SolverParameters& parameters);

 private:
  std::unique_ptr<Schisma::OuterIteration<MV>> makeIteration() override;
  std::string advice(Schisma::StopReason reason) const override;
};

}  // namespace Belos

#endif
