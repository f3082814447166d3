#ifndef SCHISMA_RESIDUALNORMS_HPP
#define SCHISMA_RESIDUALNORMS_HPP

#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <optional>
#include <vector>

#include "Schisma_MatrixRows.hpp"

namespace Schisma {

/// The 2-norm of each column, also where its square would overflow or vanish. Collective.
template <class Scalar, class LO, class GO, class Node>
std::vector<double> columnNorms(const Tpetra::MultiVector<Scalar, LO, GO, Node>& vectors);

/// A residual with equilibrated rows may be this many times the tolerance. The rows of a graded mesh alone can make it
/// ten times the plain one.
constexpr double equilibratedSlack = 100;

/// Norms in which each equation is divided by its largest coefficient, so that a few huge rows cannot hide the rest.
/// Every call is collective.
template <class Scalar, class LO, class GO, class Node>
class Equilibration {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Device = typename Node::device_type;

  explicit Equilibration(const MatrixRows<Scalar, LO, GO, Node>& rows);

  /// Of columns on A's range map.
  std::vector<double> norms(const MultiVector& vectors) const;
  /// The lowest global index of an empty row in which b is not zero.
  std::optional<GO> emptyRowAgainst(const MultiVector& b) const;
  /// For each row of the row map, whether its entries nearly cancel.
  const Array<bool, Device>& floats() const { return floats_; }

 private:
  Array<bool, Device> floats_;
  Teuchos::RCP<Tpetra::Vector<Scalar, LO, GO, Node>> weights_;
};

}  // namespace Schisma

#endif
