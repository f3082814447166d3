#ifndef SCHISMA_FACTORS_HPP
#define SCHISMA_FACTORS_HPP

#include <Kokkos_Complex.hpp>

#include "Schisma_CellValues.hpp"
#include "Schisma_FillPattern.hpp"
#include "Schisma_Ordering.hpp"

namespace Schisma {

/// Incomplete factors L D U of a rank's block of the scaled A, with unit triangles. `Value` is float or double.
///
/// Ifpack2's RILUK is not used: on a stabilised transport matrix with 140,000 rows it took 0.37 s to factor new values,
/// and 1.9 s with Kokkos Kernels' spiluk and sptrsv, where this takes 0.01 s. Each kernel is one work item, since a
/// sparse triangle leaves a CPU nothing to share out.
template <class Value, int Planes, class Device>
class Factors {
 public:
  /// `blockRows` has the row of a Block for each row of A, or is empty if they are the same.
  Factors(const FillPattern& fill, const HostVector<int>& rowOfColumn, const HostVector<int>& blockRows)
      : rows_(static_cast<int>(fill.order.size())),
        order_(toDevice<Device>("elimination order", fill.order)),
        lowerStart_(toDevice<Device>("lower start", fill.lowerStart)),
        lowerColumns_(toDevice<Device>("lower columns", fill.lowerColumns)),
        upperStart_(toDevice<Device>("upper start", fill.upperStart)),
        upperColumns_(toDevice<Device>("upper columns", fill.upperColumns)),
        lower_(allocate<Entry<Value>, Device>("lower values", fill.lowerColumns.size())),
        upper_(allocate<Entry<Value>, Device>("upper values", fill.upperColumns.size())),
        inversePivots_(allocate<Entry<Value>, Device>("inverse pivots", rows_)),
        work_(allocate<double, Device>("elimination", (rows_ + std::size_t{1}) * Planes)) {
    const HostVector<int> place = inverseOf(fill.order);
    HostVector<int> placeOfColumn(rowOfColumn.size());
    for (std::size_t c = 0; c < rowOfColumn.size(); ++c)
      placeOfColumn[c] = rowOfColumn[c] < 0 ? rows_ : place[rowOfColumn[c]];
    placeOfColumn_ = toDevice<Device>("column places", placeOfColumn);
    HostVector<int> inBlock = fill.order;
    for (int& row : inBlock) row = blockRows.empty() ? row : blockRows[row];
    blockRows_ = toDevice<Device>("block rows", inBlock);
  }

  std::size_t entries() const { return lower_.size() + upper_.size() + rows_; }

  /// Factors  factor * diag(left) A diag(right), where the two diagonals are in the order of a Block.
  template <class Real>
  void compute(const RowValues<Real>& matrix, const Real* left, const Real* right, Kokkos::complex<double> factor) {
    const Factors f = *this;
    Entry<double>* const row = reinterpret_cast<Entry<double>*>(work_.data());
    Kokkos::deep_copy(work_, 0);
    Kokkos::parallel_for(
        "Schisma::factor", range<Device>(0, 1), KOKKOS_LAMBDA(int /*only*/) {
          for (int i = 0; i < f.rows_; ++i)
            f.eliminate(i, matrix, make<double>(factor.real(), factor.imag()) * double(left[f.blockRows_(i)]), right,
                        row);
        });
  }

  /// z = U^-1 D^-1 L^-1 r, for one column.
  template <class T>
  void solve(Block<T> r, Block<T> z) const {
    static const std::string label = "Schisma::triangularSolves";
    const Factors f = *this;
    Entry<T>* const y = reinterpret_cast<Entry<T>*>(work_.data());
    Kokkos::parallel_for(
        label, range<Device>(0, 1), KOKKOS_LAMBDA(int /*only*/) { f.substitute(r, y, z); });
  }

 private:
  template <class T>
  using Entry = std::conditional_t<Planes == 1, T, Kokkos::complex<T>>;

  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION static Entry<T> make(T real, [[maybe_unused]] T imaginary) {
    if constexpr (Planes == 1) {
      return real;
    } else {
      return {real, imaginary};
    }
  }

  template <class T, class From>
  KOKKOS_FORCEINLINE_FUNCTION static Entry<T> as(const From& value) {
    if constexpr (Planes == 1) {
      return static_cast<T>(value);
    } else {
      return {static_cast<T>(value.real()), static_cast<T>(value.imag())};
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION static double sizeOf(const Kokkos::complex<double>& value) {
    return absolute(value.real()) + absolute(value.imag());
  }

  /// Row i of L D U = A on the pattern. What falls outside it lands in `row` too, and is cleared before anyone reads
  /// it.
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void eliminate(int i, const RowValues<Real>& matrix, Entry<double> left,
                                             const Real* right, Entry<double>* row) const {
    constexpr int rowsAhead = 8;
    if (i + 2 * rowsAhead < rows_) {
      prefetch(matrix.start + order_(i + 2 * rowsAhead));
      const std::size_t ahead = matrix.start[order_(i + rowsAhead)];
      prefetch(matrix.columns + ahead);
      prefetch(matrix.values + ahead * Planes);
      prefetch(matrix.values + ahead * Planes + 8);
    }
    for (int at = lowerStart_(i); at < lowerStart_(i + 1); ++at) row[lowerColumns_(at)] = 0;
    for (int at = upperStart_(i); at < upperStart_(i + 1); ++at) row[upperColumns_(at)] = 0;
    row[i] = 0;
    double largest = 0;
    for (std::size_t at = matrix.start[order_(i)]; at < matrix.start[order_(i) + 1]; ++at) {
      const int j = placeOfColumn_(matrix.columns[at]);
      const EntryValue value = matrix.entry(matrix.values, at);
      if (j == rows_) continue;
      const Entry<double> scaled = left * double(right[blockRows_(j)]) * make(value.real, value.imaginary);
      row[j] += scaled;
      largest = larger(largest, sizeOf(scaled));
    }
    for (int at = lowerStart_(i); at < lowerStart_(i + 1); ++at) {
      const int k = lowerColumns_(at);
      const Entry<double> entry = row[k];
      lower_(at) = as<Value>(entry * as<double>(inversePivots_(k)));
      for (int above = upperStart_(k); above < upperStart_(k + 1); ++above)
        row[upperColumns_(above)] -= entry * as<double>(upper_(above));
    }
    // Beside the rest of its row, this is the rounding in a singular A's last pivot.
    constexpr double smallestPivot = 1e-7;
    const Entry<double> inverse =
        sizeOf(row[i]) > smallestPivot * largest ? 1.0 / row[i] : Entry<double>(largest > 0 ? 1 / largest : 1);
    inversePivots_(i) = as<Value>(inverse);
    for (int at = upperStart_(i); at < upperStart_(i + 1); ++at)
      upper_(at) = as<Value>(row[upperColumns_(at)] * inverse);
  }

  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION void substitute(Block<T> r, Entry<T>* y, Block<T> z) const {
    // Far from a source the numbers decay into denormals, which many processors handle very slowly. This stops them.
    constexpr T floor = static_cast<T>(sizeof(T) == 4 ? 1e-27 : 1e-290);
    const int* const blockRows = blockRows_.data();
    for (int i = 0, at = 0; i < rows_; ++i) {
      Entry<T> sum = make<T>(r.data[blockRows[i]] + floor, r.plane(Planes - 1)[blockRows[i]] + floor);
      for (const int end = lowerStart_(i + 1); at < end; ++at) sum -= as<T>(lower_(at)) * y[lowerColumns_(at)];
      y[i] = sum;
    }
    for (int i = rows_ - 1; i >= 0; --i) {
      Entry<T> sum = y[i] * as<T>(inversePivots_(i));
      for (int at = upperStart_(i); at < upperStart_(i + 1); ++at) sum -= as<T>(upper_(at)) * y[upperColumns_(at)];
      y[i] = sum;
      const Kokkos::complex<T> result = sum;
      z.data[blockRows[i]] = result.real();
      if constexpr (Planes == 2) z.plane(1)[blockRows[i]] = result.imag();
    }
    for (int i = rows_; i < paddedRows(rows_); ++i) z.data[i] = z.plane(Planes - 1)[i] = 0;
  }

  int rows_;
  Array<int, Device> order_, blockRows_, placeOfColumn_, lowerStart_, lowerColumns_, upperStart_, upperColumns_;
  Array<Entry<Value>, Device> lower_, upper_, inversePivots_;
  Array<double, Device> work_;
};

}  // namespace Schisma

#endif
