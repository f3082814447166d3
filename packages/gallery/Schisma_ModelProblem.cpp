#include "Schisma_ModelProblem.hpp"

#include <array>
#include <cmath>
#include <stdexcept>

#include "Schisma_ParameterTable.hpp"

namespace Schisma::Gallery {
namespace {

using Complex = std::complex<double>;
using Point = std::array<double, 3>;
using Wind = double (*)(int axis, const Point& x);

constexpr double pi = 3.14159265358979323846;

double uniformWind(int /*axis*/, const Point& /*x*/) { return 1; }

double abcWind(int axis, const Point& x) {
  return std::sin(2 * pi * x[(axis + 2) % 3]) + std::cos(2 * pi * x[(axis + 1) % 3]);
}

double glazingWind(int axis, const Point& x) {
  const double along = 2 * x[axis] - 1;
  const double across = 2 * x[1 - axis] - 1;
  return (axis == 0 ? 2 : -2) * across * (1 - along * along);
}

/// The curl of sin(3 pi x) sin(2 pi y), with a top speed of 2: six cells that turn in alternate senses.
double vorticesWind(int axis, const Point& x) {
  return axis == 0 ? 4.0 / 3 * std::sin(3 * pi * x[0]) * std::cos(2 * pi * x[1])
                   : -2 * std::cos(3 * pi * x[0]) * std::sin(2 * pi * x[1]);
}

/// diffusion * L + theta * K + shift * I on the unit square or cube.
ModelProblem onGrid(int dimensions, int m, Complex diffusion, Wind wind, double theta, Complex shift) {
  ModelProblem problem;
  problem.rows = 1;
  for (int axis = 0; axis < dimensions; ++axis) problem.rows *= m;
  problem.isComplex = diffusion.imag() != 0 || shift.imag() != 0;
  problem.row = [=, rows = problem.rows](long long index, Row& row) {
    const double h = 1.0 / (m + 1);
    std::array<long long, 3> stride{};
    std::array<double, 3> place{};
    for (int axis = 0; axis < dimensions; ++axis) {
      stride[axis] = (axis == 0 ? rows : stride[axis - 1]) / m;
      place[axis] = static_cast<double>(index / stride[axis] % m + 1);
    }
    row.emplace_back(index, 2.0 * dimensions * diffusion + shift);
    for (int axis = 0; axis < dimensions; ++axis) {
      for (const int way : {-1, 1}) {
        if (place[axis] + way < 1 || place[axis] + way > m) continue;
        Point midpoint{place[0] * h, place[1] * h, place[2] * h};
        midpoint[axis] = (place[axis] + 0.5 * way) * h;
        row.emplace_back(index + way * stride[axis], way * theta * (h / 2) * wind(axis, midpoint) - diffusion);
      }
    }
  };
  return problem;
}

/// [I + L/2, -theta G^T; theta G, I]: the m^2 points, then the edges along the first axis, then the others.
ModelProblem wave(int size, double theta) {
  const long long m = size;
  const long long firstEdge = m * m;
  const long long secondEdge = firstEdge + (m + 1) * m;
  ModelProblem problem = onGrid(2, size, 0.5, uniformWind, 0, 1);
  problem.rows = secondEdge + m * (m + 1);
  problem.row = [=, diffusion = problem.row](long long index, Row& row) {
    if (index < firstEdge) {
      diffusion(index, row);
      const long long second = secondEdge + index + index / m;
      row.insert(row.end(),
                 {{firstEdge + index, -theta}, {firstEdge + index + m, theta}, {second, -theta}, {second + 1, theta}});
      return;
    }
    const bool isFirst = index < secondEdge;
    const long long edge = index - (isFirst ? firstEdge : secondEdge);
    const long long place = isFirst ? edge / m : edge % (m + 1);
    const long long ahead = isFirst ? edge : edge - edge / (m + 1);
    row.emplace_back(index, 1);
    if (place < m) row.emplace_back(ahead, theta);
    if (place > 0) row.emplace_back(ahead - (isFirst ? m : 1), -theta);
  };
  return problem;
}

ModelProblem p1(int m, double /*theta*/) {
  const double h = 1.0 / (m + 1);
  ModelProblem problem = onGrid(2, m, {1, 1}, uniformWind, 0, Complex(3 - std::sqrt(3), 3 + std::sqrt(3)) * h);
  problem.rightHandSide = [h](long long index) {
    const auto j = static_cast<double>(index + 1);
    return Complex(1, -1) * h * j / ((j + 1) * (j + 1));
  };
  return problem;
}

ModelProblem p2(int m, double /*theta*/) {
  const double h = 1.0 / (m + 1);
  ModelProblem problem = onGrid(2, m, {1, 0.02}, uniformWind, 0, Complex(-pi * pi, 10 * pi) * h * h);
  problem.rightHandSide = [entries = problem.row](long long index) {
    Row row;
    entries(index, row);
    Complex sum = 0;
    for (const auto& entry : row) sum += entry.second;
    return Complex(1, 1) * sum;
  };
  return problem;
}

}  // namespace

const std::vector<ModelInfo>& models() {
  static const std::vector<ModelInfo> all{
      {"cd3d", 64, 1000, [](int m, double theta) { return onGrid(3, m, 1, uniformWind, theta, 0); }},
      {"abc", 64, 1000, [](int m, double theta) { return onGrid(3, m, 1, abcWind, theta, 0); }},
      {"step", 64, 5000, [](int m, double theta) { return onGrid(3, m, 1, abcWind, theta, 7.7); }},
      {"glazing", 384, 1000, [](int m, double theta) { return onGrid(2, m, 1, glazingWind, theta, 0); }},
      {"vortices", 384, 1000, [](int m, double theta) { return onGrid(2, m, 1, vorticesWind, theta, 0); }},
      {"wave", 300, 10, wave},
      {"fem", 450, 20, finiteElementTransport},
      {"P1", 256, 0, p1},
      {"P2", 256, 0, p2}};
  return all;
}

const ModelInfo& findModel(const std::string& name) {
  std::string names;
  for (const ModelInfo& model : models()) {
    if (sameName(model.name, name)) return model;
    names += (names.empty() ? "" : ", ") + model.name;
  }
  throw std::invalid_argument("There is no model problem \"" + name + "\". The choices are " + names + ".");
}

ModelProblem modelProblem(const std::string& name, int size, double theta) {
  const ModelInfo& model = findModel(name);
  constexpr int largestSize = 1000000;
  if (size < 1 || size > largestSize) {
    throw std::invalid_argument("The size of a model problem must be from 1 to 1000000, not " + std::to_string(size) +
                                ".");
  }
  if (!std::isfinite(theta)) throw std::invalid_argument("The theta of a model problem must be finite.");
  return model.make(size, theta);
}

}  // namespace Schisma::Gallery
