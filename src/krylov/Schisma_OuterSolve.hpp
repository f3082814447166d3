#ifndef SCHISMA_OUTERSOLVE_HPP
#define SCHISMA_OUTERSOLVE_HPP

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <functional>

#include "Schisma_HiddenError.hpp"
#include "Schisma_OuterIteration.hpp"
#include "Schisma_SolveFindings.hpp"
#include "Schisma_StopReason.hpp"
#include "Schisma_Types.hpp"
#include "Schisma_Watchdog.hpp"

namespace Schisma {

/// Runs a OuterIteration until the true residual of every column meets its goal, or there is a reason to stop.
///
/// If that residual then hides an error, it goes on until that is small too.
///
/// Every decision rests on reduced norms, so all ranks take it together. However the solve ends, each column of
/// the solution holds the iterate with the smallest true residual.
template <class Scalar, class LO, class GO, class Node>
class OuterSolve {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  /// Sees the finite residual norms of each iteration once; between runs they are estimates. True stops the solve.
  using Observer = std::function<bool(int iteration, const std::vector<double>& norms)>;

  /// `equations` are those of `op`; without them, only the true residual is tested. A column whose b is zero gets the
  /// solution zero.
  OuterSolve(const Tpetra::Operator<Scalar, LO, GO, Node>& op, const MultiVector& rightHandSide, MultiVector& solution,
             Equations<Scalar, LO, GO, Node>* equations = nullptr);

  /// The true residual norms of the solution as it stands.
  const std::vector<double>& norms() const { return trueNorms_; }
  const std::vector<double>& sizesOfB() const { return sizesOfB_; }
  int iterations() const { return iterations_; }

  /// For goals that are relative to the residual as it stands.
  void takeResidualAsReference();
  /// Below these norms, a residual that can fall no further counts as having met its goal.
  void acceptRoundingBelow(std::vector<double> norms) { enough_ = std::move(norms); }
  /// `tolerance` is what the tests for hidden error are held to, unless the goal is looser.
  StopReason run(OuterIteration<MultiVector>& iteration, std::vector<double> goals, int maxIterations,
                 const Observer& observe, double tolerance = 0);
  /// For an Observer: within a run, gives the solution the present iterate until the observer returns. Collective.
  void showIterate();

  const SolveFindings& findings() const { return findings_; }

 private:
  void measure();
  /// Returns whether a new test fails. If so, norms_ take it in from now on.
  bool findsHiddenError(OuterIteration<MultiVector>& iteration, double tolerance);
  /// Likewise, for what an ill-conditioned A hides. If rounding leaves no room, that is the likely error.
  bool findsAmplifiedError(OuterIteration<MultiVector>& iteration, double tolerance);
  /// Relative to x, as far as one more iteration or the last digits show it.
  std::vector<double> errorsSeen(OuterIteration<MultiVector>& iteration, double allowed);
  /// Returns the norms of one more iteration's corrections, and adds those unless they are negligible or miss the
  /// goals.
  std::vector<double> refine(OuterIteration<MultiVector>& iteration, const ActiveColumns& doubtful, double negligible,
                             const std::vector<double>& ofSolution);
  /// Has the islands corrected apart from the iteration, from now on.
  void startDeflation(OuterIteration<MultiVector>& iteration);
  void goOnDeflating(OuterIteration<MultiVector>& iteration, const ActiveColumns& before);
  void levelIslands();
  void raiseGoalsToRounding();
  bool operatorIsFinite() const;
  bool isNearEnough() const;
  void forgetProgress();
  /// Lets another method take over, unless rounding is what stops the solve.
  bool fallBack(OuterIteration<MultiVector>& iteration);
  /// Of the columns that have not met their goals.
  Floor floorReached();
  ActiveColumns activeColumns() const;
  void keepBest();
  void startBest();
  void restoreBest();
  void keepGuessIfBetter();
  bool isStepOfALoop() const { return guess_ && norms_.size() == 1; }
  /// Once, before the first iteration. Returns whether the goal is then met.
  bool improveGuess(OuterIteration<MultiVector>& iteration);
  /// Starts a run, unless the progress so far is a reason to stop.
  StopReason begin(OuterIteration<MultiVector>& iteration, int maxIterations);
  /// Returns whether the observer asked to stop.
  bool iterate(OuterIteration<MultiVector>& iteration, const ActiveColumns& active, int maxIterations,
               const Observer& observe);
  bool stabilise(OuterIteration<MultiVector>& iteration);
  StopReason loop(OuterIteration<MultiVector>& iteration, int maxIterations, const Observer& observe);

  const Tpetra::Operator<Scalar, LO, GO, Node>& op_;
  const MultiVector& rightHandSide_;
  MultiVector& solution_;
  MultiVector residual_;
  std::optional<MultiVector> guess_;                ///< unless it is zero
  std::optional<MultiVector> best_;                 ///< unless it is the guess
  std::optional<MultiVector> earlier_;              ///< in a long solve, x a digit or more before the goal
  std::optional<MultiVector> atStartOfRun_;         ///< while the solution shows an iterate
  OuterIteration<MultiVector>* running_ = nullptr;  ///< while an observer is called within a run
  std::vector<double> trueNorms_, sizesOfB_, goals_, enough_;
  std::vector<double> norms_, bestNorms_;  ///< the true ones, or those of a hidden error where that is larger
  std::vector<double> firstNorms_;         ///< the true ones of the guess
  std::vector<double> earlierNorms_;
  Equations<Scalar, LO, GO, Node>* equations_;
  std::optional<HiddenError<Scalar, LO, GO, Node>> hidden_;
  std::vector<double> estimatedReductions_;  ///< by the last run, for the watchdogs to hold against the truth
  std::vector<Watchdog> watchdogs_;
  double caution_ = 1;  ///< by how much the estimates have proved too hopeful
  int iterations_ = 0;
  bool wasGuessImproved_ = false, hasNewGoal_ = true;
  bool missedEstimate_ = true;  ///< in the last run, or there was none
  bool isDeflated_ = false, wasDeflated_ = false;
  SolveFindings findings_;
};

}  // namespace Schisma

#endif
