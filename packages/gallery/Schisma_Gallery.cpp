#include "Schisma_Gallery.hpp"

#include "Schisma_LocalRows.hpp"
#include "Schisma_TransferKernels.hpp"

namespace Schisma::Gallery {

using namespace Details;

namespace {

template <class Scalar, class Value>
Teuchos::RCP<Vectors<Scalar>> fillVectors(const Teuchos::RCP<const Map>& map, int columns, const Value& value) {
  auto vectors = Teuchos::rcp(new Vectors<Scalar>(map, columns));
  const auto view = vectors->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < Compat::localRows(*map); ++i) view(i, j) = narrow<Scalar>(value(map->getGlobalElement(i), j));
  }
  return vectors;
}

}  // namespace

template <class Scalar>
Teuchos::RCP<Matrix<Scalar>> buildMatrix(const ModelProblem& problem, const Comm& comm) {
  requireScalarFor<Scalar>(problem.isComplex);
  const auto map = evenMap(problem.rows, comm);
  LocalRows<Scalar> rows;
  Ranks(comm).together([&] {
    Row row;
    for (int i = 0; i < Compat::localRows(*map); ++i) {
      row.clear();
      problem.row(map->getGlobalElement(i), row);
      row.erase(compress(row.begin(), row.end(), row.begin()), row.end());
      for (const auto& [column, value] : row) rows.entries.emplace_back(column, narrow<Scalar>(value));
      rows.start.push_back(rows.entries.size());
    }
  });
  return assemble(std::move(rows), map, map);
}

template <class Scalar>
Teuchos::RCP<Vectors<Scalar>> randomVectors(const Teuchos::RCP<const Map>& map, int columns, int seed) {
  return fillVectors<Scalar>(map, columns, [&](DefaultGlobal row, int column) {
    const std::uint64_t stream = firstRandomStream + 2 * (std::uint64_t{65536} * seed + column);
    return Complex(hashedUniform(row, stream), hashedUniform(row, stream + 1));
  });
}

template <class Scalar>
Teuchos::RCP<Vectors<Scalar>> buildRightHandSide(const ModelProblem& problem, const Teuchos::RCP<const Map>& map) {
  if (!problem.rightHandSide) return randomVectors<Scalar>(map);
  return fillVectors<Scalar>(map, 1, [&](DefaultGlobal row, int /*column*/) { return problem.rightHandSide(row); });
}

#define SCHISMA_INSTANTIATE(Scalar)                                                                       \
  template Teuchos::RCP<Matrix<Scalar>> buildMatrix<Scalar>(const ModelProblem&, const Comm&);            \
  template Teuchos::RCP<Vectors<Scalar>> randomVectors<Scalar>(const Teuchos::RCP<const Map>&, int, int); \
  template Teuchos::RCP<Vectors<Scalar>> buildRightHandSide<Scalar>(const ModelProblem&,                  \
                                                                    const Teuchos::RCP<const Map>&);
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma::Gallery
