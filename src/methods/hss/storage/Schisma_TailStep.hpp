#ifndef SCHISMA_TAILSTEP_HPP
#define SCHISMA_TAILSTEP_HPP

#include "Schisma_Launch.hpp"
#include "Schisma_Tail.hpp"

namespace Schisma {

/// Where a tail finds its vector: plane k of column c is data[c * columnStride + k * planeStride].
template <class T>
struct TailSource {
  const T* data;
  std::ptrdiff_t columnStride;
  std::ptrdiff_t planeStride;
};

namespace Details {

/// y += factor * values * x on one plane, for the slots of a tail.
template <class Value, class T>
struct TailSlots {
  using Number = T;
  const int* targets;
  const int* stripStart;
  const int* columns;
  const Value* values;
  const T* x;
  std::ptrdiff_t columnStride;
  T factor;
  T* y;
  RowRange only;

  template <int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void rows(int begin, int end) const {
    for (int first = begin; first < end; first += Lanes) {
      const int strip = first / stripNodes;
      Pack<T, Lanes> sum;
      for (int at = stripStart[strip] + first % stripNodes; at < stripStart[strip + 1]; at += stripNodes) {
        Pack<T, Lanes> a;
        Pack<T, Lanes> b;
        a.load(values + at);
        columnStride == 1 ? b.gather(x, columns + at) : b.gather(x, columns + at, columnStride);
        sum.addProduct(a, b);
      }
      T sums[Lanes];
      sum.store(sums);
      for (int lane = 0; lane < Lanes; ++lane) {
        if (only.holds(targets[first + lane])) y[targets[first + lane]] += factor * sums[lane];
      }
    }
  }
};

}  // namespace Details

/// y += factor * (real + i imaginary) x, for the rows of `tail` that `only` holds. Of their own runs of cells, it takes
/// those from place `begin` to place `end` in the list.
template <class Value, class Device, class T>
void addTail(const Tail<Device>& tail, const Value* real, const Value* imaginary, T factor, TailSource<T> x, Block<T> y,
             int begin, int end, RowRange only = {}) {
  if (begin == end) return;
  static const std::string label = "Schisma::addTail";
  const int* rows = tail.rows.data();
  const int* start = tail.start.data();
  const int* columns = tail.columns.data();
  for (int k = 0; k < y.width(); ++k) {
    const T* same = x.data + k * x.planeStride;
    const T* partner = imaginary == nullptr ? same : x.data + (k ^ 1) * x.planeStride;
    const T sign = k % 2 == 0 ? -1 : 1;
    T* result = y.plane(k);
    const auto addSlots = [&](const Value* values, const T* from, T weight) {
      if (values == nullptr || tail.stripStart.size() < 2) return;
      const Details::TailSlots<Value, T> body{
          rows, tail.stripStart.data(), columns, values, from, x.columnStride, weight, result, only};
      forRows<Device>(label, 0, static_cast<int>(tail.stripStart.size() - 1) * stripNodes, body);
    };
    addSlots(real, same, factor);
    addSlots(imaginary, partner, sign * factor);
    forItems<Device>(
        label, begin, end, KOKKOS_LAMBDA(int i) {
          if (start[i] == start[i + 1] || !only.holds(rows[i])) return;
          T sum = 0;
          for (int cell = start[i]; cell < start[i + 1]; ++cell) {
            const std::ptrdiff_t at = columns[cell] * x.columnStride;
            sum += static_cast<T>(real[cell]) * same[at];
            if (imaginary != nullptr) sum += sign * static_cast<T>(imaginary[cell]) * partner[at];
          }
          result[rows[i]] += factor * sum;
        });
  }
}

/// y += factor * (the entries of `matrix` in other ranks' columns) * ghosts, which lie ghost by ghost.
template <class Matrix, class T>
void addGhosts(const Matrix& matrix, double factor, const T* ghosts, Block<T> y, RowRange only = {}) {
  addTail(matrix.pattern.remote, matrix.real.remote.data(), matrix.imaginary.remote.data(), static_cast<T>(factor),
          {ghosts, y.width(), 1}, y, 0, matrix.pattern.remote.size(), only);
}

/// y += factor * (the overflow of `matrix`, from place `begin` to place `end` in its list of rows) * x
template <class Matrix, class T>
void addOverflow(const Matrix& matrix, double factor, Block<T> x, Block<T> y, int begin, int end, RowRange only = {}) {
  addTail(matrix.pattern.overflow, matrix.real.overflow.data(), matrix.imaginary.overflow.data(),
          static_cast<T>(factor), {x.data, 1, x.stride}, y, begin, end, only);
}

}  // namespace Schisma

#endif
