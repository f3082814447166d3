#ifndef SCHISMA_ISLANDS_HPP
#define SCHISMA_ISLANDS_HPP

#include "Schisma_Factorisation.hpp"
#include "Schisma_Layout.hpp"
#include "Schisma_ResidualNorms.hpp"

namespace Schisma {

/// An *island* is a set of unknowns that are strongly coupled to each other and weakly to the rest: a good conductor in
/// a poor one, a layer between two seals, or a near short. The residual can hardly see its level.
///
/// Z has a column for each of the Pieces of A's floating rows, which is 1 there. The small matrix E = Z^T A Z tells how
/// much a residual can hide, and Z E^-1 Z^T r corrects the levels (Vuik, Segal and Meijerink, J. Comput. Phys. 152,
/// 1999). Every call that is not const is collective.
template <class Scalar, class LO, class GO, class Node>
class Islands {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Rows = MatrixRows<Scalar, LO, GO, Node>;
  using Device = typename Node::device_type;

  /// `rows` must outlive this.
  Islands(const Rows& rows, const Equilibration<Scalar, LO, GO, Node>& equilibration);

  /// About how many times the equilibrated residual the error can be; 0 if there is no island.
  double amplification() const { return amplification_; }
  /// Whether the couplings of an island to the rest are lost in the rounding of its own.
  bool isAdrift() const { return isAdrift_; }

  /// Whether the next two can serve an iteration. They need the equations of an island in the same units.
  bool canDeflate() const { return canDeflate_; }
  /// x += factor * Z E^-1 Z^T r
  void correct(const MultiVector& r, MultiVector& x, double factor = 1);
  /// z -= Z E^-1 Z^T A z, after which a step along z leaves Z^T r as it is.
  void project(MultiVector& z);

  // The kernels of correct(). They are public because CUDA takes no lambda in a private function.
  Array<double, Device> sumsOf(Block<double> column) const;
  void spread(const Array<double, Device>& levels, Block<double> column) const;

 private:
  using Entry = EntryOf<Scalar>;
  struct CoarseRows;

  bool factor(CoarseRows& coarse);
  /// Overwrites one value for each piece with E^-1 V times it, where V holds the sums of their rows' sizes.
  void solve(HostVector<Entry>& values);
  bool keepsSizes(const Equilibration<Scalar, LO, GO, Node>& equilibration);

  const Rows& rows_;
  Ranks ranks_;
  double amplification_ = 0;
  bool isAdrift_ = false, canDeflate_ = false;
  HostVector<double> volumes_;  ///< V
  Array<int, Device> pieceOfRow_;
  std::optional<RootGather> gather_;
  std::unique_ptr<Factorisation<Entry>> factors_;
  std::optional<Layout<Scalar, LO, GO, Node>> layout_;
  BlockStorage<double, Device> column_;
  Teuchos::RCP<MultiVector> product_;
};

}  // namespace Schisma

#endif
