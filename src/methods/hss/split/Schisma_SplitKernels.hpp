#ifndef SCHISMA_SPLITKERNELS_HPP
#define SCHISMA_SPLITKERNELS_HPP

#include "Schisma_FillSlices.hpp"
#include "Schisma_FillStrips.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {

namespace Details {

template <bool Complex, class Value, class Reader, class Real>
void fillTail(const Reader& reader, const CellSplitter<Real>& splitter, bool remote, const std::array<Value*, 4>& into,
              const RowSums<Real>& sums) {
  using Device = typename Reader::device_type;
  const Tail<Device> tail = remote ? reader.pattern.remote : reader.pattern.overflow;
  const RowValues<Real> matrix = reader.matrix;
  const Kokkos::Array<Value*, 4> targets{{into[0], into[1], into[2], into[3]}};
  Kokkos::parallel_for(
      "Schisma::fillTail", range<Device>(0, tail.size()), KOKKOS_LAMBDA(int i) {
        visitTail(tail, remote, matrix, i, [&](const CellValues& cell, int index) {
          double parts[4];
          splitter.template split<Complex>(cell, parts);
          for (int k = 0; k < (Complex ? 4 : 2); ++k) {
            targets[k][index] = static_cast<Value>(parts[k]);
            if (absolute(parts[k]) > splitter.noise) sums.of(k)[cell.row] += absolute(targets[k][index]);
          }
        });
      });
}

template <bool Complex, class Reader, class Real, class Values>
void fillComponents(const Reader& reader, const CellSplitter<Real>& splitter, const std::array<const Values*, 4>& to,
                    const RowSums<Real>& sums) {
  fillSlots<Complex>(reader, splitter, to, sums);
  fillTail<Complex>(
      reader, splitter, false,
      std::array{to[0]->overflow.data(), to[1]->overflow.data(), to[2]->overflow.data(), to[3]->overflow.data()}, sums);
  fillTail<Complex>(reader, splitter, true,
                    std::array{to[0]->remote.data(), to[1]->remote.data(), to[2]->remote.data(), to[3]->remote.data()},
                    sums);
}

}  // namespace Details

/// Writes the values of H and S, in slices or in strips, and their row sums. It allocates only the first time.
template <class Reader, class Real, class Pattern, class Values>
void fillHalves(const Reader& reader, const CellSplitter<Real>& splitter, bool complex,
                StoredMatrix<Pattern, Values>& hermitian, StoredMatrix<Pattern, Values>& skew,
                const RowSums<Real>& sums) {
  hermitian.reserveFor(reader.pattern, complex);
  skew.reserveFor(reader.pattern, complex);
  hermitian.diagonal = splitter.diagonal;
  for (Real* plane : std::array{sums.hermitian, sums.skew})
    fillPlane<typename Reader::device_type>(reader.pattern.rows, Real(0), plane);
  const std::array<const Values*, 4> targets{&hermitian.real, &skew.real, &hermitian.imaginary, &skew.imaginary};
  if (complex) {
    Details::fillComponents<true>(reader, splitter, targets, sums);
  } else {
    Details::fillComponents<false>(reader, splitter, targets, sums);
  }
  for (auto* half : {&hermitian, &skew}) {
    half->bytesRead = Details::bytesRead(half->pattern, half->real) +
                      (complex ? Details::bytesRead(half->pattern, half->imaginary) : 0);
  }
}

}  // namespace Schisma

#endif
