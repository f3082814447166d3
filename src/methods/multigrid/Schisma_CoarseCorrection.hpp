#ifndef SCHISMA_COARSECORRECTION_HPP
#define SCHISMA_COARSECORRECTION_HPP

#include <Tpetra_Vector.hpp>
#include <functional>
#include <memory>

#include "Schisma_MatrixRows.hpp"

namespace Schisma {

/// Undamped, HSS leaves the roughest error as large as it was, with its sign turned.
constexpr double smootherDamping = 0.7;

/// All of a multigrid cycle below the finest level. A higher package supplies it. Every call is collective.
template <class Scalar, class LO, class GO, class Node>
class CoarseCorrection {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Creator = std::function<std::unique_ptr<CoarseCorrection>()>;

  /// Empty until registerSolvers() has been called in a build with MueLu, and for complex scalars.
  static Creator& creator();

  CoarseCorrection() = default;
  CoarseCorrection(const CoarseCorrection&) = delete;
  CoarseCorrection& operator=(const CoarseCorrection&) = delete;
  virtual ~CoarseCorrection() = default;

  /// Builds the levels of diag(rowFactors) A; the factors may be null. A sweep on A makes `finestSteps` steps.
  virtual void compute(const MatrixRows<Scalar, LO, GO, Node>& rows,
                       const Teuchos::RCP<const Tpetra::Vector<Scalar, LO, GO, Node>>& rowFactors, int finestSteps) = 0;
  /// The correction for a residual of A, or of its transpose.
  virtual void apply(const MultiVector& residual, MultiVector& correction, Teuchos::ETransp mode) const = 0;
  /// With the finest.
  virtual int levels() const = 0;
};

}  // namespace Schisma

#endif
