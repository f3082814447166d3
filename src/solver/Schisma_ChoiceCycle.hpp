#ifndef SCHISMA_CHOICECYCLE_HPP
#define SCHISMA_CHOICECYCLE_HPP

#include "Schisma_MethodChoice.hpp"
#include "Schisma_OldSolutions.hpp"

namespace Schisma {

/// Runs the cycle of whichever method the choice has, and tells the choice how it fares.
template <class Scalar, class LO, class GO, class Node>
class ChoiceCycle : public Cycle<Tpetra::MultiVector<Scalar, LO, GO, Node>> {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Operator = Tpetra::Operator<Scalar, LO, GO, Node>;

  /// `old` may be null.
  ChoiceCycle(MethodChoice<Scalar, LO, GO, Node>& choice, OldSolutions<MultiVector>* old,
              Teuchos::RCP<const Operator> op, GmresPolicy policy)
      : choice_(choice), old_(old), op_(std::move(op)), policy_(policy) {
    follow();
  }

  int columnsAtOnce() const override { return cycle_->columnsAtOnce(); }

  bool adapt(const Standing& standing) override {
    if (choice_.isExhausted()) {  // by an earlier group of columns
      choice_.resume(true);
      return follow();
    }
    if (mustRenew()) {
      choice_.renew();
      return follow();
    }
    if (choice_.renewal().isKept()) return cycle_->adapt(standing);
    const std::optional<Convergence> seen = cycle_->lastRun();
    if (!seen || !mayChange() || !policy_.retunes || !choice_.review(*seen, standing)) return cycle_->adapt(standing);
    return follow();
  }

  std::vector<double> begin(const MultiVector& residuals, const ActiveColumns& active) override {
    return cycle_->begin(residuals, active);
  }

  bool step(std::vector<double>& reductions) override {
    choice_.countIteration();
    return cycle_->step(reductions) && !mustRenew();
  }

  void finish(MultiVector& solution) override { cycle_->finish(solution); }
  void addProgress(MultiVector& solution) override { cycle_->addProgress(solution); }
  void noteResidual(double relative) override { choice_.noteResidual(relative); }

  bool improveGuess(const MultiVector& residual, const ActiveColumns& active, MultiVector& guess) override {
    const double left = old_ != nullptr ? old_->improve(*cycle_, residual, active, guess) : 1;
    choice_.noteBetterGuess(left);
    return left < 1;
  }

  void noteSolution(const MultiVector& solution) override {
    if (old_ != nullptr) old_->add(solution, choice_.renewal().iterationsPerDigit());
  }

  bool deflate(const typename Cycle<MultiVector>::Projection& projection) override {
    return cycle_->deflate(projection_ = projection);
  }

  bool stabilise() override { return !choice_.isExhausted() && cycle_->stabilise(); }
  bool fallBack() override { return mayChange() && choice_.fallBack() && follow(); }
  bool isOutsideGuarantee() override { return choice_.isOutsideGuarantee(); }
  double conditionSeen() const override { return cycle_->conditionSeen(); }

  void estimateError(const MultiVector& residuals, const ActiveColumns& active, MultiVector& error) override {
    cycle_->estimateError(residuals, active, error);
  }

 private:
  /// Another method would be built from the present values, on a system that was scaled for the old ones.
  bool mayChange() const { return !policy_.isStale; }

  bool mustRenew() const { return mayChange() && choice_.renewal().isOverdue(); }

  bool follow() {
    cycle_.reset();
    cycle_ = choice_.current().makeCycle(op_, policy_);
    if (projection_) cycle_->deflate(projection_);
    return true;
  }

  MethodChoice<Scalar, LO, GO, Node>& choice_;
  OldSolutions<MultiVector>* old_;
  Teuchos::RCP<const Operator> op_;
  GmresPolicy policy_;
  typename Cycle<MultiVector>::Projection projection_;
  std::unique_ptr<Cycle<MultiVector>> cycle_;
};

}  // namespace Schisma

#endif
