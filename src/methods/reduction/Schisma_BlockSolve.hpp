#ifndef SCHISMA_BLOCKSOLVE_HPP
#define SCHISMA_BLOCKSOLVE_HPP

#include "Schisma_NestedSolver.hpp"
#include "Schisma_TwoFields.hpp"

namespace Schisma {

/// The inverse of a matrix of two fields by block elimination, with nested solves:
///
///     y   = A_EE^-1 r_E
///     z_K = S^-1 (r_K - A_KE y)
///     z_E = A_EE^-1 (r_E - A_EK z_K)
///
/// Where the reduction is exact, R r_E takes the place of A_KE y, and saves a solve.
/// Every call but those for the maps is collective.
template <class Real>
class BlockSolve : public Tpetra::Operator<SCHISMA_TPETRA_TYPES(Real)> {
 public:
  using Nested = NestedSolver<SCHISMA_TPETRA_TYPES(Real)>;
  using Vectors = typename Nested::MultiVector;

  /// `map` is that of the whole matrix.
  BlockSolve(Teuchos::RCP<const DefaultMap> map, TwoFields split);
  /// Forms the blocks and S from the present values, and sets their solvers up.
  void fill(const NeighbourRows<Real>& matrix, const SystemOptions& options, const typename Nested::Offers& offers);

  std::string methodOfReduced() const { return fields_[Kept].solver.methodName(); }

  Teuchos::RCP<const DefaultMap> getDomainMap() const override { return map_; }
  Teuchos::RCP<const DefaultMap> getRangeMap() const override { return map_; }
  bool hasTransposeApply() const override { return true; }
  void apply(const Vectors& X, Vectors& Y, Teuchos::ETransp mode, Real alpha, Real beta) const override;

 private:
  enum { Kept, Eliminated };
  struct Field {
    Teuchos::RCP<const DefaultMap> map;
    Array<int, DefaultDevice> rows;              ///< in the whole matrix
    Teuchos::RCP<const Sparse<Real>> fromOther;  ///< its rows of A or of R, in the other field's columns
    Nested solver;                               ///< with S, or with A_EE
    Teuchos::RCP<Vectors> r, z;
  };

  Teuchos::RCP<const DefaultMap> map_;
  TwoFields split_;
  HostVector<double> indices_;  ///< of each own row, within its field

  mutable std::array<Field, 2> fields_;
};

}  // namespace Schisma

#endif
