#ifndef SCHISMA_VECTORKERNELS_HPP
#define SCHISMA_VECTORKERNELS_HPP

#include <algorithm>
#include <cstdint>

#include "Schisma_Hash.hpp"
#include "Schisma_Launch.hpp"

namespace Schisma {
namespace Details {

/// Planes that one pass reads beside its main one; more would outrun the processor's prefetchers.
constexpr int planesPerPass = 4;

template <class T, int Count>
struct Dots {
  using Number = T;
  const T* left[Count];
  const T* right;

  template <int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void rows(int begin, int end, double* sums) const {
    Pack<T, Lanes> partial[Count];
    for (int row = begin; row < end; row += Lanes) {
      Pack<T, Lanes> a;
      Pack<T, Lanes> b;
      b.load(right + row);
      SCHISMA_UNROLL
      for (int k = 0; k < Count; ++k) {
        a.load(left[k] + row);
        partial[k].addProduct(a, b);
      }
    }
    for (int k = 0; k < Count; ++k) sums[k] += partial[k].sum();
  }
};

template <class T, int Count>
struct Combination {
  using Number = T;
  const T* terms[Count];
  T factors[Count];
  T keep;
  T* result;

  template <int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void rows(int begin, int end) const {
    const Combination local = *this;  // or each store would force a reload of every member
    for (int row = begin; row < end; row += Lanes) {
      Pack<T, Lanes> sum;
      if (local.keep != 0) sum.addScaled(local.keep, local.result + row);
      SCHISMA_UNROLL
      for (int k = 0; k < Count; ++k) sum.addScaled(local.factors[k], local.terms[k] + row);
      sum.store(local.result + row);
    }
  }
};

/// A device has no prefetcher to outrun, and pays for each launch and for each wait for sums. So there one pass takes a
/// whole basis of GMRES.
constexpr int planesPerLaunch = 32;

template <class T>
struct WideDots {
  using Number = T;
  const T* left[planesPerLaunch];
  const T* right;
  int count;

  template <int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void rows(int begin, int end, double* sums) const {
    for (int row = begin; row < end; ++row) {
      for (int k = 0; k < count; ++k) sums[k] += left[k][row] * right[row];
    }
  }
};

template <class T>
struct WideCombination {
  const T* terms[planesPerLaunch];
  T factors[planesPerLaunch];
  T keep;
  T* result;
  int count;

  KOKKOS_INLINE_FUNCTION void operator()(int row) const {
    T sum = keep != 0 ? keep * result[row] : T(0);
    for (int k = 0; k < count; ++k) sum += factors[k] * terms[k][row];
    result[row] = sum;
  }
};

/// Calls `pass(first, size)` over `count` planes, with the size as a compile-time constant.
template <class Pass>
void inPasses(int count, const Pass& pass) {
  int first = 0;
  for (; count - first >= planesPerPass; first += planesPerPass) {
    pass(first, std::integral_constant<int, planesPerPass>());
  }
  if (count - first == 3) pass(first, std::integral_constant<int, 3>());
  if (count - first == 2) pass(first, std::integral_constant<int, 2>());
  if (count - first == 1) pass(first, std::integral_constant<int, 1>());
}

}  // namespace Details

/// sums[k] = left(k) . right on this rank, for k < count.
template <class Device, class T, class Planes>
void localDots(int rows, int count, const Planes& left, const T* right, double* sums) {
  static const std::string label = "Schisma::dots";
  spend(Cost<Device>::streaming((count + 1.0) * rows * sizeof(T)));
  if (actsAsDevice<Device>()) {
    for (int first = 0; first < count; first += Details::planesPerLaunch) {
      Details::WideDots<T> body{{}, right, std::min(count - first, Details::planesPerLaunch)};
      for (int k = 0; k < body.count; ++k) body.left[k] = left(first + k);
      sumRows<Device>(label, paddedRows(rows), body, body.count, sums + first);
    }
    return;
  }
  Details::inPasses(count, [&](int first, auto size) {
    Details::Dots<T, decltype(size)::value> body{{}, right};
    for (int k = 0; k < size; ++k) body.left[k] = left(first + k);
    sumRows<Device>(label, paddedRows(rows), body, size, sums + first);
  });
}

/// result = keep * result + sum of factor(k) * term(k), for k < count. With keep = 0 the result is not read.
template <class Device, class T, class Planes, class Factors>
void combinePlanes(int rows, int count, const Planes& term, const Factors& factor, double keep, T* result) {
  static const std::string label = "Schisma::combine";
  spend(Cost<Device>::streaming((count + 2.0) * rows * sizeof(T)));
  const auto fill = [&](auto& body, int first, int size) {
    body.keep = static_cast<T>(first == 0 ? keep : 1);
    body.result = result;
    for (int k = 0; k < size; ++k) {
      body.terms[k] = term(first + k);
      body.factors[k] = static_cast<T>(factor(first + k));
    }
  };
  if (actsAsDevice<Device>()) {
    for (int first = 0; first < count; first += Details::planesPerLaunch) {
      Details::WideCombination<T> body{};
      body.count = std::min(count - first, Details::planesPerLaunch);
      fill(body, first, body.count);
      forItems<Device>(label, 0, paddedRows(rows), body);
    }
    return;
  }
  Details::inPasses(count, [&](int first, auto size) {
    Details::Combination<T, decltype(size)::value> body{};
    fill(body, first, size);
    forRows<Device>(label, 0, paddedRows(rows), body);
  });
}

template <class Device, class T>
void fillPlane(int rows, T value, T* plane) {
  static const std::string label = "Schisma::fill";
  if (value == 0) {
    Kokkos::parallel_for(
        label, range<Device>(0, paddedRows(rows)), KOKKOS_LAMBDA(int i) { plane[i] = 0; });
    return;
  }
  Kokkos::parallel_for(
      label, range<Device>(0, paddedRows(rows)), KOKKOS_LAMBDA(int i) { plane[i] = i < rows ? value : T(0); });
}

/// y = a x + keep y in these rows alone. With keep = 0, y is not read.
template <class Device, class T>
void updateRows(RowRange rows, T a, const T* x, T keep, T* y) {
  static const std::string label = "Schisma::updateRows";
  Kokkos::parallel_for(
      label, range<Device>(rows.begin, rows.end),
      KOKKOS_LAMBDA(int i) { y[i] = a * x[i] + (keep != 0 ? keep * y[i] : T(0)); });
}

template <class Device, class T>
void zeroWhere(const Array<bool, Device>& isZero, T* plane) {
  Kokkos::parallel_for(
      "Schisma::zeroWhere", range<Device>(0, static_cast<int>(isZero.size())), KOKKOS_LAMBDA(int i) {
        if (isZero(i)) plane[i] = 0;
      });
}

/// x . y on this rank, with y[i] / x[i] held to at most `cap`.
template <class Device, class T>
double localCappedDot(int rows, const T* x, const T* y, double cap) {
  double sum = 0;
  Kokkos::parallel_reduce(
      "Schisma::cappedDot", range<Device>(0, rows),
      KOKKOS_LAMBDA(int i, double& result) { result -= larger<double>(-x[i] * y[i], -cap * x[i] * x[i]); }, sum);
  return sum;
}

/// The largest of value(i) for i < count, and at least `floor`.
template <class Device, class Value>
double largestOf(int count, double floor, const Value& value) {
  double largest = floor;
  Kokkos::parallel_reduce(
      "Schisma::largest", range<Device>(0, count),
      KOKKOS_LAMBDA(int i, double& result) { result = larger<double>(result, value(i)); },
      Kokkos::Max<double>(largest));
  return std::max(largest, floor);
}

template <class Device, class T>
double sumOf(const T* values, int count) {
  double sum = 0;
  Kokkos::parallel_reduce(
      "Schisma::sum", range<Device>(0, count), KOKKOS_LAMBDA(int i, double& result) { result += values[i]; }, sum);
  return sum;
}

/// The sum of term(i) for i < count. A CPU takes runs of terms into several sums, which do not wait for each other.
template <class Device, class Sum, class Term>
Sum sumOfTerms(const std::string& label, std::size_t count, const Term& term) {
  constexpr std::size_t run = runsOnHost<Device> ? 4096 : 1;
  Sum total = 0;
  Kokkos::parallel_reduce(
      label, range<Device>(0, static_cast<int>((count + run - 1) / run)),
      KOKKOS_LAMBDA(int item, Sum& result) {
        constexpr int together = 4;
        const Term local = term;
        Sum sums[together] = {};
        std::size_t i = item * run;
        const std::size_t end = count - i < run ? count : i + run;
        for (; i + together <= end; i += together) {
          SCHISMA_UNROLL
          for (int k = 0; k < together; ++k) sums[k] += local(i + k);
        }
        for (; i < end; ++i) sums[0] += local(i);
        result += (sums[0] + sums[1]) + (sums[2] + sums[3]);
      },
      total);
  return total;
}

/// Of `count` numbers, each times its weight if there are any. A weight serves `planes` numbers, and is stored as they
/// are.
template <class Device, class T>
double sumOfSquares(const T* values, std::size_t count, double factor = 1, const T* weights = nullptr, int planes = 1) {
  static const std::string label = "Schisma::sumOfSquares";
  const std::size_t firstOfItem = ~std::size_t(planes - 1);
  return sumOfTerms<Device, double>(
      label, count, KOKKOS_LAMBDA(std::size_t i) {
        const double value = factor * (weights != nullptr ? weights[i & firstOfItem] * values[i] : values[i]);
        return value * value;
      });
}

/// Any change of one number changes it, and so does almost any change of several.
template <class Device, class T>
std::uint64_t checksumOf(const T* values, std::size_t count) {
  static const std::string label = "Schisma::checksum";
  return sumOfTerms<Device, std::uint64_t>(
      label, count, KOKKOS_LAMBDA(std::size_t i) {
        std::uint64_t bits = 0;
        std::memcpy(&bits, values + i, sizeof(T));
        return stirred(bits + spreadOut(i));
      });
}

template <class Device, class T>
double largestIn(const T* values, int count) {
  return largestOf<Device>(
      count, 0, KOKKOS_LAMBDA(int i) { return values[i]; });
}

template <class Device, class T>
bool hasNonFinite(const T* values, int count) {
  return largestOf<Device>(
             count, 0, KOKKOS_LAMBDA(int i) { return 0 * values[i] == 0 ? 0.0 : 1.0; }) > 0;
}

}  // namespace Schisma

#endif
