#include "Schisma_SparseAlgebra.hpp"

#include <TpetraExt_MatrixMatrix.hpp>
#include <algorithm>

#include "Schisma_Compat.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {

Teuchos::RCP<const DefaultMap> mapOfCount(int count, const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  const auto unknown = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  return Teuchos::rcp(new DefaultMap(unknown, static_cast<std::size_t>(count), 0, comm));
}

Teuchos::RCP<const DefaultMap> mapOfIndices(const HostVector<DefaultGlobal>& indices,
                                            const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  const auto unknown = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  return Teuchos::rcp(new DefaultMap(unknown, indices.data(), static_cast<int>(indices.size()), 0, comm));
}

namespace {

/// All of the domain's own indices, and then the other `columns` by rank, as Tpetra orders them.
Teuchos::RCP<const DefaultMap> columnMapFor(const HostVector<DefaultGlobal>& columns,
                                            const Teuchos::RCP<const DefaultMap>& domain) {
  if (domain->getComm()->getSize() == 1) return domain;
  std::vector<DefaultGlobal> ghosts;
  std::copy_if(columns.begin(), columns.end(), std::back_inserter(ghosts),
               [&](DefaultGlobal column) { return domain->getLocalElement(column) < 0; });
  std::sort(ghosts.begin(), ghosts.end());
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
  std::vector<int> owners(ghosts.size());
  domain->getRemoteIndexList(ghosts, owners);
  std::vector<std::pair<int, DefaultGlobal>> byRank(ghosts.size());
  for (std::size_t k = 0; k < ghosts.size(); ++k) byRank[k] = {owners[k], ghosts[k]};
  std::sort(byRank.begin(), byRank.end());
  HostVector<DefaultGlobal> indices(Compat::localRows(*domain));
  for (std::size_t k = 0; k < indices.size(); ++k) indices[k] = domain->getGlobalElement(static_cast<int>(k));
  for (const auto& ghost : byRank) indices.push_back(ghost.second);
  return mapOfIndices(indices, domain->getComm());
}

}  // namespace

template <class Real>
void RowLists<Real>::append(const RowLists& more) {
  for (auto end = more.start_.begin() + 1; end != more.start_.end(); ++end) start_.push_back(columns_.size() + *end);
  columns_.insert(columns_.end(), more.columns_.begin(), more.columns_.end());
  values_.insert(values_.end(), more.values_.begin(), more.values_.end());
}

// Finished local arrays take a fraction of the time of insertGlobalValues.
template <class Real>
Teuchos::RCP<Sparse<Real>> RowLists<Real>::assemble(const Teuchos::RCP<const DefaultMap>& rows,
                                                    const Teuchos::RCP<const DefaultMap>& domain) const {
  const Phase phase("assemble a matrix");
  using Local = typename Sparse<Real>::local_matrix_device_type;
  const auto columnMap = columnMapFor(columns_, domain);
  const auto unfilled = Kokkos::view_alloc(Kokkos::WithoutInitializing, "Schisma::assembled");
  const typename Local::row_map_type::non_const_type start(unfilled, start_.size());
  const typename Local::index_type::non_const_type columns(unfilled, columns_.size());
  const typename Local::values_type values(unfilled, values_.size());
  const auto hostStart = Kokkos::create_mirror_view(start);
  const auto hostColumns = Kokkos::create_mirror_view(columns);
  const auto hostValues = Kokkos::create_mirror_view(values);
  std::copy(start_.begin(), start_.end(), hostStart.data());
  std::vector<std::pair<int, Real>> row;
  for (std::size_t i = 0; i + 1 < start_.size(); ++i) {
    row.clear();
    for (std::size_t at = start_[i]; at < start_[i + 1]; ++at)
      row.emplace_back(columnMap->getLocalElement(columns_[at]), values_[at]);
    if (!std::is_sorted(row.begin(), row.end())) std::sort(row.begin(), row.end());
    for (std::size_t k = 0; k < row.size(); ++k)
      std::tie(hostColumns(start_[i] + k), hostValues(start_[i] + k)) = row[k];
  }
  Kokkos::deep_copy(start, hostStart);
  Kokkos::deep_copy(columns, hostColumns);
  Kokkos::deep_copy(values, hostValues);
  const auto matrix = Teuchos::rcp(new Sparse<Real>(rows, columnMap, start, columns, values));
  matrix->expertStaticFillComplete(domain, rows);
  return matrix;
}

template <class Real>
Teuchos::RCP<Sparse<Real>> productOf(const Sparse<Real>& left, const Sparse<Real>& right, bool transposesLeft) {
  const Phase phase("multiply matrices");
  const auto product = Teuchos::rcp(new Sparse<Real>(transposesLeft ? left.getDomainMap() : left.getRowMap(), 0));
  Tpetra::MatrixMatrix::Multiply(left, transposesLeft, right, false, *product);
  return product;
}

#define SCHISMA_INSTANTIATE(Real) \
  template class RowLists<Real>;  \
  template Teuchos::RCP<Sparse<Real>> productOf(const Sparse<Real>&, const Sparse<Real>&, bool);
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
