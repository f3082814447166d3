#ifndef SCHISMA_SURVEY_HPP
#define SCHISMA_SURVEY_HPP

#include <complex>

#include "Schisma_Ranks.hpp"
#include "Schisma_RowSample.hpp"
#include "Schisma_RowValues.hpp"

namespace Schisma {

/// What a sample of the rows tells about A, for a small part of the cost of one product. It is the same on every rank.
/// The sums are of the matrix scaled to a unit diagonal, and are those of a typical row.
struct Survey {
  double hermitianSum = 1;  ///< of the absolute values in a row of H
  double skewSum = 0;       ///< likewise, of S
  double mass = 1;          ///< the sum of a row's entries over its diagonal: what a time step adds to a steady problem
  double shift = 1;         ///< the modulus of that ratio, whose real part is `mass`
  double nonzerosPerRow = 1;
  double ghostsPerRow = 0;  ///< how much of the matrix lies along the cuts between the ranks
  double weakShare = 0;     ///< of the rows, which have no diagonal
  /// Whether many of those lack the mirror entries that the rows of a constraint have.
  bool isMisordered = false;
  /// As with edge elements, whose sums then say nothing of a mass.
  bool hasSumsOfBothSigns = false;
  bool isComplex = false;
  bool isSymmetric = false;                ///< A = A^T, without conjugation
  bool hasVectorNodes = false;             ///< whether most rows seem to share their columns with up to three others
  std::complex<double> diagonalPhase = 1;  ///< the mean of the diagonal, with each entry brought to length 1

  double skewness() const { return skewSum / hermitianSum; }
  bool isSaddlePoint() const { return weakShare > 0.01; }
  static constexpr double leastMassOfATimeStep = 0.02;
  /// A symmetric matrix with a negative mass is one of a frequency.
  bool isTimeStep() const {
    return shift > leastMassOfATimeStep && !(isSymmetric && mass < -leastMassOfATimeStep) && !isLightlyDamped();
  }
  /// Whether it is W + iT with a small T, and W is neither diagonally dominant nor mostly a mass matrix.
  bool isLightlyDamped() const;
  /// How many times more iterations one level takes on such a matrix than on a Laplacian, and 1 for any other.
  double stiffness() const;
  /// Whether the same method is likely to suit both.
  bool resembles(const Survey& other) const;
  /// Whether the fields, the coarsening and the order of the equations that were found for one hold for the other.
  bool isOfKind(const Survey& other) const;
};

/// Collective.
template <class Real>
Survey takeSurvey(const RowValues<Real>& matrix, const ColumnHalo& halo, const RowSample& sample, const Ranks& ranks);

}  // namespace Schisma

#endif
