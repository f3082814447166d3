#ifndef SCHISMA_HALF_HPP
#define SCHISMA_HALF_HPP

#include <array>

namespace Schisma {

/// The two halves of A = H + S. In MHSS and PMHSS, W stands in the place of H, and T in that of S.
enum class Half { Hermitian, Skew };

constexpr std::array<Half, 2> bothHalves{Half::Hermitian, Half::Skew};

template <class T>
struct PerHalf {
  T hermitian{};
  T skew{};

  T& operator[](Half half) { return half == Half::Hermitian ? hermitian : skew; }
  const T& operator[](Half half) const { return half == Half::Hermitian ? hermitian : skew; }
};

}  // namespace Schisma

#endif
