#include "Schisma_Survey.hpp"

#include <algorithm>

#include "Schisma_Phase.hpp"

namespace Schisma {
namespace {

/// With up to four unknowns at a node, this quantile of the mass is that of the slowest field, such as a pressure.
constexpr double withinOneField = 0.125;
/// Beside the largest entry of its row, anything smaller is the rounding of the assembly.
constexpr double surveyNoise = 1e-14;
/// Likewise, for an entry and its mirror, which may have been summed in another order or in single precision.
constexpr double mirrorNoise = 1e-6;

}  // namespace

struct SampledRow {
  double hermitianSum = 0, skewSum = 0, mass = 0, shift = 0;
  int nonzeros = 0;
  int weakLinks = 0;   ///< entries in the row or the column of a weak row
  int unmirrored = 0;  ///< of those
  int mates = 0;       ///< neighbours whose rows have the same length and ends
  bool isWeak = false, isAsymmetric = false;
  EntryValue phase;  ///< of the diagonal
};

struct RowScan {
  EntryValue diagonal, wanted;
  double largest = 0;  ///< beside the diagonal
  bool isLong = false;
};

template <class Real>
struct RowSampler {
  RowValues<Real> matrix;
  const int* placeOfColumn;
  int rows;

  KOKKOS_INLINE_FUNCTION bool looksLike(int i, int j) const {
    return matrix.start[i + 1] - matrix.start[i] == matrix.start[j + 1] - matrix.start[j] &&
           matrix.columns[matrix.start[i]] == matrix.columns[matrix.start[j]] &&
           matrix.columns[matrix.start[i + 1] - 1] == matrix.columns[matrix.start[j + 1] - 1];
  }

  KOKKOS_INLINE_FUNCTION RowScan scan(int i, int wanted) const {
    RowScan found;
    found.isLong = matrix.start[i + 1] - matrix.start[i] > RowSample::longestRow;
    for (std::size_t at = matrix.start[i]; !found.isLong && at < matrix.start[i + 1]; ++at) {
      const int j = placeOfColumn[matrix.columns[at]];
      const EntryValue value = matrix.entry(matrix.values, at);
      if (j == wanted) found.wanted = value;
      if (j == i) found.diagonal = value;
      if (j != i) found.largest = larger(found.largest, value.size());
    }
    return found;
  }

  /// `nextAnswer` lists where in `answers` the row's entries in ghosts' columns find theirs.
  KOKKOS_INLINE_FUNCTION SampledRow operator()(int i, const RowScan* answers, const int* nextAnswer) const {
    SampledRow row;
    const RowScan own = scan(i, i);
    if (own.isLong) return row;
    const double diagonal = own.diagonal.size();
    row.isWeak = own.largest > 0 && diagonal <= surveyNoise * own.largest;
    if (own.largest > 0 && !row.isWeak) row.phase = {own.diagonal.real / diagonal, own.diagonal.imaginary / diagonal};
    int compared = 0;
    EntryValue sum;
    for (std::size_t at = matrix.start[i]; at < matrix.start[i + 1]; ++at) {
      const int j = placeOfColumn[matrix.columns[at]];
      const EntryValue a = matrix.entry(matrix.values, at);
      const RowScan* const answer = j < rows ? nullptr : answers + *nextAnswer++;
      row.mates += static_cast<int>(j != i && j < rows && looksLike(i, j));
      if (a.size() <= surveyNoise * own.largest) continue;
      ++row.nonzeros;
      sum = {sum.real + a.real, sum.imaginary + a.imaginary};
      if (j == i) continue;
      const RowScan other = answer != nullptr ? *answer : scan(j, i);
      if (other.isLong || (other.largest == 0 && other.diagonal.size() > 0)) continue;
      const EntryValue difference{a.real - other.wanted.real, a.imaginary - other.wanted.imaginary};
      row.isAsymmetric = row.isAsymmetric || difference.size() > mirrorNoise * own.largest;
      if (row.isWeak || other.diagonal.size() <= surveyNoise * other.largest) {
        ++row.weakLinks;
        row.unmirrored += static_cast<int>(other.wanted.size() == 0);
        continue;
      }
      ++compared;
      const EntryValue b = other.wanted;
      const double scale = 0.5 / ::sqrt(diagonal) / ::sqrt(other.diagonal.size());
      row.hermitianSum += scale * EntryValue{a.real + b.real, a.imaginary - b.imaginary}.size();
      row.skewSum += scale * EntryValue{a.real - b.real, a.imaginary + b.imaginary}.size();
    }
    if (compared == 0) return row;
    // The entries that could not be compared count as the others do.
    const double all = (row.nonzeros - 1.0) / compared;
    row.hermitianSum = 1 + all * row.hermitianSum;
    row.skewSum = all * row.skewSum + absolute(own.diagonal.imaginary) / diagonal;
    row.mass = (sum.real * row.phase.real + sum.imaginary * row.phase.imaginary) / diagonal;
    row.shift = sum.size() / diagonal;
    return row;
  }
};

/// Answers the other ranks' questions, and returns their answers.
template <class Real>
Array<RowScan, ColumnHalo::Device> scanGhostRows(const RowSampler<Real>& sampler, const RowSample& sample) {
  using Device = ColumnHalo::Device;
  const int* const rows = sample.askedRows.data();
  const int* const places = sample.askedPlaces.data();
  const auto scans = allocate<RowScan, Device>("asked scans", sample.askedRows.size());
  Kokkos::parallel_for(
      "Schisma::scanAskedRows", range<Device>(0, static_cast<int>(scans.size())),
      KOKKOS_LAMBDA(int k) { scans(k) = sampler.scan(rows[k], places[k]); });
  const auto out = toHost(scans);
  std::vector<RowScan> in(sample.answers.receivedItems());
  sample.answers.start(out.data(), in.data(), sizeof(RowScan));
  sample.answers.finish();
  return toDevice<Device>("ghosts' scans", in);
}

namespace {

double quantileOf(std::vector<SampledRow>& rows, double SampledRow::*field, double share = 0.5) {
  if (rows.empty()) return 0;
  const auto middle = rows.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(rows.size()));
  std::nth_element(rows.begin(), middle, rows.end(),
                   [&](const SampledRow& a, const SampledRow& b) { return a.*field < b.*field; });
  return (*middle).*field;
}

}  // namespace

bool Survey::isLightlyDamped() const {
  constexpr double mostSkewness = 0.3;
  constexpr double sumOfALaplacian = 1.95;
  constexpr double massOfAMassMatrix = 1.4;
  return isComplex && isSymmetric && skewness() < mostSkewness && hermitianSum > sumOfALaplacian &&
         mass < massOfAMassMatrix;
}

// Entries that add up to far more than the diagonal cancel on more vectors than the constants, such as the rotations
// of a body or the gradients under a curl. Only T then keeps those from being a null space.
double Survey::stiffness() const {
  constexpr double mostSumIfScalar = 2.5;
  constexpr double ampleDamping = 1e-3;
  constexpr double leastDampingFelt = 1e-6;
  if (!isLightlyDamped()) return 1;
  const bool restsOnT = hermitianSum > mostSumIfScalar && diagonalPhase.imag() != 0;
  return std::pow(std::max(1.0, hermitianSum - 1), 2) *
         (restsOnT ? std::sqrt(ampleDamping / std::clamp(skewness(), leastDampingFelt, ampleDamping)) : 1);
}

bool Survey::resembles(const Survey& other) const {
  constexpr double largestFactor = 1.5;
  constexpr double negligible = 0.02;
  const auto isNear = [&](double a, double b) {
    return std::abs(a - b) <= std::max(negligible, (largestFactor - 1) * std::min(std::abs(a), std::abs(b)));
  };
  return isNear(skewness(), other.skewness()) && isNear(mass, other.mass) && isOfKind(other);
}

bool Survey::isOfKind(const Survey& other) const {
  return isSymmetric == other.isSymmetric && isSaddlePoint() == other.isSaddlePoint() &&
         isMisordered == other.isMisordered;
}

template <class Real>
Survey takeSurvey(const RowValues<Real>& matrix, const ColumnHalo& halo, const RowSample& sample, const Ranks& ranks) {
  using Device = ColumnHalo::Device;
  const Phase phase("survey");
  const int rows = halo.rows();
  const int count = static_cast<int>(sample.rows.size());
  const auto sampled = allocate<SampledRow, Device>("sample", count);
  const RowSampler<Real> sampler{matrix, halo.placeOfColumn().data(), rows};
  const auto answers = scanGhostRows(sampler, sample);
  const int* const chosen = sample.rows.data();
  const int* const firstEntry = sample.firstGhostEntry.data();
  const int* const answerOfEntry = sample.answerOfGhostEntry.data();
  Kokkos::parallel_for(
      "Schisma::sampleRows", range<Device>(0, count),
      KOKKOS_LAMBDA(int k) { sampled(k) = sampler(chosen[k], answers.data(), answerOfEntry + firstEntry[k]); });

  enum Total {
    Rows,
    Nonzeros,
    Weak,
    WeakLinks,
    Unmirrored,
    Typical,
    Hermitian,
    Skew,
    Mass,
    Shift,
    NegativeMass,
    Asymmetric,
    InVector,
    PhaseReal,
    PhaseImaginary,
    Ghosts,
    Totals
  };
  std::array<double, Totals> totals{};
  const auto onHost = toHost(sampled);
  std::vector<SampledRow> typical;
  for (int k = 0; k < count; ++k) {
    const SampledRow& row = onHost(k);
    totals[Rows] += 1;
    totals[Nonzeros] += row.nonzeros;
    if (row.hermitianSum > 0 && std::isfinite(row.hermitianSum + row.skewSum + row.mass)) typical.push_back(row);
    totals[NegativeMass] += static_cast<int>(row.hermitianSum > 0 && row.mass < -Survey::leastMassOfATimeStep);
    totals[Weak] += static_cast<int>(row.isWeak);
    totals[Asymmetric] += static_cast<int>(row.isAsymmetric);
    totals[InVector] += static_cast<int>(row.mates >= 1 && row.mates <= 3);
    totals[PhaseReal] += row.phase.real;
    totals[PhaseImaginary] += row.phase.imaginary;
    totals[WeakLinks] += row.weakLinks;
    totals[Unmirrored] += row.unmirrored;
  }
  totals[Typical] = static_cast<double>(typical.size());
  totals[Hermitian] = totals[Typical] * quantileOf(typical, &SampledRow::hermitianSum);
  totals[Skew] = totals[Typical] * quantileOf(typical, &SampledRow::skewSum);
  const double ofSlowest = 2 * totals[InVector] > totals[Rows] ? withinOneField : 0.5;
  totals[Mass] = totals[Typical] * quantileOf(typical, &SampledRow::mass, ofSlowest);
  totals[Shift] = totals[Typical] * quantileOf(typical, &SampledRow::shift, ofSlowest);
  for (double& total : totals) total *= static_cast<double>(rows) / std::max(count, 1);
  totals[Ghosts] = halo.ghosts();
  ranks.sum(totals.data(), Totals);

  Survey survey;
  survey.nonzerosPerRow = totals[Nonzeros] / totals[Rows];
  survey.ghostsPerRow = totals[Ghosts] / totals[Rows];
  survey.weakShare = totals[Weak] / totals[Rows];
  survey.isMisordered = 4 * totals[Unmirrored] > totals[WeakLinks];
  survey.isComplex = matrix.planes == 2;
  survey.isSymmetric = totals[Asymmetric] == 0;
  survey.hasVectorNodes = 2 * totals[InVector] > totals[Rows];
  survey.diagonalPhase = {totals[PhaseReal] / totals[Rows], totals[PhaseImaginary] / totals[Rows]};
  if (totals[Typical] == 0) return survey;
  survey.hermitianSum = totals[Hermitian] / totals[Typical];
  survey.skewSum = totals[Skew] / totals[Typical];
  survey.mass = totals[Mass] / totals[Typical];
  survey.hasSumsOfBothSigns = survey.mass > 0 && totals[NegativeMass] > withinOneField * totals[Typical];
  survey.shift = totals[Shift] / totals[Typical];
  return survey;
}

#define SCHISMA_INSTANTIATE(Real) \
  template Survey takeSurvey(const RowValues<Real>&, const ColumnHalo&, const RowSample&, const Ranks&);
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
