#include "Schisma_BlockSolve.hpp"
#include "Schisma_ResidualNorms.hpp"

#include "Schisma_Phase.hpp"
#include "Schisma_ProductCost.hpp"
#include "Schisma_SchurRows.hpp"

namespace Schisma {

namespace {

/// The coupling magnifies an error in the eliminated field.
constexpr double marginForEliminated = 10;

}  // namespace

template <class Vectors>
void gatherRows(const Vectors& whole, const Array<int, DefaultDevice>& rows, Vectors& part) {
  const auto from = whole.getLocalViewDevice(Tpetra::Access::ReadOnly);
  const auto to = part.getLocalViewDevice(Tpetra::Access::OverwriteAll);
  Kokkos::parallel_for(
      "Schisma::gatherField", range<DefaultDevice>(0, static_cast<int>(rows.size())), KOKKOS_LAMBDA(int i) {
        for (std::size_t j = 0; j < to.extent(1); ++j) to(i, j) = from(rows(i), j);
      });
}

template <class Vectors, class Real>
void scatterRows(const Vectors& part, const Array<int, DefaultDevice>& rows, Real alpha, Real beta, Vectors& whole) {
  const auto from = part.getLocalViewDevice(Tpetra::Access::ReadOnly);
  const auto to = whole.getLocalViewDevice(Tpetra::Access::ReadWrite);
  Kokkos::parallel_for(
      "Schisma::scatterField", range<DefaultDevice>(0, static_cast<int>(rows.size())), KOKKOS_LAMBDA(int i) {
        for (std::size_t j = 0; j < from.extent(1); ++j)
          to(rows(i), j) = alpha * from(i, j) + (beta == 0 ? 0 : beta * to(rows(i), j));
      });
}

template <class Real>
BlockSolve<Real>::BlockSolve(Teuchos::RCP<const DefaultMap> map, TwoFields split)
    : map_(std::move(map)), split_(std::move(split)), indices_(split_.isEliminated.size()) {
  for (const int k : {Kept, Eliminated}) {
    HostVector<int> rows;
    for (std::size_t i = 0; i < indices_.size(); ++i) {
      if (split_.isEliminated[i] == k) rows.push_back(static_cast<int>(i));
    }
    Field& field = fields_[k];
    field.map = mapOfCount(static_cast<int>(rows.size()), map_->getComm());
    field.rows = toDevice<DefaultDevice>("rows of a field", rows);
    for (int i = 0; i < static_cast<int>(rows.size()); ++i)
      indices_[rows[i]] = static_cast<double>(field.map->getGlobalElement(i));
  }
}

template <class Real>
void BlockSolve<Real>::fill(const NeighbourRows<Real>& matrix, const SystemOptions& options,
                            const typename Nested::Offers& offers) {
  std::array<Teuchos::RCP<Sparse<Real>>, 2> nested;
  {
    const Phase phase("reduce to one field");
    const HostVector<double> fieldOf = matrix.byColumn(split_.isEliminated);
    const HostVector<double> indexOf = matrix.byColumn(indices_);
    SchurRows<Real> schur(matrix, split_.isEliminated);
    std::array<RowLists<Real>, 2> own, other;
    double squares = 0, entries = 0;
    for (int i = 0; i < matrix.rows(); ++i) {
      const auto k = static_cast<int>(split_.isEliminated[i]);
      const auto add = [&](int j, double a) {
        (fieldOf[j] == k ? own : other)[k].add(static_cast<DefaultGlobal>(indexOf[j]), a);
      };
      const auto isReduced = [&](int j) { return k == Kept && (fieldOf[j] == Kept || split_.isExact()); };
      matrix.forRow(i, [&](int j, double a) {
        if (a != 0 && !isReduced(j)) add(j, a);
      });
      if (k == Kept)
        squares += schur.reduce(i, [&](int j, double a) {
          if (isReduced(j)) add(j, a);
        });
      own[k].endRow();
      other[k].endRow();
      entries += matrix.length(i);
    }
    spend(Cost<HostDevice>::visitingOnHost(schur.visits() + 4 * entries));
    if (!std::isfinite(matrix.ranks().sum(squares)))
      throw MethodFailure("the field that it eliminates has a singular block");
    for (const int k : {Kept, Eliminated}) {
      nested[k] = own[k].assemble(fields_[k].map, fields_[k].map);
      fields_[k].fromOther = other[k].assemble(fields_[k].map, fields_[1 - k].map);
    }
  }
  for (const int k : {Kept, Eliminated}) fields_[k].solver.setUp(nested[k], options, offers);
}

template <class Real>
void BlockSolve<Real>::apply(const Vectors& X, Vectors& Y, Teuchos::ETransp mode, Real alpha, Real beta) const {
  for (Field& field : fields_) {
    gatherRows(X, field.rows, shaped(field.r, field.map, X.getNumVectors()));
    shaped(field.z, field.map, X.getNumVectors());
  }
  const double reduction = split_.reductionToSeek();
  const std::vector<double> sizes = columnNorms(X);
  const auto solve = [&](int k) {
    fields_[k].solver.solve(*fields_[k].r, *fields_[k].z, reduction / (k == Kept ? 1 : marginForEliminated), sizes,
                            mode);
  };
  // target -= the block of A, of R or of their transposes that leads to field k, times `source`
  const auto subtract = [&](int k, const Vectors& source, Vectors& target) {
    const Sparse<Real>& coupling = *fields_[mode == Teuchos::NO_TRANS ? k : 1 - k].fromOther;
    coupling.apply(source, target, mode, -1, 1);
    spend(static_cast<double>(X.getNumVectors()) * costOfApplying<SCHISMA_TPETRA_TYPES(Real)>(coupling));
  };
  const auto& [kept, eliminated] = fields_;
  const bool hasFactorFirst = split_.isExact() && mode == Teuchos::NO_TRANS;
  if (!hasFactorFirst) solve(Eliminated);
  subtract(Kept, hasFactorFirst ? *eliminated.r : *eliminated.z, *kept.r);
  solve(Kept);
  const bool hasFactorLast = split_.isExact() && !hasFactorFirst;
  subtract(Eliminated, *kept.z, hasFactorLast ? *eliminated.z : *eliminated.r);
  if (!hasFactorLast) solve(Eliminated);
  for (const Field& field : fields_) scatterRows(*field.z, field.rows, alpha, beta, Y);
}

#define SCHISMA_INSTANTIATE(Real) template class BlockSolve<Real>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
