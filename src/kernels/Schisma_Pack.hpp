#ifndef SCHISMA_PACK_HPP
#define SCHISMA_PACK_HPP

#include <Kokkos_Core.hpp>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

// Device compilers reject the vector types of GCC and Clang, so there a pack has one lane.
#if defined(__GNUC__) && !defined(__CUDACC__) && !defined(__HIPCC__) && !defined(SYCL_LANGUAGE_VERSION)
#define SCHISMA_HAVE_VECTOR_TYPES
// An array of packs stays in registers only if the loops over it are unrolled, which -O2 does not do.
#define SCHISMA_UNROLL _Pragma("GCC unroll 8")
#else
#define SCHISMA_UNROLL
#endif

namespace Schisma {

template <class T, int Lanes>
struct NativeVector;

#ifdef SCHISMA_HAVE_VECTOR_TYPES
template <class T, int Lanes>
struct NativeVector {
  using type [[gnu::vector_size(sizeof(T) * Lanes)]] = T;
};
#endif

template <class T>
struct NativeVector<T, 1> {
  using type = T;
};

/// The values of `Lanes` neighbouring rows: one register on a CPU, one thread's value on a GPU.
template <class T, int Lanes>
class Pack {
 public:
  template <class Stored>
  KOKKOS_FORCEINLINE_FUNCTION void load(const Stored* from) {
    if constexpr (Lanes == 1) {
      lanes_ = *from;
    } else if constexpr (std::is_same_v<Stored, T>) {
      std::memcpy(&lanes_, from, sizeof lanes_);
    } else {
      widen(from, std::make_index_sequence<Lanes>());
    }
  }

  template <class Index>
  KOKKOS_FORCEINLINE_FUNCTION void gather(const T* from, const Index* indices) {
    gather(from, indices, std::make_index_sequence<Lanes>());
  }

  KOKKOS_FORCEINLINE_FUNCTION void store(T* to) const {
    if constexpr (Lanes == 1) {
      *to = lanes_;
    } else {
      std::memcpy(to, &lanes_, sizeof lanes_);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void scale(T factor) { lanes_ *= factor; }
  KOKKOS_FORCEINLINE_FUNCTION void addProduct(const Pack& a, const Pack& b) { lanes_ += a.lanes_ * b.lanes_; }
  KOKKOS_FORCEINLINE_FUNCTION void subtractProduct(const Pack& a, const Pack& b) { lanes_ -= a.lanes_ * b.lanes_; }

  KOKKOS_FORCEINLINE_FUNCTION void addScaled(T factor, const T* from) {
    Pack other;
    other.load(from);
    lanes_ += factor * other.lanes_;
  }

  /// Rounds away what is about to become denormal, which many processors handle very slowly.
  KOKKOS_FORCEINLINE_FUNCTION void flushTiny() { lanes_ = (lanes_ + tiny) - tiny; }

  KOKKOS_FORCEINLINE_FUNCTION double sum() const {
    T values[Lanes];
    store(values);
    double total = 0;
    for (const T value : values) total += value;
    return total;
  }

 private:
  using Native = typename NativeVector<T, Lanes>::type;
  static constexpr T tiny = std::numeric_limits<T>::min() * T(1LL << 36);

  template <class Stored, std::size_t... Lane>
  KOKKOS_FORCEINLINE_FUNCTION void widen(const Stored* from, std::index_sequence<Lane...> /*lanes*/) {
    lanes_ = Native{static_cast<T>(from[Lane])...};
  }

  template <class Index, std::size_t... Lane>
  KOKKOS_FORCEINLINE_FUNCTION void gather(const T* from, const Index* indices, std::index_sequence<Lane...> /*lanes*/) {
#ifdef SCHISMA_HAVE_VECTOR_TYPES
    asm("" : "+r"(from));  // or GCC takes the pointer apart, and adds its parts again for every lane
#endif
    lanes_ = Native{from[indices[Lane]]...};
  }

  Native lanes_{};
};

}  // namespace Schisma

#endif
