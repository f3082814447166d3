#ifndef SCHISMA_HIDDENERROR_HPP
#define SCHISMA_HIDDENERROR_HPP

#include "Schisma_Equations.hpp"
#include "Schisma_RowTerms.hpp"

namespace Schisma {

/// The tests that keep a small residual from hiding a wrong solution: huge rows can hide the others, a field with large
/// values can hide one with small values, and an ill-conditioned A can hide any error. Each is looked at once the true
/// residual has met its goal, and counts from then on only if it fails. Every call that takes vectors is collective.
template <class Scalar, class LO, class GO, class Node>
class HiddenError {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

  /// The arguments must outlive this.
  HiddenError(Equations<Scalar, LO, GO, Node>& equations, const MultiVector& b, const MultiVector& x)
      : equations_(equations), b_(b), x_(x), fields_(b.getNumVectors()) {}

  /// For goals that are relative to this residual. The equilibrated goals then are too.
  void takeAsReference(const MultiVector& residual) { reference_ = equilibration().norms(residual); }

  /// Returns whether a test fails that did not count so far. `tolerance` is what the tests are held to, unless the goal
  /// is looser than that.
  bool lookFor(const MultiVector& residual, const std::vector<double>& goals, const std::vector<double>& sizesOfB,
               double tolerance);
  /// Where the error of a column can be `amplifications` times its equilibrated residual, and that exceeds the share
  /// `allowed` of x, asks for a residual that rules this out, or else for one at rounding. Returns whether it did.
  bool boundError(const MultiVector& residual, const std::vector<double>& goals,
                  const std::vector<double>& amplifications, double allowed);
  /// The equilibrated residuals over the norms of x.
  std::vector<double> backwardErrors(const MultiVector& residual);
  bool isInRows() const { return isInRows_; }
  bool isInField() const { return fieldRounds_ > 0; }
  bool isAmplified() const { return isAmplified_; }
  bool wasFound() const { return isInRows() || isInField() || isAmplified(); }

  /// Raises each norm to that of any test that counts, weighted so that it has the same goal. It clears the parts of
  /// the residual that would keep the next correction from lowering that.
  void weigh(MultiVector& residual, const std::vector<double>& goals, std::vector<double>& norms);

  /// What rounding alone leaves of the residual of a column.
  struct Rounding {
    double norm;
    double equilibrated;
    double shareOfB;  ///< of both, equilibrated
  };
  Rounding roundingOf(std::size_t column);

 private:
  using Vector = Tpetra::Vector<Scalar, LO, GO, Node>;

  struct FieldTest {
    Teuchos::RCP<Vector> mask;  ///< null if no field counts
    double weight = 0;
  };

  const Equilibration<Scalar, LO, GO, Node>& equilibration() { return equations_.equilibration(); }
  double normWithin(const Vector& mask, const Vector& vector);
  bool lookInRows(const MultiVector& residual, const std::vector<double>& goals, const std::vector<double>& sizesOfB,
                  double tolerance);
  bool lookInFields(const Vector& residual, std::size_t column, double goal, double tolerance);

  Equations<Scalar, LO, GO, Node>& equations_;
  const MultiVector& b_;
  const MultiVector& x_;
  std::vector<double> reference_;   ///< empty if it is b
  std::vector<double> rowWeights_;  ///< empty unless the equilibrated residual counts
  std::vector<FieldTest> fields_;
  int fieldRounds_ = 0;
  bool isInRows_ = false, isAmplified_ = false;
};

}  // namespace Schisma

#endif
