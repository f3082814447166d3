#ifndef SCHISMA_PACK_HPP
#define SCHISMA_PACK_HPP

#include <Kokkos_Core.hpp>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#include "Schisma_Array.hpp"

// Device compilers reject the vector types of GCC and Clang, so there a pack has one lane.
#if defined(__GNUC__) && !defined(SCHISMA_DEVICE_COMPILER)
#define SCHISMA_HAVE_VECTOR_TYPES
// An array of packs stays in registers only if the loops over it are unrolled, which -O2 does not do.
#define SCHISMA_UNROLL _Pragma("GCC unroll 16")
#ifdef __has_builtin
#if __has_builtin(__builtin_shufflevector)
#define SCHISMA_HAVE_SHUFFLES
#endif
#endif
#else
#define SCHISMA_UNROLL
#endif

namespace Schisma {

/// Asks a CPU to fetch what it will need soon. Any address will do.
KOKKOS_FORCEINLINE_FUNCTION void prefetch([[maybe_unused]] const void* address) {
#ifdef SCHISMA_HAVE_VECTOR_TYPES
  __builtin_prefetch(address);
#endif
}

/// Keeps GCC from taking a pointer apart, and adding its parts again at each use.
template <bool Insists = true, class T>
KOKKOS_FORCEINLINE_FUNCTION T* inRegister(T* pointer) {
#ifdef SCHISMA_HAVE_VECTOR_TYPES
  if constexpr (Insists) asm("" : "+r"(pointer));
#endif
  return pointer;
}

/// Has it read the lanes of a stored register back from memory, which is quicker than shuffling them out.
template <class Lanes>
KOKKOS_FORCEINLINE_FUNCTION void inMemory([[maybe_unused]] Lanes& lanes) {
#ifdef SCHISMA_HAVE_VECTOR_TYPES
  asm("" : "+m"(lanes));
#endif
}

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

  /// Lane k gets from[stride * indices[k]].
  template <class Index>
  KOKKOS_FORCEINLINE_FUNCTION void gather(const T* from, const Index* indices, std::ptrdiff_t stride = 1) {
    gather(from, indices, stride, std::make_index_sequence<Lanes>());
  }

  /// Lane k gets from[k][offsets[k]].
  template <class Index>
  KOKKOS_FORCEINLINE_FUNCTION void gatherNear(const T* const* from, const Index* offsets) {
#ifdef SCHISMA_HAVE_SHUFFLES
    if constexpr (Lanes > chunk) {
      Pack<T, Lanes / 2> low;
      Pack<T, Lanes / 2> high;
      low.gatherNear(from, offsets);
      high.gatherNear(from + Lanes / 2, offsets + Lanes / 2);
      return join(low, high, std::make_index_sequence<Lanes>());
    }
#endif
    gatherNear(from, offsets, std::make_index_sequence<Lanes>());
  }

  /// Lane k of the two packs gets the pair of numbers at from[k] + 2 * offsets[k].
  template <class Index>
  KOKKOS_FORCEINLINE_FUNCTION static void gatherPairs(Pack* packs, const T* const* from, const Index* offsets) {
    gatherPairs(packs, from, offsets, std::make_index_sequence<Lanes>(), std::make_index_sequence<Lanes / 2>());
  }

  /// As gather(), with from + j for packs[j], j < Count. One load serves several packs, and may read up to three
  /// numbers beyond the last.
  template <int Count, class Index>
  KOKKOS_FORCEINLINE_FUNCTION static void gatherItems(Pack* packs, const T* from, const Index* indices,
                                                      std::ptrdiff_t stride) {
#ifdef SCHISMA_HAVE_SHUFFLES
    if constexpr (Count > 1 && Lanes > 1) {
      from = inRegister(from);
      SCHISMA_UNROLL
      for (int first = 0; first < Count; first += chunk) {
        Pack loaded[chunk];
        SCHISMA_UNROLL
        for (int j = 0; j < chunk; ++j)
          joinChunks<Lanes>(loaded[j].lanes_, from + first, indices + j, stride, std::make_index_sequence<Lanes>());
        transposeChunks(loaded);
        SCHISMA_UNROLL
        for (int j = 0; j < chunk; ++j) {
          if (first + j < Count) packs[first + j] = loaded[j];
        }
      }
      return;
    }
#endif
    SCHISMA_UNROLL
    for (int j = 0; j < Count; ++j) packs[j].gather(from + j, indices, stride);
  }

  KOKKOS_FORCEINLINE_FUNCTION void store(T* to) const {
    if constexpr (Lanes == 1) {
      *to = lanes_;
    } else {
      std::memcpy(to, &lanes_, sizeof lanes_);
    }
  }

  /// Lane k of packs[j] goes to to[Count * k + j]. `Count` is a power of two. The packs are overwritten.
  template <int Count>
  KOKKOS_FORCEINLINE_FUNCTION static void storeInterleaved(Pack* packs, T* to) {
    shuffleLikeCards<Count, true>(packs, std::make_index_sequence<Lanes>());
    SCHISMA_UNROLL
    for (int j = 0; j < Count; ++j) packs[j].store(to + j * Lanes);
  }
  /// The reverse.
  template <int Count>
  KOKKOS_FORCEINLINE_FUNCTION static void loadInterleaved(Pack* packs, const T* from) {
    SCHISMA_UNROLL
    for (int j = 0; j < Count; ++j) packs[j].load(from + j * Lanes);
    shuffleLikeCards<Count, false>(packs, std::make_index_sequence<Lanes>());
  }

  KOKKOS_FORCEINLINE_FUNCTION void scale(T factor) { lanes_ *= factor; }
  KOKKOS_FORCEINLINE_FUNCTION void addProduct(const Pack& a, const Pack& b) { lanes_ += a.lanes_ * b.lanes_; }
  KOKKOS_FORCEINLINE_FUNCTION void subtractProduct(const Pack& a, const Pack& b) { lanes_ -= a.lanes_ * b.lanes_; }

  KOKKOS_FORCEINLINE_FUNCTION void addScaled(T factor, const T* from) {
    Pack other;
    other.load(from);
    lanes_ += factor * other.lanes_;
  }

  KOKKOS_FORCEINLINE_FUNCTION void addScaled(T factor, const Pack& other) { lanes_ += factor * other.lanes_; }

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
  template <class, int>
  friend class Pack;

  using Native = typename NativeVector<T, Lanes>::type;
  static constexpr T tiny = std::numeric_limits<T>::min() * T(1LL << 36);

  template <class Stored, std::size_t... Lane>
  KOKKOS_FORCEINLINE_FUNCTION void widen(const Stored* from, std::index_sequence<Lane...> /*lanes*/) {
    lanes_ = Native{static_cast<T>(from[Lane])...};
  }

#ifdef SCHISMA_HAVE_VECTOR_TYPES
  KOKKOS_FORCEINLINE_FUNCTION static std::uint32_t pairAt(const void* indices) {
    std::uint32_t pair;
    std::memcpy(&pair, indices, sizeof pair);
    asm("" : "+r"(pair));  // or GCC loads the halves one by one
    return pair;
  }
#endif

  template <class Index, std::size_t... Lane>
  KOKKOS_FORCEINLINE_FUNCTION void gather(const T* from, const Index* indices, std::ptrdiff_t stride,
                                          std::index_sequence<Lane...> /*lanes*/) {
    from = inRegister(from);
#ifdef SCHISMA_HAVE_SHUFFLES
    // Left to itself, GCC inserts into the register of the gather before, and so makes each wait for the last.
    if constexpr (Lanes > chunk) {
      Pack<T, Lanes / 2> low;
      Pack<T, Lanes / 2> high;
      low.gather(from, indices, stride);
      high.gather(from, indices + Lanes / 2, stride);
      return join(low, high, std::index_sequence<Lane...>());
    }
#endif
#if defined(SCHISMA_HAVE_VECTOR_TYPES) && defined(__x86_64__)
    // The number of loads sets the pace, so each brings two indices.
    if constexpr (Lanes > 1 && sizeof(Index) == 2) {
      // With a loop here, GCC unrolls the caller's too late to keep its sums in registers.
      const std::uint32_t pairs[] = {pairAt(indices + Lane / 2 * 2)...};
      lanes_ = Native{from[stride * static_cast<Index>(pairs[Lane / 2 * 2] >> Lane % 2 * 16)]...};
      return;
    }
#endif
    lanes_ = Native{from[stride * indices[Lane]]...};
  }

  template <class Index, std::size_t... Lane>
  KOKKOS_FORCEINLINE_FUNCTION void gatherNear(const T* const* from, const Index* offsets,
                                              std::index_sequence<Lane...> /*lanes*/) {
    // By bytes, since a pair of floats may stand for a double.
    const auto at = [](const T* address) {
      T value;
      std::memcpy(&value, address, sizeof value);
      return value;
    };
    lanes_ = Native{at(from[Lane] + offsets[Lane])...};
  }

  /// Transposes by log2(Count) perfect shuffles of all the numbers, or by their inverses.
  template <int Count, bool Merges, std::size_t... Lane>
  KOKKOS_FORCEINLINE_FUNCTION static void shuffleLikeCards(Pack* packs, std::index_sequence<Lane...> /*lanes*/) {
    if constexpr (Lanes > 1) {
      SCHISMA_UNROLL
      for (int round = 1; round < Count; round *= 2) {
        Pack old[Count];
        SCHISMA_UNROLL
        for (int j = 0; j < Count; ++j) old[j] = packs[j];
        SCHISMA_UNROLL
        for (int j = 0; j < Count / 2; ++j) {
          if constexpr (Merges) {
            packs[2 * j].template pick<(Lane / 2 + Lane % 2 * Lanes)...>(old[j], old[j + Count / 2]);
            packs[2 * j + 1].template pick<(Lanes / 2 + Lane / 2 + Lane % 2 * Lanes)...>(old[j], old[j + Count / 2]);
          } else {
            packs[j].template pick<(2 * Lane)...>(old[2 * j], old[2 * j + 1]);
            packs[j + Count / 2].template pick<(2 * Lane + 1)...>(old[2 * j], old[2 * j + 1]);
          }
        }
      }
    }
  }

  /// Takes these lanes of `a`, whose numbers go on through `b`.
  template <std::size_t... Picked>
  KOKKOS_FORCEINLINE_FUNCTION void pick(const Pack& a, const Pack& b) {
#ifdef SCHISMA_HAVE_SHUFFLES
    lanes_ = __builtin_shufflevector(a.lanes_, b.lanes_, Picked...);
#else
    lanes_ = Native{(Picked < Lanes ? a : b).lanes_[Picked % Lanes]...};
#endif
  }

  template <class Index, std::size_t... Lane, std::size_t... Pair>
  KOKKOS_FORCEINLINE_FUNCTION static void gatherPairs(Pack* packs, const T* const* from, const Index* offsets,
                                                      std::index_sequence<Lane...> /*lanes*/,
                                                      std::index_sequence<Pair...> /*pairs*/) {
#ifdef SCHISMA_HAVE_SHUFFLES
    // A pair of floats is loaded as one double. Each chunk of the two vectors gets the pairs of its own lanes.
    if constexpr (std::is_same_v<T, float> && Lanes >= chunk) {
      Native loaded[2];
      SCHISMA_UNROLL
      for (int k = 0; k < 2; ++k) {
        const double* const origins[] = {reinterpret_cast<const double*>(from[Pair / 2 * 4 + 2 * k + Pair % 2])...};
        const Index own[] = {offsets[Pair / 2 * 4 + 2 * k + Pair % 2]...};
        Pack<double, Lanes / 2> pairs;
        pairs.gatherNear(origins, own);
        std::memcpy(loaded + k, &pairs.lanes_, sizeof(Native));
      }
      packs[0].lanes_ =
          __builtin_shufflevector(loaded[0], loaded[1], (Lane / 4 * 4 + Lane / 2 % 2 * Lanes + Lane % 2 * 2)...);
      packs[1].lanes_ =
          __builtin_shufflevector(loaded[0], loaded[1], (Lane / 4 * 4 + Lane / 2 % 2 * Lanes + Lane % 2 * 2 + 1)...);
      return;
    }
#endif
    for (int k = 0; k < 2; ++k) packs[k].lanes_ = Native{from[Lane][2 * std::ptrdiff_t{offsets[Lane]} + k]...};
  }

#ifdef SCHISMA_HAVE_SHUFFLES
  template <class Half, std::size_t... Lane>
  KOKKOS_FORCEINLINE_FUNCTION void join(const Half& low, const Half& high, std::index_sequence<Lane...> /*lanes*/) {
    lanes_ = __builtin_shufflevector(low.lanes_, high.lanes_, Lane...);
  }

  /// The numbers in 16 bytes, within which a shuffle is cheapest.
  static constexpr int chunk = 16 / sizeof(T);

  /// Chunk g of the result is loaded from the index at chunk * g.
  template <int Width, class Index, std::size_t... Lane>
  KOKKOS_FORCEINLINE_FUNCTION static void joinChunks(typename NativeVector<T, Width>::type& result, const T* from,
                                                     const Index* indices, std::ptrdiff_t stride,
                                                     std::index_sequence<Lane...> /*lanes*/) {
    if constexpr (Width == chunk) {
      std::memcpy(&result, from + stride * indices[0], sizeof result);
    } else {
      typename NativeVector<T, Width / 2>::type low;
      typename NativeVector<T, Width / 2>::type high;
      joinChunks<Width / 2>(low, from, indices, stride, std::make_index_sequence<Width / 2>());
      joinChunks<Width / 2>(high, from, indices + Width / 2, stride, std::make_index_sequence<Width / 2>());
      result = __builtin_shufflevector(low, high, Lane...);
    }
  }

  /// Within each chunk, takes groups of `Group` numbers from a and b in turn: from their lower or their upper halves.
  template <int Group, int Upper, std::size_t... Lane>
  KOKKOS_FORCEINLINE_FUNCTION void zip(const Pack& a, const Pack& b, std::index_sequence<Lane...> /*lanes*/) {
    lanes_ = __builtin_shufflevector(a.lanes_, b.lanes_,
                                     (Lane / Group % 2 * Lanes + Lane / chunk * chunk + Upper * chunk / 2 +
                                      Lane % chunk / (2 * Group) * Group + Lane % Group)...);
  }

  KOKKOS_FORCEINLINE_FUNCTION static void transposeChunks(Pack* packs) {
    constexpr auto lanes = std::make_index_sequence<Lanes>();
    Pack zipped[chunk];
    SCHISMA_UNROLL
    for (int j = 0; j < chunk; j += 2) {
      zipped[j].template zip<1, 0>(packs[j], packs[j + 1], lanes);
      zipped[j + 1].template zip<1, 1>(packs[j], packs[j + 1], lanes);
    }
    SCHISMA_UNROLL
    for (int j = 0; j < 2; ++j) {
      if constexpr (chunk == 2) {
        packs[j] = zipped[j];
      } else {
        packs[2 * j].template zip<2, 0>(zipped[j], zipped[j + 2], lanes);
        packs[2 * j + 1].template zip<2, 1>(zipped[j], zipped[j + 2], lanes);
      }
    }
  }
#endif

  Native lanes_{};
};

}  // namespace Schisma

#endif
