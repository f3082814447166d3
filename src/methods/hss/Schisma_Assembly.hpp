#ifndef SCHISMA_ASSEMBLY_HPP
#define SCHISMA_ASSEMBLY_HPP

#include <Tpetra_CrsMatrix.hpp>
#include <vector>

#include "Schisma_Types.hpp"

namespace Schisma {

/// Which real matrix stands for a complex one.
enum class RealForm {
  RealPart,
  ImaginaryPart,
  Interleaved  ///< twice the size, with [re, -im; im, re] for each entry; its transpose stands for the adjoint
};

/// Assembles real Tpetra matrices on the rows of one map, for solvers from other packages.
///
/// Real forms let those solvers work on complex problems where Trilinos has them for real scalars only. The
/// rows stay on their ranks but are numbered consecutively, which is all that some of them can take.
template <class Scalar, class LO, class GO, class Node>
class Assembly {
 public:
  using Real = RealOf<Scalar>;
  using Map = Tpetra::Map<LO, GO, Node>;
  using RealMatrix = Tpetra::CrsMatrix<Real, LO, GO, Node>;

  /// Collective, like the other functions.
  Assembly(Teuchos::RCP<const Map> rows, bool interleaved);

  /// The real form of diag(rowFactors) * matrix, whose row map is that of the constructor.
  Teuchos::RCP<RealMatrix> realForm(const Tpetra::CrsMatrix<Scalar, LO, GO, Node>& matrix, RealForm form,
                                    const std::vector<double>& rowFactors) const;
  Teuchos::RCP<RealMatrix> diagonal(const std::vector<double>& values) const;

  /// a * left + b * right, or b * right^T.
  Teuchos::RCP<RealMatrix> sum(double a, const RealMatrix& left, double b, const RealMatrix& right,
                               bool transposeRight = false) const;

 private:
  /// The new number of the first real row of each index in `map`.
  std::vector<GO> renumber(const Map& map) const;

  Teuchos::RCP<const Map> rows_, realRows_;
  int size_;  ///< real rows for each row
};

}  // namespace Schisma

#endif
