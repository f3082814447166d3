#include "Schisma_Nodes.hpp"

#include "Schisma_Hash.hpp"
#include "Schisma_HostTasks.hpp"

namespace Schisma {
namespace {

constexpr int largestNode = 6;

template <class Real>
HostVector<std::uint64_t> namesOfPatterns(const HostRows<Real>& matrix, const HostVector<int>& kinds) {
  HostVector<std::uint64_t> ofColumn(matrix.places());
  forRows(matrix.places(), [&](int j) { ofColumn[j] = scrambled(matrix.index(j) + 1); });
  HostVector<std::uint64_t> names(matrix.places());
  forRows(matrix.rows(), [&](int i) {
    std::uint64_t sum = kinds.empty() ? 0 : kinds[i];
    matrix.forRow(i, [&](int j, double /*value*/) { sum += ofColumn[j]; });
    names[i] = scrambled(sum);
  });
  matrix.fetch(names);
  return names;
}

/// Counts of rows: first of those in nodes of each size, and then of these.
enum NodeCount { Coupled = largestNode + 1, WithMates, Consecutive, Counts };
using NodeCounts = std::array<double, Counts>;

/// Finds the size of each row's node, and the row's place in it as its component.
template <class Real>
NodeCounts findMates(RowRange part, const HostRows<Real>& matrix, const HostVector<int>& kinds, Nodes& nodes,
                     HostVector<int>& sizes) {
  NodeCounts counts{};
  for (int i = part.begin; i < part.end; ++i) {
    bool isCoupled = false;
    bool isConsecutive = false;
    int stored = 0;
    int nonzeros = 0;
    matrix.forRow(i, [&](int j, double value) {
      const bool isOwnKind = kinds.empty() || kinds[j] == kinds[i];
      stored += static_cast<int>(isOwnKind);
      nonzeros += static_cast<int>(isOwnKind && value != 0);
      if (nodes.names[j] != nodes.names[i] || j == i) return;
      ++sizes[i];
      nodes.components[i] += static_cast<int>(matrix.index(j) < matrix.index(i));
      isCoupled = isCoupled || value != 0;
      isConsecutive = isConsecutive || std::abs(matrix.index(j) - matrix.index(i)) == 1;
    });
    // A first derivative couples the components of neighbours, but not those of one node.
    isCoupled = isCoupled || (sizes[i] > 1 && 4 * nonzeros * sizes[i] > 5 * stored);
    counts[sizes[i] <= largestNode ? sizes[i] : 1] += 1;
    counts[WithMates] += static_cast<int>(sizes[i] > 1);
    counts[Coupled] += static_cast<int>(isCoupled);
    counts[Consecutive] += static_cast<int>(isConsecutive);
  }
  return counts;
}

}  // namespace

template <class Real>
Nodes findNodes(const HostRows<Real>& matrix, const HostVector<int>& kinds) {
  Nodes nodes{1, namesOfPatterns(matrix, kinds), HostVector<int>(matrix.places(), 0)};
  NodeCounts counts{};
  HostVector<int> sizes(matrix.rows(), 1);
  const auto ofPart = [&](RowRange part) { return findMates(part, matrix, kinds, nodes, sizes); };
  for (const NodeCounts& found : resultsOfParts(matrix.rows(), ofPart))
    std::transform(found.begin(), found.end(), counts.begin(), counts.begin(), std::plus());
  matrix.ranks().sum(counts.data(), Counts);
  nodes.size = static_cast<int>(std::max_element(&counts[1], &counts[Coupled]) - counts.data());
  const int components = 4 * counts[Coupled] > counts[WithMates] ? nodes.size : 1;
  const bool isInterleaved = 2 * counts[Consecutive] > counts[WithMates];
  // At a boundary, several nodes can have the same columns.
  for (int i = 0; i < matrix.rows(); ++i) {
    int& component = nodes.components[i];
    component = isInterleaved ? component % components : component * components / sizes[i];
  }
  matrix.fetch(nodes.components);
  return nodes;
}

#define SCHISMA_INSTANTIATE(Real) template Nodes findNodes(const HostRows<Real>&, const HostVector<int>&);
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
