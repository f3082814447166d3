// Runs many solves with one solver on a file of time_loops.py, and prints a JSON object for each.
//
//   hss-loop FILE steps|columns|arnoldi COUNT PERIOD CAP XML
//
// `steps` are those of the time loop. `columns` are random right-hand sides for its first matrix, in one call.
// `arnoldi` is shift-and-invert under Anasazi, with that matrix as the shifted one. XML is a list for hss-solve, whose
// preconditioner is renewed in every PERIOD-th step. The run ends once its solves have taken CAP seconds.
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "Reports.hpp"
#include "Schisma_Register.hpp"
#include "Schisma_Solve.hpp"
#include "TimeLoop.hpp"

namespace {

using namespace Schisma;

struct Request {
  std::string mode;
  int count, period;
  double cap;
  std::string xml;
};

struct GivenUp : std::exception {};

/// y = A^-1 M x
class ShiftAndInvert : public Tpetra::Operator<SCHISMA_TPETRA_TYPES(double)> {
 public:
  using Vectors = Gallery::Vectors<double>;

  ShiftAndInvert(Benchmark::TimeLoop<double>& loop, std::function<void()> solve)
      : loop_(loop), solve_(std::move(solve)) {}

  Teuchos::RCP<const Gallery::Map> getDomainMap() const override { return loop_.x()->getMap(); }
  Teuchos::RCP<const Gallery::Map> getRangeMap() const override { return getDomainMap(); }
  void apply(const Vectors& x, Vectors& y, Teuchos::ETransp /*mode*/, double alpha, double beta) const override {
    loop_.mass().apply(x, *loop_.b());
    loop_.x()->putScalar(0);
    solve_();
    y.update(alpha, *loop_.x(), beta);
  }

 private:
  Benchmark::TimeLoop<double>& loop_;
  std::function<void()> solve_;
};

void runArnoldi(Benchmark::TimeLoop<double>& loop, int steps, const std::function<void()>& solve) {
  using Vectors = Gallery::Vectors<double>;
  using Operator = Tpetra::Operator<SCHISMA_TPETRA_TYPES(double)>;
  const auto problem = Teuchos::rcp(new Anasazi::BasicEigenproblem<double, Vectors, Operator>(
      Teuchos::rcp(new ShiftAndInvert(loop, solve)), Gallery::randomVectors<double>(loop.x()->getMap())));
  problem->setNEV(steps / 4);
  problem->setProblem();
  // Every solver gets as many solves.
  Teuchos::ParameterList list;
  list.set("Num Blocks", steps).set("Maximum Restarts", 0).set("Convergence Tolerance", 0.0);
  Anasazi::BlockKrylovSchurSolMgr<double, Vectors, Operator>(problem, list).solve();
}

template <class Scalar>
void run(const Benchmark::LoopFile& file, const Request& request) {
  Benchmark::TimeLoop<Scalar> loop(file, Tpetra::getDefaultComm());
  Driver::Supervision supervision;
  supervision.wantsSpectrum = false;
  supervision.hasGuess = request.mode == "steps";
  Driver::Solve<Scalar> solver(Benchmark::deckOf(request.xml), supervision);
  double seconds = 0;
  const auto solve = [&](const auto& b, const auto& x) {
    const Driver::Report report = solver.run(loop.A(), b, x);
    Benchmark::printReport(report);
    seconds += report.seconds();
    if (!report.converged || Ranks(x->getMap()->getComm()).any(seconds > request.cap)) throw GivenUp();
  };
  loop.advanceTo(0);
  if (request.mode == "columns") {
    const auto map = loop.x()->getMap();
    solve(Gallery::randomVectors<Scalar>(map, request.count),
          Teuchos::rcp(new Gallery::Vectors<Scalar>(map, request.count)));
  } else if (request.mode == "steps") {
    for (int step = 0; step < request.count; loop.advanceTo(++step)) {
      solver.keepPreconditioner(step % request.period != 0);
      solve(loop.b(), loop.x());
    }
  } else if constexpr (std::is_same_v<Scalar, double>) {
    solver.keepPreconditioner(true);
    runArnoldi(loop, request.count, [&] { solve(loop.b(), loop.x()); });
  }
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  try {
    registerSolvers();
    const Request request{arguments.at(1), std::stoi(arguments.at(2)), std::stoi(arguments.at(3)),
                          std::stod(arguments.at(4)), arguments.at(5)};
    const Benchmark::LoopFile file(arguments[0]);
#ifdef SCHISMA_WITH_COMPLEX
    if (file["fixed"].isComplex()) run<std::complex<double>>(file, request);
#endif
    if (!file["fixed"].isComplex()) run<double>(file, request);
  } catch (const GivenUp&) {
    return 1;
  } catch (const std::exception& error) {
    std::cerr << "usage: hss-loop FILE steps|columns|arnoldi COUNT PERIOD CAP XML\n" << error.what() << '\n';
    return 2;
  }
  return 0;
}
