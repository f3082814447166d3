#include "Schisma_MinimumDegree.hpp"

#include <algorithm>
#include <stdexcept>

#include "Schisma_Config.hpp"

#ifdef SCHISMA_HAVE_AMESOS2
#include <trilinos_amd.h>
#endif

namespace Schisma {

#ifdef SCHISMA_HAVE_AMESOS2
bool hasMinimumDegree() { return true; }

HostVector<int> minimumDegreeOrder(const HostGraph& graph) {
  HostVector<int> start{0}, columns, order(graph.rows);
  columns.reserve(graph.start[graph.rows] + 1);
  for (int i = 0; i < graph.rows; ++i) {
    for (std::size_t at = graph.start[i]; at < graph.start[i + 1]; ++at) {
      if (const int row = graph.rowOfColumn[graph.columns[at]]; row >= 0) columns.push_back(row);
    }
    start.push_back(static_cast<int>(columns.size()));
  }
  if (graph.rows > 0 &&
      trilinos_amd_order(graph.rows, start.data(), columns.data(), order.data(), nullptr, nullptr) < 0)
    throw std::runtime_error("there was no memory for a minimum degree order");
  return order;
}
#else
bool hasMinimumDegree() { return false; }

HostVector<int> minimumDegreeOrder(const HostGraph& /*graph*/) {
  throw std::logic_error("A minimum degree order needs Amesos2.");
}
#endif

}  // namespace Schisma
