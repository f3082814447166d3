#ifndef BELOSHSSSOLMGR_HPP
#define BELOSHSSSOLMGR_HPP

#include "Ifpack2_HSS.hpp"
#include "Schisma_Attempt.hpp"
#include "Schisma_MethodSettings.hpp"
#include "Schisma_SolverManagerBase.hpp"

namespace Schisma {
/// The values of the key "Acceleration".
enum class Acceleration { Auto, None, MinimalResidual, GMRES };

template <class Scalar, class LO, class GO, class Node>
class Solver;
template <class Scalar, class LO, class GO, class Node>
class KeptTranspose;
}  // namespace Schisma

namespace Belos {

/// Solves A X = B by the Hermitian/skew-Hermitian splitting, with nothing to tune. Where multigrid or a factorisation
/// should take less work, it runs that instead.
///
/// It sets up at the first solve(), and again when A or its values have changed. If the matrix has kept its graph, only
/// the values are read again, and factors or coarse levels are kept for as long as that pays. A
/// preconditioner in the LinearProblem is its last resort. docs/parameters.md lists the keys.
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
  /// Sets up from the values that `op` has now, before there is a problem. If that is a matrix, it also
  /// stands in for a later operator without entries: under "Reuse Setup", or if that has no transposed apply.
  /// Collective.
  void setUp(const Teuchos::RCP<const OP>& op);
  /// Solves A x = b from the guess in x, for a program without a LinearProblem. It sets up only if A is another
  /// operator than last time, or has other values. Collective.
  ReturnType solveFor(const Teuchos::RCP<const OP>& A, MV& x, const MV& b);
  /// The same for A^T x = b or A^H x = b, which share the set-up of A. It keeps a transposed copy of a matrix, for the
  /// tests on the residual. Collective.
  ReturnType solveFor(const Teuchos::RCP<const OP>& A, MV& x, const MV& b, Teuchos::ETransp mode);
  /// The one-level preconditioner, which tells gamma and the spectrum whichever method ran. Its getters never
  /// communicate: on several ranks, what no method has measured is a guess from a sample of the rows until measure().
  Teuchos::RCP<const preconditioner_type> getPreconditioner() const { return preconditioner_; }
  /// Measures gamma and the spectrum, if set-up had no need to. Collective.
  void measure();
  /// Has all ranks call `checkpoint` between the stages of each set-up. If it throws on all, the solve ends.
  void setCheckpoint(std::function<void()> checkpoint);

  /// The value of "Method" for the method that ran last, or that set-up has chosen. Empty before that.
  std::string getMethodName() const;
  /// Why that method was chosen, in a line.
  std::string getMethodReason() const;
  /// Each method that the last solve and its set-up tried, in order.
  const std::vector<Schisma::Attempt>& getAttempts() const;
  /// Prints the name and, above VERB_NONE, how the last solve ended and its attempts. Not collective.
  void describe(Teuchos::FancyOStream& out,
                Teuchos::EVerbosityLevel level = Teuchos::Describable::verbLevel_default) const override;

  /// The parameter list as a struct. Programs use setParameters() instead.
  struct Parameters {
    Schisma::SolverParameters common;                                  ///< the keys that every Belos solver has
    Schisma::Acceleration acceleration = Schisma::Acceleration::Auto;  ///< "Acceleration"
    bool reusesSetup = false;                                          ///< "Reuse Setup"
    Teuchos::ParameterList sweep;                                      ///< the sublist "HSS"
    Schisma::MethodSettings methods;                                   ///< the keys that "HSS Auto" has too
    Teuchos::RCP<const OP> approximation{};                            ///< "Preconditioning Matrix"

    /// Binds the keys to these fields.
    Schisma::ParameterTable table();
  };

 private:
  using LO = typename MV::local_ordinal_type;
  using GO = typename MV::global_ordinal_type;
  using Node = typename MV::node_type;
  using Core = Schisma::Solver<Scalar, LO, GO, Node>;

  void problemChanged() override;
  std::unique_ptr<Schisma::OuterIteration<MV>> makeIteration() override;
  Schisma::Equations<Scalar, LO, GO, Node>* equationsOf(const Teuchos::RCP<const OP>& op) override;
  Schisma::Singularity singularity() const override;
  std::vector<Teuchos::RCP<const Schisma::MeshHints::Vectors>> likelyNullVectors() override;
  std::string advice(Schisma::StopReason reason) const override;
  void solveEnded(Schisma::StopReason reason) override;
  bool startOver() override;
  int iterationLimit() const override;
  /// What to try where the method is too weak.
  std::string otherMethods() const;
  /// What in the list speaks of one-level HSS; empty if nothing does.
  std::string tuningOfHss() const;
  /// What to set up from, for solves with `A`.
  Teuchos::RCP<const OP> sourceFor(const Teuchos::RCP<const OP>& A) const;
  /// The problem's operator, or the one that it is a transpose of.
  Teuchos::RCP<const OP> forwardOperator() const;
  void setUpIfDue(const Teuchos::RCP<const OP>& op, int columns);
  /// Lets getPreconditioner() tell of the system.
  void showSystem();

  Parameters parameters_;
  std::string tuning_;  ///< as tuningOfHss() has found
  Teuchos::RCP<preconditioner_type> preconditioner_;
  std::shared_ptr<Core> core_;
  std::shared_ptr<std::function<void()>> checkpoint_;
  std::shared_ptr<Teuchos::RCP<const OP>> lastResort_;  ///< the preconditioner of the problem
  Teuchos::RCP<const OP> standIn_;                      ///< the last matrix of setUp(op)
  std::shared_ptr<Schisma::KeptTranspose<Scalar, LO, GO, Node>> transpose_;
  // During a transposed solve:
  Teuchos::RCP<const OP> forward_;
  Teuchos::ETransp mode_ = Teuchos::NO_TRANS;
};

}  // namespace Belos

#endif
