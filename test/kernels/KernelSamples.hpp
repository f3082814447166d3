// Random matrices and vectors for the tests of the kernels, each with a copy on the host, and the count of checks.
#ifndef KERNELSAMPLES_HPP
#define KERNELSAMPLES_HPP

#include <complex>
#include <cstdio>
#include <map>
#include <random>

#include "Schisma_FusedStep.hpp"
#include "Schisma_Ordering.hpp"
#include "Schisma_SplitKernels.hpp"
#include "Schisma_StripStep.hpp"
#include "Schisma_TransferKernels.hpp"

namespace KernelTest {

using namespace Schisma;
using Device = Kokkos::DefaultExecutionSpace::device_type;
using Complex = std::complex<double>;
using Column = std::vector<Complex>;

inline int passed = 0;
inline int failed = 0;

inline void check(bool holds, const std::string& what) {
  ++(holds ? passed : failed);
  if (!holds) std::printf("FAILED: %s\n", what.c_str());
}

enum class Shape { Stencil, Scattered, DenseRow, Unsorted, Blocks2, Blocks3, Blocks4 };

/// A matrix as Tpetra would hand it over, and the same as a map.
struct Sample {
  int n, planes;
  std::vector<std::size_t> start{0};
  std::vector<int> columns;
  std::vector<double> values;
  std::map<std::pair<int, int>, Complex> entries;

  Sample(int rows, int planeCount, Shape shape, std::mt19937& random) : n(rows), planes(planeCount) {
    std::uniform_real_distribution<double> number(-1, 1);
    for (int i = 0; i < n; ++i) {
      for (const int j : pattern(i, shape, random)) {
        const Complex value(number(random) + (i == j ? 3 : 0), planes == 2 ? number(random) : 0);
        columns.push_back(j);
        values.push_back(value.real());
        if (planes == 2) values.push_back(value.imag());
        entries[{i, j}] += value;
      }
      start.push_back(columns.size());
    }
  }

  std::vector<int> pattern(int i, Shape shape, std::mt19937& random) const {
    if (shape >= Shape::Blocks2 && shape <= Shape::Blocks4) {
      const int size = 2 + static_cast<int>(shape) - static_cast<int>(Shape::Blocks2);
      std::mt19937 ofNode(i / size);
      std::vector<int> row;
      for (const int node : pattern(i / size, Shape::Scattered, ofNode)) {
        for (int k = 0; k < size && node < n / size; ++k) row.push_back(node * size + k);
      }
      return row;
    }
    std::vector<int> row{i};
    for (const int offset : {-37, -1, 1, 37}) {
      if (shape != Shape::Scattered && i + offset >= 0 && i + offset < n && (i % 37 != 0 || offset != -1))
        row.push_back(i + offset);
    }
    for (int k = shape == Shape::Stencil ? 0 : static_cast<int>(random() % 5); k > 0; --k)
      row.push_back(static_cast<int>(random() % n));
    if (shape == Shape::DenseRow && i == n / 2) {
      row.resize(n);
      std::iota(row.begin(), row.end(), 0);
    }
    if (shape == Shape::Unsorted) return row;  // with repeats
    std::sort(row.begin(), row.end());
    row.erase(std::unique(row.begin(), row.end()), row.end());
    return row;
  }

  template <class Layout>
  auto laidOut(const Layout& layout) const {
    std::vector<int> identity(n);
    std::iota(identity.begin(), identity.end(), 0);
    return layout(HostGraph{n, start.data(), columns.data(), identity.data()});
  }

  HostSlices sliced() const { return laidOut(slice); }
  HostStrips inStrips() const {
    return laidOut([&](const HostGraph& graph) { return layStrips(graph, {planes == 1}); });
  }
  HostVector<int> order() const {
    return laidOut([](const HostGraph& graph) { return breadthFirstOrder(graph, true); });
  }

  /// For a real matrix with sorted rows.
  template <class Rule>
  void setValues(const Rule& rule) {
    auto next = values.begin();
    for (auto& [place, value] : entries) value = *next++ = rule(place.first, place.second);
  }

  /// (A + sign A^H) / 2, scaled, times x.
  Column part(double sign, const std::vector<double>& scale, const Column& x) const {
    Column y(n);
    for (const auto& [place, value] : entries) {
      const auto [i, j] = place;
      y[i] += 0.5 * scale[i] * scale[j] * value * x[j];
      y[j] += 0.5 * sign * scale[i] * scale[j] * std::conj(value) * x[i];
    }
    return y;
  }
};

template <class T>
struct Vectors {
  BlockStorage<T, Device> storage;
  Block<T> block;
  std::vector<Column> host;

  Vectors(int rows, int columns, int planes, std::mt19937& random) : block(storage.block(rows, columns, planes)) {
    std::uniform_real_distribution<double> number(-1, 1);
    for (int j = 0; j < columns; ++j) {
      std::vector<double> flat(static_cast<std::size_t>(rows) * planes);
      std::generate(flat.begin(), flat.end(), [&] { return number(random); });
      host.push_back(unflatten(flat.data()));
      loadColumn<Device>(toDevice<Device>("column", flat).data(), RowWeights<double>(), 1, block.column(j));
      Kokkos::fence();
    }
  }

  Column unflatten(const double* flat) const {
    Column result(block.rows);
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = block.planes == 2 ? Complex(flat[2 * i], flat[2 * i + 1]) : flat[i];
    return result;
  }

  Column read(int j) const {
    const auto flat = allocate<double, Device>("column", static_cast<std::size_t>(block.rows) * block.planes);
    storeColumn<Device>(block.column(j), RowWeights<double>(), 1, 0, flat.data());
    Kokkos::fence();
    return unflatten(toHost(flat).data());
  }
};

const Step anyStep = 0.3 * Terms::y - 0.7 * Terms::x + 1.1 * Terms::r + 0.9 * Terms::Mx;

}  // namespace KernelTest

#endif
