#ifndef SCHISMA_NULLVECTORS_HPP
#define SCHISMA_NULLVECTORS_HPP

#include <vector>

#include "Schisma_MeshHints.hpp"
#include "Schisma_ResidualNorms.hpp"

namespace Schisma {

/// Those of some likely vectors that A or A^H turns into rounding. With them, a singular system has a least-squares
/// solution that an iteration can find. Every call but the first two is collective.
template <class Scalar, class LO, class GO, class Node>
class NullVectors {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Candidates = std::vector<Teuchos::RCP<const MeshHints::Vectors>>;

  bool existOfA() const { return !right_.empty(); }
  bool existOfAdjoint() const { return !left_.empty(); }

  /// It also tries the constant. It finds none unless the three maps of A are the same.
  NullVectors(const MatrixRows<Scalar, LO, GO, Node>& rows, const Equilibration<Scalar, LO, GO, Node>& equilibration,
              Candidates candidates);

  /// Removes what lies outside A's range, and returns the norms of that.
  std::vector<double> makeCompatible(MultiVector& b) const;
  void removeFrom(MultiVector& x) const;

 private:
  using Vector = Tpetra::Vector<Scalar, LO, GO, Node>;
  using Basis = std::vector<Teuchos::RCP<const Vector>>;

  /// Returns the norm of what it has removed.
  static double project(const Basis& basis, Vector& vector);
  static void extend(Basis& basis, const Vector& vector);

  Basis right_, left_;  ///< orthonormal
};

}  // namespace Schisma

#endif
