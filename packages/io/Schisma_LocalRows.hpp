#ifndef SCHISMA_LOCALROWS_HPP
#define SCHISMA_LOCALROWS_HPP

#include <algorithm>
#include <numeric>

#include "Schisma_Compat.hpp"
#include "Schisma_MatrixFiles.hpp"

/// From rows that were generated or read to a Tpetra matrix.
namespace Schisma::Gallery::Details {

/// A rank's rows with global column indices, in no order within a row.
template <class Scalar>
struct LocalRows {
  using Entry = std::pair<DefaultGlobal, Scalar>;
  std::vector<std::size_t> start{0};
  std::vector<Entry> entries;
};

using Comm = Teuchos::RCP<const Teuchos::Comm<int>>;
using Complex = std::complex<double>;

template <class Scalar>
Scalar narrow(Complex value) {
  if constexpr (planesOf<Scalar> == 1) {
    return static_cast<Scalar>(value.real());
  } else {
    return Scalar(value);
  }
}

template <class Scalar>
void requireScalarFor(bool isComplex) {
  if (isComplex && planesOf<Scalar> == 1) throw std::invalid_argument("Complex data needs a complex scalar type.");
}

inline Teuchos::RCP<const Map> evenMap(long long rows, const Comm& comm) {
  constexpr long long mostLocalRows = 500'000'000;
  if (rows / comm->getSize() > mostLocalRows) {
    throw std::invalid_argument(std::to_string(rows) + " rows are over the limit of 500 million on each rank.");
  }
  return Teuchos::rcp(new Map(rows, 0, comm));
}

/// Sorts and sums the entries from `first` on, moves them to `target`, and returns their new end.
template <class Iterator>
Iterator compress(Iterator first, Iterator last, Iterator target) {
  const auto byColumn = [](const auto& a, const auto& b) { return a.first < b.first; };
  if (!std::is_sorted(first, last, byColumn)) std::sort(first, last, byColumn);
  const Iterator begin = target;
  for (; first != last; ++first) {
    if (target != begin && (target - 1)->first == first->first) {
      (target - 1)->second += first->second;
    } else {
      *target++ = *first;
    }
  }
  return target;
}

/// Hands Tpetra finished local arrays, which takes a fraction of the time of insertGlobalValues.
template <class Scalar>
Teuchos::RCP<Matrix<Scalar>> assemble(LocalRows<Scalar> rows, const Teuchos::RCP<const Map>& rowMap,
                                      const Teuchos::RCP<const Map>& domainMap) {
  const int owned = Compat::localRows(*domainMap);
  const DefaultGlobal first = owned > 0 ? domainMap->getMinGlobalIndex() : 0;
  const auto isOwned = [&](DefaultGlobal column) { return column >= first && column < first + owned; };
  std::vector<DefaultGlobal> columns(owned);
  std::iota(columns.begin(), columns.end(), first);
  for (const auto& entry : rows.entries) {
    if (!isOwned(entry.first)) columns.push_back(entry.first);
  }
  std::sort(columns.begin() + owned, columns.end());
  columns.erase(std::unique(columns.begin() + owned, columns.end()), columns.end());
  for (auto& [column, value] : rows.entries) {
    column = isOwned(column) ? column - first
                             : std::lower_bound(columns.begin() + owned, columns.end(), column) - columns.begin();
  }

  Teuchos::ArrayRCP<std::size_t> start(rows.start.size(), 0);
  const auto begin = rows.entries.begin();
  for (std::size_t i = 1; i < rows.start.size(); ++i) {
    start[i] = compress(begin + rows.start[i - 1], begin + rows.start[i], begin + start[i - 1]) - begin;
  }
  Teuchos::ArrayRCP<DefaultLocal> indices(start[start.size() - 1]);
  Teuchos::ArrayRCP<Scalar> values(indices.size());
  for (std::ptrdiff_t k = 0; k < indices.size(); ++k) {
    indices[k] = static_cast<DefaultLocal>(begin[k].first);
    values[k] = begin[k].second;
  }
  rows = {};
  const auto columnMap = Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), columns.data(),
                                              static_cast<DefaultLocal>(columns.size()), 0, rowMap->getComm()));
  auto matrix = Teuchos::rcp(new Matrix<Scalar>(rowMap, columnMap, start, indices, values));
  matrix->expertStaticFillComplete(domainMap, rowMap);
  return matrix;
}

}  // namespace Schisma::Gallery::Details

#endif
