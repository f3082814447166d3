#ifndef SCHISMA_SCALINGKERNELS_HPP
#define SCHISMA_SCALINGKERNELS_HPP

#include <cmath>
#include <limits>

#include "Schisma_CellReader.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {

/// What one pass over A tells about each of its rows.
template <class Real>
struct RowSurvey {
  int rows = 0;
  Real* diagonal = nullptr;  ///< the real part of the diagonal entry
  Real* largest = nullptr;   ///< the largest other number, and infinity if any number is not finite

  /// Such a row fixes one unknown, as for a Dirichlet point.
  KOKKOS_INLINE_FUNCTION bool isIsolated(int i) const { return largest[i] == 0 && diagonal[i] != 0; }
};

/// `diagonalColumn` is null if it is i for every row i.
template <class Device, class Real>
void surveyRows(const RowValues<Real>& matrix, const int* diagonalColumn, const RowSurvey<Real>& survey) {
  constexpr Real infinity = std::numeric_limits<Real>::infinity();
  Kokkos::parallel_for(
      "Schisma::surveyRows", range<Device>(0, survey.rows), KOKKOS_LAMBDA(int i) {
        const int own = diagonalColumn != nullptr ? diagonalColumn[i] : i;
        Real diagonal = 0;
        Real largest = 0;
        Real poison = 0;  // NaN after any NaN or infinity
        for (std::size_t at = matrix.start[i]; at < matrix.start[i + 1]; ++at) {
          const Real real = matrix.values[at * matrix.planes];
          const Real imaginary = matrix.planes == 2 ? matrix.values[2 * at + 1] : 0;
          poison += 0 * real + 0 * imaginary;
          // On an irregular mesh the diagonal may be anywhere in its row, so a branch would be mispredicted.
          const Real onDiagonal = real * static_cast<Real>(matrix.columns[at] == own);
          diagonal += onDiagonal;
          largest = larger(largest, larger(absolute(real - onDiagonal), absolute(imaginary)));
        }
        survey.diagonal[i] = diagonal;
        survey.largest[i] = poison == 0 ? largest : infinity;
      });
}

/// Whether a row is that of a Dirichlet point, set outright or by a penalty.
KOKKOS_INLINE_FUNCTION bool fixesOneUnknown(double diagonal, double largestOther) {
  return largestOther < 1e-4 * absolute(diagonal);
}

template <class Device, class Real>
void markFixedRows(const RowSurvey<Real>& survey, bool* isFixed) {
  Kokkos::parallel_for(
      "Schisma::markFixedRows", range<Device>(0, survey.rows),
      KOKKOS_LAMBDA(int i) { isFixed[i] = fixesOneUnknown(survey.diagonal[i], survey.largest[i]); });
}

/// A RowSurvey over a rank's rows. A positive vote says that H is more likely positive than negative.
struct SurveySummary {
  double largestEntry, largestOffDiagonal;  // maxima over the ranks
  double coupledVote, vote;                 // sums over the ranks
};

template <class Device, class Real>
SurveySummary summarize(const RowSurvey<Real>& survey) {
  SurveySummary summary{};
  Kokkos::parallel_reduce(
      "Schisma::summarizeRows", range<Device>(0, survey.rows),
      KOKKOS_LAMBDA(int i, double& entry, double& offDiagonal, double& coupledVote, double& vote) {
        const double diagonal = survey.diagonal[i];
        offDiagonal = larger<double>(offDiagonal, survey.largest[i]);
        entry = larger(larger<double>(entry, survey.largest[i]), absolute(diagonal));
        const int sign = static_cast<int>(diagonal > 0) - static_cast<int>(diagonal < 0);
        vote += sign;
        if (!survey.isIsolated(i)) coupledVote += sign;
      },
      Kokkos::Max<double>(summary.largestEntry), Kokkos::Max<double>(summary.largestOffDiagonal),
      Kokkos::Sum<double>(summary.coupledVote), Kokkos::Sum<double>(summary.vote));
  summary.largestEntry = std::max(0.0, summary.largestEntry);  // for a rank without rows
  return summary;
}

template <class Device, class Real>
bool hasImaginaryPart(const RowValues<Real>& matrix, int entries) {
  if (matrix.planes == 1) return false;
  return largestOf<Device>(
             entries, 0, KOKKOS_LAMBDA(int at) { return absolute(matrix.values[2 * std::size_t(at) + 1]); }) > 0;
}

/// factors[i] = 1 / sqrt(|weights[i]|), or zero where the weight is too small beside the rest of its row to
/// stand for it. Returns whether any row has no factor or is isolated.
template <class Device, class Real>
bool inverseRoots(const RowSurvey<Real>& survey, const Real* weights, Real* factors) {
  return largestOf<Device>(
             survey.rows, 0, KOKKOS_LAMBDA(int i) {
               const double weight = absolute(weights[i]);
               const bool weak = weight <= 1e-8 * survey.largest[i];
               factors[i] = static_cast<Real>(weak ? 0 : 1 / ::sqrt(weight));
               return weak || survey.isIsolated(i) ? 1.0 : 0.0;
             }) > 0;
}

/// norms[i] = the 2-norm of column i of H. `unit` is near A's largest entry, and keeps the squares in range.
template <class Real, class Device>
void hermitianColumnNorms(const CellReader<Real, Device>& reader, double unit, Real* norms) {
  fillPlane<Device>(reader.pattern.rows, Real(0), norms);
  forEachCell(
      reader, KOKKOS_LAMBDA(const CellValues& cell) {
        const EntryValue sum{cell.direct.real + cell.mirror.real, cell.direct.imaginary - cell.mirror.imaginary};
        norms[cell.row] += static_cast<Real>(sum.squared(0.5 / unit));
      });
  Kokkos::parallel_for(
      "Schisma::columnNorms", range<Device>(0, reader.pattern.rows),
      KOKKOS_LAMBDA(int i) { norms[i] = static_cast<Real>(unit * ::sqrt(double(norms[i]))); });
}

/// coupling[i] = the sum over j != i of max(|a(i, j)|, |a(j, i)|)^2 factors[j]^2: the size of the Schur
/// complement's diagonal if row i had none of its own.
template <class Real, class Device>
void schurDiagonal(const CellReader<Real, Device>& reader, const RowNumbers<Real>& factors, Real* coupling) {
  fillPlane<Device>(reader.pattern.rows, Real(0), coupling);
  forEachCell(
      reader, KOKKOS_LAMBDA(const CellValues& cell) {
        if (cell.row == cell.column && !cell.remote) return;
        const double factor = factors.atColumn(cell);
        coupling[cell.row] += static_cast<Real>(larger(cell.direct.squared(factor), cell.mirror.squared(factor)));
      });
}

/// Gives a factor to the rows that inverseRoots() left without one, and a left factor to every row.
///
/// An isolated row that is tiny beside its column, or whose sign is not `sign`, would make H indefinite. Any
/// multiple of it is the same equation, so with `rescaleIsolated` it gets a left factor of its own that keeps H
/// definite. Returns whether that happened.
template <class Device, class Real>
bool mendFactors(const RowSurvey<Real>& survey, const Real* coupling, double unit, double sign, bool rescaleIsolated,
                 Real* left, Real* right) {
  return largestOf<Device>(
             survey.rows, 0, KOKKOS_LAMBDA(int i) {
               const double diagonal = sign * survey.diagonal[i];
               if (right[i] == 0) {
                 double weight = survey.largest[i] > 0 ? survey.largest[i] : unit;
                 if (coupling[i] > 0 && coupling[i] < weight) weight = coupling[i];
                 right[i] = static_cast<Real>(1 / ::sqrt(weight));
               }
               left[i] = right[i];
               if (!rescaleIsolated || !survey.isIsolated(i) || 2 * coupling[i] < diagonal) return 0.0;
               right[i] = static_cast<Real>(1 / ::sqrt(larger<double>(absolute(diagonal), 16 * coupling[i])));
               left[i] = static_cast<Real>(1 / (diagonal * right[i]));
               return 1.0;
             }) > 0;
}

/// Minus the smallest diagonal entry of the scaled H, the largest one, and the largest left factor.
template <class Device, class Real>
std::array<double, 3> scaledExtremes(const RowSurvey<Real>& survey, double sign, const Real* left, const Real* right) {
  std::array<double, 3> extremes{};
  Kokkos::parallel_reduce(
      "Schisma::scaledExtremes", range<Device>(0, survey.rows),
      KOKKOS_LAMBDA(int i, double& low, double& high, double& factor) {
        const double value = sign * survey.diagonal[i] * left[i] * right[i];
        low = larger(low, -value);
        high = larger(high, value);
        factor = larger<double>(factor, absolute(left[i]));
      },
      Kokkos::Max<double>(extremes[0]), Kokkos::Max<double>(extremes[1]), Kokkos::Max<double>(extremes[2]));
  return extremes;
}

}  // namespace Schisma

#endif
