#ifndef SCHISMA_CHOICE_HPP
#define SCHISMA_CHOICE_HPP

#include "Schisma_Candidates.hpp"
#include "Schisma_ConvergenceRecord.hpp"
#include "Schisma_Rent.hpp"

namespace Schisma {

/// Runs one candidate at a time, watches what it costs, and applies the Ledger's rule: within a solve, between solves,
/// and to a set-up that ages. A *solve* here is that of one group of columns. Every call that is not const is
/// collective.
template <class Scalar, class LO, class GO, class Node>
class Choice {
 public:
  using System = MeasuredSystem<Scalar, LO, GO, Node>;
  using Chosen = Method<Scalar, LO, GO, Node>;

  /// What is known of the work to come.
  struct Demand {
    double digits = Forecast::digits;  ///< of a solve from zero
    int columns = 1;                   ///< that are left in the present call
    double laterColumns = -1;          ///< in later calls; negative if unknown
  };

  /// `why` explains a choice that the user has narrowed, and is empty otherwise. The log must outlive this. It throws
  /// std::invalid_argument if no offer can take the system.
  Choice(std::shared_ptr<System> system, std::vector<Offer<Scalar, LO, GO, Node>> offers, std::string why,
         AttemptLog& log);

  void expect(const Demand& demand) { demand_ = demand; }

  /// Makes a method ready for the system's present values, or throws MethodFailure. With `mayKeep`, it may go on with
  /// what it has built for earlier ones.
  void setUp(bool mayKeep);
  /// Whether the set-up should serve a new matrix unread. If so, it counts as kept from now on.
  bool keepsUnread();
  /// The iterations after which a kept set-up has cost as much as a new one.
  double iterationsWorthKeeping() const;
  /// Forgets all solves since the first set-up, if that leaves it as a new choice would be for this demand. Returns
  /// whether it does.
  bool rewind(const Demand& demand);
  /// Chooses from nothing, if the last solve has failed.
  void recoverFromFailure();

  // A solve: review() before each run, and the next two for each iteration.
  /// Returns whether the method or its set-up has changed. Without `mayChange`, neither does.
  bool review(const SolveStatus& status, bool mayChange);
  void countIteration(double work, int columns, double reduction);
  void noteResidual(double relative) { log_.noteResidual(relative); }
  /// Whether the run should end for a review().
  bool wantsReview();
  /// Leaves a method that has failed. Returns whether there was something else to try.
  bool fallBack();
  void endSolve(bool hasFailed);

  /// A method that has ended a solve stays in name() and in the log, even if it has lost its trial. This names the
  /// other again. Returns whether there was need.
  bool announceReturn();

  /// Counts iterations whose residuals are not seen. Returns whether a solve should now check the choice.
  bool countUnseen(double iterations);

  /// Null after a failed set-up.
  std::shared_ptr<Chosen> running() const { return running_ ? candidates_.method(*running_) : nullptr; }
  /// Of the method that ran last, or is about to.
  const std::string& name() const { return name_; }
  const std::string& reason() const { return reason_; }
  /// Of the methods that have been set up since the last call.
  std::vector<std::string> takeWarnings() { return std::exchange(warnings_, {}); }
  bool hasSeenRunning() const { return candidates_.ledger()[*running_].basis == Ledger::Entry::Seen; }
  /// Whether another candidate could take over, and the running one is not exact.
  bool hasAlternatives() const {
    return singularity_ == Singularity::Unknown && candidates_.ledger().cheapest({}, running_).has_value();
  }
  bool isExhausted() const { return isExhausted_; }
  /// Whether the running method is outside its guarantee. That is no cause of a failure that other methods shared.
  bool isOutsideGuarantee();
  /// What exact factors have shown of the present matrix.
  Singularity singularity() const { return singularity_; }
  /// What an iteration costs, and how many a digit takes.
  const Forecast& forecast() const { return candidates_.ledger()[*running_].forecast; }

 private:
  /// For which values the running set-up was made.
  enum class Age { Built, Renewed, Kept };

  struct Trial {
    int former;
    bool isForThisSolve;
    Horizon horizon;
    WorkMeter meter;
  };

  Ledger::Entry& entry() { return candidates_.ledger()[*running_]; }
  Horizon horizonOfRun() const;
  Horizon horizonOfSolve() const;
  /// Of renewing a kept set-up, or of building a renewed one anew, in iterations.
  double priceOfFreshening(Age age) const;

  /// Builds the cheapest candidate that can be built. Returns whether there was one.
  bool select(const Horizon& horizon, std::string why);
  /// Takes the running set-up from kept to renewed, or from renewed to built.
  void freshen();
  void rebuild();
  void takeOver(int k, const std::string& why);
  void announce(const std::string& why);

  std::optional<int> challengerOfRun();
  std::optional<int> challengerOfSolve();
  bool startTrial(int k, bool isForThisSolve);
  /// Whether the challenger does better than the former method.
  bool isAhead() const;
  /// Keeps the better of the two.
  void endTrial();
  /// Writes what this solve has shown to the ledger.
  void observe(double iterationsPerDigit);
  bool isOverdue() const;

  std::shared_ptr<System> system_;
  Candidates<Scalar, LO, GO, Node> candidates_;
  AttemptLog& log_;
  std::string whyNarrowed_, name_, reason_;
  std::vector<std::string> warnings_;
  Demand demand_;
  std::optional<Survey> survey_;  ///< of the values that the ledger speaks of
  std::optional<int> running_, announced_;
  std::optional<Trial> trial_;
  /// As it was after the first set-up.
  struct Start {
    Ledger ledger;
    Demand demand;
    std::weak_ptr<Chosen> method;
  };
  std::optional<Start> start_;
  Singularity singularity_ = Singularity::Unknown;
  bool isExhausted_ = false, hasFailed_ = false;

  /// Of the running method, since it took over.
  struct Tenure {
    Age age = Age::Built;
    Rent ofKept, ofRenewed;
    double iterations = 0, digits = 0;  ///< of its last few solves
    double matrices = 0, renewals = 0;
  } tenure_, formerTenure_;

  /// Of all solves so far.
  struct Run {
    double digits = 0, columns = 0, matrices = 0, wasted = 0;
    double digitsAtLastLook = 0;
  } run_;

  struct Solve {
    SolveStatus status{};
    int columns = 1;
    double digits = 0;  ///< that it had to gain at first
    WorkMeter meter;
    double wasted = 0;
    bool hasChangedMethod = false;
    // Of the running set-up:
    int firstIteration = 0, nextLook = 0;
    double work = 0, columnIterations = 0;
    // What the next review() is to act on:
    std::optional<int> challenger;
    bool hasLost = false;
  };
  std::optional<Solve> solve_;
  ConvergenceRecord convergence_;
};

}  // namespace Schisma

#endif
