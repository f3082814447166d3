#ifndef SCHISMA_HASH_HPP
#define SCHISMA_HASH_HPP

#include <Kokkos_Macros.hpp>
#include <cstdint>

namespace Schisma {

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014). It is one-to-one, and each bit affects all others.
KOKKOS_FORCEINLINE_FUNCTION std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebULL;
  return bits ^ (bits >> 31U);
}

/// One round of that, for a sum over many numbers. It is one-to-one too, and not linear.
KOKKOS_FORCEINLINE_FUNCTION std::uint64_t stirred(std::uint64_t bits) {
  bits = (bits ^ (bits >> 32U)) * 0xbf58476d1ce4e5b9ULL;
  return bits ^ (bits >> 29U);
}

/// Spreads consecutive numbers over all 64 bits.
KOKKOS_FORCEINLINE_FUNCTION std::uint64_t spreadOut(std::uint64_t index) { return (index + 1) * 0x9e3779b97f4a7c15ULL; }

}  // namespace Schisma

#endif
