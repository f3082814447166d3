// The measurements of benchmark.py that hss-solve cannot make. Each prints JSON objects, one to a line.
//
//   hss-measure lists|costs|kernel|steps PROBLEM SIZE THETA
#include <malloc.h>
#include <fstream>

#include <Tpetra_Core.hpp>
#include <algorithm>
#include <iostream>

#include <Teuchos_XMLParameterListCoreHelpers.hpp>

#include "BelosHSSSolMgr.hpp"

#include "Reports.hpp"
#include "Schisma_Factory.hpp"
#include "Schisma_HssMethod.hpp"
#include "Schisma_Inputs.hpp"
#include "Schisma_Register.hpp"
#include "Schisma_Solve.hpp"
#include "Server.hpp"
#include "TwoSteps.hpp"

namespace {

using namespace Schisma;
using Matrix = Teuchos::RCP<const Gallery::Matrix<double>>;
using Vectors = Gallery::Vectors<double>;
using Operator = Tpetra::Operator<SCHISMA_TPETRA_TYPES(double)>;
using HSS = Ifpack2::HSS<Tpetra::RowMatrix<SCHISMA_TPETRA_TYPES(double)>>;

/// hss-solve checks a solution outside the time that it reports.
constexpr double secondsForChecks = 0.03;

template <class Work>
double medianSeconds(int repeats, const Work& work) {
  std::vector<double> seconds;
  for (int k = 0; k < repeats; ++k) {
    const double start = Teuchos::Time::wallTime();
    work();
    seconds.push_back(Teuchos::Time::wallTime() - start);
  }
  std::sort(seconds.begin(), seconds.end());
  return seconds[seconds.size() / 2];
}

double heapBytes() { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd + pagedBytes()); }

void printFields(const std::vector<std::pair<const char*, double>>& fields) {
  const char* separator = "{";
  for (const auto& [key, value] : fields) std::cout << std::exchange(separator, ", ") << '"' << key << "\": " << value;
  std::cout << '}' << std::endl;
}

using Benchmark::deckOf;
using Benchmark::printReport;

/// Solves once for each line of standard input: a number of right-hand sides, then a list for hss-solve in XML.
void solveLists(const Matrix& A) {
  std::string xml;
  for (int columns = 0; std::cin >> columns && std::getline(std::cin >> std::ws, xml);) {
    const auto x = Teuchos::rcp(new Vectors(A->getDomainMap(), columns));
    printReport(
        Driver::Solve<double>(deckOf(xml)).run(A, Gallery::randomVectors<double>(A->getRangeMap(), columns), x));
  }
}

/// The keys for NAME.gradient.mtx and NAME.coordinates.mtx, if there are such files.
Teuchos::ParameterList hintsBeside(const std::string& name, long long rows) {
  Driver::Options options;
  options.gradient = name + ".gradient.mtx";
  options.coordinates = name + ".coordinates.mtx";
  Teuchos::ParameterList hints;
  if (std::ifstream(options.gradient)) Driver::addHints(options, rows, Tpetra::getDefaultComm(), hints);
  return hints;
}

/// For each request, solves the first system, and then gives the same matrix the values of the next, from zero.
template <class Scalar>
void serveSteps(const std::string& name, const std::array<Gallery::ModelProblem, 2>& problems) {
  const auto comm = Tpetra::getDefaultComm();
  auto A = Gallery::buildMatrix<Scalar>(problems[0], comm);
  // As in hss-solve: files, which bring a right-hand side, are partitioned.
  const auto map = problems[0].rightHandSide ? Driver::partition(*A->getCrsGraph()) : A->getRowMap();
  A = Driver::movedTo<Scalar>(map, A);
  const auto next = Driver::movedTo<Scalar>(map, Gallery::buildMatrix<Scalar>(problems[1], comm));
  const auto b = Gallery::buildRightHandSide<Scalar>(problems[0], map);
  const Teuchos::ParameterList hints = hintsBeside(name, problems[0].rows);
  const auto solve = [&](double cap, int steps, const std::string& xml) {
    Driver::Supervision supervision;
    supervision.wantsSpectrum = false;

    Driver::Deck deck = deckOf(xml);
    if (deck.solverType == "HSS") deck.solverSettings.setParameters(hints);
    if (deck.precType == "HSS Auto") deck.precSettings.setParameters(hints);
    Driver::Solve<Scalar> solver(deck, supervision);
    const auto x = Teuchos::rcp(new Gallery::Vectors<Scalar>(map, 1));
    const auto run = [&] {
      Benchmark::setCap(cap > 0 ? cap + secondsForChecks : 0);
      const Driver::Report report = solver.run(A, b, x);
      Benchmark::setCap(0);
      printReport(report);
    };
    run();
    if (steps > 1) {
      A->resumeFill();
      Kokkos::deep_copy(A->getLocalMatrixDevice().values, next->getLocalMatrixDevice().values);
      A->fillComplete();
      x->putScalar(Scalar(0));
      run();
    }
  };
  if (comm->getSize() == 1) return Benchmark::serve(solve);

  // A child cannot take its parent's place among the ranks, so they serve one request, with no cap.
  std::string line;
  if (comm->getRank() == 0) std::getline(std::cin, line);
  Ranks(comm).broadcast(line);
  std::istringstream request(line);
  double cap = 0;
  int steps = 0;
  std::getline(request >> cap >> steps >> std::ws, line);
  malloc_trim(0);
  solve(0, steps, line);
  if (comm->getRank() == 0) std::cout << "end" << std::endl;
}

/// Notes the size of the heap whenever a solver asks whether to stop.
class HeapWatch : public Belos::StatusTest<double, Vectors, Operator> {
 public:
  Belos::StatusType checkStatus(Belos::Iteration<double, Vectors, Operator>* /*solver*/) override {
    peak = std::max(peak, heapBytes());
    return Belos::Failed;
  }
  Belos::StatusType getStatus() const override { return Belos::Failed; }
  void reset() override {}
  void print(std::ostream& /*out*/, int /*indent*/) const override {}

  double peak = 0;
};

double solverBytes(const Matrix& A, bool isStock) {
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, Vectors, Operator>(
      A, Teuchos::rcp(new Vectors(A->getDomainMap(), 1)), Gallery::randomVectors<double>(A->getRangeMap())));
  problem->setProblem();
  const double before = heapBytes();
  const auto list = Teuchos::parameterList(Teuchos::ParameterList().set("Convergence Tolerance", 1e-6));
  if (isStock) {
    const auto riluk = Factory::create("RILUK", A);
    riluk->initialize();
    riluk->compute();
    problem->setRightPrec(riluk);
    list->set("Num Blocks", 30).set("Maximum Iterations", 3);
  }
  const auto solver = Belos::SolverFactory<double, Vectors, Operator>().create(isStock ? "GMRES" : "HSS", list);
  const auto watch = Teuchos::rcp(new HeapWatch);
  solver->setProblem(problem);
  solver->setDebugStatusTest(watch);
  solver->solve();
  return watch->peak - before;
}

/// The first set-up comes first, so that it pays for its own fresh pages.
void measureCosts(const Matrix& A) {
  const auto x = Gallery::randomVectors<double>(A->getDomainMap());
  Vectors y(A->getRangeMap(), 1);
  const double before = heapBytes();
  HSS hss(A);
  const double first = medianSeconds(1, [&] { hss.compute(); });
  const double held = heapBytes() - before;
  printFields({{"first_setup", first},
               {"initialize", hss.getInitializeTime()},
               {"compute", medianSeconds(5, [&] { hss.compute(); })},
               {"product", medianSeconds(31, [&] { A->apply(*x, y); })},
               {"rows", A->getGlobalNumRows()},
               {"matrix_bytes", 12 * A->getGlobalNumEntries() + 8 * A->getGlobalNumRows()},
               {"preconditioner_bytes", held},
               {"solver_bytes", solverBytes(A, false)},
               {"stock_bytes", solverBytes(A, true)}});
}

/// The step with S on single-precision vectors, against  a = b + s c  over as many bytes.
void measureKernel(const Matrix& A) {
  HSS hss(A);
  hss.compute();
  auto& space = hss.lendMethod()->singleSpace();
  const auto& split = hss.lendMethod()->split();
  const LinearOperator<float>& skew = *split.singleHalves.skew;
  const auto x = space.borrow();
  const auto r = space.borrow();
  const auto y = space.borrow();
  for (const Block<float>& block : std::initializer_list<Block<float>>{x, r, y}) space.fill(block, 1);
  // Three vectors are read and one is written. The triad reads two and writes one.
  const double bytes = static_cast<double>(split.bytesRead.skew) + 4.0 * sizeof(float) * space.rows();
  Space<float, DefaultDevice> wide(space.ranks(), static_cast<int>(bytes / 3 / sizeof(float)), 1);
  const auto triad = wide.borrow(3);
  wide.fill(triad, 1);
  const std::array terms{triad.column(1), triad.column(2)};
  const std::array<std::complex<double>, 2> factors{1, 0.5};

  constexpr int count = 32;
  const std::vector<Step> steps(count, 0.3 * (Terms::y + Terms::x + Terms::r) + 1e-3 * Terms::Mx);
  std::vector<double> triads;
  std::vector<double> singles;
  std::vector<double> runs;
  for (int round = 0; round < 9; ++round) {
    triads.push_back(
        medianSeconds(count, [&] { wide.expand(terms.data(), 2, 0, factors.data(), 0, triad.column(0)); }));
    singles.push_back(medianSeconds(count, [&] { skew.step(steps[0], x, r, y); }));
    runs.push_back(medianSeconds(1, [&] { skew.run(steps.data(), count, x, r, y); }) / count);
  }
  for (auto* times : {&triads, &singles, &runs}) std::sort(times->begin(), times->end());
  const auto stepWith = [&](VectorUnit unit) {
    if (unit > widestVectorUnit()) return 0.0;
    activeVectorUnit() = unit;
    return medianSeconds(count, [&] { skew.step(steps[0], x, r, y); });
  };
  const auto in = Gallery::randomVectors<double>(A->getDomainMap());
  Vectors product(A->getRangeMap(), 1);
  printFields({{"bytes", bytes},
               {"triad", triads[4]},
               {"step", singles[4]},
               {"step_in_run", runs[4]},
               {"sum", medianSeconds(count, [&] { split.singleHalves.sum->step(steps[0], x, r, y); })},
               {"product", medianSeconds(count, [&] { A->apply(*in, product); })},
               {"one_row", stepWith(VectorUnit::OneRow)},
               {"sse2", stepWith(VectorUnit::Baseline)},
               {"avx2", stepWith(VectorUnit::Avx2)},
               {"avx512", stepWith(VectorUnit::Avx512)}});
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const std::map<std::string, void (*)(const Matrix&)> modes{
      {"lists", solveLists}, {"costs", measureCosts}, {"kernel", measureKernel}};
  try {
    registerSolvers();
    const auto steps = Benchmark::twoSteps(arguments.at(1), std::stoi(arguments.at(2)), std::stod(arguments.at(3)));
    if (arguments.at(0) != "steps") {
      modes.at(arguments[0])(Gallery::buildMatrix<double>(steps[0], Tpetra::getDefaultComm()));
#ifdef SCHISMA_WITH_COMPLEX
    } else if (steps[0].isComplex) {
      serveSteps<std::complex<double>>(arguments[1], steps);
#endif
    } else {
      serveSteps<double>(arguments[1], steps);
    }
  } catch (const std::exception& error) {
    std::cerr << "usage: hss-measure lists|costs|kernel|steps PROBLEM SIZE THETA\n" << error.what() << '\n';
    return 2;
  }
  return 0;
}
