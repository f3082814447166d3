#ifndef SCHISMA_FACTORS_HPP
#define SCHISMA_FACTORS_HPP

#include "Schisma_Elimination.hpp"
#include "Schisma_Triangle.hpp"

namespace Schisma {

/// Incomplete factors D L U of one part of a Subdomain. `Value` is float or double.
///
/// Ifpack2's RILUK and ILUT are not used: they hold neither single precision beside double nor a limit on their work,
/// and RILUK takes several times as long to factor.
template <class Value, int Planes, class Device>
class Factors {
 public:
  /// Throws as eliminate() does.
  void compute(const SubdomainRows<Value, Planes>& matrix, RowRange positions, const DropRule& rule) {
    const int rows = positions.end - positions.begin;
    eliminate(matrix, positions, rule, host_);

    lower_.takePattern(host_.lower, rows, false);
    upper_.takePattern(host_.upper, rows, true);
    takePivots(rows);
  }

  /// For new values, on the pattern that compute() has found.
  void recompute(const SubdomainRows<Value, Planes>& matrix, RowRange positions, const DropRule& rule) {
    eliminateOnPattern(matrix, positions, rule, host_);
    lower_.takeValues(host_.lower);
    upper_.takeValues(host_.upper);
    takePivots(positions.end - positions.begin);
  }

  double entries() const { return static_cast<double>(host_.entries()); }
  double updates() const { return host_.updates; }
  /// Of one solve.
  double cost(int columns = 1) const { return lower_.cost(columns) + upper_.cost(columns); }

  /// z = U^-1 L^-1 D^-1 r, or its adjoint. z may be r.
  template <class T>
  void solve(Block<T> r, Block<T> z, bool adjoint = false) {
    forColumnGroups<Device>(r.columns, !adjoint, [&](int first, int count, auto width) {
      using Rows = Interleaved<T, Planes, decltype(width)::value>;
      const Rows x = Rows::beside(z.someColumns(first, count), std::get<Array<T, Device>>(interleaved_));
      const Block<T> given = r.someColumns(first, count), result = z.someColumns(first, count);
      if (!adjoint) divideByPivots(given, result, false);
      x.template take<Device>(adjoint ? given : result);
      (adjoint ? upper_ : lower_).solve(x, adjoint);
      (adjoint ? lower_ : upper_).solve(x, adjoint);
      x.template giveTo<Device>(result);
      if (adjoint) divideByPivots(result, result, true);
    });
  }

  /// z = D^-1 r or D^-H r, for one column. Public, because CUDA takes no private type as a kernel.
  template <class T>
  struct Division {
    using Number = T;
    Block<Value> inverses;
    Block<T> r, z;
    bool adjoint;

    template <int Lanes>
    KOKKOS_FORCEINLINE_FUNCTION void rows(int begin, int end) const {
      const Division local = *this;
      // Far from a source the numbers would decay into denormals, which many processors handle very slowly.
      T floor[Lanes];
      for (T& value : floor) value = static_cast<T>(sizeof(T) == 4 ? 1e-27 : 1e-290);
      for (int row = begin; row < end; row += Lanes) {
        Pack<T, Lanes> given[Planes], result[Planes], factor;
        factor.load(local.inverses.data + row);
        SCHISMA_UNROLL
        for (int k = 0; k < Planes; ++k) {
          given[k].load(floor);
          given[k].addScaled(1, local.r.plane(k) + row);
          result[k].addProduct(factor, given[k]);
        }
        if constexpr (Planes == 2) {
          factor.load(local.inverses.plane(1) + row);
          factor.scale(local.adjoint ? -1 : 1);
          result[0].subtractProduct(factor, given[1]);
          result[1].addProduct(factor, given[0]);
        }
        SCHISMA_UNROLL
        for (int k = 0; k < Planes; ++k) result[k].store(local.z.plane(k) + row);
      }
    }
  };

 private:
  template <class T>
  void divideByPivots(Block<T> r, Block<T> z, bool adjoint) const {
    static const std::string label = "Schisma::pivots";
    const Block<Value> inverses{inversePivots_.device(), r.rows, paddedRows(r.rows), 1, Planes};
    for (int j = 0; j < r.columns; ++j)
      forRows<Device>(label, 0, paddedRows(r.rows), Division<T>{inverses, r.column(j), z.column(j), adjoint});
  }

  void takePivots(int rows) {
    inversePivots_.resize(std::size_t{Planes} * paddedRows(rows));
    const auto* const parts = reinterpret_cast<const Value*>(host_.inversePivots.data());
    for (int k = 0; k < Planes; ++k) {
      Value* const plane = inversePivots_.host() + std::ptrdiff_t{k} * paddedRows(rows);
      for (int i = 0; i < paddedRows(rows); ++i) plane[i] = i < rows ? parts[std::ptrdiff_t{Planes} * i + k] : 0;
    }
    inversePivots_.copyToDevice();
  }

  HostFactors<Value, Planes> host_;
  Triangle<Value, Planes, Device> lower_, upper_;
  Mirrored<Value, Device> inversePivots_;
  std::tuple<Array<float, Device>, Array<double, Device>> interleaved_;
};

}  // namespace Schisma

#endif
