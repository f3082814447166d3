#ifndef SYSTEM_HPP
#define SYSTEM_HPP

#include <Tpetra_CrsMatrix.hpp>
#include <numeric>
#include <random>

#include "Families.hpp"
#include "Schisma_Compat.hpp"

namespace Sequences {

using Map = Tpetra::Map<>;
using Index = Map::global_ordinal_type;
using Wide = long double;

inline std::vector<Index> indicesOf(const Map& map) {
  std::vector<Index> indices(Schisma::Compat::localRows(map));
  for (size_t i = 0; i < indices.size(); ++i) indices[i] = map.getGlobalElement(static_cast<int>(i));
  return indices;
}

/// The matrix that the keys describe: in Tpetra, and whole on every rank.
template <class Scalar>
struct System : Script {
  using Matrix = Tpetra::CrsMatrix<Scalar>;
  using Vectors = Tpetra::MultiVector<Scalar>;
  using Column = std::vector<Scalar>;
  using Columns = std::vector<Column>;
  using Traits = Teuchos::ScalarTraits<Scalar>;
  static constexpr bool isComplex = !std::is_same_v<Scalar, double>;

  string commName = "world";
  int n = 0, stride = 1, base = 0;
  double time = 0;
  std::vector<Entry> entries;
  std::vector<size_t> starts;
  Column values;
  RCP<const Map> rowMap, domain, range;
  RCP<Matrix> A, near;
  RCP<Tpetra::Vector<int>> labels;

  int rowOf(Index global) const { return static_cast<int>((global - base) / stride); }
  static Scalar scalar(double real, double imaginary) {
    if constexpr (isComplex)
      return {real, imaginary};
    else
      return real;
  }

  RCP<const Map> makeMap(const string& kind) const {
    const int ranks = comm->getSize(), me = comm->getRank();
    if (kind == "even") return rcp(new Map(n, 0, comm));
    std::vector<Index> own;
    for (long i = 0; i < n; ++i) {
      const int owner = kind == "cyclic"                     ? i % ranks
                        : kind == "chunks"                   ? i / 301 % ranks
                        : kind == "last-only"                ? ranks - 1
                        : kind == "first-empty" && ranks > 1 ? 1 + i * (ranks - 1) / n
                                                             : i * ranks / n;
      if (owner == me) own.push_back(base + stride * i);
    }
    if (kind == "shuffled") std::shuffle(own.begin(), own.end(), std::mt19937(7));
    return rcp(new Map(n, own.data(), own.size(), base, comm));
  }

  RCP<Matrix> makeMatrix() const {
    const auto matrix = rcp(new Matrix(rowMap, 12));
    for (const Index row : indicesOf(*rowMap)) {
      std::vector<Index> columns;
      for (size_t k = starts[rowOf(row)]; k < starts[rowOf(row) + 1]; ++k)
        columns.push_back(base + stride * entries[k].column);
      matrix->insertGlobalValues(row, columns.size(), &values[starts[rowOf(row)]], columns.data());
    }
    matrix->fillComplete(domain, range);
    return matrix;
  }

  void makeSystem() {
    if (std::exchange(commName, keys["comm"]) != keys["comm"]) {
      const auto world = Tpetra::getDefaultComm();
      const int me = world->getRank();
      comm = is("comm", "world") ? world
                                 : world
                                       ->split(is("comm", "self")     ? me
                                               : is("comm", "halves") ? me % 2
                                                                      : is("comm", "most") && me > 0,
                                               is("comm", "reversed") ? -me : me)
                                       .getConst();
    }
    entries = entriesOf(keys["family"], number("m"));
    n = entries.back().row + 1;
    starts.assign(n + 1, 0);
    for (const Entry& e : entries) ++starts[e.row + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    stride = is("map", "gaps") ? 3 : 1, base = is("map", "gaps") ? 1 : 0;
    const bool differ = is("map", "other-rows") || is("map", "other-domain");
    range = makeMap(differ ? "even" : keys["map"]);
    rowMap = is("map", "other-rows") ? makeMap("chunks") : range;
    domain = is("map", "other-domain") ? makeMap("chunks") : range;
    values = valuesNow(false);
    A = makeMatrix();
    near = Teuchos::null, labels = Teuchos::null;
  }

  /// The matrix near A is free of NaN, and a little off.
  Column valuesNow(bool isNear) const {
    const double pe = number("pe") * (1 + 0.3 * std::sin(time)) * (isNear ? 0.95 : 1), angle = number("angle"),
                 scale = number("scale");
    const double mass = number("mass") * (1 + 0.2 * std::sin(time)), damp = number("damp"), rows = number("rows");
    const double wind = pe * std::cos(angle), vortex = pe * std::sin(angle),
                 stiffness = 1 + 0.1 * std::sin(time) + (isNear ? 0.05 : 0);
    const string defect = keys.at("defect");
    Column result(entries.size());
    for (int i = 0; i < n; ++i) {
      Scalar sum = 0;
      size_t main = starts[i];
      for (size_t k = starts[i]; k < starts[i + 1]; ++k) {
        const Entry& e = entries[k];
        sum += result[k] = scalar(
            stiffness * e.stiffness + wind * e.wind + vortex * e.vortex + mass * e.mass + damp * e.damping + e.fixed,
            damp * (e.mass + e.stiffness / 10));
        if (e.stiffness > 0) main = k;
      }
      const bool isChosen = i == 2 * n / 3;
      if (defect == "free") result[main] -= sum;
      if (defect == "penalty" && i % 97 == 0 && entries[main].stiffness > 0) result[main] = 1e20;
      if (defect == "one-entry" && isChosen) result[main] *= 50;
      if (!isFinite() && isChosen && !isNear) result[main] = defect == "nan" ? NAN : HUGE_VAL;
      const double factor = defect == "zero" || (defect == "row" && isChosen) ? 0
                            : rows == 0                                       ? scale
                                        : scale * std::pow(10, rows * noise(i, 1));
      for (size_t k = starts[i]; k < starts[i + 1]; ++k) result[k] *= factor;
    }
    return result;
  }

  void fill(Matrix& matrix, const Column& from, bool isInPlace) const {
    const auto graph = matrix.getCrsGraph()->getLocalGraphHost();
    const auto columns = matrix.getColMap();
    const auto onDevice =
        isInPlace ? matrix.getLocalMatrixDevice().values : decltype(matrix.getLocalMatrixDevice().values)();
    const auto stored = Kokkos::create_mirror_view(onDevice);
    if (!isInPlace && matrix.isFillComplete()) matrix.resumeFill();
    for (int i = 0; i < Schisma::Compat::localRows(*rowMap); ++i) {
      Scalar row[12];
      const int first = graph.row_map(i), length = graph.row_map(i + 1) - first;
      for (int k = 0; k < length; ++k) {
        size_t at = starts[rowOf(rowMap->getGlobalElement(i))];
        for (const int column = rowOf(columns->getGlobalElement(graph.entries(first + k)));
             entries[at].column != column;)
          ++at;
        row[k] = from[at];
        if (isInPlace) stored(first + k) = row[k];
      }
      if (!isInPlace) matrix.replaceLocalValues(i, length, row, &graph.entries(first));
    }
    isInPlace ? Kokkos::deep_copy(onDevice, stored) : matrix.fillComplete(domain, range);
  }

  void changeValues() {
    time += number("drift");
    values = valuesNow(false);
    if (is("how", "new-graph")) return void(A = makeMatrix());
    if (is("how", "new-matrix")) A = rcp(new Matrix(A->getCrsGraph()));
    fill(*A, values, is("how", "in-place"));
  }

  RCP<Teuchos::ParameterList> list(bool isForSolver) {
    if (is("near", "0"))
      near = Teuchos::null;
    else if (near.is_null())
      fill(*(near = rcp(new Matrix(A->getCrsGraph()))), valuesNow(true), false);
    if (is("labels", "0") || !is("family", "flow"))
      labels = Teuchos::null;
    else if (labels.is_null()) {
      labels = rcp(new Tpetra::Vector<int>(range));
      for (const Index row : indicesOf(*range)) labels->replaceGlobalValue(row, rowOf(row) % 3);
    }
    const auto result = Teuchos::parameterList();
    result->set("Method", keys["method"]).set("Direct Memory Limit", int(number("limit"))).set("Field Labels", labels);
    if (!isForSolver) return result;
    result->set("Reuse Setup", is("reuse", "1"))
        .set("Convergence Tolerance", number("tol"))
        .set("Maximum Iterations", int(number("its")));
    result->set("Block Size", int(number("block")))
        .set("Num Blocks", int(number("restart")))
        .set("Acceleration", keys["acceleration"]);
    result->set("Preconditioning Matrix", near)
        .set("Verbosity", 0)
        .sublist("HSS")
        .set("hss: precision", keys["precision"]);
    return result;
  }

  // Whole columns, on every rank.

  void scatter(const Columns& from, Vectors& to) const {
    const auto rows = indicesOf(*to.getMap());
    for (size_t j = 0; j < from.size(); ++j) {
      const auto data = to.getDataNonConst(j);
      for (size_t i = 0; i < rows.size(); ++i) data[i] = from[j][rowOf(rows[i])];
    }
  }
  Columns gather(const Vectors& from) const {
    Columns to(from.getNumVectors(), Column(n));
    const auto rows = indicesOf(*from.getMap());
    for (size_t j = 0; j < to.size(); ++j) {
      const auto data = from.getData(j);
      for (size_t i = 0; i < rows.size(); ++i) to[j][rowOf(rows[i])] = data[i];
      MPI_Allreduce(MPI_IN_PLACE, to[j].data(), n * (isComplex ? 2 : 1), MPI_DOUBLE, MPI_SUM, raw());
    }
    return to;
  }
  Column times(const Column& x, char mode) const {
    Column y(n);
    for (size_t k = 0; k < entries.size(); ++k) {
      const Entry& e = entries[k];
      if (mode == 'N')
        y[e.row] += values[k] * x[e.column];
      else
        y[e.column] += (mode == 'H' ? Traits::conjugate(values[k]) : values[k]) * x[e.row];
    }
    return y;
  }
  Column randomColumn(int salt) const {
    Column x(n);
    for (int i = 0; i < n; ++i) x[i] = scalar(noise(i, 2 * salt + 10), noise(i, 2 * salt + 11));
    return x;
  }
  static Column plus(Column x, Scalar factor, const Column& y) {
    for (size_t i = 0; i < x.size(); ++i) x[i] += factor * y[i];
    return x;
  }
  static Wide norm(const Column& x) {
    Wide sum = 0;
    for (const Scalar item : x)
      sum += Wide(std::real(item)) * std::real(item) + Wide(std::imag(item)) * std::imag(item);
    return std::sqrt(sum);
  }
  static Scalar dot(const Column& x, const Column& y, bool conjugates = true) {
    Scalar sum = 0;
    for (size_t i = 0; i < x.size(); ++i) sum += (conjugates ? Traits::conjugate(x[i]) : x[i]) * y[i];
    return sum;
  }
  static double distance(const Column& x, const Column& from) {
    return norm(plus(x, -1, from)) / std::max(norm(from), Wide(1e-4000L));
  }
  static Teuchos::ETransp modeOf(char mode) {
    return mode == 'N' ? Teuchos::NO_TRANS : mode == 'T' ? Teuchos::TRANS : Teuchos::CONJ_TRANS;
  }
};

}  // namespace Sequences

#endif
