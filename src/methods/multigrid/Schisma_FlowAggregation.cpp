#include "Schisma_FlowAggregation.hpp"

#include "Schisma_RootAggregates.hpp"

namespace Schisma {
namespace {

/// Up to this size, a factorisation costs less than another level.
constexpr double mostRowsOfLastFlowLevel = 8000;
/// Of Jacobi's step on the prolongator, with absolute row sums for the diagonal.
constexpr double prolongatorDamping = 4.0 / 3;
/// Beside the diagonal, a smaller entry is the rounding of a stored zero.
constexpr double weakestLink = 1e-10;

/// The columns for which isKept() holds, with each row times its factor.
template <class Real, class IsKept, class Factor>
Teuchos::RCP<Sparse<Real>> blockOf(const HostRows<Real>& matrix, const IsKept& isKept, const Factor& factorOf) {
  const auto addRow = [&](int i, RowLists<Real>& lists) {
    const double factor = factorOf(i);
    if (factor == 0) return;
    matrix.forRow(i, [&](int j, double value) {
      if (value != 0 && isKept(j)) lists.add(matrix.index(j), factor * value);
    });
  };
  return RowLists<Real>::ofRows(matrix.rows(), addRow).assemble(matrix.map(), matrix.map());
}

/// C, or D Q^-1 G. The rows of the velocity are empty.
template <class Real>
Teuchos::RCP<Sparse<Real>> pressureOperator(const HostRows<Real>& matrix, const HostVector<int>& fields,
                                            bool isStabilised) {
  const auto isPressure = [&](int j) { return fields[j] == FlowFields::pressure; };
  const auto isVelocity = [&](int j) { return !isPressure(j); };
  if (isStabilised) return blockOf(matrix, isPressure, isPressure);
  const auto inverseOfQ = [&](int i) {
    double sum = 0;
    if (isVelocity(i)) matrix.forRow(i, [&](int j, double value) { sum += isVelocity(j) ? std::abs(value) : 0; });
    return sum > 0 ? 1 / sum : 0;
  };
  return productOf(*blockOf(matrix, isVelocity, isPressure), *blockOf(matrix, isPressure, inverseOfQ));
}

/// Aggregates the rows of `order` that are coupled and for which isMember() holds, each with its own field.
template <class Real, class IsMember>
void aggregateFields(const HostRows<Real>& matrix, const HostVector<int>& fields, const HostVector<int>& order,
                     const IsMember& isMember, HostVector<int>& groupOf, int& count) {
  HostVector<double> diagonal(matrix.rows(), -1);  // negative for a row that is no member
  forRows(matrix.rows(), [&](int row) {
    if (!isMember(row) || matrix.isIsolated(row)) return;
    double size = 0;
    matrix.forRow(row, [&](int j, double value) { size += j == row ? std::abs(value) : 0; });
    diagonal[row] = size;
  });
  HostVector<int> members;
  std::copy_if(order.begin(), order.end(), std::back_inserter(members), [&](int row) { return diagonal[row] >= 0; });
  const auto forLinks = [&](int row, const auto& visit) {
    matrix.forRow(row, [&](int j, double value) {
      if (std::abs(value) > weakestLink * diagonal[row] && j < matrix.rows() && j != row && fields[j] == fields[row] &&
          diagonal[j] >= 0) {
        visit(j, std::abs(value));
      }
    });
  };
  groupAroundRoots(members, forLinks, groupOf, count);
}

/// Row i of (I - w Q^-1 L) P, where P is 1 at each place's coarse index, and Q has L's signed absolute row sums.
template <class Real>
void addSmoothedRow(const HostRows<Real>& L, int i, const HostVector<DefaultGlobal>& coarseOf, RowLists<Real>& lists) {
  std::map<DefaultGlobal, double> row;
  double sum = 0;
  double diagonal = 0;
  L.forRow(i, [&](int j, double value) {
    sum += std::abs(value);
    diagonal += j == i ? value : 0;
    if (coarseOf[j] >= 0) row[coarseOf[j]] += value;
  });
  for (auto& [column, value] : row) value *= sum > 0 ? -prolongatorDamping / std::copysign(sum, diagonal) : 0;
  if (coarseOf[i] >= 0) row[coarseOf[i]] += 1;
  for (const auto& [column, value] : row) lists.add(column, value);
}

}  // namespace

template <class Real>
Teuchos::RCP<const Sparse<Real>> FlowAggregation<Real>::makeProlongator(const typename Base::Fine& fine) {
  const HostRows<Real> matrix(fine.rows);
  const Ranks& ranks = matrix.ranks();
  HostVector<int> fields = last_.ofRow;
  fields.resize(matrix.places());
  matrix.fetch(fields);
  typename Base::Rows ofPressure;
  ofPressure.read(pressureOperator(matrix, fields, last_.isStabilised));
  const HostRows<Real> laplacian(ofPressure);

  const auto given = toHost(fine.order);
  HostVector<int> order(matrix.rows());
  for (int k = 0; k < matrix.rows(); ++k) order[k] = given.size() > 0 ? given(k) : k;
  const auto isPressure = [&](int i) { return fields[i] == FlowFields::pressure; };
  HostVector<int> groupOf(matrix.rows(), -1);
  int count = 0;
  aggregateFields(matrix, fields, order, std::not_fn(isPressure), groupOf, count);
  const int velocities = count;
  aggregateFields(laplacian, fields, order, isPressure, groupOf, count);
  // Without one coarse pressure, the coarse matrix of an enclosed flow is regular.
  const int rank = ranks.comm().getRank();
  if (std::exchange(last_.isEnclosed, false) && ranks.largest(count > velocities ? rank : -1) == rank) --count;

  const auto coarseMap = mapOfCount(count, ranks.shared());
  HostVector<DefaultGlobal> coarseOf(laplacian.places(), -1);
  last_.ofRow.assign(count, 0);
  for (int i = 0; i < matrix.rows(); ++i) {
    if (groupOf[i] < 0 || groupOf[i] >= count) continue;
    coarseOf[i] = coarseMap->getGlobalElement(groupOf[i]);
    last_.ofRow[groupOf[i]] = fields[i];
  }
  laplacian.fetch(coarseOf);
  const auto addRow = [&](int i, RowLists<Real>& lists) {
    if (isPressure(i) && groupOf[i] >= 0) {
      addSmoothedRow(laplacian, i, coarseOf, lists);
    } else if (coarseOf[i] >= 0) {
      lists.add(coarseOf[i], 1);
    }
  };
  return RowLists<Real>::ofRows(matrix.rows(), addRow).assemble(matrix.map(), coarseMap);
}

template <class Real>
auto FlowAggregation<Real>::coarsen(const typename Base::Fine& fine) -> std::optional<typename Base::Coarse> {
  if (fine.depth == static_cast<int>(prolongators_.size())) prolongators_.push_back(makeProlongator(fine));
  const auto& P = prolongators_[fine.depth];
  const auto rows = static_cast<double>(P->getDomainMap()->getGlobalNumElements());
  if (!Base::shrinks(rows, fine)) return std::nullopt;
  return typename Base::Coarse{P, galerkinProductOf(fine.rows.crs(), *P), rows <= mostRowsOfLastFlowLevel};
}

#define SCHISMA_INSTANTIATE(Real) template class FlowAggregation<Real>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
