#ifndef SCHISMA_TRANSFERKERNELS_HPP
#define SCHISMA_TRANSFERKERNELS_HPP

#include <complex>
#include <cstdint>

#include "Schisma_Hash.hpp"
#include "Schisma_Launch.hpp"

namespace Schisma {

/// What happens to a column on its way between a user's vector, whose complex numbers are side by side, and a
/// Block.
template <class Real>
struct RowWeights {
  const Real* weights = nullptr;  ///< null for none
  bool divide = false;
  bool conjugate = false;
  const int* order = nullptr;  ///< the user's row for each row of the Block; null if they are the same

  KOKKOS_FORCEINLINE_FUNCTION std::size_t userRow(int i) const { return order != nullptr ? order[i] : i; }

  /// A user's vector lies in small pages, and another order jumps among them. On a mesh of a million rows this halves a
  /// load's time.
  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION void prefetchBeyond(int i, const Real* user, const Block<T>& block) const {
    constexpr int ahead = 128;
    if (order != nullptr && i < block.rows - ahead) prefetch(user + userRow(i + ahead) * block.planes);
  }

  KOKKOS_FORCEINLINE_FUNCTION double operator()(int i) const {
    if (weights == nullptr) return 1;
    return divide ? 1.0 / weights[i] : weights[i];
  }
};

/// to = factor * weighted(from), for one column.
template <class Device, class Real, class T>
void loadColumn(const Real* from, RowWeights<Real> weight, double factor, Block<T> to) {
  static const std::string label = "Schisma::load";
  spend(Cost<Device>::visiting(to.rows * to.planes) / 2);
  for (int k = 0; k < to.planes; ++k) {
    const double scale = k == 1 && weight.conjugate ? -factor : factor;
    T* plane = to.plane(k);
    Kokkos::parallel_for(
        label, range<Device>(0, paddedRows(to.rows)), KOKKOS_LAMBDA(int i) {
          weight.prefetchBeyond(i, from, to);
          plane[i] = i < to.rows ? static_cast<T>(scale * weight(i) * from[weight.userRow(i) * to.planes + k]) : T(0);
        });
  }
}

/// to = alpha * weighted(from) + beta * to, for one column. With beta = 0 the target is not read.
template <class Device, class Real, class T>
void storeColumn(Block<T> from, RowWeights<Real> weight, std::complex<double> alpha, std::complex<double> beta,
                 Real* to) {
  static const std::string label = "Schisma::store";
  spend(Cost<Device>::visiting(from.rows * from.planes) / 2);
  const double alphaRe = alpha.real();
  const double alphaIm = alpha.imag();
  const double betaRe = beta.real();
  const double betaIm = beta.imag();
  const bool keep = beta != 0.0;
  if (from.planes == 1) {
    Kokkos::parallel_for(
        label, range<Device>(0, from.rows), KOKKOS_LAMBDA(int i) {
          weight.prefetchBeyond(i, to, from);
          Real& out = to[weight.userRow(i)];
          out = static_cast<Real>(alphaRe * weight(i) * from.data[i] + (keep ? betaRe * out : 0));
        });
    return;
  }
  Kokkos::parallel_for(
      label, range<Device>(0, from.rows), KOKKOS_LAMBDA(int i) {
        weight.prefetchBeyond(i, to, from);
        Real* out = to + 2 * weight.userRow(i);
        const double re = weight(i) * from.plane(0)[i];
        const double im = (weight.conjugate ? -weight(i) : weight(i)) * from.plane(1)[i];
        const double oldRe = keep ? out[0] : 0;
        const double oldIm = keep ? out[1] : 0;
        out[0] = static_cast<Real>(alphaRe * re - alphaIm * im + betaRe * oldRe - betaIm * oldIm);
        out[1] = static_cast<Real>(alphaRe * im + alphaIm * re + betaRe * oldIm + betaIm * oldRe);
      });
}

/// A number in [-1, 1) that depends on nothing but its arguments. The mixing constants are SplitMix64's.
KOKKOS_INLINE_FUNCTION double hashedUniform(std::uint64_t index, std::uint64_t seed) {
  const std::uint64_t bits = scrambled(spreadOut(index) + seed * 0xd1342543de82ef95ULL);
  return static_cast<double>(static_cast<std::int64_t>(bits >> 11U)) * 0x1p-52 - 1;
}

/// The k-th of `count` rows in a sample: one from each of that many runs, at a random place so that it meets every
/// field.
KOKKOS_INLINE_FUNCTION int sampledRow(int k, int count, int rows) {
  return static_cast<int>((k + (hashedUniform(k, 0) + 1) / 2) * rows / count);
}

/// Fills a plane from the global index of each row, so that it is the same on any number of ranks.
template <class Device, class LocalMap, class T>
void fillHashed(const LocalMap& map, int rows, int seed, T* plane, const int* order = nullptr) {
  Kokkos::parallel_for(
      "Schisma::fillHashed", range<Device>(0, paddedRows(rows)), KOKKOS_LAMBDA(int i) {
        plane[i] = i < rows ? static_cast<T>(hashedUniform(map.getGlobalElement(order != nullptr ? order[i] : i), seed))
                            : T(0);
      });
}

/// out[i * width + k] = from[items[i] * itemStride + k * planeStride]: what a rank sends to its neighbours.
template <class Device, class T>
void packItems(const Array<int, Device>& items, const T* from, std::ptrdiff_t itemStride, std::ptrdiff_t planeStride,
               int width, T* out) {
  static const std::string label = "Schisma::pack";
  const int* indices = items.data();
  Kokkos::parallel_for(
      label, range<Device>(0, static_cast<int>(items.size())), KOKKOS_LAMBDA(int i) {
        for (int k = 0; k < width; ++k)
          out[std::size_t(i) * width + k] = from[indices[i] * itemStride + k * planeStride];
      });
}

/// The adjoint of packItems(), added to `into`. An item may come several times.
template <class Device, class T>
void addItems(const Array<int, Device>& items, const T* packed, int width, std::ptrdiff_t itemStride,
              std::ptrdiff_t planeStride, T* into) {
  static const std::string label = "Schisma::addItems";
  const int* indices = items.data();
  Kokkos::parallel_for(
      label, range<Device>(0, static_cast<int>(items.size())), KOKKOS_LAMBDA(int i) {
        for (int k = 0; k < width; ++k)
          Kokkos::atomic_add(into + indices[i] * itemStride + k * planeStride, packed[std::size_t(i) * width + k]);
      });
}

}  // namespace Schisma

#endif
