#include "Schisma_Assembly.hpp"

#include <TpetraExt_MatrixMatrix.hpp>

#include "Schisma_Compat.hpp"
#include "Schisma_PointMap.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
Assembly<Scalar, LO, GO, Node>::Assembly(Teuchos::RCP<const Map> rows, bool interleaved)
    : rows_(std::move(rows)), realRows_(interleaved ? pointMap(*rows_, 2) : rows_), size_(interleaved ? 2 : 1) {}

template <class Scalar, class LO, class GO, class Node>
auto Assembly<Scalar, LO, GO, Node>::realForm(const Tpetra::CrsMatrix<Scalar, LO, GO, Node>& matrix, RealForm form,
                                              const std::vector<double>& rowFactors) const -> Teuchos::RCP<RealMatrix> {
  Teuchos::Array<std::size_t> lengths(Compat::localRows(*realRows_));
  for (int i = 0; i < lengths.size(); ++i) lengths[i] = matrix.getNumEntriesInLocalRow(i / size_) * size_;
  const auto result = Teuchos::rcp(new RealMatrix(realRows_, lengths().getConst()));
  const GO base = rows_->getIndexBase();
  Teuchos::Array<GO> columns;
  Teuchos::Array<Real> values;
  for (int i = 0; i < lengths.size(); ++i) {
    typename Tpetra::CrsMatrix<Scalar, LO, GO, Node>::local_inds_host_view_type indices;
    typename Tpetra::CrsMatrix<Scalar, LO, GO, Node>::values_host_view_type entries;
    matrix.getLocalRowView(i / size_, indices, entries);
    columns.clear();
    values.clear();
    for (std::size_t k = 0; k < indices.size(); ++k) {
      const std::complex<double> entry = rowFactors[i / size_] * std::complex<double>(Scalar(entries(k)));
      for (int part = 0; part < size_; ++part) {
        columns.push_back(base + (matrix.getColMap()->getGlobalElement(indices(k)) - base) * size_ + part);
        const bool isReal = form != RealForm::ImaginaryPart && part == i % size_;
        values.push_back(static_cast<Real>(isReal ? entry.real() : part == 1 ? -entry.imag() : entry.imag()));
      }
    }
    if (!columns.empty()) result->insertGlobalValues(realRows_->getGlobalElement(i), columns(), values());
  }
  result->fillComplete(realRows_, realRows_);
  return result;
}

template <class Scalar, class LO, class GO, class Node>
auto Assembly<Scalar, LO, GO, Node>::diagonal(const std::vector<double>& values) const -> Teuchos::RCP<RealMatrix> {
  const auto result = Teuchos::rcp(new RealMatrix(realRows_, realRows_, 1));
  for (LO i = 0; i < Compat::localRows(*realRows_); ++i) {
    const auto value = static_cast<Real>(values[i / size_]);
    result->insertLocalValues(i, 1, &value, &i);
  }
  result->fillComplete(realRows_, realRows_);
  return result;
}

template <class Scalar, class LO, class GO, class Node>
auto Assembly<Scalar, LO, GO, Node>::sum(double a, const RealMatrix& left, double b, const RealMatrix& right,
                                         bool transposeRight) const -> Teuchos::RCP<RealMatrix> {
  return Tpetra::MatrixMatrix::add(static_cast<Real>(a), false, left, static_cast<Real>(b), transposeRight, right,
                                   realRows_, realRows_);
}

#define SCHISMA_INSTANTIATE(Scalar) template class Assembly<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
