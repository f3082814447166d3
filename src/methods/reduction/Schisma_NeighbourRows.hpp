#ifndef SCHISMA_NEIGHBOURROWS_HPP
#define SCHISMA_NEIGHBOURROWS_HPP

#include <Tpetra_Import.hpp>
#include <Tpetra_Vector.hpp>

#include "Schisma_MatrixRows.hpp"
#include "Schisma_Ranks.hpp"
#include "Schisma_SparseAlgebra.hpp"

namespace Schisma {

/// A rank's rows of a real matrix on the host, followed by the other ranks' rows that its columns name. It is valid
/// until the matrix changes. The three maps of the matrix are the same.
template <class Real>
class NeighbourRows {
 public:
  /// Collective.
  explicit NeighbourRows(const Teuchos::RCP<const Sparse<Real>>& A)
      : map_(A->getRowMap()), ranks_(A->getComm()), matrix_(ranks_.size() == 1 ? A : withNeighbours(A)) {
    const auto local = matrix_->getLocalMatrixDevice();
    const auto offsets = toHost(local.graph.row_map);
    const Kokkos::View<std::size_t*, Kokkos::HostSpace> start("Schisma::start",
                                                              Compat::localRows(*matrix_->getRowMap()) + 1);
    std::copy_n(offsets.data(), std::min(offsets.size(), start.size()), start.data());
    start_ = start;
    columns_ = toHost(local.graph.entries);
    values_ = toHost(local.values);
    all_.emplace(matrix_->getRowMap(), matrix_->getColMap(), start_, columns_);
  }

  const Ranks& ranks() const { return ranks_; }
  /// The rank's own.
  int rows() const { return Compat::localRows(*map_); }
  int columns() const { return static_cast<int>(all_->rowOfColumn().size()); }
  /// Negative beyond the neighbours.
  int rowOf(int column) const { return all_->rowOfColumn()[column]; }
  int length(int row) const { return static_cast<int>(start_(row + 1) - start_(row)); }
  /// Of the rank's own rows, with their entries in the order of forRow().
  LocalGraph ownGraph() const { return {map_, matrix_->getColMap(), start_, columns_}; }

  /// Calls visit(column, value) for each stored entry.
  template <class Visit>
  void forRow(int row, const Visit& visit) const {
    for (std::size_t at = start_(row), end = start_(row + 1); at < end; ++at)
      visit(columns_.data()[at], static_cast<double>(values_.data()[at]));
  }

  /// Takes a number for each own row, and returns one for each column. Collective.
  HostVector<double> byColumn(const HostVector<double>& byRow) const {
    Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(double)> own(map_, 1);
    std::copy(byRow.begin(), byRow.end(), own.getLocalViewHost(Tpetra::Access::OverwriteAll).data());
    const auto moved = vectorsOn(matrix_->getColMap(), own);
    const auto view = moved->getLocalViewHost(Tpetra::Access::ReadOnly);
    return HostVector<double>(view.data(), view.data() + columns());
  }

  /// For each own row.
  HostVector<double> diagonal() const {
    HostVector<double> entries(rows(), 0);
    for (int i = 0; i < rows(); ++i) forRow(i, [&](int j, double a) { entries[i] += rowOf(j) == i ? a : 0; });
    return entries;
  }

 private:
  Teuchos::RCP<const Sparse<Real>> withNeighbours(const Teuchos::RCP<const Sparse<Real>>& A) const {
    HostVector<DefaultGlobal> indices;
    for (int i = 0; i < rows(); ++i) indices.push_back(map_->getGlobalElement(i));
    for (int j = 0; j < Compat::localRows(*A->getColMap()); ++j) {
      if (const auto index = A->getColMap()->getGlobalElement(j); map_->getLocalElement(index) < 0)
        indices.push_back(index);
    }
    return Tpetra::importAndFillCompleteCrsMatrix<Sparse<Real>>(
        A, typename Sparse<Real>::import_type(map_, mapOfIndices(indices, map_->getComm())), map_, map_);
  }

  Teuchos::RCP<const DefaultMap> map_;
  Ranks ranks_;
  Teuchos::RCP<const Sparse<Real>> matrix_;
  LocalGraph::HostArray<std::size_t> start_;
  LocalGraph::HostArray<int> columns_;
  LocalGraph::HostArray<Real> values_;
  std::optional<LocalGraph> all_;
};

}  // namespace Schisma

#endif
