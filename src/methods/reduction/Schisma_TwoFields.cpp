#include "Schisma_TwoFields.hpp"

#include "Schisma_Errors.hpp"
#include "Schisma_Phase.hpp"
#include "Schisma_SchurRows.hpp"
#include "Schisma_TwoSets.hpp"

namespace Schisma {

namespace {

/// A skew coupling whose square is a smaller share of a row's strongest may lie within a field, as the Coriolis force
/// does.
constexpr double leastShareBetweenFields = 0.05;
/// A mirror entry is searched for along its row, and a longer row would make S dense.
constexpr int longestRowToReduce = 1000;
constexpr int rowsBetweenSamples = 61;

template <class Real>
HostVector<double> rowsWithADiagonal(const NeighbourRows<Real>& matrix) {
  HostVector<double> flags = matrix.diagonal();
  for (int i = 0; i < matrix.rows(); ++i) {
    double sum = 0;
    matrix.forRow(i, [&](int /*column*/, double a) { sum += std::abs(a); });
    flags[i] = std::abs(flags[i]) > std::numeric_limits<Real>::epsilon() * sum ? 1 : 0;
  }
  return flags;
}

// The product a(i,j) a(j,i) / (a(i,i) a(j,j)) is negative for a skew coupling, however the rows and columns are scaled.
template <class Real>
HostVector<double> largerFieldOfAWave(const NeighbourRows<Real>& matrix) {
  const HostVector<double> own = matrix.diagonal();
  const HostVector<double> diagonal = matrix.byColumn(own);
  HostVector<double> products;
  HostVector<double> strongest(matrix.rows(), 0);
  for (int i = 0; i < matrix.rows(); ++i) {
    matrix.forRow(i, [&](int j, double a) {
      double mirror = 0;
      if (matrix.rowOf(j) != i)
        matrix.forRow(matrix.rowOf(j), [&](int k, double b) { mirror += matrix.rowOf(k) == i ? b : 0; });
      const double product = a * mirror / (own[i] * diagonal[j]);
      products.push_back(std::isfinite(product) && std::abs(product) > std::numeric_limits<Real>::epsilon() ? product
                                                                                                            : 0);
      strongest[i] = std::max(strongest[i], -products.back());
    });
  }
  spend(Cost<HostDevice>::visitingOnHost(4.0 * static_cast<double>(products.size())));
  const HostVector<double> ofColumns = matrix.byColumn(strongest);
  HostVector<Coupling> couplings;
  for (int i = 0; i < matrix.rows(); ++i) {
    matrix.forRow(i, [&](int j, double /*value*/) {
      const double product = products[couplings.size()];
      const double weaker = std::min(strongest[i], ofColumns[j]);
      // A row without a skew coupling, as at a wall, follows its mass matrix.
      couplings.push_back(-product > leastShareBetweenFields * weaker ? Coupling::Skew
                          : product > 0 && weaker == 0                ? Coupling::Hermitian
                                                                      : Coupling::None);
    });
  }
  const auto sets = findTwoSets(matrix.ownGraph(), couplings.data());
  if (!sets) throw MethodFailure("its skew couplings do not part the unknowns into two fields");
  return HostVector<double>(sets->begin(), sets->end());
}

/// Infinite if a field is empty.
template <class Real>
double errorOfEliminating(const NeighbourRows<Real>& matrix, const HostVector<double>& isEliminated) {
  SchurRows<Real> schur(matrix, isEliminated);
  double squares = 0, samples = 0, eliminated = 0;
  for (int i = 0, kept = 0; i < matrix.rows(); ++i) {
    eliminated += isEliminated[i];
    if (isEliminated[i] != 0 || kept++ % rowsBetweenSamples != 0) continue;
    squares += schur.reduce(i, [](int /*column*/, double /*value*/) {});
    ++samples;
  }
  std::array sums{squares, samples, eliminated};
  matrix.ranks().sum(sums.data(), sums.size());
  const double error = std::sqrt(sums[0] / sums[1]);
  return sums[2] > 0 && std::isfinite(error) ? error : HUGE_VAL;
}

}  // namespace

template <class Real>
TwoFields findTwoFields(const NeighbourRows<Real>& matrix, bool isSaddlePoint) {
  const Phase phase("find two fields");
  int longest = 0;
  for (int i = 0; i < matrix.rows(); ++i) longest = std::max(longest, matrix.length(i));
  if (matrix.ranks().any(longest > longestRowToReduce))
    throw MethodFailure("a row is so long that it would fill the reduced matrix");

  TwoFields fields{isSaddlePoint ? rowsWithADiagonal(matrix) : largerFieldOfAWave(matrix)};
  fields.error = errorOfEliminating(matrix, fields.isEliminated);
  if (!isSaddlePoint && !fields.isNear()) {
    TwoFields other = fields;
    for (double& flag : other.isEliminated) flag = 1 - flag;
    other.error = errorOfEliminating(matrix, other.isEliminated);
    if (other.error < fields.error) fields = std::move(other);
  }
  if (std::isinf(fields.error)) throw MethodFailure("it has no two fields, of which one can be eliminated");
  return fields;
}

#define SCHISMA_INSTANTIATE(Real) template TwoFields findTwoFields(const NeighbourRows<Real>&, bool);
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
