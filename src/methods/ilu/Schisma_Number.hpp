#ifndef SCHISMA_NUMBER_HPP
#define SCHISMA_NUMBER_HPP

#include <Kokkos_Complex.hpp>

#include "Schisma_Launch.hpp"

namespace Schisma {

/// A real number, or a complex one for two planes.
template <class T, int Planes>
using Number = std::conditional_t<Planes == 1, T, Kokkos::complex<T>>;

template <class T, int Planes>
KOKKOS_FORCEINLINE_FUNCTION Number<T, Planes> makeNumber(T real, [[maybe_unused]] T imaginary) {
  if constexpr (Planes == 1) {
    return real;
  } else {
    return {real, imaginary};
  }
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION T conjugateOf(T value) {
  return value;
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION Kokkos::complex<T> conjugateOf(const Kokkos::complex<T>& value) {
  return Kokkos::conj(value);
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION T realPartOf(T value) {
  return value;
}
template <class T>
KOKKOS_FORCEINLINE_FUNCTION T realPartOf(const Kokkos::complex<T>& value) {
  return value.real();
}

}  // namespace Schisma

#endif
