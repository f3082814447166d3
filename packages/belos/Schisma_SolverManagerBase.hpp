#ifndef SCHISMA_SOLVERMANAGERBASE_HPP
#define SCHISMA_SOLVERMANAGERBASE_HPP

#include <BelosOutputManager.hpp>
#include <BelosSolverManager.hpp>
#include <BelosTpetraAdapter.hpp>
#include <map>
#include <memory>

#include "Schisma_MeshHints.hpp"
#include "Schisma_OuterIteration.hpp"
#include "Schisma_SolveFindings.hpp"
#include "Schisma_SolverParameters.hpp"
#include "Schisma_StopReason.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
class Equations;

/// What Schisma's solver managers share: Belos's problem, status tests and output around a true-residual loop.
///
/// solve() returns Belos::Converged only if the true residual of every column meets the tolerance, and hides no error
/// that the solver can see and remove. However it ends, each column of the solution is the best iterate that was seen.
template <class Scalar, class MV, class OP>
class SolverManagerBase : public Belos::SolverManager<Scalar, MV, OP> {
 public:
  using problem_type = Belos::LinearProblem<Scalar, MV, OP>;                     ///< A, X and B
  using magnitude_type = typename Teuchos::ScalarTraits<Scalar>::magnitudeType;  ///< the type of a norm

  /// Gives the problem for the next solve().
  void setProblem(const Teuchos::RCP<problem_type>& problem) final;
  /// The problem that was given last.
  const problem_type& getProblem() const final;
  /// With Belos::Problem, tells the solver that its problem has changed.
  void reset(Belos::ResetType type) final;
  /// Adds a test that sees every iteration, and ends the solve if it passes.
  void setDebugStatusTest(const Teuchos::RCP<Belos::StatusTest<Scalar, MV, OP>>& test) final { debugTest_ = test; }

  /// Adds a test for convergence. With SEQ or AND, the solve goes on until the test passes too. With OR, it ends if the
  /// test passes, but is Converged only if the true residual meets the tolerance.
  void setUserConvStatusTest(const Teuchos::RCP<Belos::StatusTest<Scalar, MV, OP>>& test,
                             const typename Belos::StatusTestCombo<Scalar, MV, OP>::ComboType& combination =
                                 Belos::StatusTestCombo<Scalar, MV, OP>::SEQ) final {
    userTest_ = test;
    userTestSuffices_ = combination == Belos::StatusTestCombo<Scalar, MV, OP>::OR;
  }

  /// Solves for every column, starting from the X of the problem. If the result is not Belos::Converged,
  /// getStopReason() tells why. Collective.
  Belos::ReturnType solve() final;

  /// The iterations of the last solve; if its columns were solved in groups, the largest count.
  int getNumIters() const final { return iterations_; }
  /// The largest true residual of the columns, relative to b unless the list names another scaling.
  magnitude_type achievedTol() const final { return static_cast<magnitude_type>(achieved_); }
  /// Always false: Belos's "loss of accuracy" cannot go unnoticed, since the test is on the true residual.
  bool isLOADetected() const final { return false; }

  /// Why the last solve ended; the same on every rank.
  StopReason getStopReason() const { return reason_; }
  /// The reason in a sentence, with what to do about it.
  const std::string& getStopMessage() const { return message_; }
  /// Whether the true residual of the last solve met the tolerance while x was still wrong.
  bool foundHiddenError() const {
    return findings_.hadErrorInRows || findings_.hadErrorInField || findings_.hadAmplifiedError;
  }
  /// The relative error of x, if the last solve converged and rounding left that far above the tolerance; otherwise 0.
  double getLikelyError() const { return findings_.likelyError; }
  /// The largest relative residual of each iteration, from iteration 0. Within a Krylov iteration it is an estimate.
  const std::vector<double>& getResidualHistory() const { return history_; }

  /// What the solver has ignored, such as a key that it does not know. It prints each once, in the next solve().
  std::vector<std::string> getWarnings() const;

  /// The name of the class.
  std::string description() const final { return name_; }

 protected:
  using CheckedEquations =
      Equations<Scalar, typename MV::local_ordinal_type, typename MV::global_ordinal_type, typename MV::node_type>;

  explicit SolverManagerBase(std::string name) : name_(std::move(name)) {}

  const SolverParameters& common() const { return common_; }
  void setCommon(const SolverParameters& common) { common_ = common; }
  /// As setProblem(), without saying that anything has changed.
  void swapProblem(const Teuchos::RCP<problem_type>& problem) { problem_ = problem; }
  /// Null for an operator without entries. They are kept for as long as its values.
  virtual CheckedEquations* equationsOf(const Teuchos::RCP<const OP>& op);
  void checkProblem() const;
  void checkShapes(const OP& op, const MV& x, const MV& b) const;
  void warnOnce(const std::string& text) { warnings_.emplace(text, false); }
  void warnOfKeys(const std::vector<std::string>& foreign);
  /// Prints on the first rank of `comm`.
  void print(Belos::MsgType type, const Teuchos::Comm<int>& comm, const std::string& text) const;

 private:
  virtual void problemChanged() {}
  /// With NotSolved, an exception has ended it.
  virtual void solveEnded(StopReason /*reason*/) {}
  /// Called when a solve has failed. Returns whether a new iteration should try again, without what earlier matrices
  /// left.
  virtual bool startOver() { return false; }
  /// Beside the constant. Collective.
  virtual std::vector<Teuchos::RCP<const MeshHints::Vectors>> likelyNullVectors() { return {}; }
  virtual Singularity singularity() const { return Singularity::Unknown; }
  /// The iterations after which it is asked, even if the attempt still makes progress.
  virtual int iterationLimit() const { return common_.iterationCap(); }
  virtual std::unique_ptr<OuterIteration<MV>> makeIteration() = 0;
  /// What to try after a solve that ended for `reason`; may be empty.
  virtual std::string advice(StopReason reason) const = 0;

  Teuchos::RCP<Belos::OutputManager<Scalar>> printer() const;
  /// `iterations` and `firstNorms` are those of an earlier attempt at these columns, or 0 and empty.
  StopReason solveColumns(OuterIteration<MV>& iteration, problem_type& problem, const std::vector<int>& columns,
                          int& iterations, std::vector<double>& firstNorms);
  StopReason solveInGroups(problem_type& problem);
  StopReason solveAll();
  /// The cause of a failure as far as it can be told, and what to do.
  std::string diagnosis();

  std::string name_;
  SolverParameters common_;
  Teuchos::RCP<problem_type> problem_;
  Teuchos::RCP<Belos::StatusTest<Scalar, MV, OP>> debugTest_, userTest_;
  bool userTestSuffices_ = false;
  bool hasToldOfCap_ = false;
  std::map<std::string, bool> warnings_;  ///< and whether each has been printed
  StopReason reason_ = StopReason::NotSolved;
  std::string message_;
  int iterations_ = 0;
  double achieved_ = 0;
  SolveFindings findings_;
  std::shared_ptr<CheckedEquations> equations_;
  Teuchos::RCP<const OP> checked_;  ///< the matrix behind those
  std::uint64_t fingerprint_ = 0;   ///< of that
  std::vector<double> history_;
};

}  // namespace Schisma

#endif
