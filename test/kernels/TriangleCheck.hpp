// Packed triangles against plain substitution.
#ifndef TRIANGLECHECK_HPP
#define TRIANGLECHECK_HPP

#include <set>

#include "KernelSamples.hpp"
#include "Schisma_Triangle.hpp"

namespace KernelTest {

/// A strict triangle T.  Its values are exact in single precision.
struct SampleTriangle {
  SampleTriangle(int rows, int reach, bool upper, int planes, std::mt19937& random) : isUpper(upper), entries(rows) {
    const auto value = [&] { return (static_cast<int>(random() % 15) - 7) / 128.0; };
    for (int i = 0; i < rows; ++i) {
      const int room = std::min(reach, upper ? rows - 1 - i : i);
      std::set<int> columns;
      // Some rows are empty, and some long enough to take several lanes.
      for (int k = i % 97 == 50 ? 60 : static_cast<int>(random() % 7); k > 0 && room > 0; --k)
        columns.insert(i + (upper ? 1 : -1) * (1 + static_cast<int>(random() % room)));
      for (const int j : columns) entries[i].emplace_back(j, Complex(value(), planes == 2 ? value() : 0));
    }
  }

  template <class Value, int Planes>
  typename HostFactors<Value, Planes>::Triangle rows() const {
    std::vector<int> start{0};
    std::vector<int> columns;
    std::vector<Number<Value, Planes>> values;
    for (const auto& row : entries) {
      for (const auto& [j, a] : row) {
        columns.push_back(j);
        values.push_back(makeNumber<Value, Planes>(static_cast<Value>(a.real()), static_cast<Value>(a.imag())));
      }
      start.push_back(static_cast<int>(columns.size()));
    }
    return {toDevice<HostDevice>("start", start), toDevice<HostDevice>("columns", columns),
            toDevice<HostDevice>("values", values), start.back()};
  }

  /// (I + T)^-1 x, or its adjoint.
  Column solve(Column x, bool adjoint) const {
    const int rows = static_cast<int>(entries.size());
    for (int k = 0; k < rows; ++k) {
      const int i = isUpper == adjoint ? k : rows - 1 - k;
      for (const auto& [j, a] : entries[i]) adjoint ? x[j] -= std::conj(a) * x[i] : x[i] -= a * x[j];
    }
    return x;
  }

  bool isUpper;
  std::vector<std::vector<std::pair<int, Complex>>> entries;
};

/// The largest error of a solve, over the largest entry of the solution.
template <int Columns, class Value, int Planes>
double errorOfSolve(Triangle<Value, Planes, Device>& triangle, const SampleTriangle& sample, bool adjoint,
                    std::mt19937& random) {
  const int columns = std::max(1, Columns - 1);
  const Vectors<Value> x(static_cast<int>(sample.entries.size()), columns, Planes, random);
  Array<Value, Device> storage;
  const auto rows = Interleaved<Value, Planes, Columns>::beside(x.block, storage);
  rows.template take<Device>(x.block);
  triangle.solve(rows, adjoint);
  rows.template giveTo<Device>(x.block);
  double error = 0;
  double size = 0;
  for (int j = 0; j < columns; ++j) {
    const Column found = x.read(j);
    const Column expected = sample.solve(x.host[j], adjoint);
    for (std::size_t i = 0; i < expected.size(); ++i) {
      if (const double off = std::abs(found[i] - expected[i]); !(off <= error)) error = off;
      size = std::max(size, std::abs(expected[i]));
    }
  }
  return error / size;
}

template <class Value, int Planes>
void checkTriangle(int rows, int reach, bool isUpper, std::mt19937& random) {
  SampleTriangle sample(rows, reach, isUpper, Planes, random);
  const std::string name = std::to_string(rows) + " rows, " + std::to_string(Planes) + " planes";
  // A device sweeps, and stops at a residual of a tenth.
  const double tolerance = actsAsDevice<Device>() ? 0.3 : 100 * std::numeric_limits<Value>::epsilon();
  Triangle<Value, Planes, Device> triangle;
  triangle.takePattern(sample.rows<Value, Planes>(), rows, isUpper);
  check(errorOfSolve<1>(triangle, sample, false, random) < tolerance, "triangle, " + name);
  check(errorOfSolve<1>(triangle, sample, true, random) < tolerance, "adjoint triangle, " + name);
  if constexpr (runsOnHost<Device>) {
    if (!actsAsDevice<Device>()) {
      check(errorOfSolve<4>(triangle, sample, false, random) < tolerance, "three columns, " + name);
      check(errorOfSolve<8>(triangle, sample, false, random) < tolerance, "seven columns, " + name);
    }
  }
  for (auto& row : sample.entries) {
    for (auto& entry : row) entry.second = -entry.second;
  }
  triangle.takeValues(sample.rows<Value, Planes>());
  check(errorOfSolve<1>(triangle, sample, false, random) < tolerance, "new values, " + name);
}

/// Sweeps cannot settle with entries of size 1, so a device too must solve exactly.
template <int Planes>
void checkUndampedTriangle(std::mt19937& random) {
  constexpr int rows = 1500;
  SampleTriangle sample(rows, 0, false, Planes, random);
  for (int i = 1; i < rows; ++i) sample.entries[i].emplace_back(i - 1, std::polar(1.0, Planes == 2 ? 0.5 : 0));
  Triangle<double, Planes, Device> triangle;
  triangle.takePattern(sample.rows<double, Planes>(), rows, false);
  for (const bool adjoint : {false, true})
    check(errorOfSolve<1>(triangle, sample, adjoint, random) < 1e-12, "a triangle by levels");
}

inline void checkTriangles(std::mt19937& random) {
  for (const bool isUpper : {false, true}) {
    for (const int rows : {1, 9, 3000}) {
      checkTriangle<double, 1>(rows, 300, isUpper, random);
      checkTriangle<double, 2>(rows, 300, isUpper, random);
      checkTriangle<float, 1>(rows, 300, isUpper, random);
      checkTriangle<float, 2>(rows, 300, isUpper, random);
    }
    checkTriangle<float, 1>(50000, 50000, isUpper, random);  // too far for a NearIndex
  }
  checkUndampedTriangle<1>(random);
  checkUndampedTriangle<2>(random);
}

}  // namespace KernelTest

#endif
