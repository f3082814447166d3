#ifndef PROBLEMS_HPP
#define PROBLEMS_HPP

#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <Teuchos_UnitTestHarness.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_Vector.hpp>
#include <numeric>
#include <random>

#include "BelosHSSSolMgr.hpp"
#include "Dense.hpp"
#include "Schisma_Compat.hpp"
#include "Schisma_Config.hpp"
#include "Schisma_Factory.hpp"
#include "Schisma_Gallery.hpp"
#include "Schisma_Range.hpp"

/// Runs a test template for double and, where it was built, for std::complex<double>.
#ifdef SCHISMA_WITH_COMPLEX
#define TEST_BOTH_FIELDS(group, name)                       \
  TEUCHOS_UNIT_TEST_TEMPLATE_1_INSTANT(group, name, double) \
  TEUCHOS_UNIT_TEST_TEMPLATE_1_INSTANT(group, name, Complex)
#else
#define TEST_BOTH_FIELDS(group, name) TEUCHOS_UNIT_TEST_TEMPLATE_1_INSTANT(group, name, double)
#endif

// Teuchos's own macros evaluate their arguments twice, and many of ours are solves.
#define TEST_ONCE(left, right, check) \
  {                                   \
    const auto actual = (left);       \
    const auto asked = (right);       \
    out << #left << ": ";             \
    check;                            \
  }
#define TEST_BELOW(value, limit) TEST_ONCE(value, limit, TEST_COMPARE(actual, <=, asked))
#define TEST_SAME(value, expected) TEST_ONCE(value, expected, TEST_EQUALITY(actual, asked))
#define TEST_CLOSE(value, expected, tolerance) \
  TEST_ONCE(value, expected, TEST_FLOATING_EQUALITY(actual, asked, tolerance))

/// The statement must throw, on this rank, an error whose message holds `words`.
#define TEST_ERROR_SAYS(statement, words)                                   \
  {                                                                         \
    const std::string said = Test::errorOf([&] { statement; });             \
    out << "expected \"" << (words) << "\" in the error: " << said << '\n'; \
    TEST_ASSERT(said.find(words) != std::string::npos);                     \
  }

namespace Test {

using Schisma::Gallery::Map;
using Schisma::Gallery::Matrix;
using Schisma::Gallery::Vectors;
using Teuchos::RCP;
using Teuchos::rcp;
using List = Teuchos::ParameterList;
using Comm = RCP<const Teuchos::Comm<int>>;

/// A device has other prices, and so other choices, and it solves ILU's triangles only roughly.
constexpr bool isOnHost = Schisma::runsOnHost<Schisma::DefaultDevice>;

template <class Scalar>
using Operator = Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>;
template <class Scalar>
using RowMatrix = Tpetra::RowMatrix<SCHISMA_TPETRA_TYPES(Scalar)>;
template <class Scalar>
using HSS = Ifpack2::HSS<RowMatrix<Scalar>>;
template <class Scalar>
using Solver = Belos::HSSSolMgr<Scalar, Vectors<Scalar>, Operator<Scalar>>;
template <class Scalar>
using Problem = Belos::LinearProblem<Scalar, Vectors<Scalar>, Operator<Scalar>>;

inline Comm world() { return Tpetra::getDefaultComm(); }

/// A list under which even a small system is iterated on.
inline List withoutDirect() { return List().set("Direct Memory Limit", 0); }

/// How often a Schisma::Phase of this name has been entered.
inline int callsOf(const std::string& phase) {
  return Teuchos::TimeMonitor::getNewCounter("Schisma: " + phase)->numCalls();
}

template <class Work>
std::string errorOf(const Work& work) {
  try {
    work();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "(nothing was thrown)";
}

template <class Scalar>
Scalar as(Complex value) {
  if constexpr (Schisma::planesOf<Scalar> == 1) {
    return value.real();
  } else {
    return value;
  }
}

/// Row i of a Dense has the global index `spacing * i` in the maps of these tests.
inline RCP<const Map> evenMap(int n, const Comm& comm = world()) { return rcp(new Map(n, 0, comm)); }

/// The rows go to the ranks at random and in random order. With more than one rank, rank 0 can be left empty.
inline RCP<const Map> scatteredMap(int n, unsigned seed, int spacing = 1, bool emptyRoot = false,
                                   const Comm& comm = world()) {
  std::mt19937 random(seed);
  std::vector<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), random);
  const int first = emptyRoot && comm->getSize() > 1 ? 1 : 0;
  Teuchos::Array<Schisma::DefaultGlobal> mine;
  for (const int row : order) {
    if (first + static_cast<int>(random() % (comm->getSize() - first)) == comm->getRank())
      mine.push_back(1LL * row * spacing);
  }
  return rcp(new Map(n, mine(), 0, comm));
}

inline int spacingOf(const Map& map) {
  const auto rows = static_cast<long long>(map.getGlobalNumElements());
  return rows > 1 ? static_cast<int>(map.getMaxAllGlobalIndex() / (rows - 1)) : 1;
}

template <class Scalar>
RCP<Matrix<Scalar>> toMatrix(const Dense& a, RCP<const Map> rows = {}, RCP<const Map> domain = {},
                             RCP<const Map> range = {}) {
  if (rows.is_null()) rows = evenMap(a.rows());
  if (domain.is_null()) domain = rows;
  if (range.is_null()) range = rows;
  const int spacing = spacingOf(*range);
  auto matrix = rcp(new Matrix<Scalar>(rows, a.columns()));
  for (int local = 0; local < Schisma::Compat::localRows(*rows); ++local) {
    const auto row = rows->getGlobalElement(local);
    for (int j = 0; j < a.columns(); ++j) {
      const auto value = as<Scalar>(a(static_cast<int>(row / spacing), j));
      const Schisma::DefaultGlobal column = 1LL * j * spacing;
      if (value != 0.0) matrix->insertGlobalValues(row, 1, &value, &column);
    }
  }
  matrix->fillComplete(domain, range);
  return matrix;
}

template <class Scalar>
RCP<Vectors<Scalar>> toVectors(const Dense& x, const RCP<const Map>& map) {
  auto vectors = rcp(new Vectors<Scalar>(map, x.columns()));
  const auto view = vectors->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (int i = 0; i < Schisma::Compat::localRows(*map); ++i) {
    for (int j = 0; j < x.columns(); ++j) {
      view(i, j) = as<Scalar>(x(static_cast<int>(map->getGlobalElement(i) / spacingOf(*map)), j));
    }
  }
  return vectors;
}

/// The whole of `vectors`, on every rank.
template <class Scalar>
Dense gather(const Vectors<Scalar>& vectors) {
  const Map& map = *vectors.getMap();
  Dense result(static_cast<int>(map.getGlobalNumElements()), static_cast<int>(vectors.getNumVectors()));
  for (int j = 0; j < result.columns(); ++j) {
    const auto view = vectors.getVector(j)->getLocalViewHost(Tpetra::Access::ReadOnly);
    for (int i = 0; i < Schisma::Compat::localRows(map); ++i) {
      result(static_cast<int>(map.getGlobalElement(i) / spacingOf(map)), j) = Scalar(view(i, 0));
    }
  }
  Schisma::Ranks(map.getComm()).sum(reinterpret_cast<double*>(result.data()), 2 * result.rows() * result.columns());
  return result;
}

/// op applied to `x`, in the given mode.
template <class Scalar>
Dense applyTo(const Operator<Scalar>& op, const Dense& x, Teuchos::ETransp mode = Teuchos::NO_TRANS) {
  const bool forward = mode == Teuchos::NO_TRANS;
  Vectors<Scalar> y(forward ? op.getRangeMap() : op.getDomainMap(), x.columns());
  op.apply(*toVectors<Scalar>(x, forward ? op.getDomainMap() : op.getRangeMap()), y, mode);
  return gather(y);
}

template <class Scalar>
Dense toDense(const Operator<Scalar>& op, Teuchos::ETransp mode = Teuchos::NO_TRANS) {
  return applyTo(op, Dense::identity(static_cast<int>(op.getDomainMap()->getGlobalNumElements())), mode);
}

template <class Scalar>
Dense randomDense(int rows, int columns, unsigned seed) {
  std::mt19937 random(seed);
  const auto number = [&] { return static_cast<double>(random()) / 2147483648.0 - 1; };
  return Dense::from(rows, columns, [&](int, int) {
    const double real = number();
    return as<Scalar>({real, number()});
  });
}

/// A sparse matrix whose pattern is not symmetric, whose H is definite with an uneven diagonal, and whose H and S
/// do not commute. It has a band and scattered entries, so that it reaches every kind of slot.
template <class Scalar>
Dense randomDefinite(int n, unsigned seed, double skewness = 3) {
  std::mt19937 random(seed);
  const Dense values = randomDense<Scalar>(n, n, seed + 1);
  const Dense sparse =
      Dense::from(n, n, [&](int i, int j) { return j == i + 1 || random() % n < 2 ? values(i, j) : 0.0; });
  const Dense band = Dense::from(n, n, [&](int i, int j) { return i == j + 1 || i == j ? values(i, j) : 0.0; });
  Dense a = sparse + skewness * skewPart(band);
  const Dense h = hermitianPart(a);
  for (int i = 0; i < n; ++i) {
    double sum = 0.2 + static_cast<double>(random() % 100) / 100;
    for (int j = 0; j < n; ++j) sum += i == j ? 0 : std::abs(h(i, j));
    a(i, i) = {sum, a(i, i).imag()};
  }
  return a;
}

template <class Scalar>
RCP<Matrix<Scalar>> model(const std::string& name, int size, double theta) {
  return Schisma::Gallery::buildMatrix<Scalar>(Schisma::Gallery::modelProblem(name, size, theta), world());
}

/// Multiplies the values in place, so that the matrix keeps its graph.
inline Dense denseModel(const std::string& name, int size, double theta) {
  return toDense<double>(*model<double>(name, size, theta));
}

template <class Scalar>
void rescale(Matrix<Scalar>& A, double factor) {
  A.resumeFill();
  A.scale(factor);
  A.fillComplete(A.getDomainMap(), A.getRangeMap());
}

/// Inner solves that are exact to rounding.
inline List exactHalves() {
  List list;
  list.set("hss: precision", "Full").set("hss: hermitian tolerance", 1e-13).set("hss: skew tolerance", 1e-13);
  return list.set("hss: hermitian max iterations", 20000).set("hss: skew max iterations", 20000);
}

template <class Scalar>
RCP<HSS<Scalar>> computed(const RCP<const Operator<Scalar>>& A, const List& list = List()) {
  auto hss = rcp(new HSS<Scalar>(A));
  hss->setParameters(list);
  hss->compute();
  return hss;
}

template <class Scalar>
RCP<Problem<Scalar>> problemOf(const RCP<const Operator<Scalar>>& A, RCP<const Vectors<Scalar>> b = {},
                               RCP<Vectors<Scalar>> x = {}) {
  if (b.is_null()) b = Schisma::Gallery::randomVectors<Scalar>(A->getRangeMap());
  if (x.is_null()) x = rcp(new Vectors<Scalar>(A->getDomainMap(), b->getNumVectors()));
  auto problem = rcp(new Problem<Scalar>(A, x, b));
  problem->setProblem();
  return problem;
}

/// The largest of |b - A x| / |b| over the columns, with Tpetra's product and this file's norm.
template <class Scalar>
double trueResidual(const Problem<Scalar>& problem) {
  Vectors<Scalar> product(problem.getRHS()->getMap(), problem.getRHS()->getNumVectors());
  for (std::size_t j = 0; j < product.getNumVectors(); ++j) {
    problem.getOperator()->apply(*problem.getLHS()->getVector(j), *product.getVectorNonConst(j));
  }
  const Dense ax = gather(product);
  const Dense b = gather(*problem.getRHS());
  double largest = 0;
  for (int j = 0; j < b.columns(); ++j) {
    const double residual = relativeDistance(ax.column(j), b.column(j));
    if (!std::isnan(largest) && !(residual <= largest)) largest = residual;
  }
  return largest;
}

/// A solver that has run, without printing.
template <class Scalar>
RCP<Solver<Scalar>> solved(const RCP<Problem<Scalar>>& problem, List list = List()) {
  if (!list.isParameter("Verbosity")) list.set("Verbosity", 0);
  auto solver = rcp(new Solver<Scalar>(problem, Teuchos::parameterList(list)));
  solver->solve();
  return solver;
}

inline List withSweep(const List& sweep, List outer = List()) {
  outer.sublist("HSS").setParameters(sweep);
  return outer;
}

/// Hides the entries of an operator, and its transposed apply if asked to.
template <class Scalar>
class Opaque : public Operator<Scalar> {
 public:
  static RCP<const Operator<Scalar>> of(const RCP<const Operator<Scalar>>& op, bool transposes = true) {
    return rcp(new Opaque(op, transposes));
  }

  RCP<const Map> getDomainMap() const override { return op_->getDomainMap(); }
  RCP<const Map> getRangeMap() const override { return op_->getRangeMap(); }
  bool hasTransposeApply() const override { return transposes_; }
  void apply(const Vectors<Scalar>& X, Vectors<Scalar>& Y, Teuchos::ETransp mode, Scalar alpha,
             Scalar beta) const override {
    if (mode != Teuchos::NO_TRANS && !transposes_) throw std::logic_error("This operator cannot be transposed.");
    op_->apply(X, Y, mode, alpha, beta);
  }

 private:
  Opaque(RCP<const Operator<Scalar>> op, bool transposes) : op_(std::move(op)), transposes_(transposes) {}

  RCP<const Operator<Scalar>> op_;
  bool transposes_;
};

}  // namespace Test

#endif
