#ifndef SCHISMA_SCALINGKERNELS_HPP
#define SCHISMA_SCALINGKERNELS_HPP

#include <cmath>
#include <limits>

#include "Schisma_CellValues.hpp"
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
  /// Whether `weight` is too small beside the rest of the row to stand for it, as in a saddle point.
  KOKKOS_INLINE_FUNCTION bool isWeak(int i, double weight) const { return absolute(weight) <= 1e-8 * largest[i]; }
};

/// Row i of the survey is row order[i] of A. `order` and `diagonalColumn` are null if they are i for every row i.
template <class Device, class Real>
void surveyRows(const RowValues<Real>& matrix, const int* diagonalColumn, const RowSurvey<Real>& survey,
                const int* order = nullptr) {
  constexpr Real infinity = std::numeric_limits<Real>::infinity();
  Kokkos::parallel_for(
      "Schisma::surveyRows", range<Device>(0, survey.rows), KOKKOS_LAMBDA(int i) {
        const int row = order != nullptr ? order[i] : i;
        const int own = diagonalColumn != nullptr ? diagonalColumn[row] : row;
        // As integers, the bits of absolute values have their order, with NaN above infinity.
        using Bits = std::conditional_t<sizeof(Real) == 8, std::uint64_t, std::uint32_t>;
        const auto sizeOf = [](const Real& value) {
          Bits bits = 0;
          std::memcpy(&bits, &value, sizeof bits);
          return bits & ~Bits{0} >> 1U;
        };
        const std::size_t begin = matrix.start[row];
        const std::size_t end = matrix.start[row + 1];
        std::size_t atDiagonal = end;
        Bits largest = 0;
        for (std::size_t at = begin; at < end; ++at) {
          // On an irregular mesh the diagonal may be anywhere in its row, so a branch would be mispredicted.
          const auto isOther = static_cast<Bits>(matrix.columns[at] != own);
          atDiagonal = isOther != 0 ? atDiagonal : at;
          largest = larger(largest, sizeOf(matrix.values[at * matrix.planes]) & (0 - isOther));
          if (matrix.planes == 2) largest = larger(largest, sizeOf(matrix.values[2 * at + 1]));
        }
        constexpr std::size_t entriesAhead = 8192;
        for (std::size_t at = begin + entriesAhead; at < end + entriesAhead; at += 8) {
          prefetch(matrix.values + at * matrix.planes);
          prefetch(matrix.columns + at);
        }
        const Real diagonal = atDiagonal < end ? matrix.values[atDiagonal * matrix.planes] : 0;
        survey.diagonal[i] = diagonal;
        std::memcpy(survey.largest + i, &largest, sizeof largest);
        if (larger(largest, sizeOf(diagonal)) >= sizeOf(infinity)) survey.largest[i] = infinity;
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

template <class Device, class Real>
void markWeakRows(const RowSurvey<Real>& survey, bool* isWeak) {
  Kokkos::parallel_for(
      "Schisma::markWeakRows", range<Device>(0, survey.rows),
      KOKKOS_LAMBDA(int i) { isWeak[i] = survey.isWeak(i, survey.diagonal[i]); });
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
               const bool weak = survey.isWeak(i, weight);
               factors[i] = static_cast<Real>(weak ? 0 : 1 / ::sqrt(weight));
               return weak || survey.isIsolated(i) ? 1.0 : 0.0;
             }) > 0;
}

/// norms[i] = the 2-norm of column i of H. `unit` is near A's largest entry, and keeps the squares in range.
template <class Reader, class Real>
void hermitianColumnNorms(const Reader& reader, double unit, Real* norms) {
  using Device = typename Reader::device_type;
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
/// complement's diagonal if row i had none of its own. It is zero but for isolated rows and those without a factor.
template <class Reader, class Real>
void schurDiagonal(const Reader& reader, const RowSurvey<Real>& survey, const RowNumbers<Real>& factors, Real* coupling,
                   const RowNumbers<Real>& rowFactors = {}) {
  using Device = typename Reader::device_type;
  fillPlane<Device>(reader.pattern.rows, Real(0), coupling);
  forEachCell(
      reader,
      KOKKOS_LAMBDA(const CellValues& given) {
        if (given.row == given.column && !given.remote) return;
        const CellValues cell = rowFactors.onRows(given);
        const double factor = factors.atColumn(cell);
        coupling[cell.row] += static_cast<Real>(larger(cell.direct.squared(factor), cell.mirror.squared(factor)));
      },
      KOKKOS_LAMBDA(int i) { return factors.own[i] == 0 || survey.isIsolated(i); });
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
