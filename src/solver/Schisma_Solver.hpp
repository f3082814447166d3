#ifndef SCHISMA_SOLVER_HPP
#define SCHISMA_SOLVER_HPP

#include "Schisma_Choice.hpp"
#include "Schisma_Equations.hpp"
#include "Schisma_MethodSettings.hpp"
#include "Schisma_OldSolutions.hpp"
#include "Schisma_StopReason.hpp"

namespace Schisma {

/// What outlives a solve: the system, the choice among its methods, and the record of attempts. It decides when a
/// set-up is due. Every call that is not const is collective.
template <class Scalar, class LO, class GO, class Node>
class Solver {
 public:
  using System = MeasuredSystem<Scalar, LO, GO, Node>;
  using Operator = Tpetra::Operator<Scalar, LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  /// What a set-up is made from.
  struct Request {
    typename System::Inputs operands;  ///< whose matrix is the operator
    SystemOptions options;
    MethodSettings settings;
    std::string why;                                           ///< for a method other than Auto
    std::function<Teuchos::RCP<const Operator>()> lastResort;  ///< the application's preconditioner; may be empty
    bool mayReuse = false;                                     ///< whether the last set-up may serve new values unread
    double tolerance = 0;
    int columns = 1;
  };

  /// The next set-up must be made from scratch.
  void settingsChanged() { isVoid_ = true; }
  /// The application says that something may have changed, which a checksum of A would not show.
  void problemChanged() { wasToldOfChange_ = true; }

  /// Sets up, unless the operator is as it was or the last set-up may serve. Returns whether it did.
  bool setUp(const Request& request);

  /// Needs setUp(). The iteration must end before the next call of that.
  std::unique_ptr<OuterIteration<MultiVector>> makeIteration(const Teuchos::RCP<const Operator>& op,
                                                             GmresPolicy policy);
  void solveEnded(StopReason reason, int iterations, double residual);

  /// Whether the set-up is that of an earlier matrix.
  bool isStale() const { return isStale_; }
  /// The iterations that a set-up is given, if an earlier matrix has had a part in it.
  int iterationLimit(int iterationCap) const;
  /// Makes the next setUp() start from nothing. Returns false if no earlier matrix has had a part in the last.
  bool startOver();

  /// These two are null unless the last set-up succeeded.
  const Choice<Scalar, LO, GO, Node>* choice() const { return isReady_ ? &*choice_ : nullptr; }
  std::shared_ptr<System> system() const { return isReady_ ? system_ : nullptr; }
  const std::vector<Attempt>& attempts() const { return log_.attempts(); }
  /// Those that have not been taken since the last set-up.
  std::vector<std::string> takeWarnings() { return choice_->takeWarnings(); }
  /// How set-up has reordered or rescaled the equations, in words; may be empty.
  std::string changesToEquations() const;
  /// Those of `op`, if it has entries and is the matrix that was set up, with the values of then; otherwise null.
  Equations<Scalar, LO, GO, Node>* equationsOf(const Operator& op) const;

 private:
  using Demand = typename Choice<Scalar, LO, GO, Node>::Demand;

  Demand demandOf(const Request& request) const;
  bool hasChanged(const Operator& op, std::uint64_t fingerprint);
  /// Whether the last set-up serves as it is.
  bool serves(const Request& request, std::uint64_t fingerprint);
  /// Whether "Reuse Setup" should let it serve new values.
  bool reuses(const Teuchos::RCP<const Operator>& op);
  void choose(const Request& request, bool fromScratch);

  std::shared_ptr<System> system_;
  AttemptLog log_;
  std::optional<Choice<Scalar, LO, GO, Node>> choice_;
  std::unique_ptr<Equations<Scalar, LO, GO, Node>> equations_;
  std::array<OldSolutions<Scalar, LO, GO, Node>, 2> oldSolutions_;  ///< of solves with A, and with its transpose

  Teuchos::RCP<const Operator> operator_;  ///< that was set up
  std::uint64_t fingerprint_ = 0;          ///< of its values then
  Teuchos::RCP<const typename System::Map> domain_, range_;
  int solves_ = 0;
  bool keepsHistory_ = true;
  bool isReady_ = false;
  bool isVoid_ = true;
  bool wasBad_ = false;  ///< whether the matrix was singular or unsolved, so that nothing of it may serve the next
  bool wasToldOfChange_ = false;
  bool isStale_ = false;
  bool isRenewable_ = false;  ///< whether counted work decides how long such a set-up serves
  bool hasSolvedSinceReuse_ = false;
  int freshIterations_ = 0;  ///< of the last solve with the matrix that was set up
};

}  // namespace Schisma

#endif
