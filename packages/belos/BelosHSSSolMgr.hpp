#ifndef BELOSHSSSOLMGR_HPP
#define BELOSHSSSOLMGR_HPP

#include "Ifpack2_HSS.hpp"
#include "Schisma_MethodKind.hpp"
#include "Schisma_SolverManagerBase.hpp"

namespace Schisma {
/// The values of the key "Acceleration".
enum class Acceleration { Auto, None, MinimalResidual, GMRES };

template <class Scalar, class LO, class GO, class Node>
class MethodChoice;
}  // namespace Schisma

namespace Belos {

/// Solves A X = B by the Hermitian/skew-Hermitian splitting, with nothing to tune. Where multigrid or an incomplete
/// factorisation should take less work, it runs that instead.
///
/// It owns an Ifpack2::HSS, which it sets up from the sublist "HSS" at the first solve() after setProblem() or
/// reset(), or after the values of A have changed. If the matrix has kept its graph, only the values are read again. It
/// ignores a preconditioner in the LinearProblem, with a warning. docs/parameters.md lists the keys.
///
/// \tparam MV, OP  Tpetra::MultiVector and Tpetra::Operator.
template <class Scalar, class MV, class OP>
class HSSSolMgr : public Schisma::SolverManagerBase<Scalar, MV, OP> {
 public:
  /// What getPreconditioner() returns.
  using preconditioner_type = Ifpack2::HSS<Tpetra::RowMatrix<Scalar, typename MV::local_ordinal_type,
                                                             typename MV::global_ordinal_type, typename MV::node_type>>;

  /// A solver with the default parameters and no problem.
  HSSSolMgr();
  /// A solver for `problem`, with the keys of `list`. Either may be null.
  HSSSolMgr(const Teuchos::RCP<LinearProblem<Scalar, MV, OP>>& problem,
            const Teuchos::RCP<Teuchos::ParameterList>& list);

  /// A new solver with the default parameters and no problem, as Belos's factories expect.
  Teuchos::RCP<SolverManager<Scalar, MV, OP>> clone() const override { return Teuchos::rcp(new HSSSolMgr); }

  /// Changes the keys that the list names and keeps the others. A null list, or one that is refused, changes nothing.
  void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& list) override;
  /// Every key with its default and its help.
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override;
  /// Every key with its present value.
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override;

  /// Does now the set-up that solve() would do first. Collective.
  void setUp();
  /// Sets up from the values that `op` has now, before there is a problem. Collective.
  void setUp(const Teuchos::RCP<const OP>& op);
  /// Solves `problem`, and keeps no reference to it afterwards. Unlike setProblem() and solve(), it does not set up
  /// again if the operator is the one that was set up. Collective.
  ReturnType solveKeepingSetup(const Teuchos::RCP<LinearProblem<Scalar, MV, OP>>& problem);
  /// Solves A x = b from the guess in x, for a program without a LinearProblem. It sets up only if A is another
  /// operator than last time, or has other values. Collective.
  ReturnType solveFor(const Teuchos::RCP<const OP>& A, MV& x, const MV& b);
  /// The one-level preconditioner, which is set up whichever method runs. It tells gamma, the spectrum and the set-up
  /// times.
  Teuchos::RCP<const preconditioner_type> getPreconditioner() const { return preconditioner_; }

  /// "HSS", "HSS Multigrid" or "Incomplete LU": the method that ran last, or that set-up has chosen. Empty before that.
  std::string getMethodName() const;
  /// Why that method was chosen, in a line.
  std::string getMethodReason() const;

  /// The parameter list as a struct. Programs use setParameters() instead.
  struct Parameters {
    Schisma::SolverParameters common;                                  ///< the keys that every Belos solver has
    Schisma::Acceleration acceleration = Schisma::Acceleration::Auto;  ///< "Acceleration"
    bool reusesSetup = false;                                          ///< "Reuse Setup"
    Teuchos::ParameterList sweep;                                      ///< the sublist "HSS"
    Schisma::MethodKind method = Schisma::MethodKind::Auto;            ///< "Method"

    /// Binds the keys to these fields.
    Schisma::ParameterTable table();
  };

 private:
  void problemChanged() override { isProblemNew_ = true; }
  std::unique_ptr<Schisma::Cycle<MV>> makeCycle() override;
  std::string advice(Schisma::StopReason reason) const override;
  void solveEnded(Schisma::StopReason reason) override;
  /// What to try where the method is too weak.
  std::string otherMethods() const;
  /// What in the list speaks of one-level HSS; empty if nothing does.
  std::string tuningOfHss() const;
  void chooseMethod();
  bool startsOver() override;
  int patience() const override;
  bool canKeepSetup(const OP& op) const;
  void setUpIfDue(const Teuchos::RCP<const OP>& op);

  Parameters parameters_;
  Teuchos::RCP<preconditioner_type> preconditioner_;
  using Choice = Schisma::MethodChoice<Scalar, typename MV::local_ordinal_type, typename MV::global_ordinal_type,
                                       typename MV::node_type>;
  Teuchos::RCP<Choice> choice_;
  std::uint64_t fingerprint_ = 0;  ///< of the values that were set up
  bool hasSolved_ = false;         ///< since the last set-up
  bool areSettingsNew_ = true;
  bool isProblemNew_ = true;
  int freshIterations_ = 0;  ///< of the last solve with the matrix that was set up
  bool isStale_ = false;     ///< the set-up is from an earlier problem
};

}  // namespace Belos

#endif
