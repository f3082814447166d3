#ifndef SCHISMA_DIRECTSOLVER_HPP
#define SCHISMA_DIRECTSOLVER_HPP

#include <Amesos2_Details_registerLinearSolverFactory.hpp>
#include <Tpetra_ComputeGatherMap.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Trilinos_Details_LinearSolver.hpp>
#include <Trilinos_Details_LinearSolverFactory.hpp>
#include <algorithm>

#include "Schisma_Compat.hpp"
#include "Schisma_Errors.hpp"
#include "Schisma_Ranks.hpp"

namespace Schisma {

/// An Amesos2 solver on a copy of the matrix that is gathered on the first rank. It takes the list of Ifpack2's
/// "AMESOS2".
///
/// That class factors only each rank's diagonal block. And Trilinos 13.2's KLU2, left to gather for itself, returns
/// wrong solutions on more than one rank, and for maps that are not consecutive.
template <class Scalar, class LO, class GO, class Node>
class DirectSolver : public Tpetra::Operator<Scalar, LO, GO, Node> {
 public:
  using Operator = Tpetra::Operator<Scalar, LO, GO, Node>;
  using Matrix = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Map = Tpetra::Map<LO, GO, Node>;

  /// The row, domain and range maps of the matrix are the same. Collective.
  DirectSolver(const Matrix& matrix, Teuchos::ParameterList list)
      : map_(matrix.getRowMap()), toRoot_(map_, Tpetra::Details::computeGatherMap(map_, Teuchos::null)) {
    Matrix gathered(toRoot_.getTargetMap(), 0);
    gathered.doImport(matrix, toRoot_, Tpetra::INSERT);
    gathered.fillComplete(map_, map_);
    const Teuchos::RCP<const Teuchos::Comm<int>> self = map_->getComm()->split(map_->getComm()->getRank(), 0);
    const Ranks ranks(map_->getComm());
    if (map_->getGlobalNumElements() == 0) return;  // the last level of a block-diagonal H, say
    ranks.together([&] {
      if (!ranks.isRoot()) return;
      Amesos2::Details::registerLinearSolverFactory();
      solver_ = Trilinos::Details::getLinearSolver<MultiVector, Operator, Scalar>(
          "Amesos2", list.get("Amesos2 solver name", "klu"));
      solver_->setMatrix(renumbered(gathered, self));
      if (list.isSublist("Amesos2"))
        solver_->setParameters(Teuchos::parameterList(list.sublist("Amesos2").setName("Amesos2")));
      solver_->symbolic();
    });
    bool failed = false;
    try {
      if (ranks.isRoot()) solver_->numeric();
    } catch (const std::exception&) {
      failed = true;
    }
    if (ranks.any(failed)) throw SingularError("Amesos2 could not factor the matrix, which may be singular.");
  }

  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) const override {
    if (mode != Teuchos::NO_TRANS) throw std::invalid_argument("This direct solver has no transposed apply.");
    MultiVector b(toRoot_.getTargetMap(), X.getNumVectors());
    MultiVector x(toRoot_.getTargetMap(), X.getNumVectors());
    b.doImport(X, toRoot_, Tpetra::INSERT);
    if (!solver_.is_null()) {
      const auto serial = solver_->getMatrix()->getDomainMap();
      solver_->solve(*x.offsetViewNonConst(serial, 0), *b.offsetView(serial, 0));
    }
    MultiVector spread(map_, X.getNumVectors());
    spread.doExport(x, toRoot_, Tpetra::INSERT);
    Y.update(alpha, spread, beta);
  }

 private:
  static Teuchos::RCP<const Matrix> renumbered(const Matrix& gathered,
                                               const Teuchos::RCP<const Teuchos::Comm<int>>& self) {
    const int rows = Compat::localRows(*gathered.getRowMap());
    const auto map = Teuchos::rcp(new Map(rows, 0, self));
    Teuchos::Array<std::size_t> lengths(rows);
    for (int i = 0; i < rows; ++i) lengths[i] = gathered.getNumEntriesInLocalRow(i) + 1;
    const auto result = Teuchos::rcp(new Matrix(map, map, lengths().getConst()));
    std::vector<LO> columns;
    for (int i = 0; i < rows; ++i) {
      typename Matrix::local_inds_host_view_type indices;
      typename Matrix::values_host_view_type values;
      gathered.getLocalRowView(i, indices, values);
      columns.resize(indices.size());
      for (std::size_t k = 0; k < columns.size(); ++k) {
        columns[k] = gathered.getRowMap()->getLocalElement(gathered.getColMap()->getGlobalElement(indices(k)));
      }
      result->insertLocalValues(i, static_cast<LO>(columns.size()), values.data(), columns.data());
      // An empty row says nothing about x. If b agrees, any value of its unknown will do.
      if (std::all_of(values.data(), values.data() + values.size(), [](Scalar value) { return value == 0; })) {
        const Scalar one = 1;
        result->insertLocalValues(i, 1, &one, &i);
      }
    }
    result->fillComplete();
    return result;
  }

  Teuchos::RCP<const Map> map_;
  Tpetra::Import<LO, GO, Node> toRoot_;
  Teuchos::RCP<Trilinos::Details::LinearSolver<MultiVector, Operator, Scalar>> solver_;  ///< on the first rank
};

}  // namespace Schisma

#endif
