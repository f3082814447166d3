#ifndef SCHISMA_SOLVER_HPP
#define SCHISMA_SOLVER_HPP

#include "Schisma_Equations.hpp"
#include "Schisma_MethodChoice.hpp"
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
    std::shared_ptr<System> system;  ///< with the operator's present values
    MethodKind method;
    std::string why;  ///< for a method other than Auto
  };

  /// The next set-up must be made from scratch.
  void settingsChanged() { isVoid_ = true; }
  /// The application says that something may have changed, which a checksum of A would not show.
  void problemChanged() { wasToldOfChange_ = true; }

  /// Calls `read` and sets up, unless `op` is as it was or `mayReuse` lets the last set-up serve. Returns whether it
  /// did. `read` is told whether it must make a new system, and not refill the last.
  bool setUp(const Teuchos::RCP<const Operator>& op, bool mayReuse,
             const std::function<Request(bool fromScratch)>& read);
  /// Needs setUp(). The cycle must end before the next call of that.
  std::unique_ptr<Cycle<MultiVector>> makeCycle(const Teuchos::RCP<const Operator>& op, GmresPolicy policy);
  void solveEnded(StopReason reason, int iterations, double residual);

  /// Whether the set-up is that of an earlier matrix.
  bool isStale() const { return isStale_; }
  /// The iterations that a set-up is given, if an earlier matrix has had a part in it.
  int patience(int iterationCap) const;
  /// Makes the next setUp() start from nothing. Returns false if no earlier matrix has had a part in the last.
  bool startOver();

  /// Null unless the last set-up succeeded.
  const MethodChoice<Scalar, LO, GO, Node>* choice() const {
    return isReady_ && choice_->kind() != MethodKind::Auto ? &*choice_ : nullptr;
  }
  const std::vector<Attempt>& attempts() const { return log_.attempts(); }
  /// Those that have not been taken since the last set-up.
  std::vector<std::string> takeWarnings() { return choice_->takeWarnings(); }
  /// How set-up has reordered or rescaled the equations, in words; may be empty.
  std::string changesToEquations() const;
  /// Those of `op`, if it has entries and is the matrix that was set up, with the values of then; otherwise null.
  Equations<Scalar, LO, GO, Node>* equationsOf(const Operator& op) const;

 private:
  bool hasChanged(const Operator& op, std::uint64_t fingerprint);
  /// Whether "Reuse Setup" should let the last set-up serve.
  bool reuses(const Teuchos::RCP<const Operator>& op);

  std::shared_ptr<System> system_;
  std::optional<MethodChoice<Scalar, LO, GO, Node>> choice_;
  std::unique_ptr<Equations<Scalar, LO, GO, Node>> equations_;
  AttemptLog log_;
  std::array<OldSolutions<MultiVector>, 2> oldSolutions_;  ///< of solves with A, and with its transpose
  Teuchos::RCP<const Operator> operator_;                  ///< that was set up
  std::uint64_t fingerprint_ = 0;                          ///< of its values then
  Teuchos::RCP<const typename System::Map> domain_, range_;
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
