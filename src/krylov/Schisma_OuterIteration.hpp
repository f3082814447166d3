#ifndef SCHISMA_OUTERITERATION_HPP
#define SCHISMA_OUTERITERATION_HPP

#include <Teuchos_RCP.hpp>
#include <functional>
#include <optional>
#include <vector>

#include "Schisma_ApproximateInverse.hpp"
#include "Schisma_ColumnBatches.hpp"

namespace Schisma {

/// The columns that still need work, and the norms of their true residuals.
struct ActiveColumns {
  std::vector<int> indices;
  std::vector<double> norms;

  int size() const { return static_cast<int>(indices.size()); }
};

/// Where a solve stands between two runs.
struct SolveStatus {
  int iterations;
  int iterationCap;
  double reductionNeeded;  ///< by the column that is furthest from its goal
  int columns;             ///< that have not met their goals
  bool hasNewGoal;         ///< since the last run
};

/// An outer iteration, in runs that each start from a true residual. Every call is collective.
template <class MultiVector>
class OuterIteration {
 public:
  OuterIteration() = default;
  OuterIteration(const OuterIteration&) = delete;
  OuterIteration& operator=(const OuterIteration&) = delete;
  virtual ~OuterIteration() = default;

  /// How many columns to solve together; the same on every rank.
  virtual int columnsAtOnce() const { return mostColumnsAtOnce; }

  /// Learns from the last run. Returns whether another method takes over.
  virtual bool adapt(const SolveStatus& /*status*/) { return false; }
  /// Returns the active residuals in the norm that the method itself reduces.
  virtual std::vector<double> begin(const MultiVector& residuals, const ActiveColumns& active) = 0;
  /// One iteration. It estimates each residual relative to that at begin(), and returns whether more can follow.
  virtual bool step(std::vector<double>& reductions) = 0;
  /// Adds this run's correction to the active columns.
  virtual void finish(MultiVector& solution) = 0;
  /// Adds the correction so far, and lets the run go on.
  virtual void addProgress(MultiVector& solution) { finish(solution); }

  /// Tells the largest relative residual after each iteration. Between runs it is the true one.
  virtual void noteResidual(double /*relative*/) {}

  /// The solve of these columns is over.
  virtual void endColumns(bool /*hasFailed*/) {}

  /// For a single column with a guess, as in a time loop. The first returns whether it has changed the guess.
  virtual bool improveGuess(const MultiVector& /*residual*/, const ActiveColumns& /*active*/, MultiVector& /*guess*/) {
    return false;
  }
  virtual void noteSolution(const MultiVector& /*solution*/, const MultiVector& /*guess*/) {}

  /// From now on, each search direction goes through `projection`, if there is one. Returns false if the iteration
  /// cannot do that.
  using Projection = std::function<void(MultiVector&)>;
  virtual bool deflate(const Projection& /*projection*/) { return false; }

  /// Called after a run that fell far short of its estimate. Returns whether the method found a cure.
  virtual bool stabilise() { return false; }
  /// Called before the solve is given up. Returns whether another method takes over.
  virtual bool fallBack() { return false; }
  /// Whether the method's guarantee is known not to hold, so that slow progress is not worth waiting for.
  virtual bool isOutsideGuarantee() { return false; }
  /// What the method has seen of the condition number of A; 0 if nothing.
  virtual double conditionSeen() const { return 0; }
  /// Adds to `error` the correction of one more iteration, which counts as none.
  virtual void estimateError(const MultiVector& residuals, const ActiveColumns& active, MultiVector& error) {
    std::vector<double> reductions;
    begin(residuals, active);
    step(reductions);
    finish(error);
  }
};

}  // namespace Schisma

#endif
