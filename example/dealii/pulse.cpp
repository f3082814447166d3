// deal.II carries a pulse round on a mesh that follows it. Schisma, or one of deal.II's solvers, solves each step.
//
//   pulse --solver=HSS --level=8 --courant=2 --steps=40
#include <Teuchos_CommandLineProcessor.hpp>
#include <Teuchos_Time.hpp>
#include <iostream>

#include "RotatingPulse.hpp"
#include "Solvers.hpp"

namespace {

struct Options {
  std::string solver = "HSS";
  int level = 8;
  double courant = 2;
  int steps = 40;
  int stepsPerMesh = 5;
  double maxError = 0.05;
};

bool isRoot() { return dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0; }

void require(bool condition, const std::string& complaint) {
  if (!condition) throw std::runtime_error(complaint);
}

std::string solverNames() {
  std::string names;
  for (const auto& entry : Solvers::byName()) names += (names.empty() ? "" : ", ") + entry.first;
  return names;
}

template <class Work>
double secondsOf(const Work& work) {
  MPI_Barrier(MPI_COMM_WORLD);
  const double start = Teuchos::Time::wallTime();
  work();
  return dealii::Utilities::MPI::max(Teuchos::Time::wallTime() - start, MPI_COMM_WORLD);
}

double relativeResidual(const Solvers::Matrix& A, const Solvers::Vector& x, const Solvers::Vector& b) {
  Solvers::Vector residual(b);
  A.vmult(residual, x);
  residual -= b;
  return residual.l2_norm() / b.l2_norm();
}

void simulate(const Options& options) {
  const auto solvers = Solvers::byName();
  require(solvers.count(options.solver) == 1, "--solver must be one of " + solverNames());
  require(options.level > RotatingPulse::adaptiveLevels,
          "--level must be above " + std::to_string(RotatingPulse::adaptiveLevels));
  require(options.courant > 0 && options.steps > 0 && options.stepsPerMesh > 0,
          "--courant, --steps and --steps-per-mesh must be positive");

  RotatingPulse pulse(options.level, options.courant);
  Solvers::Solve solve;
  Solvers::Outcome outcome;
  int iterations = 0;
  double seconds = 0;
  for (int step = 0; step < options.steps; ++step) {
    if (step % options.stepsPerMesh == 0) {
      solve = nullptr;
      pulse.followPulse(options.stepsPerMesh);
      seconds += secondsOf([&] { solve = solvers.at(options.solver)(pulse.matrix()); });
    }
    const Solvers::Vector b = pulse.beginStep();
    seconds += secondsOf([&] { outcome = solve(pulse.state(), b); });
    iterations += outcome.iterations;
    // deal.II's Krylov solvers stop on a recurrence, which rounding moves a little from the true residual.
    require(relativeResidual(pulse.matrix(), pulse.state(), b) <= 1.01 * Solvers::tolerance,
            "the true residual of step " + std::to_string(step + 1) + " is above the tolerance");
  }

  const double error = pulse.error();
  if (isRoot()) {
    std::cout << "solver " << options.solver << '\n';
    if (!outcome.chosenMethod.empty()) std::cout << "last method " << outcome.chosenMethod << '\n';
    std::cout << "unknowns " << pulse.unknowns() << "\nhanging nodes " << pulse.hangingNodes() << "\niterations "
              << iterations << "\nseconds " << seconds << "\nrelative L2 error " << error << '\n';
  }
  require(pulse.hangingNodes() > 0, "the mesh has no hanging nodes");
  require(error <= options.maxError, "the error is above --max-error");
}

}  // namespace

int main(int argc, char** argv) {
  // It starts Kokkos too, so there is no Tpetra::ScopeGuard.
  int one = 1;  // or deal.II's PETSc would warn of our options
  const dealii::Utilities::MPI::MPI_InitFinalize scope(one, argv, 1);

  Options options;
  Teuchos::CommandLineProcessor parser(/*throwExceptions=*/false);
  parser.setOption("solver", &options.solver, solverNames().c_str());
  parser.setOption("level", &options.level, "2^level of the finest cells span the domain");
  parser.setOption("courant", &options.courant, "the finest cells that the pulse crosses in a step");
  parser.setOption("steps", &options.steps, "the number of time steps");
  parser.setOption("steps-per-mesh", &options.stepsPerMesh, "the steps that share a mesh, and so a set-up");
  parser.setOption("max-error", &options.maxError, "the largest relative L2 error that passes");
  const auto parsed = parser.parse(argc, argv);
  if (parsed == Teuchos::CommandLineProcessor::PARSE_HELP_PRINTED) return 0;
  if (parsed != Teuchos::CommandLineProcessor::PARSE_SUCCESSFUL) return 1;

  try {
    simulate(options);
  } catch (const std::exception& failure) {
    std::cerr << std::string("pulse: ") + failure.what() + '\n';
    return 1;
  }
  return 0;
}
