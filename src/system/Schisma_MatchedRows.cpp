#include "Schisma_MatchedRows.hpp"

#include <Tpetra_ComputeGatherMap.hpp>

#include "Schisma_Matching.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {
namespace {

/// Up to this size the first rank matches all rows. Beyond it each rank matches its own, which still mends the
/// equations within a cell.
constexpr std::size_t mostEntriesToGather = 20'000'000;

/// Writes the new global index of each of this rank's rows. Returns whether there are such.
template <class Rows, class Names>
bool nameRows(const Rows& rows, Names& names) {
  const LocalGraph local = rows.graph();
  const auto values = toHost(rows.crs().getLocalMatrixDevice().values);
  HostVector<double> sizes(Compat::localEntries(rows.crs()));
  for (std::size_t at = 0; at < sizes.size(); ++at)
    sizes[at] = std::abs(typename Rows::CrsMatrix::scalar_type(values(at)));
  const auto matched = matchRows(local.graph(), sizes);
  if (!matched) return false;
  const auto view = names.getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (std::size_t i = 0; i < matched->size(); ++i) view(i, 0) = local.rowMap()->getGlobalElement((*matched)[i]);
  return true;
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
auto MatchedRows<Scalar, LO, GO, Node>::of(const Rows& given) -> std::optional<MatchedRows> {
  const Phase phase("match the rows");
  const auto& A = given.crs();
  const auto map = A.getRowMap();
  const Ranks ranks(map->getComm());
  if (!map->isSameAs(*A.getRangeMap())) return std::nullopt;
  Tpetra::Vector<GO, LO, GO, Node> names(map);
  if (ranks.size() == 1 || A.getGlobalNumEntries() > mostEntriesToGather) {
    if (ranks.any(!nameRows(given, names))) return std::nullopt;
  } else {
    const Tpetra::Import<LO, GO, Node> toRoot(map, Tpetra::Details::computeGatherMap(map, Teuchos::null));
    const auto gathered = Teuchos::rcp(new typename Rows::CrsMatrix(toRoot.getTargetMap(), 0));
    gathered->doImport(A, toRoot, Tpetra::INSERT);
    gathered->fillComplete(A.getDomainMap(), map);
    Rows onRoot;
    onRoot.read(gathered);
    Tpetra::Vector<GO, LO, GO, Node> namesOnRoot(toRoot.getTargetMap());
    if (ranks.any(!nameRows(onRoot, namesOnRoot))) return std::nullopt;
    names.doExport(namesOnRoot, toRoot, Tpetra::INSERT);
  }
  MatchedRows result;
  const auto list = names.get1dView();
  result.order_ = {map,
                   Teuchos::rcp(new Map(map->getGlobalNumElements(), list(), map->getIndexBase(), map->getComm()))};
  result.toOwners_ = Teuchos::rcp(new Tpetra::Import<LO, GO, Node>(result.order_.names, A.getDomainMap()));
  return result;
}

template <class Scalar, class LO, class GO, class Node>
void MatchedRows<Scalar, LO, GO, Node>::refill(const Rows& given) {
  const Phase phase("match the rows");
  const auto& A = given.crs();
  const auto domain = toOwners_->getTargetMap();
  // A copy: Tpetra refuses the host a matrix whose arrays on a device are also another's.
  using Local = typename Rows::CrsMatrix::local_matrix_device_type;
  const typename Rows::CrsMatrix renamed(Local("Schisma::renamed", A.getLocalMatrixDevice()), order_.names,
                                         A.getColMap(), domain, order_.names);
  const auto moved = Teuchos::rcp(new typename Rows::CrsMatrix(domain, 0));
  moved->doImport(renamed, *toOwners_, Tpetra::INSERT);
  moved->fillComplete(domain, domain);
  rows_.read(moved);
}

#define SCHISMA_INSTANTIATE(Scalar) template class MatchedRows<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
