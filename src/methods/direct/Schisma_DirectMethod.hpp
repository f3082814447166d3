#ifndef SCHISMA_DIRECTMETHOD_HPP
#define SCHISMA_DIRECTMETHOD_HPP

#include "Schisma_Method.hpp"
#include "Schisma_NumberedMatrix.hpp"

namespace Schisma {

/// A complete sparse factorisation: KLU2's where the fill is slight, and otherwise MUMPS's. Its analysis is kept for as
/// long as the graph.
template <class Scalar, class LO, class GO, class Node>
class DirectMethod : public Method<Scalar, LO, GO, Node> {
 public:
  using Base = Method<Scalar, LO, GO, Node>;
  using Real = RealOf<Scalar>;

  /// `megabytes` is the limit on each rank, or negative for the default. With `Mixed`, MUMPS works in single precision
  /// where that may do.
  DirectMethod(typename Base::System& system, double megabytes, Precision precision);

  std::string obstacle() override;
  Forecast guess(const typename Base::Incumbent& incumbent) override;
  /// The analysis counts the work and the memory.
  bool measure() override { return analyse(); }
  std::string merit() override;

  void setUp(const typename Base::Incumbent& /*incumbent*/) override { factorAtAnyStage(); }
  void renew() override;
  bool renewsWholly() const override { return true; }
  bool canKeep() const override { return stage_ != Stage::Shifted; }
  NumberedMatrix<Scalar, LO, GO, Node>& matrix() override { return *matrix_; }
  std::string variant() const override;

  Singularity singularity() const override;

  void precondition(Block<Real> r, Block<Real> z) override { solve(r, z, false); }
  void preconditionAdjoint(Block<Real> r, Block<Real> z) override { solve(r, z, true); }
  double conditionSeen() const override { return stage_ == Stage::Shifted ? HUGE_VAL : growth_ * matrix_->spread(); }

 private:
  using Numbered = NumberedMatrix<Scalar, LO, GO, Node>;

  /// A singular matrix is factored with a slight shift, which GMRES makes up for if b is in its range.
  enum class Stage { Single, Double, Shifted };

  /// What the last analysis of the graph has found, by either variant.
  struct Analysis {
    explicit Analysis(typename Base::System& /*system*/) {}
    std::optional<FactorCost> cost;
    bool isSingle = false;
  };

  /// Takes the system's values.
  void fill();
  /// What the graph's growth suggests, before any analysis.
  double guessFlops();
  FactorCost guessCost();
  double memoryLimit();
  /// Returns whether it had to. Throws MethodFailure if the factors would pass the limit.
  bool analyse();
  void requireRoom(double megabytes, double margin = 1);
  /// Returns false if the matrix is singular in this precision.
  bool factor();
  void factorAtAnyStage();
  void solve(Block<Real> r, Block<Real> z, bool adjoint);
  WrappedOperator<Scalar, LO, GO, Node> product() {
    return {this->system().givenRows().shared(), matrix_->layout(), matrix_->space()};
  }
  /// For a unit vector near the worst direction.
  bool undoesProductOf(Block<Real> v);

  std::optional<Numbered> matrix_;
  std::unique_ptr<Factorisation<typename Numbered::Entry>> factors_;
  typename Numbered::Shape shape_;
  Stage stage_ = Stage::Single;
  bool isFactored_ = false;
  double megabytes_, defaultLimit_ = -1;
  double growth_ = 0;  ///< about the norm of the inverse
};

}  // namespace Schisma

#endif
