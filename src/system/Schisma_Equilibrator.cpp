#include "Schisma_Equilibrator.hpp"

#include "Schisma_Errors.hpp"
#include "Schisma_Phase.hpp"
#include "Schisma_VectorKernels.hpp"

namespace Schisma {
namespace {

/// Beside a unit diagonal, larger entries come from units, or from very strong convection.
constexpr double largestPlainEntry = 30;
/// Ruiz's iteration halves the logarithm of an imbalance in each pass.
constexpr int mostBalancingPasses = 20;
/// It leaves a norm alone that is within this factor of 1, so that rows in the right units keep their factors.
constexpr double balancedWithin = 3;

KOKKOS_INLINE_FUNCTION double balancingFactor(double squaredNorm) {
  constexpr double limit = balancedWithin * balancedWithin;
  return squaredNorm > limit || (squaredNorm > 0 && limit * squaredNorm < 1) ? 1 / ::sqrt(::sqrt(squaredNorm)) : 1;
}

}  // namespace

template <class Real>
Equilibrator<Real>::Equilibrator(const ColumnHalo& halo, Ranks ranks, double entries)
    : halo_(halo),
      ranks_(std::move(ranks)),
      costOfAPass_(Cost<Device>::visiting(entries)),
      left_(allocate<Real, Device>("left scaling", halo.rows())),
      right_(allocate<Real, Device>("right scaling", halo.places())),
      isWeak_(allocate<bool, Device>("weak rows", halo.rows())),
      lengths_(allocate<int, Device>("row lengths", halo.rows())) {}

template <class Real>
bool Equilibrator<Real>::scaleByDiagonal(const RowValues<Real>& matrix) {
  spend(costOfAPass_);
  enum Finding { Plain, Weak, NotFinite };
  const int* const place = halo_.placeOfColumn().data();
  Real* const left = left_.data();
  Real* const right = right_.data();
  bool* const isWeak = isWeak_.data();
  const double worst = ranks_.largest(largestOf<Device>(
      halo_.rows(), Plain, KOKKOS_LAMBDA(int i) {
        double diagonal = 0;
        double sum = 0;
        for (std::size_t at = matrix.start[i], end = matrix.start[i + 1]; at < end; ++at) {
          const double size = matrix.entry(matrix.values, at).size();
          diagonal += place[matrix.columns[at]] == i ? size : 0;
          sum += size;
        }
        isWeak[i] = diagonal <= negligible * sum;
        // Until scaleWeakRows(), a weak row has a right factor of zero.
        left[i] = static_cast<Real>(sum > 0 ? 1 / ::sqrt(isWeak[i] ? sum : diagonal) : 1);
        right[i] = isWeak[i] ? 0 : left[i];
        return 0 * sum != 0 ? NotFinite : isWeak[i] ? Weak : Plain;
      }));
  if (worst == double{NotFinite}) throw NotFiniteError("The matrix holds NaN or infinity.");
  halo_.fetch(right);
  return worst == double{Weak};
}

// The diagonal of the Schur complement, sum of a(i, j)^2 / a(j, j), stands in for the one that is missing.
template <class Real>
void Equilibrator<Real>::scaleWeakRows(const RowValues<Real>& matrix) {
  const ScaledRows<Real> scaled{matrix, halo_.placeOfColumn().data(), left_.data(), right_.data()};
  Real* const left = left_.data();
  Real* const right = right_.data();
  const bool* const isWeak = isWeak_.data();
  Kokkos::parallel_for(
      "Schisma::scaleWeakRows", range<Device>(0, halo_.rows()), KOKKOS_LAMBDA(int i) {
        if (!isWeak[i]) return;
        double squared = 0;
        scaled.forRow(i, [&](int /*place*/, const EntryValue& a) { squared += a.squared(1); });
        if (squared > 0) left[i] /= static_cast<Real>(::sqrt(squared));
      });
  Kokkos::parallel_for(
      "Schisma::scaleWeakColumns", range<Device>(0, halo_.rows()), KOKKOS_LAMBDA(int i) { right[i] = left[i]; });
  halo_.fetch(right);
}

template <class Real>
bool Equilibrator<Real>::balance(const ScaledRows<Real>& scaled) {
  spend(2 * costOfAPass_);
  const auto ofRows = allocate<double, Device>("row norms", halo_.rows());
  const auto ofColumns = allocate<double, Device>("column norms", halo_.places());
  Kokkos::deep_copy(ofColumns, 0);
  Kokkos::parallel_for(
      "Schisma::sumSquares", range<Device>(0, halo_.rows()), KOKKOS_LAMBDA(int i) {
        double squared = 0;
        scaled.forRow(i, [&](int j, const EntryValue& a) {
          squared += a.squared(1);
          Kokkos::atomic_add(&ofColumns(j), a.squared(1));
        });
        ofRows(i) = squared;
      });
  halo_.addToOwners(ofColumns.data());
  Real* const left = left_.data();
  Real* const right = right_.data();
  const double changed = largestOf<Device>(
      halo_.rows(), 0, KOKKOS_LAMBDA(int i) {
        const double onRow = balancingFactor(ofRows(i));
        const double onColumn = balancingFactor(ofColumns(i));
        left[i] *= static_cast<Real>(onRow);
        right[i] *= static_cast<Real>(onColumn);
        return onRow != 1 || onColumn != 1 ? 1.0 : 0.0;
      });
  halo_.fetch(right);
  return ranks_.any(changed > 0);
}

template <class Real>
double Equilibrator<Real>::measure(const ScaledRows<Real>& scaled) {
  spend(costOfAPass_);
  int* const lengths = lengths_.data();
  std::array<double, 4> maxima{};
  Kokkos::parallel_reduce(
      "Schisma::measureScaling", range<Device>(0, halo_.rows()),
      KOKKOS_LAMBDA(int i, double& entry, double& left, double& right, double& inverseOfLeft) {
        int length = 0;
        double largest = 0;
        scaled.forRow(i, [&](int /*place*/, const EntryValue& a) {
          length += static_cast<int>(a.size() > negligible);
          largest = larger(largest, a.size());
        });
        lengths[i] = length;
        entry = larger(entry, largest);
        left = larger<double>(left, scaled.left[i]);
        if (length <= 1) return;
        right = larger<double>(right, scaled.right[i]);
        inverseOfLeft = larger<double>(inverseOfLeft, 1 / scaled.left[i]);
      },
      Kokkos::Max<double>(maxima[0]), Kokkos::Max<double>(maxima[1]), Kokkos::Max<double>(maxima[2]),
      Kokkos::Max<double>(maxima[3]));
  ranks_.largest(maxima.data(), maxima.size());
  largestLeft_ = maxima[1];
  spread_ = maxima[2] > 0 ? std::pow(std::max(maxima[1], maxima[2]) * maxima[3], 2) : 1;
  return maxima[0];
}

template <class Real>
ScaledRows<Real> Equilibrator<Real>::scale(const RowValues<Real>& matrix, bool balancesWeakRows) {
  const Phase phase("equilibrate");
  const bool hasWeakRows = scaleByDiagonal(matrix);
  if (hasWeakRows) scaleWeakRows(matrix);
  const ScaledRows<Real> scaled{matrix, halo_.placeOfColumn().data(), left_.data(), right_.data()};
  if (measure(scaled) <= largestPlainEntry && !(hasWeakRows && balancesWeakRows)) return scaled;
  for (int pass = 0; pass < mostBalancingPasses && balance(scaled);) ++pass;
  measure(scaled);
  return scaled;
}

template <class Real>
ScaledRows<Real> Equilibrator<Real>::scaleAsBefore(const RowValues<Real>& matrix) const {
  return {matrix, halo_.placeOfColumn().data(), left_.data(), right_.data()};
}

template <class Real>
auto Equilibrator<Real>::scalingIn(const Array<int, Device>& order) const -> RowScaling<Real, Device> {
  RowScaling<Real, Device> scaling{left_, right_};
  scaling.largestLeft = largestLeft_;
  scaling.order = order;
  if (order.size() == 0) return scaling;
  const auto left = scaling.left = allocate<Real, Device>("left scaling", order.size());
  const auto right = scaling.right = allocate<Real, Device>("right scaling", order.size());
  const Real* const ofRows = left_.data();
  const Real* const ofColumns = right_.data();
  Kokkos::parallel_for(
      "Schisma::orderFactors", range<Device>(0, halo_.rows()), KOKKOS_LAMBDA(int i) {
        left(i) = ofRows[order(i)];
        right(i) = ofColumns[order(i)];
      });
  return scaling;
}

#define SCHISMA_INSTANTIATE(Real) template class Equilibrator<Real>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
