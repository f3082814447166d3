#ifndef SCHISMA_COUPLINGKERNELS_HPP
#define SCHISMA_COUPLINGKERNELS_HPP

#include "Schisma_CellSplitter.hpp"

namespace Schisma {

/// Which of H and S hold something other than rounding at a place off the diagonal.
enum class Coupling : std::uint8_t { None, Hermitian, Skew, Both };

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Coupling couplingOf(const CellSplitter<Real>& splitter, const CellValues& cell) {
  double parts[4];
  splitter.template split<true>(cell, parts);
  const bool inH = absolute(parts[0]) + absolute(parts[2]) > splitter.noise;
  const bool inS = absolute(parts[1]) + absolute(parts[3]) > splitter.noise;
  if (cell.row == cell.column && !cell.remote) return inS ? Coupling::Both : Coupling::None;
  return inS ? (inH ? Coupling::Both : Coupling::Skew) : inH ? Coupling::Hermitian : Coupling::None;
}

/// The kinds of Coupling in a sample of the rows: bit k stands for the one with the value k.
template <class Reader, class Real>
int couplingsInSample(const Reader& reader, const CellSplitter<Real>& splitter) {
  constexpr int stride = 61;
  const Kokkos::View<int, typename Reader::device_type> found("Schisma::overlap");
  forEachCell(
      reader,
      KOKKOS_LAMBDA(const CellValues& cell) {
        Kokkos::atomic_fetch_or(&found(), 1 << static_cast<int>(couplingOf(splitter, cell)));
      },
      KOKKOS_LAMBDA(int row) { return row % stride == 0; });
  return toHost(found)();
}

/// The Coupling at each of A's entries.
template <class Reader, class Real, class Device = typename Reader::device_type>
Array<Coupling, Device> couplings(const Reader& reader, const CellSplitter<Real>& splitter, int entries) {
  auto result = allocate<Coupling, Device>("couplings", entries);
  forEachCell(
      reader, KOKKOS_LAMBDA(const CellValues& cell) {
        if (cell.entry != Cell::absent) result(cell.entry) = couplingOf(splitter, cell);
      });
  return result;
}

}  // namespace Schisma

#endif
