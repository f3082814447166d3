#ifndef FAMILIES_HPP
#define FAMILIES_HPP

#include <algorithm>
#include <cstdint>
#include <vector>

#include "Schisma_TransferKernels.hpp"
#include "Script.hpp"

namespace Sequences {

/// In [-1, 1).
inline double noise(std::uint64_t i, std::uint64_t salt) { return Schisma::hashedUniform(i, salt); }

/// The parts of an entry, which the keys of "values" weigh.
struct Entry {
  int row, column;
  double stiffness = 0, wind = 0, vortex = 0, mass = 0, damping = 0, fixed = 0;
};

/// Sorted by rows.
inline std::vector<Entry> entriesOf(const string& family, int m) {
  const int depth = family == "grid3" ? m : 1, nodes = m * m * depth;
  const int fields = family == "pairs" ? 2 : family == "flow" || family == "wave" ? 3 : 1;
  std::vector<Entry> all;
  const auto add = [&](Entry e) {
    if (family == "rolled") e.row = (e.row + nodes / 3) % nodes;
    if (fields == 1) return all.push_back(e);
    for (int f = 0; f < 2; ++f) {
      all.push_back({fields * e.row + f, fields * e.column + f, e.stiffness, e.wind, e.vortex, e.mass});
      if (fields == 2)
        all.push_back({2 * e.row + f, 2 * e.column + 1 - f, 0, 0, 0, 0, (2 * f - 1) * (e.mass + e.stiffness / 10)});
    }
  };
  for (int node = 0; node < nodes; ++node) {
    const int i = node % m, j = node / m % m, k = node / m / m;
    double diagonal = 0;
    for (int d = 0; d < 27; ++d) {
      const int di = d % 3 - 1, dj = d / 3 % 3 - 1, dk = d / 9 - 1,
                distance = std::abs(di) + std::abs(dj) + std::abs(dk);
      if (distance == 0 || distance > (family == "nine" ? 2 : 1) || (dk != 0 && family != "grid3")) continue;
      const double x = (2 * i + di + 1.0) / m - 1, y = (2 * j + dj + 1.0) / m - 1;
      const double weight = family == "nine" && x * y > 0.1 ? 30 : 1;
      diagonal += weight;
      if (std::min({i + di, j + dj, k + dk}) < 0 || std::max(i + di, j + dj) >= m || k + dk >= depth) continue;
      add({node, node + di + m * dj + m * m * dk, -weight, (di + 0.7 * dj + 0.4 * dk) / 2,
           di * y * (1 - x * x) - dj * x * (1 - y * y)});
    }
    add({node, node, diagonal, 0, 0, 1});
    if (fields < 3) continue;
    const double sign = family == "wave" ? -1 : 1;
    const auto couple = [&](int u, int p, double value) {
      all.push_back({u, p, 0, 0, 0, 0, 0, value});
      all.push_back({p, u, 0, 0, 0, 0, 0, sign * value});
    };
    for (int f = 0; f < 2; ++f) {
      couple(3 * node + f, 3 * node + 2, -1);
      if ((f == 0 ? i : j) + 1 < m) couple(3 * node + f, 3 * (node + (f == 0 ? 1 : m)) + 2, 1);
    }
    if (family == "wave") all.push_back({3 * node + 2, 3 * node + 2, 0, 0, 0, 0, 0, 1});
  }
  std::stable_sort(all.begin(), all.end(), [](const Entry& a, const Entry& b) { return a.row < b.row; });
  return all;
}

}  // namespace Sequences

#endif
