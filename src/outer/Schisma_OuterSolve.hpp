#ifndef SCHISMA_OUTERSOLVE_HPP
#define SCHISMA_OUTERSOLVE_HPP

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <functional>

#include "Schisma_Cycle.hpp"
#include "Schisma_StopReason.hpp"
#include "Schisma_Types.hpp"
#include "Schisma_Watchdog.hpp"

namespace Schisma {

/// Runs a Cycle until the true residual of every column meets its goal, or there is a reason to stop.
///
/// Every decision rests on reduced norms, so all ranks take it together. However the solve ends, each column of
/// the solution holds the iterate with the smallest true residual.
template <class Scalar, class LO, class GO, class Node>
class OuterSolve {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  /// Sees the finite residual norms of each iteration once; between runs they are estimates. True stops the solve.
  using Observer = std::function<bool(int iteration, const std::vector<double>& norms)>;

  OuterSolve(const Tpetra::Operator<Scalar, LO, GO, Node>& op, const MultiVector& rightHandSide, MultiVector& solution);

  /// The true residual norms of the solution as it stands.
  const std::vector<double>& norms() const { return norms_; }
  int iterations() const { return iterations_; }

  StopReason run(Cycle<MultiVector>& cycle, std::vector<double> goals, int maxIterations, const Observer& observe);

 private:
  void measure();
  ActiveColumns activeColumns() const;
  void keepBest();
  void restoreBest();
  /// Starts a run, unless the progress so far is a reason to stop.
  StopReason begin(Cycle<MultiVector>& cycle, const ActiveColumns& active);
  /// Returns whether the observer asked to stop.
  bool iterate(Cycle<MultiVector>& cycle, const ActiveColumns& active, int maxIterations, const Observer& observe);
  bool recover(Cycle<MultiVector>& cycle);
  StopReason loop(Cycle<MultiVector>& cycle, int maxIterations, const Observer& observe);

  const Tpetra::Operator<Scalar, LO, GO, Node>& op_;
  const MultiVector& rightHandSide_;
  MultiVector& solution_;
  MultiVector residual_, best_;
  std::vector<double> norms_, bestNorms_, goals_;
  std::vector<double> estimatedReductions_;  ///< by the last run, for the watchdogs to hold against the truth
  std::vector<Watchdog> watchdogs_;
  double caution_ = 1;  ///< by how much the estimates have proved too hopeful
  int iterations_ = 0;
};

/// The 2-norm of each column, also where its square would overflow or vanish. Collective.
template <class Scalar, class LO, class GO, class Node>
std::vector<double> columnNorms(const Tpetra::MultiVector<Scalar, LO, GO, Node>& vectors);

}  // namespace Schisma

#endif
