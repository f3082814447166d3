#include "Schisma_Assembly.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <TpetraExt_MatrixMatrix.hpp>

#include "Schisma_Compat.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
Assembly<Scalar, LO, GO, Node>::Assembly(Teuchos::RCP<const Map> rows, bool interleaved)
    : rows_(std::move(rows)), size_(interleaved ? 2 : 1) {
  realRows_ = Teuchos::rcp(new Map(rows_->getGlobalNumElements() * size_,
                                   static_cast<std::size_t>(Compat::localRows(*rows_)) * size_, 0, rows_->getComm()));
}

template <class Scalar, class LO, class GO, class Node>
std::vector<GO> Assembly<Scalar, LO, GO, Node>::renumber(const Map& map) const {
  const Teuchos::Comm<int>& comm = *rows_->getComm();
  const GO ownFirst = realRows_->getMinGlobalIndex();
  std::vector<GO> first(comm.getSize());
  Teuchos::gatherAll<int, GO>(comm, 1, &ownFirst, comm.getSize(), first.data());
  Teuchos::Array<GO> indices(Compat::localRows(map));
  for (int k = 0; k < indices.size(); ++k) indices[k] = map.getGlobalElement(k);
  Teuchos::Array<int> owners(indices.size());
  Teuchos::Array<LO> places(indices.size());
  rows_->getRemoteIndexList(indices(), owners(), places());
  std::vector<GO> numbers(indices.size());
  for (int k = 0; k < indices.size(); ++k) numbers[k] = owners[k] < 0 ? -1 : first[owners[k]] + GO(places[k]) * size_;
  return numbers;
}

template <class Scalar, class LO, class GO, class Node>
auto Assembly<Scalar, LO, GO, Node>::realForm(const Tpetra::CrsMatrix<Scalar, LO, GO, Node>& matrix, RealForm form,
                                              const std::vector<double>& rowFactors) const -> Teuchos::RCP<RealMatrix> {
  Teuchos::Array<std::size_t> lengths(Compat::localRows(*realRows_));
  for (int i = 0; i < lengths.size(); ++i) lengths[i] = matrix.getNumEntriesInLocalRow(i / size_) * size_;
  const auto result = Teuchos::rcp(new RealMatrix(realRows_, lengths().getConst()));
  const std::vector<GO> numbers = renumber(*matrix.getColMap());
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
        columns.push_back(numbers[indices(k)] + part);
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
