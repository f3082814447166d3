#ifndef SCHISMA_DIRECTMETHOD_HPP
#define SCHISMA_DIRECTMETHOD_HPP

#include "Schisma_NumberedForm.hpp"
#include "Schisma_SolverMethod.hpp"

namespace Schisma {

/// A complete sparse factorisation: KLU2's where the fill is slight, and otherwise MUMPS's. Its analysis is kept for as
/// long as the graph.
template <class Scalar, class LO, class GO, class Node>
class DirectMethod : public SolverMethod<Scalar, LO, GO, Node> {
 public:
  using Real = RealOf<Scalar>;

  using SolverMethod<Scalar, LO, GO, Node>::SolverMethod;

  std::string obstacle() override;
  WorkEstimate estimate() override;
  /// The analysis counts the work and the memory.
  bool refineEstimate() override;
  std::string merit() override;

  void setUp() override;
  bool canKeep() const override { return true; }
  bool keepSetUp() override;
  double cyclesToRenew() override;
  NumberedForm<Scalar, LO, GO, Node>& form() override { return *form_; }
  std::string variant() const override;

  bool isTooWeak(int iterationsDone, double iterationsAhead) override;
  bool nextVariant() override;
  void forget() override;
  Singularity singularity() const override;

  void precondition(Block<Real> r, Block<Real> z) override { form_->solve(*factors_, r, z, false); }
  void preconditionAdjoint(Block<Real> r, Block<Real> z) override { form_->solve(*factors_, r, z, true); }
  double conditionSeen() const override { return stage_ == Stage::Shifted ? HUGE_VAL : growth_ * form_->spread(); }

 private:
  using Form = NumberedForm<Scalar, LO, GO, Node>;

  /// A singular matrix is factored with a slight shift, which GMRES makes up for if b is in its range.
  enum class Stage { Single, Double, Shifted };

  /// What the graph's growth suggests, before any analysis.
  double guessFlops();
  FactorCost guessCost();
  double memoryLimit();
  /// Returns whether it had to. Throws MethodFailure if the factors would pass the limit.
  bool analyse();
  void requireRoom(double megabytes, double margin = 1);
  /// Returns false if the matrix is singular in this precision.
  bool factor();
  WrappedOperator<Scalar, LO, GO, Node> matrix() {
    return {this->system().givenRows().shared(), form_->layout(), form_->space()};
  }
  /// For a unit vector near the worst direction.
  bool undoesProductOf(Block<Real> v);
  /// The busiest rank's cycles in the terms of the other methods, whose work all ranks and threads share.
  double perRow(double cycles) const;

  std::optional<Form> form_;
  std::unique_ptr<Factorisation<typename Form::Entry>> factors_;
  typename Form::Shape shape_;
  Stage stage_ = Stage::Single;
  long analysedAt_ = -1, factoredAt_ = -1;
  double defaultLimit_ = -1;
  double growth_ = 0;  ///< about the norm of the inverse
};

}  // namespace Schisma

#endif
