#ifndef SCHISMA_STRIPSTEP_HPP
#define SCHISMA_STRIPSTEP_HPP

#include "Schisma_StepEnding.hpp"
#include "Schisma_StripMatrix.hpp"

namespace Schisma {

namespace Details {

/// What a second set of values on the same pattern stands for. It shares every gather with the first.
enum class SecondValues { None, Added, Imaginary };

/// One Step on nodes of `Size` rows, or on `Width` planes. The numbers that one index points to lie side by side.
///
/// The gathers are plain loads. Permutes from a table of columns would need strips of neighbours, which pad more.
template <class Value, class T, int Size, int Width, SecondValues Second>
struct StripStep {
  using Number = T;
  /// Where two packs make a strip of single numbers they go together, so that each cache line is visited once.
  template <int Lanes>
  static constexpr int parts = Size* Width == 1 && 2 * Lanes == stripNodes ? 2 : 1;
  /// In numbers. With so many gathers under way, a CPU does not look far enough ahead by itself.
  static constexpr int prefetchDistance = 512;
  const int* slotColumn;
  const std::uint16_t* offsets;
  StripPointers<Value> first, second;
  T onSecond;
  const T* source;
  int paddedRows;
  StepEnding<T> ending;
  int turns;  ///< planes that take each strip one after another, while it is in the cache

  /// sums += the block at `values` times x. Returns the values of the next slot.
  template <int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION static const Value* addBlock(const Value* values, bool isDiagonal,
                                                           const Pack<T, Lanes>* x, Pack<T, Lanes>* sums) {
    constexpr int items = Size * Width * parts<Lanes>;
    Pack<T, Lanes> a;
    if constexpr (parts < Lanes >> 1) prefetch(values + prefetchDistance);
    if (Size == 1 || isDiagonal) {
      SCHISMA_UNROLL
      for (int k = 0; k < items; ++k) {
        if (k < Size * parts<Lanes>) a.load(values + k * (parts<Lanes> > 1 ? Lanes : stripNodes));
        sums[k].addProduct(a, x[k]);
      }
      return values + Size * stripNodes;
    }
    SCHISMA_UNROLL
    for (int column = 0; column < Size; ++column) {
      SCHISMA_UNROLL
      for (int row = 0; row < Size; ++row) {
        a.load(values + (row * Size + column) * stripNodes);
        sums[row].addProduct(a, x[column]);
      }
    }
    return values + Size * Size * stripNodes;
  }

  template <int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void multiply(unsigned node, const T* from, Pack<T, Lanes>* sums) const {
    constexpr int items = Size * Width * parts<Lanes>;
    const unsigned lane = node % stripNodes;
    const auto gather = [&](std::ptrdiff_t slot, Pack<T, Lanes>* x) {
      if constexpr (parts < Lanes >> 1) prefetch(offsets + slot * stripNodes + prefetchDistance);
      SCHISMA_UNROLL
      for (int part = 0; part < parts<Lanes>; ++part) {
        Pack<T, Lanes>::template gatherItems<Size * Width>(x + part, from + std::ptrdiff_t{Width} * slotColumn[slot],
                                                           offsets + slot * stripNodes + lane + part * Lanes, Width);
      }
    };
    const UsedSlots a = first.used[node / stripNodes];
    const Value* ofA = first.run(a.run) + lane;
    if constexpr (Second == SecondValues::None) {
      for (std::ptrdiff_t slot = a.first; slot < a.end; ++slot) {
        Pack<T, Lanes> x[items];
        gather(slot, x);
        ofA = addBlock(ofA, a.isDiagonal, x, sums);
      }
    } else {
      const UsedSlots b = second.used[node / stripNodes];
      const Value* ofB = second.run(b.run) + lane;
      Pack<T, Lanes> others[items];
      std::ptrdiff_t slot = a.first == a.end ? b.first : b.first == b.end || a.first < b.first ? a.first : b.first;
      for (const int end = larger(a.end, b.end); slot < end; ++slot) {
        Pack<T, Lanes> x[items];
        gather(slot, x);
        if (slot >= a.first && slot < a.end) ofA = addBlock(ofA, a.isDiagonal, x, sums);
        if (slot >= b.first && slot < b.end) ofB = addBlock(ofB, b.isDiagonal, x, others);
      }
      SCHISMA_UNROLL
      for (int k = 0; k < items; ++k) {
        if constexpr (Second == SecondValues::Added) {
          sums[k].addScaled(onSecond, others[k]);
        } else {
          sums[k].addScaled(k % 2 == 0 ? -1 : 1, others[k ^ 1]);  // multiplication by i swaps the planes
        }
      }
    }
  }

  /// `begin` and `end` count nodes.
  template <int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION void rows(int begin, int end) const {
    const StripStep local = *this;  // or each store would force a reload of every member
    constexpr int items = Size * Width * parts<Lanes>;
    for (int node = begin; node < end; node += parts<Lanes> * Lanes) {
      for (int turn = 0; turn < local.turns; ++turn) {
        Pack<T, Lanes> sums[items];
        local.multiply(node, local.source + turn * local.ending.stride, sums);
        if constexpr (Size > 1) interleave(sums);
        SCHISMA_UNROLL
        for (int k = 0; k < items; ++k) {
          const int row = node * Size + (Width == 1 ? k * Lanes : 0);
          if (Size == 1 || row < local.paddedRows) local.ending.finish(sums[k], Width == 1 ? turn : k, row);
        }
      }
    }
  }

  /// From one pack for each row of a node to packs of consecutive rows.
  template <int Lanes>
  KOKKOS_FORCEINLINE_FUNCTION static void interleave(Pack<T, Lanes>* sums) {
    T byComponent[Size][Lanes];
    T byRow[Size * Lanes];
    SCHISMA_UNROLL
    for (int k = 0; k < Size; ++k) sums[k].store(byComponent[k]);
    for (int lane = 0; lane < Lanes; ++lane) {
      SCHISMA_UNROLL
      for (int k = 0; k < Size; ++k) byRow[lane * Size + k] = byComponent[k][lane];
    }
    SCHISMA_UNROLL
    for (int k = 0; k < Size; ++k) sums[k].load(byRow + k * Lanes);
  }
};

template <class Device, int Width, class T>
void interleavePlanes(Block<T> x, int firstPlane, T* result) {
  static const std::string label = "Schisma::interleave";
  const T* from = x.plane(firstPlane);
  Kokkos::parallel_for(
      label, range<Device>(0, x.rows), KOKKOS_LAMBDA(int i) {
        SCHISMA_UNROLL
        for (int k = 0; k < Width; ++k) result[std::ptrdiff_t{Width} * i + k] = from[k * x.stride + i];
      });
}

}  // namespace Details

/// Steps with the strips of `matrix`; addTail() adds what they leave out. The three blocks have one shape, x is not y,
/// and rows beside `range` may be written too.
template <class Value, class Device, class T>
struct StripStepper {
  const StripMatrix<Value, Device>& matrix;
  Step step;
  Block<T> x, r, y;
  RowRange range;

  /// `scratch` grows to hold up to four planes, interleaved.
  void run(BlockStorage<T, Device>& scratch) const {
    int plane = 0;
    const auto together = [&](auto width, auto second) {
      for (; plane + width <= x.width(); plane += width) {
        T* interleaved = scratch.block(x.rows, width, 1).data;
        Details::interleavePlanes<Device, decltype(width)::value>(x, plane, interleaved);
        launch<1, decltype(width)::value, decltype(second)::value>(plane, interleaved, matrix.imaginary, 0);
      }
    };
    if (matrix.isComplex) return together(std::integral_constant<int, 2>(), Kind<Second::Imaginary>());
    if (matrix.pattern.nodeSize == 1) {
      together(std::integral_constant<int, 4>(), Kind<Second::None>());
      together(std::integral_constant<int, 2>(), Kind<Second::None>());
    }
    inTurns<Second::None>(plane, matrix.imaginary, 0);
  }

  /// With `matrix` + sign * `other` as M. Both are real, and `other` has no diagonal of its own.
  void runWith(const StripMatrix<Value, Device>& other, double sign) const {
    inTurns<Second::Added>(0, other.real, sign);
  }

 private:
  using Second = Details::SecondValues;
  template <Second Which>
  using Kind = std::integral_constant<Second, Which>;

  template <Second Which>
  void inTurns(int plane, const StripValues<Value, Device>& second, double onSecond) const {
    if (plane < x.width()) {
      withNodeSize(matrix.pattern.nodeSize, [&](auto size) {
        launch<decltype(size)::value, 1, Which>(plane, x.plane(plane), second, onSecond);
      });
    }
  }

  template <int Size, int Width, Second Which>
  void launch(int plane, const T* source, const StripValues<Value, Device>& second, double onSecond) const {
    static const std::string label = "Schisma::stripStep";
    const StripPattern<Device>& pattern = matrix.pattern;
    const Details::StripStep<Value, T, Size, Width, Which> body{pattern.slotColumn.data(),
                                                                pattern.offsets.data(),
                                                                StripPointers<Value>(matrix.real),
                                                                StripPointers<Value>(second),
                                                                static_cast<T>(onSecond),
                                                                source,
                                                                paddedRows(x.rows),
                                                                {step, matrix.diagonal, x, r, y, plane},
                                                                Width == 1 ? x.width() - plane : 1};
    constexpr int stripRows = stripNodes * Size;
    const int endStrip = range.end >= x.rows ? pattern.strips() : (range.end + stripRows - 1) / stripRows;
    forRows<Device>(label, range.begin / stripRows * stripNodes, endStrip * stripNodes, body);
  }
};

}  // namespace Schisma

#endif
