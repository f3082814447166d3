#ifndef SCHISMA_CHOSENITERATION_HPP
#define SCHISMA_CHOSENITERATION_HPP

#include "Schisma_Choice.hpp"
#include "Schisma_OldSolutions.hpp"

namespace Schisma {

/// Runs the iteration of whichever method the choice has, and tells the choice how it fares.
template <class Scalar, class LO, class GO, class Node>
class ChosenIteration : public OuterIteration<Tpetra::MultiVector<Scalar, LO, GO, Node>> {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Operator = Tpetra::Operator<Scalar, LO, GO, Node>;

  /// `old` may be null.
  ChosenIteration(Choice<Scalar, LO, GO, Node>& choice, OldSolutions<Scalar, LO, GO, Node>* old,
                  Teuchos::RCP<const Operator> op, GmresPolicy policy)
      : choice_(choice), old_(old), op_(std::move(op)), policy_(policy) {
    follow();
  }

  int columnsAtOnce() const override { return iteration_->columnsAtOnce(); }

  bool adapt(const SolveStatus& status) override {
    if (choice_.isExhausted() && !isSolving_) {  // by an earlier group of columns
      choice_.recoverFromFailure();
      follow();
    }
    isSolving_ = true;
    return choice_.review(status, mayChange()) ? follow() : iteration_->adapt(status);
  }
  std::vector<double> begin(const MultiVector& residuals, const ActiveColumns& active) override {
    columns_ = active.size();
    return iteration_->begin(residuals, active);
  }
  bool step(std::vector<double>& reductions) override {
    const WorkMeter meter;
    const bool canGoOn = iteration_->step(reductions);
    choice_.countIteration(meter.reading(), columns_, *std::max_element(reductions.begin(), reductions.end()));
    return !(mayChange() && choice_.wantsReview()) && canGoOn;
  }
  void finish(MultiVector& solution) override { iteration_->finish(solution); }
  void addProgress(MultiVector& solution) override { iteration_->addProgress(solution); }
  void noteResidual(double relative) override { choice_.noteResidual(relative); }
  void endColumns(bool hasFailed) override {
    isSolving_ = false;
    const auto* const before = choice_.running().get();
    choice_.endSolve(hasFailed);
    if (choice_.running().get() != before) follow();
  }

  bool improveGuess(const MultiVector& residual, const ActiveColumns& active, MultiVector& guess) override {
    // A better guess needs a true residual of its own.
    return old_ != nullptr && old_->improve(residual, active.norms[0], guess, choice_.forecast(),
                                            choice_.running()->system().costOfAProduct());
  }
  void noteSolution(const MultiVector& solution, const MultiVector& guess) override {
    if (old_ != nullptr) old_->add(solution, guess);
  }

  bool deflate(const typename OuterIteration<MultiVector>::Projection& projection) override {
    return iteration_->deflate(projection_ = projection);
  }
  bool stabilise() override { return !choice_.isExhausted() && iteration_->stabilise(); }
  bool fallBack() override { return mayChange() && choice_.fallBack() && follow(); }
  bool isOutsideGuarantee() override { return choice_.isOutsideGuarantee(); }
  double conditionSeen() const override { return iteration_->conditionSeen(); }
  void estimateError(const MultiVector& residuals, const ActiveColumns& active, MultiVector& error) override {
    iteration_->estimateError(residuals, active, error);
  }

 private:
  /// Another method would be built from the present values, on a system that was scaled for the old ones.
  bool mayChange() const { return !policy_.isStale; }

  bool follow() {
    iteration_.reset();
    iteration_ = choice_.running()->makeIteration(op_, policy_);
    if (projection_) iteration_->deflate(projection_);
    return true;
  }

  Choice<Scalar, LO, GO, Node>& choice_;
  OldSolutions<Scalar, LO, GO, Node>* old_;
  Teuchos::RCP<const Operator> op_;
  GmresPolicy policy_;
  typename OuterIteration<MultiVector>::Projection projection_;
  std::unique_ptr<OuterIteration<MultiVector>> iteration_;
  int columns_ = 1;
  bool isSolving_ = false;
};

}  // namespace Schisma

#endif
