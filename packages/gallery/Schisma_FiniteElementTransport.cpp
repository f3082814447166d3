#include <algorithm>
#include <array>
#include <cmath>

#include "Schisma_ModelProblem.hpp"
#include "Schisma_TransferKernels.hpp"

namespace Schisma::Gallery {
namespace {

struct Node {
  long long i, j;  ///< from 0 to m + 1, the boundary included
  bool operator==(const Node& other) const { return i == other.i && j == other.j; }
};

using Triangle = std::array<Node, 3>;
using Vector = std::array<double, 2>;

/// A triangulation that any rank can evaluate anywhere. Its points are those of a grid, moved at random; each cell
/// is cut along a random diagonal, so a point has 4 to 8 neighbours; and the numbers are shuffled within runs of
/// 256, which keeps the locality of a banded ordering but none of its regularity.
class Mesh {
 public:
  explicit Mesh(long long m) : m_(m) {}

  bool isInterior(const Node& node) const { return std::min(node.i, node.j) >= 1 && std::max(node.i, node.j) <= m_; }
  long long number(const Node& node) const { return shuffle((node.i - 1) * m_ + node.j - 1, true); }

  Node node(long long number) const {
    const long long plain = shuffle(number, false);
    return {plain / m_ + 1, plain % m_ + 1};
  }

  /// In units of the grid's spacing.
  Vector position(const Node& node) const {
    const double jitter = isInterior(node) ? 0.2 : 0;
    return {static_cast<double>(node.i) + jitter * hashedUniform(key(node), 11),
            static_cast<double>(node.j) + jitter * hashedUniform(key(node), 12)};
  }

  /// The two triangles, anticlockwise, of the cell whose lowest corner is `a`.
  std::array<Triangle, 2> triangles(const Node& a) const {
    const Node b{a.i + 1, a.j};
    const Node c{a.i + 1, a.j + 1};
    const Node d{a.i, a.j + 1};
    if (hashedUniform(key(a), 13) < 0) return {{{a, b, c}, {a, c, d}}};
    return {{{a, b, d}, {b, c, d}}};
  }

 private:
  static constexpr int run = 256;

  long long key(const Node& node) const { return node.i * (m_ + 2) + node.j; }

  /// A Feistel network on the two halves of the last eight bits.
  long long shuffle(long long number, bool forward) const {
    const long long first = number / run * run;
    if (first + run > m_ * m_) return number;
    std::array<long long, 2> halves{number % 16, number % run / 16};
    for (int k = 0; k < 4; ++k) {
      const int round = forward ? k : 3 - k;
      const double noise = hashedUniform(first + halves[1 - round % 2], 20 + round);
      halves[round % 2] ^= static_cast<long long>(8 * (noise + 1));
    }
    return first + halves[0] + 16 * halves[1];
  }

  long long m_;
};

/// Row `mine` of  mass + (theta / 2) (convection + diffusion)  on one triangle.
void addElement(const Mesh& mesh, const Triangle& triangle, int mine, double spacing, double theta, Row& row) {
  constexpr double diffusivity = 0.005;  // a cell Peclet number of 100 at the top speed
  const std::array<Vector, 3> x{mesh.position(triangle[0]), mesh.position(triangle[1]), mesh.position(triangle[2])};
  const double area = ((x[1][0] - x[0][0]) * (x[2][1] - x[0][1]) - (x[2][0] - x[0][0]) * (x[1][1] - x[0][1])) / 2;
  const auto gradient = [&](int k) {
    return Vector{(x[(k + 1) % 3][1] - x[(k + 2) % 3][1]) / (2 * area),
                  (x[(k + 2) % 3][0] - x[(k + 1) % 3][0]) / (2 * area)};
  };
  const auto dot = [](const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1]; };
  const double u = 2 * spacing * (x[0][0] + x[1][0] + x[2][0]) / 3 - 1;
  const double v = 2 * spacing * (x[0][1] + x[1][1] + x[2][1]) / 3 - 1;
  const Vector wind{v * (1 - u * u), -u * (1 - v * v)};
  for (int k = 0; k < 3; ++k) {
    if (!mesh.isInterior(triangle[k])) continue;
    const double mass = (k == mine ? 2.0 : 1.0) / 12;
    const double convection = (dot(wind, gradient(k)) - dot(wind, gradient(mine))) / 6;
    const double diffusion = diffusivity * dot(gradient(k), gradient(mine));
    row.emplace_back(mesh.number(triangle[k]), area * (mass + theta / 2 * (convection + diffusion)));
  }
}

}  // namespace

ModelProblem finiteElementTransport(int size, double theta) {
  ModelProblem problem;
  problem.rows = static_cast<long long>(size) * size;
  problem.row = [mesh = Mesh(size), spacing = 1.0 / (size + 1), theta](long long index, Row& row) {
    const Node node = mesh.node(index);
    for (int cell = 0; cell < 4; ++cell) {
      for (const Triangle& triangle : mesh.triangles({node.i - cell / 2, node.j - cell % 2})) {
        const auto mine = static_cast<int>(std::find(triangle.begin(), triangle.end(), node) - triangle.begin());
        if (mine < 3) addElement(mesh, triangle, mine, spacing, theta, row);
      }
    }
  };
  return problem;
}

}  // namespace Schisma::Gallery
