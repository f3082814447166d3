#include "Schisma_Gallery.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <charconv>
#include <deque>
#include <numeric>

#include "Schisma_Compat.hpp"
#include "Schisma_TransferKernels.hpp"

namespace Schisma::Gallery {

/// A rank's rows with global column indices, in no order within a row.
template <class Scalar>
struct LocalRows {
  using Entry = std::pair<DefaultGlobal, Scalar>;
  std::vector<std::size_t> start{0};
  std::vector<Entry> entries;
};

namespace {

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

Teuchos::RCP<const Map> evenMap(long long rows, const Comm& comm) {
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

template <class Scalar, class Value>
Teuchos::RCP<Vectors<Scalar>> fillVectors(const Teuchos::RCP<const Map>& map, int columns, const Value& value) {
  auto vectors = Teuchos::rcp(new Vectors<Scalar>(map, columns));
  const auto view = vectors->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < Compat::localRows(*map); ++i) view(i, j) = narrow<Scalar>(value(map->getGlobalElement(i), j));
  }
  return vectors;
}

void appendNumber(std::string& text, double value, char after) {
  std::array<char, 32> digits{};
  text.append(
      digits.data(),
      std::to_chars(digits.data(), digits.data() + digits.size(), value, std::chars_format::scientific, 16).ptr);
  text += after;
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

template <class Scalar>
Teuchos::RCP<Matrix<Scalar>> readMatrix(MatrixMarketFile& file) {
  const MatrixMarketShape shape = file.shape();
  requireScalarFor<Scalar>(shape.isComplex);
  const auto rowMap = Teuchos::rcp(new const Map(shape.rows, 0, file.comm()));
  const DefaultGlobal first = rowMap->getMinGlobalIndex();
  const int count = Compat::localRows(*rowMap);
  std::deque<std::pair<int, typename LocalRows<Scalar>::Entry>> kept;
  long long total = 0;
  file.scan([&](const std::vector<Triplet>& entries) {
    total += static_cast<long long>(entries.size());
    for (const Triplet& entry : entries) {
      if (entry.row < first || entry.row - first >= count) continue;
      kept.push_back(
          {static_cast<int>(entry.row - first), {entry.column, narrow<Scalar>({entry.real, entry.imaginary})}});
    }
  });
  // Memory goes by the size line from here on, so the entries must back it up.
  if (std::max(shape.rows, shape.columns) > 2 * total + 1'000'000) {
    file.fail("the matrix has " + std::to_string(shape.rows) + " rows but only " + std::to_string(total) +
              " entries, so most rows are empty");
  }

  const auto domainMap = evenMap(shape.columns, file.comm());
  LocalRows<Scalar> rows;
  rows.start.assign(count + 1, 0);
  for (const auto& item : kept) ++rows.start[item.first + 1];
  std::partial_sum(rows.start.begin(), rows.start.end(), rows.start.begin());
  std::vector<std::size_t> next = rows.start;
  rows.entries.resize(kept.size());
  for (; !kept.empty(); kept.pop_front()) rows.entries[next[kept.front().first]++] = kept.front().second;
  return assemble(std::move(rows), rowMap, shape.rows == shape.columns ? rowMap : domainMap);
}

template <class Scalar>
Teuchos::RCP<Vectors<Scalar>> readVectors(MatrixMarketFile& file, const Teuchos::RCP<const Map>& map) {
  constexpr long long mostColumns = 10'000;
  const MatrixMarketShape shape = file.shape();
  requireScalarFor<Scalar>(shape.isComplex);
  if (static_cast<Tpetra::global_size_t>(shape.rows) != map->getGlobalNumElements()) {
    file.fail("the right-hand side has length " + std::to_string(shape.rows) + ", but the matrix has " +
              std::to_string(map->getGlobalNumElements()) + " rows");
  }
  if (shape.columns > mostColumns) file.fail("the right-hand side has more than the limit of 10,000 columns");
  auto vectors = Teuchos::rcp(new Vectors<Scalar>(map, shape.columns));
  const auto view = vectors->getLocalViewHost(Tpetra::Access::ReadWrite);
  file.scan([&](const std::vector<Triplet>& entries) {
    for (const Triplet& entry : entries) {
      const int row = map->getLocalElement(entry.row);
      if (row >= 0) view(row, entry.column) += narrow<Scalar>({entry.real, entry.imaginary});
    }
  });
  return vectors;
}

template <class Scalar>
void writeVectors(std::ostream& out, const Vectors<Scalar>& vectors) {
  if (!vectors.getMap()->isContiguous()) throw std::invalid_argument("writeVectors needs a contiguous map.");
  const Teuchos::Comm<int>& comm = *vectors.getMap()->getComm();
  if (comm.getRank() == 0) {
    out << "%%MatrixMarket matrix array " << (planesOf<Scalar> == 1 ? "real" : "complex") << " general\n"
        << vectors.getGlobalLength() << ' ' << vectors.getNumVectors() << '\n';
  }
  for (std::size_t j = 0; j < vectors.getNumVectors(); ++j) {
    const auto view = vectors.getVector(j)->getLocalViewHost(Tpetra::Access::ReadOnly);
    std::vector<Complex> values(vectors.getLocalLength());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = Complex(Scalar(view(i, 0)));
    int count = 2 * static_cast<int>(values.size());
    if (comm.getRank() != 0) {
      Teuchos::send<int, int>(comm, 1, &count, 0);
      Teuchos::send<int, double>(comm, count, reinterpret_cast<const double*>(values.data()), 0);
      continue;
    }
    for (int rank = 0; rank < comm.getSize(); ++rank) {
      if (rank > 0) {
        Teuchos::receive<int, int>(comm, rank, 1, &count);
        values.resize(count / 2);
        Teuchos::receive<int, double>(comm, rank, count, reinterpret_cast<double*>(values.data()));
      }
      std::string line;
      for (const Complex value : values) {
        line.clear();
        appendNumber(line, value.real(), planesOf<Scalar> == 1 ? '\n' : ' ');
        if (planesOf<Scalar> == 2) appendNumber(line, value.imag(), '\n');
        out << line;
      }
    }
  }
}

#define SCHISMA_INSTANTIATE(Scalar)                                                                              \
  template Teuchos::RCP<Matrix<Scalar>> buildMatrix<Scalar>(const ModelProblem&, const Comm&);                   \
  template Teuchos::RCP<Vectors<Scalar>> randomVectors<Scalar>(const Teuchos::RCP<const Map>&, int, int);        \
  template Teuchos::RCP<Vectors<Scalar>> buildRightHandSide<Scalar>(const ModelProblem&,                         \
                                                                    const Teuchos::RCP<const Map>&);             \
  template Teuchos::RCP<Matrix<Scalar>> readMatrix<Scalar>(MatrixMarketFile&);                                   \
  template Teuchos::RCP<Vectors<Scalar>> readVectors<Scalar>(MatrixMarketFile&, const Teuchos::RCP<const Map>&); \
  template void writeVectors<Scalar>(std::ostream&, const Vectors<Scalar>&);
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma::Gallery
