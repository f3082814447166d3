#include <Tpetra_Core.hpp>
#include <csignal>
#include <iostream>

#include "Schisma_Errors.hpp"
#include "Schisma_FatalErrorPrinter.hpp"
#include "Schisma_Inputs.hpp"
#include "Schisma_ListFile.hpp"
#include "Schisma_ListForms.hpp"
#include "Schisma_Options.hpp"
#include "Schisma_OutOfMemory.hpp"
#include "Schisma_OutputFile.hpp"
#include "Schisma_Race.hpp"
#include "Schisma_Register.hpp"
#include "Schisma_Solve.hpp"

namespace Schisma::Driver {
namespace {

using Comm = Teuchos::RCP<const Teuchos::Comm<int>>;

enum ExitStatus { Converged = 0, NotConverged = 1, BadInput = 2 };

Deck readDeck(const Options& options, const Comm& comm) {
  Deck deck = options.list.empty() ? Deck() : deckFrom(*Gallery::readList(options.list, comm));
  for (const std::string& text : deck.warnings) warn(*comm, text);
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
  std::vector<std::string> taken{options.matrix, options.rightHandSide, options.guess,       options.list,
                                 options.fields, options.gradient,      options.coordinates, options.nullspace};
  for (const std::string& output : {options.solution, options.report, options.plot}) {
    for (const std::string& other : taken) {
      if (isSameFile(output, other))
        throw std::invalid_argument("writing " + output + " would overwrite " + other + ".");
    }
    taken.push_back(output);
  }
}

void warnOfPlotName(const std::string& path, const Comm& comm) {
  const std::string ending = std::filesystem::path(path).extension().string();
  if (!ending.empty() && !sameName(ending, ".svg"))
    warn(*comm, "--plot writes only SVG, which a viewer will not expect in " + path + ". End its name with .svg.");
}

void flushStandardOutput(const Ranks& ranks) {
  ranks.throwIfAny(std::cout.flush() ? "" : "cannot write to standard output.");
}

/// Makes every call, so that an output that fails does not cost the others, and then throws with all causes.
void writeEach(std::initializer_list<std::function<void()>> outputs) {
  std::string causes;
  for (const auto& write : outputs) {
    try {
      write();
    } catch (const std::invalid_argument& error) {
      causes += (causes.empty() ? "" : "\n") + std::string(error.what());
    }
  }
  if (!causes.empty()) throw std::invalid_argument(causes);
}

Supervision supervisionFor(const Options& options, const Inputs& inputs) {
  // Belos pads the line of each column to as many characters as there are columns.
  constexpr long long mostColumnsToPrint = 100;
  Supervision supervision;
  supervision.timeCap = options.timeCap.value_or(supervision.timeCap);
  supervision.hasGuess = inputs.guess.has_value();
  supervision.listensToBelos = inputs.columns() <= mostColumnsToPrint;
  return supervision;
}

template <class Scalar>
int solve(const Options& options, const Deck& deck, Inputs& inputs, const Comm& comm) {
  const Ranks ranks(comm);
  const OutputFile solutionFile(options.solution, OutputFile::Kind::Solution, ranks);
  const OutputFile reportFile(options.report, OutputFile::Kind::Report, ranks);
  const OutputFile plotFile(options.plot, OutputFile::Kind::Plot, ranks);
  const Supervision supervision = supervisionFor(options, inputs);
  Solve<Scalar> solver(deck, supervision);  // also for a race, to check the list before the matrix is read
  const LoadedSystem<Scalar> loaded = load<Scalar>(inputs, comm);

  const auto writeAll = [&](const auto& results) {
    if (ranks.isRoot()) writeSummary(std::cout, results);
    const auto solution = [&](std::ostream& out) {
      Gallery::writeVectors<Scalar>(out, *movedTo<Scalar>(loaded.inFileOrder, loaded.x));
    };
    writeEach({[&] { flushStandardOutput(ranks); },
               [&] { during(Stage::Writing, [&] { solutionFile.write(solution); }); },
               [&] { reportFile.write([&](std::ostream& out) { writeJson(out, results); }); },
               [&] { plotFile.write([&](std::ostream& out) { writePlot(out, results); }); }});
  };
  if (options.compares) {
    Comparison comparison = race<Scalar>(deck, supervision, loaded.A, loaded.b, *loaded.x);
    for (Entrant& entrant : comparison.entrants) entrant.report.matrix = inputs.name;
    writeAll(comparison);
    return comparison.winner ? Converged : NotConverged;
  }
  Report report = solver.run(loaded.A, loaded.b, loaded.x);
  report.matrix = inputs.name;
  writeAll(report);
  return report.converged ? Converged : NotConverged;
}

int run(const Options& options, const Comm& comm) {
  if (options.printsHelp || options.printsParameters || options.printsReference) {
    const Ranks ranks(comm);
    if (ranks.isRoot() && options.printsHelp) std::cout << usage();
    if (ranks.isRoot() && options.printsParameters) printParameters(std::cout);
    if (ranks.isRoot() && options.printsReference) printReference(std::cout);
    flushStandardOutput(ranks);
    return Converged;
  }
  registerSolvers();
  Ranks(comm).together([&] { requireDistinctFiles(options); });
  warnOfPlotName(options.plot, comm);
  Deck deck = readDeck(options, comm);
  Inputs inputs(options, comm);
  if (!(options.fields + options.gradient + options.coordinates + options.nullspace).empty() &&
      !sameName(deck.solverType, "HSS"))
    throw std::invalid_argument(
        "--fields, --gradient, --coordinates and --nullspace are for the \"Solver Type\" \"HSS\".");
  addHints(options, inputs.matrix ? inputs.matrix->shape().rows : inputs.problem.rows, comm, deck.solverSettings);
  if (!inputs.isComplex() && !options.isComplex) return solve<double>(options, deck, inputs, comm);
#ifdef SCHISMA_WITH_COMPLEX
  return solve<std::complex<double>>(options, deck, inputs, comm);
#else
  // scripts/solve looks for the name of the option in this message.
  throw std::invalid_argument(
      "the problem is complex, but this hss-solve was built with Schisma_ENABLE_COMPLEX off. Rebuild it with "
      "`cmake --preset default && cmake --build build`.");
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
    return Driver::during(Driver::Stage::Other, [&] { return Driver::run(Driver::parseOptions(arguments), comm); });
  } catch (const std::exception& error) {
    fatalErrors.print("hss-solve: " + Driver::printableLines(withoutThrowSite(error.what())), Driver::BadInput);
  }
  return Driver::BadInput;
}
