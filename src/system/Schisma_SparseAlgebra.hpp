#ifndef SCHISMA_SPARSEALGEBRA_HPP
#define SCHISMA_SPARSEALGEBRA_HPP

#include <Tpetra_CrsMatrix.hpp>

#include "Schisma_HostTasks.hpp"
#include "Schisma_Pages.hpp"
#include "Schisma_Types.hpp"

namespace Schisma {

// Real Tpetra matrices that set-up builds. Every function is collective.

using DefaultMap = Tpetra::Map<DefaultLocal, DefaultGlobal, DefaultNode>;
template <class Real>
using Sparse = Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(Real)>;

/// A map with `count` rows on this rank, numbered from 0 rank after rank.
Teuchos::RCP<const DefaultMap> mapOfCount(int count, const Teuchos::RCP<const Teuchos::Comm<int>>& comm);
Teuchos::RCP<const DefaultMap> mapOfIndices(const HostVector<DefaultGlobal>& indices,
                                            const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

/// The entries of a rank's rows, one row after another. No column may come twice in a row.
template <class Real>
class RowLists {
 public:
  /// Threads share out the rows, and addRow(row, lists) adds the entries of one.
  template <class AddRow>
  static RowLists ofRows(int rows, const AddRow& addRow) {
    auto parts = resultsOfParts(rows, [&](RowRange part) {
      RowLists lists;
      for (int row = part.begin; row < part.end; ++row) {
        addRow(row, lists);
        lists.endRow();
      }
      return lists;
    });
    for (std::size_t k = 1; k < parts.size(); ++k) parts[0].append(parts[k]);
    return std::move(parts[0]);
  }

  void add(DefaultGlobal column, double value) {
    columns_.push_back(column);
    values_.push_back(static_cast<Real>(value));
  }
  void endRow() { start_.push_back(columns_.size()); }

  Teuchos::RCP<Sparse<Real>> assemble(const Teuchos::RCP<const DefaultMap>& rows,
                                      const Teuchos::RCP<const DefaultMap>& domain) const;

 private:
  void append(const RowLists& more);

  HostVector<std::size_t> start_{0};
  HostVector<DefaultGlobal> columns_;
  HostVector<Real> values_;
};

template <class Real>
Teuchos::RCP<Sparse<Real>> productOf(const Sparse<Real>& left, const Sparse<Real>& right, bool transposesLeft = false);

/// P^T A P
template <class Real>
Teuchos::RCP<Sparse<Real>> galerkinProductOf(const Sparse<Real>& A, const Sparse<Real>& P) {
  return productOf(P, *productOf(A, P), true);
}

/// `vectors` on another map of the same indices.
template <class Vectors>
Teuchos::RCP<const Vectors> vectorsOn(const Teuchos::RCP<const DefaultMap>& map, const Vectors& vectors) {
  const auto moved = Teuchos::rcp(new Vectors(map, vectors.getNumVectors()));
  moved->doImport(vectors, Tpetra::Import<DefaultLocal, DefaultGlobal, DefaultNode>(vectors.getMap(), map),
                  Tpetra::INSERT);
  return moved;
}

}  // namespace Schisma

#endif
