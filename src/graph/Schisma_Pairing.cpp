#include "Schisma_Pairing.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <utility>

#include "Schisma_HostTasks.hpp"
#include "Schisma_Ordering.hpp"

namespace Schisma {
namespace {

/// A partner must be coupled at least this strongly, beside the strongest neighbour.
constexpr float leastStrength = 0.25;

/// Picks a partner among the neighbours that it is shown.
class Courtship {
 public:
  void meet(int neighbour, float strength, bool isFree) {
    strongest_ = std::max(strongest_, strength);
    if (!isFree || strength <= best_) return;
    best_ = strength;
    partner_ = neighbour;
  }

  /// Negative if there is none.
  int partner() const { return best_ >= leastStrength * strongest_ ? partner_ : -1; }

 private:
  float strongest_ = 0, best_ = 0;
  int partner_ = -1;
};

/// Pairs the rows of one run of turns, among themselves. A pair's number counts on from the run's first turn.
class Pairing {
 public:
  /// Other threads write their own rows of `pairOfRow`. Whatever this one reads there is neither a pair nor a free row
  /// of its run.
  Pairing(const HostGraph& graph, const float* strengths, RowRange turns, std::atomic<int>* pairOfRow)
      : graph_(graph), strengths_(strengths), turns_(turns), pairOfRow_(pairOfRow) {}

  void pairRows(const HostVector<int>& order) {
    const int unpaired = Aggregates::none - 1 - turns_.begin;
    pairs_.reserve(turns_.end - turns_.begin);
    for (int turn = turns_.begin; turn < turns_.end; ++turn) setPair(order[turn], unpaired);
    for (int turn = turns_.begin; turn < turns_.end; ++turn) {
      prefetchRows(graph_, &order[turn], turns_.end - turn);
      const int row = order[turn];
      if (pairOf(row) != unpaired) continue;
      Courtship courtship;
      forNeighbours(row,
                    [&](int other, float strength) { courtship.meet(other, strength, pairOf(other) == unpaired); });
      for (const int member : {row, courtship.partner()}) {
        if (member >= 0) setPair(member, turns_.begin + static_cast<int>(pairs_.size()));
      }
      pairs_.push_back({row, courtship.partner()});
    }
  }

  /// Without `ofRow`.
  Aggregates pairPairs() const {
    Aggregates groups;
    groups.rows.reserve(turns_.end - turns_.begin);
    HostVector<float> sums(pairs_.size(), 0);
    HostVector<std::uint8_t> isFree(pairs_.size(), 1);
    for (int pair = 0; pair < static_cast<int>(pairs_.size()); ++pair) {
      if (isFree[pair] == 0) continue;
      Courtship courtship;
      forOtherPairs(pair, [&](int other, float strength) { sums[other] += strength; });
      forOtherPairs(pair, [&](int other, float /*strength*/) {
        courtship.meet(other, std::exchange(sums[other], 0.0F), isFree[other] != 0);
      });
      for (const int member : {pair, courtship.partner()}) {
        if (member < 0) continue;
        isFree[member] = 0;
        std::copy_n(pairs_[member].begin(), pairs_[member][1] < 0 ? 1 : 2, std::back_inserter(groups.rows));
      }
      groups.start.push_back(static_cast<int>(groups.rows.size()));
    }
    return groups;
  }

 private:
  int pairOf(int row) const { return pairOfRow_[row].load(std::memory_order_relaxed); }
  void setPair(int row, int pair) const { pairOfRow_[row].store(pair, std::memory_order_relaxed); }

  template <class Visit>
  void forNeighbours(int row, const Visit& visit) const {
    for (std::size_t at = graph_.start[row], end = graph_.start[row + 1]; at < end; ++at) {
      const int other = graph_.rowOfColumn[graph_.columns[at]];
      if (other >= 0 && other != row) visit(other, strengths_[at]);
    }
  }

  /// Pairs are counted within the run here.
  template <class Visit>
  void forOtherPairs(int pair, const Visit& visit) const {
    for (const int row : pairs_[pair]) {
      if (row < 0) continue;
      forNeighbours(row, [&](int neighbour, float strength) {
        const int other = pairOf(neighbour);
        if (turns_.holds(other) && other != turns_.begin + pair) visit(other - turns_.begin, strength);
      });
    }
  }

  const HostGraph graph_;
  const float* const strengths_;
  const RowRange turns_;
  std::atomic<int>* const pairOfRow_;
  HostVector<std::array<int, 2>> pairs_;  ///< the second is negative for a row that stayed alone
};

}  // namespace

Aggregates pairTwice(const HostGraph& graph, const float* strengths, const HostVector<int>& order) {
  HostVector<std::atomic<int>> pairOfRow(graph.rows);
  Aggregates groups;
  groups.ofRow.resize(graph.rows);
  forParts(graph.rows, [&](RowRange part) {
    for (int row = part.begin; row < part.end; ++row)
      pairOfRow[row].store(groups.ofRow[row] = Aggregates::none, std::memory_order_relaxed);
  });
  const auto parts = resultsOfParts(static_cast<int>(order.size()), [&](RowRange turns) {
    Pairing pairing(graph, strengths, turns, pairOfRow.data());
    pairing.pairRows(order);
    return pairing.pairPairs();
  });
  for (const Aggregates& part : parts) {
    appendStarts(groups.start, part.start);
    appendAll(groups.rows, part.rows);
  }
  forParts(groups.count(), [&](RowRange part) {
    for (int group = part.begin; group < part.end; ++group) {
      for (int at = groups.start[group]; at < groups.start[group + 1]; ++at) groups.ofRow[groups.rows[at]] = group;
    }
  });
  return groups;
}

}  // namespace Schisma
