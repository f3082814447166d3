#include "Schisma_RowSample.hpp"

#include <algorithm>
#include <numeric>

namespace Schisma {

RowSample::RowSample(const LocalGraph& local, const ColumnHalo& halo) {
  using Device = ColumnHalo::Device;
  constexpr int mostRows = 256;
  const HostGraph graph = local.graph();
  const auto placeOfColumn = toHost(halo.placeOfColumn());
  std::vector<int> sampled(std::min(graph.rows, mostRows));
  std::vector<int> firstEntry{0};
  std::vector<int> ghostOfEntry;
  for (int k = 0, count = static_cast<int>(sampled.size()); k < count; ++k) {
    const int i = sampled[k] = sampledRow(k, count, graph.rows);
    for (std::size_t at = graph.start[i]; graph.length(i) <= longestRow && at < graph.start[i + 1]; ++at) {
      if (const int ghost = placeOfColumn(graph.columns[at]) - graph.rows; ghost >= 0) ghostOfEntry.push_back(ghost);
    }
    firstEntry.push_back(static_cast<int>(ghostOfEntry.size()));
  }

  // The questions go back along the halo, in one run for each ghost.
  HostVector<int> runStart(halo.ghosts() + 1, 0);
  for (const int ghost : ghostOfEntry) ++runStart[ghost + 1];
  std::partial_sum(runStart.begin(), runStart.end(), runStart.begin());
  HostVector<int> next = runStart;
  std::vector<int> answerOfEntry(ghostOfEntry.size());
  std::vector<DefaultGlobal> asking(ghostOfEntry.size());
  for (std::size_t k = 0; k < sampled.size(); ++k) {
    for (int entry = firstEntry[k]; entry < firstEntry[k + 1]; ++entry) {
      answerOfEntry[entry] = next[ghostOfEntry[entry]]++;
      asking[answerOfEntry[entry]] = local.rowMap()->getGlobalElement(sampled[k]);
    }
  }
  HostVector<int> askedStart;
  const Exchange questions = halo.exchange().reversed().ofRuns(runStart, askedStart);
  std::vector<DefaultGlobal> asked(askedStart.back());
  questions.start(asking.data(), asked.data(), sizeof(DefaultGlobal));
  questions.finish();
  answers = questions.reversed();

  const auto sent = toHost(halo.sentRows());
  std::vector<int> ownRows(asked.size());
  for (std::size_t k = 0; k < sent.size(); ++k)
    std::fill(ownRows.begin() + askedStart[k], ownRows.begin() + askedStart[k + 1], sent(k));
  std::vector<int> places(asked.size());
  std::transform(asked.begin(), asked.end(), places.begin(), [&](DefaultGlobal index) {
    const int column = local.columnMap()->getLocalElement(index);
    return column < 0 ? -1 : placeOfColumn(column);
  });

  rows = toDevice<Device>("sampled rows", sampled);
  firstGhostEntry = toDevice<Device>("first ghost entries", firstEntry);
  answerOfGhostEntry = toDevice<Device>("answers of entries", answerOfEntry);
  askedRows = toDevice<Device>("asked rows", ownRows);
  askedPlaces = toDevice<Device>("asked places", places);
}

}  // namespace Schisma
