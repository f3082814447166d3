#ifndef SCHISMA_PACKKERNELS_HPP
#define SCHISMA_PACKKERNELS_HPP

// y += factor * M x for packed rows M. A product with A, and a triangular solve in place, are both this.
#include "Schisma_PackedRows.hpp"

namespace Schisma {

/// The work of one such kernel on `columns` columns at once.
template <class Device>
double costOfPacks(double entries, double bytes, double rows, int planes, int columns = 1) {
  constexpr double gathersForARow = 16;  // its index, its old value, its new one, and the ends of its loop
  return Cost<Device>::streaming(bytes) +
         Cost<Device>::gathering((entries + gathersForARow * rows) * planes * std::sqrt(columns));
}

template <class Device, class Storage>
double costOfPacks(const Storage& storage, int planes, int columns = 1) {
  return costOfPacks<Device>(static_cast<double>(storage.size()), storage.bytes(), storage.packs() * packLanes, planes,
                             columns);
}

/// Columns that are stored row by row, so that one load brings all that an entry multiplies.
template <class T, int Planes, int Columns>
struct Interleaved {
  static constexpr int width = Planes * Columns;
  T* data;

  KOKKOS_FORCEINLINE_FUNCTION T* at(int row, int plane) const {
    return data + std::ptrdiff_t{row} * width + plane * Columns;
  }

  KOKKOS_FORCEINLINE_FUNCTION Number<T, Planes> numberAt(int row, int column) const {
    return makeNumber<T, Planes>(at(row, 0)[column], at(row, Planes - 1)[column]);
  }

  /// A real column needs no copy, and is used where it lies.
  template <class Device>
  static Interleaved beside(Block<T> block, Array<T, Device>& storage) {
    if (width > 1) reserve(storage, "interleaved", std::size_t{width} * paddedRows(block.rows));
    return {width > 1 ? storage.data() : block.data};
  }

  /// Takes a Block's numbers, and zeros for the columns that it lacks.
  template <class Device>
  void take(Block<T> block) const {
    move<Device, true>(block);
  }
  template <class Device>
  void giveTo(Block<T> block) const {
    move<Device, false>(block);
  }

  template <class Device, bool Takes>
  void move(Block<T> block) const {
    static const std::string label = "Schisma::interleave";
    if (data == block.data) return;
    spend(Cost<Device>::streaming(2.0 * sizeof(T) * block.rows * width));
    forRows<Device>(label, 0, paddedRows(block.rows), Move<Takes>{*this, block});
  }

  template <bool Takes>
  struct Move {
    using Number = T;
    Interleaved rowByRow;
    Block<T> block;

    template <int Lanes>
    KOKKOS_FORCEINLINE_FUNCTION void rows(int begin, int end) const {
      const Move local = *this;
      for (int row = begin; row < end; row += Lanes) {
        Pack<T, Lanes> packs[width];
        // Calls visit(pack, the Block's numbers) for each plane that it has.
        const auto forPlanes = [&](const auto& visit) {
          SCHISMA_UNROLL
          for (int j = 0; j < Columns; ++j) {
            SCHISMA_UNROLL
            for (int k = 0; k < Planes; ++k) {
              if (j < local.block.columns) visit(packs[k * Columns + j], local.block.plane(j * Planes + k) + row);
            }
          }
        };
        if constexpr (Takes) {
          forPlanes([](auto& pack, const T* from) { pack.load(from); });
          Pack<T, Lanes>::template storeInterleaved<width>(packs, local.rowByRow.at(row, 0));
        } else {
          Pack<T, Lanes>::template loadInterleaved<width>(packs, local.rowByRow.at(row, 0));
          forPlanes([](const auto& pack, T* to) { pack.store(to); });
        }
      }
    }
  };
};

/// For one column: the lanes of a register are those of a pack.
template <class Rows, class T>
struct PackProduct {
  using Number = T;
  static constexpr int Planes = Rows::planes;
  Rows matrix;
  T factor;
  Interleaved<T, Planes, 1> x, y;

  template <int Widest>
  KOKKOS_FORCEINLINE_FUNCTION void rows(int begin, int end) const {
    constexpr int lanes = Widest < packLanes ? Widest : packLanes;
    const PackProduct local = *this;  // or each store would force a reload of every member
    const auto& M = local.matrix;
    for (int lane = begin; lane < end; lane += lanes) {
      Pack<T, lanes> sums[Planes];
      const T* origins[lanes];
      SCHISMA_UNROLL
      for (int j = 0; j < lanes; ++j) origins[j] = inRegister<Rows::isNear>(local.x.at(M.origin(lane + j), 0));
      for (std::ptrdiff_t at = M.begin(lane), last = M.end(lane); at < last; at += packLanes) {
        Pack<T, lanes> known[Planes];
        Pack<T, lanes> a;
        a.load(M.values + at);
        Planes == 1 ? known[0].gatherNear(origins, M.columns + at)
                    : Pack<T, lanes>::gatherPairs(known, origins, M.columns + at);
        SCHISMA_UNROLL
        for (int k = 0; k < Planes; ++k) sums[k].addProduct(a, known[k]);
        if constexpr (Planes == 2) {
          a.load(M.values + M.size + at);
          sums[0].subtractProduct(a, known[1]);
          sums[1].addProduct(a, known[0]);
        }
      }
      SCHISMA_UNROLL
      for (int k = 0; k < Planes; ++k) {
        T terms[lanes];
        sums[k].scale(local.factor);
        sums[k].store(terms);
        inMemory(terms);
        SCHISMA_UNROLL
        for (int j = 0; j < lanes; ++j) {
          // On a device, a lane that is left over must not race with the one that has its row.
          if (lanes > 1 || terms[j] != 0) *local.y.at(M.rows[lane + j], k) += terms[j];
        }
      }
    }
  }
};

/// The same with the adjoint of M, for one lane. Each row adds its multiple to y, so no transposed copy is needed.
template <class Rows, class T>
struct AdjointPackProduct {
  static constexpr int Planes = Rows::planes;
  Rows matrix;
  T factor;
  Interleaved<T, Planes, 1> x, y;
  bool isShared;  ///< whether other threads write to y

  KOKKOS_INLINE_FUNCTION void operator()(int lane) const {
    const Number<T, Planes> weight = factor * x.numberAt(matrix.rows[lane], 0);
    for (std::ptrdiff_t at = matrix.begin(lane), last = matrix.end(lane); at < last; at += packLanes) {
      if (matrix.valueAt(at) == typename Rows::Value(0)) continue;
      const Kokkos::complex<T> term = conjugateOf(Number<T, Planes>(matrix.valueAt(at))) * weight;
      for (int k = 0; k < Planes; ++k) {
        T* const target = y.at(matrix.origin(lane) + matrix.columns[at], k);
        const T part = k == 0 ? term.real() : term.imag();
        isShared ? Kokkos::atomic_add(target, part) : void(*target += part);
      }
    }
  }
};

/// On a CPU, several columns pass over the rows together. The lanes of a register are then columns.
template <class Rows, class T, int Columns>
struct InterleavedPackProduct {
  using Number = T;
  static constexpr int Planes = Rows::planes;
  Rows matrix;
  T factor;
  Interleaved<T, Planes, Columns> x, y;

  template <int Widest>
  KOKKOS_FORCEINLINE_FUNCTION void rows(int begin, int end) const {
    constexpr int columns = Columns / (1 + (Columns - 1) / Widest);  // both are powers of two
    constexpr int together = 4;                                      // lanes, whose sums hide each other's latency
    const InterleavedPackProduct local = *this;
    const auto& M = local.matrix;
    for (int lane = begin; lane < end; lane += together) {
      for (int first = 0; first < Columns; first += columns) {
        Pack<T, columns> sums[together][Planes];
        const T* origins[together];
        SCHISMA_UNROLL
        for (int j = 0; j < together; ++j)
          origins[j] = inRegister<Rows::isNear>(local.x.at(M.origin(lane + j), 0) + first);
        for (std::ptrdiff_t at = M.begin(lane), last = M.end(lane); at < last; at += packLanes) {
          SCHISMA_UNROLL
          for (int j = 0; j < together; ++j) {
            SCHISMA_UNROLL
            for (int k = 0; k < Planes; ++k) {
              const T* const known = origins[j] + std::ptrdiff_t{M.columns[at + j]} * local.x.width + k * Columns;
              sums[j][k].addScaled(M.values[at + j], known);
              if constexpr (Planes == 2) sums[j][1 - k].addScaled((1 - 2 * k) * M.values[M.size + at + j], known);
            }
          }
        }
        SCHISMA_UNROLL
        for (int j = 0; j < together; ++j) {
          for (int k = 0; k < Planes; ++k) {
            T* const target = local.y.at(M.rows[lane + j], k) + first;
            sums[j][k].scale(local.factor);
            sums[j][k].addScaled(1, target);
            sums[j][k].store(target);
          }
        }
      }
    }
  }
};

template <class Rows, class T, int Planes, int Columns>
auto packProduct(const Rows& matrix, T factor, Interleaved<T, Planes, Columns> x, Interleaved<T, Planes, Columns> y) {
  return std::conditional_t<Columns == 1, PackProduct<Rows, T>, InterleavedPackProduct<Rows, T, Columns>>{matrix,
                                                                                                          factor, x, y};
}
template <class Rows, class T, class Column>
AdjointPackProduct<Rows, T> adjointPackProduct(const Rows& matrix, T factor, Column x, Column y, bool isShared) {
  return {matrix, factor, x, y, isShared};
}

/// Calls work(first, count, width) for groups of up to `width` columns, which is a compile-time constant.
template <class Device, class Work>
void forColumnGroups(int columns, bool mayGroup, const Work& work) {
  int first = 0;
  if constexpr (runsOnHost<Device>) {
    for (; mayGroup && !actsAsDevice<Device>() && columns - first > 1; first += 8) {
      const int count = std::min(columns - first, 8);
      count > 4 ? work(first, count, std::integral_constant<int, 8>())
                : work(first, count, std::integral_constant<int, 4>());
    }
  }
  for (; first < columns; ++first) work(first, 1, std::integral_constant<int, 1>());
}

}  // namespace Schisma

#endif
