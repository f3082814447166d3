#ifndef SCHISMA_ROWFACTORKERNELS_HPP
#define SCHISMA_ROWFACTORKERNELS_HPP

#include "Schisma_ScalingKernels.hpp"

namespace Schisma {

// These find factors f such that diag(f) A has a definite H. They work on b(i, j) = f(i) a(i, j), whose diagonal is d.

/// f = the sign of the diagonal, times its size to the `power` -1, 0 or 1. The symmetric scaling that follows turns the
/// last into a division of the columns. A weak row starts with a positive factor of the same kind.
template <class Device, class Real>
void startRowFactors(const RowSurvey<Real>& survey, int power, Real* factors) {
  Kokkos::parallel_for(
      "Schisma::startRowFactors", range<Device>(0, survey.rows), KOKKOS_LAMBDA(int i) {
        const Real size = survey.isWeak(i, survey.diagonal[i]) ? survey.largest[i] : survey.diagonal[i];
        factors[i] = size == 0 ? 1 : power < 0 ? 1 / size : power > 0 ? size : size < 0 ? -1 : 1;
      });
}

/// For each row i, sums over j != i with the weights 1 / d(j).
template <class Real>
struct CouplingSums {
  Real* row;     ///< of |b(i, j)|^2
  Real* column;  ///< of |b(j, i)|^2
  Real* cross;   ///< of the real part of b(i, j) b(j, i), which is negative where the coupling is skew
};

/// weights = 1 / sqrt(d). A weak row has its column's sum for d if `sums` are known, and no weight otherwise. An
/// isolated row has none, since nothing can match its column.
template <class Device, class Real>
void couplingWeights(const RowSurvey<Real>& survey, const Real* factors, const Real* columnSums, Real* weights) {
  Kokkos::parallel_for(
      "Schisma::couplingWeights", range<Device>(0, survey.rows), KOKKOS_LAMBDA(int i) {
        double size = absolute(factors[i] * survey.diagonal[i]);
        if (survey.isWeak(i, survey.diagonal[i])) size = columnSums != nullptr ? columnSums[i] : 0;
        weights[i] = static_cast<Real>(
            size > 0 && !fixesOneUnknown(survey.diagonal[i], survey.largest[i]) ? 1 / ::sqrt(size) : 0);
      });
}

template <class Reader, class Real>
void sumCouplings(const Reader& reader, const RowSurvey<Real>& survey, const RowNumbers<Real>& factors,
                  const RowNumbers<Real>& weights, bool weakRowsOnly, const CouplingSums<Real>& sums) {
  for (Real* plane : std::array{sums.row, sums.column, sums.cross})
    fillPlane<typename Reader::device_type>(survey.rows, Real(0), plane);
  forEachCell(
      reader,
      KOKKOS_LAMBDA(const CellValues& given) {
        if (given.row == given.column && !given.remote) return;
        const CellValues cell = factors.onRows(given);
        const double weight = weights.atColumn(cell);
        sums.row[cell.row] += static_cast<Real>(cell.direct.squared(weight));
        sums.column[cell.row] += static_cast<Real>(cell.mirror.squared(weight));
        sums.cross[cell.row] += static_cast<Real>((weight * cell.direct.real) * (weight * cell.mirror.real) -
                                                  (weight * cell.direct.imaginary) * (weight * cell.mirror.imaginary));
      },
      KOKKOS_LAMBDA(int i) { return !weakRowsOnly || survey.isWeak(i, survey.diagonal[i]); });
}

/// Gives each weak row the sign that makes its coupling skew and, with `resizes`, the size of its column.
template <class Device, class Real>
void matchWeakRows(const RowSurvey<Real>& survey, const CouplingSums<Real>& sums, bool resizes, Real* factors) {
  Kokkos::parallel_for(
      "Schisma::matchWeakRows", range<Device>(0, survey.rows), KOKKOS_LAMBDA(int i) {
        if (!(sums.row[i] > 0 && sums.column[i] > 0)) return;
        factors[i] *= static_cast<Real>((sums.cross[i] > 0 ? -1 : 1) *
                                        (resizes ? ::sqrt(double(sums.column[i]) / sums.row[i]) : 1));
      });
}

/// One pass of Osborne's balancing (1960) on all rows at once, with momentum so that a jump spreads by about a row in
/// each pass:  step = momentum * step + damping * log sqrt(column / row),  f *= exp(step).
template <class Device, class Real>
void balanceRows(const RowSurvey<Real>& survey, const CouplingSums<Real>& sums, double momentum, Real* steps,
                 Real* factors) {
  // Undamped, two neighbours would trade their sizes.
  constexpr double damping = 0.7;
  Kokkos::parallel_for(
      "Schisma::balanceRows", range<Device>(0, survey.rows), KOKKOS_LAMBDA(int i) {
        if (!(sums.row[i] > 0 && sums.column[i] > 0) || fixesOneUnknown(survey.diagonal[i], survey.largest[i])) return;
        steps[i] = static_cast<Real>(momentum * steps[i] + damping / 2 * ::log(double(sums.column[i]) / sums.row[i]));
        factors[i] *= static_cast<Real>(::exp(double(steps[i])));
      });
}

/// Makes the survey that of diag(f) A.
template <class Device, class Real>
void applyRowFactors(const Real* factors, const RowSurvey<Real>& survey) {
  Kokkos::parallel_for(
      "Schisma::applyRowFactors", range<Device>(0, survey.rows), KOKKOS_LAMBDA(int i) {
        survey.diagonal[i] *= factors[i];
        survey.largest[i] *= absolute(factors[i]);
      });
}

template <class Device, class Real>
Array<Real, Device> entrywiseProduct(int count, const Real* a, const Real* b) {
  auto product = allocate<Real, Device>("left scaling", count);
  Kokkos::parallel_for(
      "Schisma::entrywiseProduct", range<Device>(0, count), KOKKOS_LAMBDA(int i) { product(i) = a[i] * b[i]; });
  return product;
}

/// Complex values, side by side, times a complex number.
template <class Device, class Real>
Array<Real, Device> turnedValues(const Real* values, int entries, double cosine, double sine) {
  auto turned = allocate<Real, Device>("turned values", 2 * static_cast<std::size_t>(entries));
  Kokkos::parallel_for(
      "Schisma::turnValues", range<Device>(0, entries), KOKKOS_LAMBDA(int entry) {
        const std::size_t at = 2 * static_cast<std::size_t>(entry);
        turned(at) = static_cast<Real>(cosine * values[at] - sine * values[at + 1]);
        turned(at + 1) = static_cast<Real>(sine * values[at] + cosine * values[at + 1]);
      });
  return turned;
}

}  // namespace Schisma

#endif
