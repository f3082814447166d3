#ifndef SCHISMA_MATRIXROWS_HPP
#define SCHISMA_MATRIXROWS_HPP

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>

#include "Schisma_Compat.hpp"
#include "Schisma_LocalGraph.hpp"
#include "Schisma_RowValues.hpp"
#include "Schisma_Types.hpp"

namespace Schisma {

/// Any Tpetra::RowMatrix as a CrsMatrix in which each row lies on one rank. The usual matrix is not copied.
template <class Scalar, class LO, class GO, class Node>
class MatrixRows {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using RowMatrix = Tpetra::RowMatrix<Scalar, LO, GO, Node>;
  using Vector = Tpetra::Vector<Scalar, LO, GO, Node>;
  using CrsMatrix = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;

  /// Collective. Returns whether the graph is that of the matrix read before.
  bool read(const Teuchos::RCP<const RowMatrix>& matrix);

  const CrsMatrix& crs() const { return *crs_; }
  const Teuchos::RCP<const CrsMatrix>& shared() const { return crs_; }
  /// Collective.
  bool isFinite() const;
  /// Valid until the matrix is changed or another is read.
  LocalGraph graph() const;
  /// Valid until the matrix is changed or another is read.
  RowValues<Real> values() const;
  /// Moves a vector from the row map to the range map. Collective.
  Teuchos::RCP<Vector> inRange(const Teuchos::RCP<Vector>& onRows) const;

 private:
  static constexpr bool hasWideOffsets =
      std::is_same_v<typename CrsMatrix::local_matrix_device_type::row_map_type::non_const_value_type, std::size_t>;

  Teuchos::RCP<const CrsMatrix> crs_;
  Teuchos::RCP<const Tpetra::CrsGraph<LO, GO, Node>> graph_;
  std::size_t entries_ = 0;
  Array<std::size_t, Device> start_;  ///< only where Tpetra's row offsets have another type
};

/// The local column of each row's diagonal entry; negative where there is none.
template <class Device, class Map>
Array<int, Device> diagonalColumns(const Map& rowMap, const Map& columnMap) {
  const auto rows = rowMap.getLocalMap();
  const auto columns = columnMap.getLocalMap();
  auto result = allocate<int, Device>("diagonal columns", Compat::localRows(rowMap));
  Kokkos::parallel_for(
      "Schisma::diagonalColumns", range<Device>(0, static_cast<int>(result.size())),
      KOKKOS_LAMBDA(int i) { result(i) = columns.getLocalElement(rows.getGlobalElement(i)); });
  return result;
}

/// Null for an operator without entries.
template <class Scalar, class LO, class GO, class Node>
auto withEntries(const Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>>& op) {
  return Teuchos::rcp_dynamic_cast<const Tpetra::RowMatrix<Scalar, LO, GO, Node>>(op);
}

/// The matrix among some Operands, or null if a method must work through apply().
template <class Inputs>
auto entriesOf(const Inputs& operands) {
  return withEntries(operands.hermitianPart.is_null() ? operands.matrix : typename Inputs::Pointer());
}

}  // namespace Schisma

#endif
