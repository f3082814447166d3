#include <Tpetra_Core.hpp>
#include <csignal>
#include <iostream>
#include <sstream>

#include "Schisma_FatalErrorPrinter.hpp"
#include "Schisma_ListFile.hpp"
#include "Schisma_Options.hpp"
#include "Schisma_OutputFile.hpp"
#include "Schisma_Partition.hpp"
#include "Schisma_Register.hpp"
#include "Schisma_Solve.hpp"

namespace Schisma::Driver {
namespace {

using Comm = Teuchos::RCP<const Teuchos::Comm<int>>;

enum ExitStatus { Converged = 0, NotConverged = 1, BadInput = 2 };

Deck readDeck(const Options& options, const Comm& comm) {
  Deck deck;
  if (!options.list.empty()) {
    auto list = Gallery::readList(options.list, comm);
    if (list->name() == "Solver Settings") {  // a YAML list with this one key reads as the sublist itself
      list = Teuchos::parameterList(Teuchos::ParameterList().set(list->name(), *list));
    }
    deck.table().read(*list);
    if (!list->isParameter("Solver Type") && !sameName(deck.precType, "None")) deck.solverType = "GMRES";
  }
  double tolerance = 1e-8;
  const char* const key = "Convergence Tolerance";
  if (const auto* entry = deck.solverSettings.getEntryPtr(key)) {
    ParameterTable table("Solver Settings");
    table.number(key, tolerance, {}, "");
    table.read(Teuchos::ParameterList().setEntry(key, *entry));
  }
  deck.solverSettings.set(key, options.tolerance.value_or(tolerance));
  return deck;
}

void requireDistinctFiles(const Options& options) {
  std::vector<std::string> taken{options.matrix, options.rightHandSide, options.list};
  for (const std::string& output : {options.solution, options.report, options.plot}) {
    for (const std::string& other : taken) {
      if (isSameFile(output, other))
        throw std::invalid_argument("writing " + output + " would overwrite " + other + ".");
    }
    taken.push_back(output);
  }
}

/// The inputs, opened as far as is needed to know whether they are complex.
struct Inputs {
  std::string name;
  Gallery::ModelProblem problem;
  std::optional<Gallery::MatrixMarketFile> matrix, rightHandSide;

  Inputs(const Options& options, const Comm& comm) : name(options.matrix) {
    if (options.matrix.empty()) {
      const Gallery::ModelInfo& model = Gallery::findModel(options.problem);
      const int size = options.size.value_or(model.size);
      const double theta = options.theta.value_or(model.theta);
      problem = Gallery::modelProblem(model.name, size, theta);
      std::ostringstream text;
      text << model.name << ", m = " << size;
      if (model.theta != 0) text << ", theta = " << theta;
      name = text.str();
    } else if (const auto shape = matrix.emplace(options.matrix, comm).shape(); shape.rows != shape.columns) {
      matrix->fail("the matrix is " + std::to_string(shape.rows) + " x " + std::to_string(shape.columns) +
                   ", but it must be square");
    }
    if (!options.rightHandSide.empty()) rightHandSide.emplace(options.rightHandSide, comm);
  }

  bool isComplex() const {
    return problem.isComplex || (matrix && matrix->shape().isComplex) ||
           (rightHandSide && rightHandSide->shape().isComplex);
  }
};

template <class Scalar>
int solve(const Options& options, const Deck& deck, Inputs& inputs, const Comm& comm) {
  const Ranks ranks(comm);
  const OutputFile solutionFile(options.solution, ranks);
  const OutputFile reportFile(options.report, ranks);
  const OutputFile plotFile(options.plot, ranks);
  Solve<Scalar> solver(deck);
  auto A =
      inputs.matrix ? Gallery::readMatrix<Scalar>(*inputs.matrix) : Gallery::buildMatrix<Scalar>(inputs.problem, comm);
  auto b = inputs.rightHandSide ? Gallery::readVectors<Scalar>(*inputs.rightHandSide, A->getRangeMap())
                                : Gallery::buildRightHandSide<Scalar>(inputs.problem, A->getRangeMap());
  const auto inFileOrder = A->getRowMap();
  const auto map = inputs.matrix ? partition(*A->getCrsGraph()) : inFileOrder;
  A = movedTo<Scalar>(map, A);
  b = movedTo<Scalar>(map, b);
  const auto x = Teuchos::rcp(new Gallery::Vectors<Scalar>(A->getDomainMap(), b->getNumVectors()));

  Report report = solver.run(A, b, x);
  report.matrix = inputs.name;
  if (ranks.isRoot()) writeSummary(std::cout, report);
  solutionFile.write([&](std::ostream& out) { Gallery::writeVectors<Scalar>(out, *movedTo<Scalar>(inFileOrder, x)); });
  reportFile.write([&](std::ostream& out) { writeJson(out, report); });
  plotFile.write([&](std::ostream& out) { writePlot(out, report); });
  return report.converged ? Converged : NotConverged;
}

int run(const Options& options, const Comm& comm) {
  if (options.printsHelp || options.printsParameters || options.printsReference) {
    if (comm->getRank() != 0) return Converged;
    if (options.printsHelp) std::cout << usage();
    if (options.printsParameters) printParameters(std::cout);
    if (options.printsReference) printReference(std::cout);
    return Converged;
  }
  registerSolvers();
  Ranks(comm).together([&] { requireDistinctFiles(options); });
  const Deck deck = readDeck(options, comm);
  Inputs inputs(options, comm);
  if (!inputs.isComplex() && !options.isComplex) return solve<double>(options, deck, inputs, comm);
#ifdef SCHISMA_WITH_COMPLEX
  return solve<std::complex<double>>(options, deck, inputs, comm);
#else
  throw std::invalid_argument("the problem is complex, but this hss-solve was built with Schisma_ENABLE_COMPLEX off.");
#endif
}

}  // namespace
}  // namespace Schisma::Driver

int main(int argc, char** argv) {
  using namespace Schisma;
  std::signal(SIGXFSZ, SIG_IGN);  // a file that grows too large is then an error that can be cleaned up after
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  int one = 1;  // or Kokkos would answer --help
  const Tpetra::ScopeGuard scope(&one, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const Driver::FatalErrorPrinter fatalErrors(comm);
  try {
    return Driver::run(Driver::parseOptions(arguments), comm);
  } catch (const std::bad_alloc&) {
    fatalErrors.print("hss-solve: out of memory.", Driver::BadInput);
  } catch (const std::exception& error) {
    fatalErrors.print("hss-solve: " + Gallery::withoutThrowSite(error.what()), Driver::BadInput);
  }
  return Driver::BadInput;
}
