#include "Schisma_TwoSets.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "Schisma_ColumnHalo.hpp"
#include "Schisma_SignedComponents.hpp"
#include "Schisma_SignedForest.hpp"

namespace Schisma {
namespace {

/// Colours a rank's connected components, and then turns them to agree with their neighbours on other ranks.
class Colouring {
 public:
  Colouring(const LocalGraph& local, const Coupling* couplings)
      : local_(local),
        graph_(local.graph()),
        couplings_(couplings),
        ranks_(local.rowMap()->getComm()),
        component_(graph_.rows),
        sign_(graph_.rows) {}

  std::optional<HostVector<std::uint8_t>> run() {
    if (ranks_.any(!colourOwnRows()) || !agreeAcrossRanks()) return std::nullopt;

    const auto isLoner = [&](int row) { return isAlone_[component_[row]]; };
    double surplus = 0;
    for (int row = 0; row < graph_.rows; ++row) surplus += isLoner(row) ? 0 : std::copysign(1.0, label(row));
    ranks_.sum(&surplus, 1);
    // A row without couplings joins its neighbour in the numbering, so that it breaks no run of one set.
    const auto setOf = [&](int row) { return static_cast<std::uint8_t>((label(row) > 0) == (surplus > 0)); };
    int coupled = 0;
    while (coupled + 1 < graph_.rows && isLoner(coupled)) ++coupled;
    HostVector<std::uint8_t> sets(graph_.rows);
    for (int row = 0; row < graph_.rows; ++row) {
      if (!isLoner(row)) coupled = row;
      sets[row] = setOf(coupled);
    }
    return sets;
  }

 private:
  struct Link {
    int row, column;
    int sign;  ///< -1 if the two lie in different sets
  };

  /// Its size names the component of `row` by its lowest global row, and its sign the set.
  double label(int row) const { return sign_[row] * labels_[component_[row]]; }

  bool colourOwnRows() {
    SignedForest forest(graph_.rows);
    for (const auto& links : resultsOfParts(graph_.rows, [&](RowRange part) { return joinRows(part, forest); })) {
      if (!links) return false;
      links_.insert(links_.end(), links->begin(), links->end());
    }
    const auto& map = *local_.rowMap();
    for (int row = 0; row < graph_.rows; ++row) {
      const auto [root, sign] = forest.rootOf(row);
      const double name = static_cast<double>(map.getGlobalElement(row) - map.getMinAllGlobalIndex()) + 1;
      sign_[row] = static_cast<std::int8_t>(sign);
      if (root == row) {
        component_[row] = static_cast<int>(labels_.size());
        labels_.push_back(name);
        isAlone_.push_back(true);
      } else {
        const int component = component_[row] = component_[root];
        if (name < std::abs(labels_[component])) labels_[component] = sign * name;
        isAlone_[component] = false;
      }
    }
    for (const Link& link : links_) isAlone_[component_[link.row]] = false;
    return true;
  }

  /// Returns the part's links to other ranks, or nothing if its couplings fit no two sets.
  std::optional<std::vector<Link>> joinRows(RowRange part, SignedForest& forest) const {
    std::vector<Link> links;
    for (int row = part.begin; row < part.end; ++row) {
      for (std::size_t entry = graph_.start[row]; entry < graph_.start[row + 1]; ++entry) {
        if (couplings_[entry] == Coupling::None) continue;
        if (couplings_[entry] == Coupling::Both) return std::nullopt;
        const bool isSkew = couplings_[entry] == Coupling::Skew;
        const int other = graph_.rowOfColumn[graph_.columns[entry]];
        if (other < 0) {
          links.push_back({row, graph_.columns[entry], isSkew ? -1 : 1});
        } else if (!forest.join(row, other, isSkew)) {
          return std::nullopt;
        }
      }
    }
    return links;
  }

  bool agreeAcrossRanks() {
    if (!ranks_.any(!links_.empty())) return true;
    const ColumnHalo halo(local_);
    HostVector<double> own(halo.places());
    for (int row = 0; row < graph_.rows; ++row) own[row] = label(row);
    const auto onDevice = toDevice<DefaultDevice>("labels", own);
    halo.fetch(onDevice.data());
    const auto seen = toHost(onDevice);
    const auto places = toHost(halo.placeOfColumn());
    const std::vector<int> owners = halo.exchange().senders();
    std::set<std::tuple<long long, long long, int, int>> distinct;
    for (const Link& link : links_) {
      const double here = label(link.row);
      const double there = seen(places(link.column));
      distinct.emplace(std::llround(std::abs(here)), std::llround(std::abs(there)),
                       owners[places(link.column) - graph_.rows], (here > 0) == (there > 0) ? link.sign : -link.sign);
    }
    std::vector<SignedLink> between;
    between.reserve(distinct.size());
    for (const auto& [from, to, rank, sign] : distinct) between.push_back({from, to, rank, sign});
    const auto signs = findSigns(between, ranks_);
    if (!signs) return false;
    for (double& held : labels_) {
      if (const auto found = signs->find(std::llround(std::abs(held))); found != signs->end()) held *= found->second;
    }
    return true;
  }

  const LocalGraph& local_;
  HostGraph graph_;
  const Coupling* couplings_;
  Ranks ranks_;
  HostVector<int> component_;
  HostVector<std::int8_t> sign_;
  std::vector<double> labels_;  ///< of each component
  std::vector<bool> isAlone_;
  std::vector<Link> links_;
};

}  // namespace

std::optional<HostVector<std::uint8_t>> findTwoSets(const LocalGraph& local, const Coupling* couplings) {
  return Colouring(local, couplings).run();
}

}  // namespace Schisma
