#ifndef SCHISMA_NUMBEREDMATRIX_HPP
#define SCHISMA_NUMBEREDMATRIX_HPP

#include "Schisma_Equilibrator.hpp"
#include "Schisma_Factorisation.hpp"
#include "Schisma_MeasuredSystem.hpp"
#include "Schisma_ScaledMatrix.hpp"

namespace Schisma {

/// The equilibrated A as a library of direct solvers takes it: on the host, and numbered from 0 rank after rank. Every
/// call that is not const is collective.
template <class Scalar, class LO, class GO, class Node>
class NumberedMatrix : public ScaledMatrix<Scalar, LO, GO, Node> {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using Entry = EntryOf<Scalar>;

  /// Which entries a pattern has.
  struct Shape {
    bool isLowerTriangle = false;
    bool hasWholeDiagonal = false;  ///< also where A stores none
  };

  explicit NumberedMatrix(MeasuredSystem<Scalar, LO, GO, Node>& system);

  /// Scales the system's present values.
  void fill();
  /// Whether they equal their transpose, up to the rounding of the assembly.
  bool isSymmetric() const;
  /// Collective.
  bool hasEmptyRow() const;
  double spread() const { return equilibrator_.spread(); }

  Triplets pattern(const Shape& shape) const;
  /// Of the scaled A + shift I, in the order of that pattern. They are valid until the next call.
  const HostVector<Entry>& values(const Shape& shape, double shift);

  /// z = the solution of the factored matrix, or that of its adjoint.
  void solve(Factorisation<Entry>& factors, Block<Real> r, Block<Real> z, bool adjoint);

 private:
  /// Calls visit(row, column, value) for each of this rank's entries.
  template <class Visit>
  void forEntries(const Shape& shape, const Visit& visit) const;

  MeasuredSystem<Scalar, LO, GO, Node>& system_;
  Equilibrator<Real> equilibrator_;
  RootGather gather_;
  Array<int, HostDevice> numberOfPlace_;
  ScaledRows<Real> scaled_{};
  HostVector<Entry> values_, vector_;
  int columns_ = 0;  ///< that vector_ has room for
};

}  // namespace Schisma

#endif
