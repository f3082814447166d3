#ifndef SCHISMA_PRODUCTCOST_HPP
#define SCHISMA_PRODUCTCOST_HPP

#include <Tpetra_CrsMatrix.hpp>

#include "Schisma_Compat.hpp"
#include "Schisma_Cost.hpp"

namespace Schisma {

/// An operator without entries counts as a matrix of linear elements in 3-D.
constexpr double entriesPerRowIfUnknown = 15;

/// The work of Tpetra's product with one column, for a rank with so many rows and entries.
template <class Scalar, class Device>
double costOfCrsProduct(double rows, double entries, int ranks) {
  using Price = Cost<Device>;
  return Price::streaming(entries * (sizeof(Scalar) + sizeof(int))) + Price::visiting(entries / 4 + rows) +
         Price::launching(10) + Price::waiting(ranks, 1, 0);
}

/// On this rank.
template <class Scalar, class LO, class GO, class Node>
double costOfApplying(const Tpetra::Operator<Scalar, LO, GO, Node>& op) {
  const auto* const matrix = dynamic_cast<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>*>(&op);
  const double rows = Compat::localRows(*op.getRangeMap());
  return costOfCrsProduct<Scalar, typename Node::device_type>(
      rows, matrix != nullptr ? Compat::localEntries(*matrix) : entriesPerRowIfUnknown * rows,
      op.getRangeMap()->getComm()->getSize());
}

}  // namespace Schisma

#endif
