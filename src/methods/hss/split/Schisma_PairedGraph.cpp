#include "Schisma_PairedGraph.hpp"

#include <Tpetra_Distributor.hpp>
#include <algorithm>
#include <climits>
#include <tuple>

#include "Schisma_Compat.hpp"
#include "Schisma_Ordering.hpp"
#include "Schisma_Ranks.hpp"
#include "Schisma_Types.hpp"

namespace Schisma {
namespace {

/// A cell that joins a row of this rank to a row of another.
template <class GO>
struct Link {
  int rank;
  GO ghost;
  Cell cell;
};

/// The owner of each column that this rank does not own.
template <class Map>
HostVector<int> findOwners(const Map& rowMap, const Map& columnMap, const HostVector<int>& rowOfColumn) {
  Teuchos::Array<typename Map::global_ordinal_type> wanted;
  for (std::size_t c = 0; c < rowOfColumn.size(); ++c) {
    if (rowOfColumn[c] < 0) wanted.push_back(columnMap.getGlobalElement(static_cast<int>(c)));
  }
  Teuchos::Array<int> found(wanted.size(), -1);
  const Ranks ranks(rowMap.getComm());
  if (ranks.any(!wanted.empty())) rowMap.getRemoteIndexList(wanted(), found());
  HostVector<int> owners(wanted.empty() ? 0 : rowOfColumn.size(), -1);
  auto next = found.begin();
  for (std::size_t c = 0; c < owners.size(); ++c) {
    if (rowOfColumn[c] < 0) owners[c] = *next++;
  }
  return owners;
}

/// The entries of this rank in other ranks' columns, by rank.
template <class Map, class GO = typename Map::global_ordinal_type>
std::vector<Link<GO>> outgoingLinks(const Map& rowMap, const Map& columnMap, const HostGraph& graph,
                                    const HostVector<int>& owners) {
  std::vector<Link<GO>> links;
  std::string failure;
  for (int i = 0; i < graph.rows && !owners.empty(); ++i) {
    for (std::size_t entry = graph.start[i]; entry < graph.start[i + 1]; ++entry) {
      const int column = graph.columns[entry];
      if (graph.rowOfColumn[column] >= 0) continue;
      links.push_back({owners[column], columnMap.getGlobalElement(column), {i, 0, static_cast<int>(entry)}});
      if (owners[column] < 0 && failure.empty()) failure = columnWithoutRow(links.back().ghost);
    }
  }
  Ranks(rowMap.getComm()).throwIfAny(failure);
  std::stable_sort(links.begin(), links.end(), [](const auto& a, const auto& b) { return a.rank < b.rank; });
  return links;
}

/// Tells each neighbour about `links`, and appends what the neighbours tell. Returns the pattern of that talk.
template <class Map, class GO>
Exchange addIncomingLinks(const Map& rowMap, std::vector<Link<GO>>& links) {
  if (rowMap.getComm()->getSize() == 1) return {};
  const auto sends = messagesFor(links, [](const Link<GO>& link) { return link.rank; });
  Teuchos::Array<int> targets;
  std::vector<GO> out;
  for (const Link<GO>& link : links) {
    targets.push_back(link.rank);
    out.insert(out.end(), {rowMap.getGlobalElement(link.cell.row), link.ghost});
  }
  Tpetra::Distributor plan(rowMap.getComm());
  plan.createFromSends(targets());
  std::vector<Exchange::Message> receives;
  for (int k = 0; k < plan.getProcsFrom().size(); ++k) {
    receives.push_back({plan.getProcsFrom()[k], static_cast<int>(plan.getLengthsFrom()[k])});
  }
  Exchange exchange(rowMap.getComm(), sends, receives);
  std::vector<GO> in(2 * static_cast<std::size_t>(exchange.receivedItems()));
  exchange.start(out.data(), in.data(), 2 * sizeof(GO));
  exchange.finish();
  std::size_t item = 0;
  for (const Exchange::Message& message : receives) {
    for (int k = 0; k < message.items; ++k, ++item) {
      const int row = rowMap.getLocalElement(in[2 * item + 1]);
      links.push_back({message.rank, in[2 * item], {row, 0, Cell::absent, static_cast<int>(item)}});
    }
  }
  return exchange;
}

template <class GO>
void sortUnique(std::vector<std::pair<int, GO>>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

/// Plans the halo and returns the remote cells. The links are symmetric, so two neighbours who both sort by
/// global index agree on the order of a message without a word.
template <class Map, class GO, class Device>
HostTail planHalo(const Map& rowMap, const std::vector<Link<GO>>& links, const HostVector<int>& newRows,
                  PairedGraph<Device>& graph) {
  const auto renumbered = [&](int row) { return newRows.empty() ? row : newRows[row]; };
  std::vector<std::pair<int, GO>> ghosts;
  std::vector<std::pair<int, GO>> sent;
  for (const Link<GO>& link : links) {
    ghosts.emplace_back(link.rank, link.ghost);
    sent.emplace_back(link.rank, rowMap.getGlobalElement(link.cell.row));
  }
  sortUnique(ghosts);
  sortUnique(sent);
  const auto rankOf = [](const std::pair<int, GO>& item) { return item.first; };
  graph.vectorExchange = Exchange(rowMap.getComm(), messagesFor(sent, rankOf), messagesFor(ghosts, rankOf));
  HostVector<int> sentRows(sent.size());
  for (std::size_t k = 0; k < sent.size(); ++k) sentRows[k] = renumbered(rowMap.getLocalElement(sent[k].second));
  graph.sentRows = toDevice<Device>("sent rows", sentRows);

  HostVector<Cell> cells;
  for (const Link<GO>& link : links) {
    const auto ghost = std::lower_bound(ghosts.begin(), ghosts.end(), std::pair(link.rank, link.ghost));
    cells.push_back(
        {renumbered(link.cell.row), static_cast<int>(ghost - ghosts.begin()), link.cell.direct, link.cell.mirror});
  }
  sortAndJoin(cells);
  HostTail remote;
  for (const Cell& cell : cells) remote.append(cell);
  return remote;
}

}  // namespace

PairedGraph<DefaultDevice> pairGraph(const LocalGraph& localGraph, const StripRequest& request) {
  using Device = DefaultDevice;
  const auto& rowMap = *localGraph.rowMap();
  const auto& columnMap = *localGraph.columnMap();
  const HostVector<int>& rowOfColumn = localGraph.rowOfColumn();
  const HostGraph local = localGraph.graph();
  const int rows = local.rows;
  Ranks(rowMap.getComm())
      .throwIfAny(local.start[rows] > INT_MAX / 4 ? "HSS takes at most 536 million entries on a rank: use more ranks."
                                                  : "");

  HostVector<int> diagonalColumn(rows, -1);
  for (int column = 0; column < static_cast<int>(rowOfColumn.size()); ++column) {
    if (rowOfColumn[column] >= 0) diagonalColumn[rowOfColumn[column]] = column;
  }

  PairedGraph<Device> graph;
  graph.rows = rows;
  graph.entries = static_cast<int>(local.start[rows]);
  bool isIdentity = true;
  for (int row = 0; row < rows; ++row) isIdentity = isIdentity && diagonalColumn[row] == row;
  if (!isIdentity) graph.diagonalColumn = toDevice<Device>("diagonal columns", diagonalColumn);
  auto links = outgoingLinks(rowMap, columnMap, local, findOwners(rowMap, columnMap, rowOfColumn));
  HostVector<int> sentEntries(links.size());
  for (std::size_t k = 0; k < links.size(); ++k) sentEntries[k] = links[k].cell.direct;
  graph.sentEntries = toDevice<Device>("sent entries", sentEntries);
  graph.mirrorExchange = addIncomingLinks(rowMap, links);
  graph.inStrips = rows > 0 && !isRegular(local);
  if (graph.inStrips) {
    const HostStrips strips = layStrips(local, request);
    graph.strips = StripPattern<Device>(strips, planHalo(rowMap, links, inverseOf(strips.order), graph));
    graph.order = toDevice<Device>("order", strips.order);
  } else {
    graph.slices = SlicedPattern<Device>(slice(local), planHalo(rowMap, links, {}, graph));
  }
  return graph;
}

}  // namespace Schisma
