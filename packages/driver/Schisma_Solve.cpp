#include "Schisma_Solve.hpp"

#include <BelosSolverFactory.hpp>
#include <sstream>

#include "BelosHSSSolMgr.hpp"
#include "Schisma_Errors.hpp"
#include "Schisma_Factory.hpp"
#include "Schisma_HasSmoother.hpp"
#include "Schisma_ListFile.hpp"
#include "Schisma_MemoryLimit.hpp"
#include "Schisma_OutOfMemory.hpp"
#include "Schisma_OuterSolve.hpp"
#include "Schisma_Progress.hpp"
#include "Schisma_StockSettings.hpp"
#include "Schisma_Warning.hpp"
#include "Schisma_WatchedOperator.hpp"

namespace Schisma::Driver {
namespace {

template <class Scalar>
using RowMatrix = Tpetra::RowMatrix<SCHISMA_TPETRA_TYPES(Scalar)>;

/// Not a std::exception, which Belos would report as an error on its way out.
struct OutOfTime {};

bool isOurs(const std::string& solverType) { return isOneOf(solverType, {"HSS", "ORTHODIR"}); }

template <class Factory>
void requireSolverName(const Factory& factory, const std::string& name) {
  const auto names = factory.supportedSolverNames();
  const auto isName = [&](const std::string& each) { return sameName(each, name); };
  if (std::any_of(names.begin(), names.end(), isName)) return;
  throw std::invalid_argument("unknown \"Solver Type\" \"" + name + "\". Did you mean \"" +
                              nearestName(name, {names.begin(), names.end()}) + "\"?");
}

template <class Preconditioner>
Findings describe(const Preconditioner& hss) {
  const Teuchos::RCP<const Teuchos::ParameterList> list = hss.getCurrentParameters();
  const auto choice = [&](const char* key) { return list->template get<std::string>(key); };
  const Settings& settings = hss.getSettings();
  Findings found{
      hss.getSpectrum(), hss.getGamma(), "", "", hss.getPlan().hermitian.iterations, hss.getPlan().skew.iterations};
  std::ostringstream origin;
  origin.precision(4);
  if (settings.gamma > 0) {
    origin << "given";
  } else {
    origin << "rule " << choice("hss: gamma rule") << "; " << found.spectrum.gammaHistory.size() << " steps of "
           << choice("hss: gamma estimator") << " gave " << found.spectrum.gammaEstimate;
  }
  origin << "; scaling " << choice("hss: scaling");
  found.gammaOrigin = origin.str();
  const auto half = [&](const char* key, const HalfSettings& chosen, int degree) {
    return choice(key) + (chosen.solver == InnerSolver::Chebyshev ? " of degree " + std::to_string(degree) : "");
  };
  found.innerSolvers = half("hss: hermitian solver", settings.hermitian, found.hermitianIterations) + ", then " +
                       half("hss: skew solver", settings.skew, found.skewIterations);
  if (hss.getPlan().skew.alternatesSets) found.innerSolvers += " on two sets in turn";
  found.polynomialDegree = hss.getPlan().polynomial.iterations;
  if (found.polynomialDegree > 0)
    found.innerSolvers = "a polynomial in A of degree " + std::to_string(found.polynomialDegree);
  return found;
}

template <class Vectors, class Matrix, class Norms>
double largestResidual(const Matrix& A, const Vectors& b, const Vectors& x, const Norms& normsOf) {
  using Scalar = typename Vectors::scalar_type;
  Vectors residual(b.getMap(), b.getNumVectors());
  A.apply(x, residual);
  residual.update(Scalar(1), b, Scalar(-1));
  const std::vector<double> norms = normsOf(residual);
  const std::vector<double> scales = normsOf(b);
  double largest = 0;
  for (std::size_t j = 0; j < norms.size(); ++j) {
    const double relative = scales[j] == 0 ? norms[j] : norms[j] / scales[j];
    if (!std::isnan(largest) && !(relative <= largest)) largest = relative;
  }
  return largest;
}

/// Belos's BiCGStab drops each column that has converged, and updates the rest through views of single columns. If the
/// rest have a gap, Tpetra gives views of the wrong ones. What is left of two columns has no gap.
template <class Solver, class Problem, class Vectors>
void solveInPairs(Solver& solver, Problem& problem, const Vectors& b, Vectors& x) {
  const auto columns = static_cast<Teuchos::Ordinal>(b.getNumVectors());
  for (Teuchos::Ordinal first = 0; first < columns; first += 2) {
    const Teuchos::Range1D pair(first, std::min(first + 1, columns - 1));
    problem.setProblem(x.subViewNonConst(pair), b.subView(pair));
    solver.solve();
  }
}

}  // namespace

template <class Scalar>
Solve<Scalar>::Solve(Deck deck, const Supervision& supervision) : deck_(std::move(deck)), supervision_(supervision) {
  Belos::SolverFactory<Scalar, Vectors, Operator> factory;
  requireSolverName(factory, deck_.solverType);
  if (sameName(deck_.precType, "None")) {
    if (deck_.precSettings.numParams() > 0) {
      throw std::invalid_argument(
          "\"Prec Settings\" is not empty, but \"Prec Type\" is \"None\". The solver \"HSS\" takes its keys in the "
          "sublist \"HSS\" of \"Solver Settings\".");
    }
  } else if (sameName(deck_.solverType, "HSS")) {
    throw std::invalid_argument(
        "The solver \"HSS\" brings its own preconditioner: set \"Prec Type\" to \"None\", or \"Solver Type\" to "
        "\"GMRES\".");
  } else if (sameName(deck_.precType, "HSS")) {
    Ifpack2::HSS<RowMatrix<Scalar>> hss(Teuchos::null);
    hss.setParameters(deck_.precSettings);
    if (!hss.isLinear()) requireFlexibleSolver();
  }
  Teuchos::ParameterList settings(deck_.solverSettings);
  if (isOurs(deck_.solverType)) {
    // The summary says why a solve failed, and standard output is for the summary.
    if (!settings.isParameter("Verbosity")) settings.set("Verbosity", static_cast<int>(Belos::Errors));
    measureAgainstRightHandSide(settings, *factory.create(deck_.solverType, Teuchos::null)->getValidParameters());
  } else {
    hasBriefStyle_ = routeOutput(deck_.solverType, settings, *output_, supervision_.listensToBelos);
    if (supervision_.hasGuess) {
      const auto probe = factory.create(deck_.solverType, Teuchos::parameterList(settings));
      const Teuchos::RCP<const Teuchos::ParameterList> valid = probe->getValidParameters();
      if (!valid.is_null()) measureAgainstRightHandSide(settings, *valid);
    }
  }
  solver_ = factory.create(deck_.solverType, Teuchos::parameterList(settings));
}

template <class Scalar>
Report Solve<Scalar>::blankReport(const Deck& deck, const Matrix& A, const Vectors& b) {
  Report report;
  report.rows = static_cast<long long>(A.getGlobalNumRows());
  report.entries = static_cast<long long>(A.getGlobalNumEntries());
  report.columns = static_cast<int>(b.getNumVectors());
  report.ranks = A.getComm()->getSize();
  report.isComplex = planesOf<Scalar> == 2;
  report.solver = deck.solverType;
  report.preconditioner = sameName(deck.precType, "None") ? "" : deck.precType;
  report.tolerance = deck.solverSettings.get<double>("Convergence Tolerance");
  return report;
}

template <class Scalar>
void Solve<Scalar>::requireFlexibleSolver() {
  if (isStockGmres(deck_.solverType)) {
    deck_.solverType = "Flexible GMRES";
    deck_.solverSettings.set("Flexible Gmres", true);
  } else if (!isOneOf(deck_.solverType, {"Fixed Point", "ORTHODIR"})) {
    throw std::invalid_argument("With these \"Prec Settings\" HSS is not a fixed linear operator, which \"" +
                                deck_.solverType +
                                "\" needs. Choose \"Flexible GMRES\", or the inner solver \"Chebyshev\".");
  }
}

template <class Scalar>
void Solve<Scalar>::setUp(const Teuchos::RCP<const Matrix>& A,
                          const Teuchos::RCP<Belos::LinearProblem<Scalar, Vectors, Operator>>& problem) {
  if (!sameName(deck_.precType, "None")) {
    const auto build = [&] {
      const bool isNew = std::exchange(matrix_, A) != A;
      if (isNew) {
        preconditioner_ = Factory::create(deck_.precType, A);
        // Ifpack2's "AMESOS2" refuses an empty list.
        if (deck_.precSettings.numParams() > 0) preconditioner_->setParameters(deck_.precSettings);
        preconditioner_->initialize();
      }
      if (isNew || !keepsPreconditioner_) preconditioner_->compute();
    };
    // Each rank factors its own rows, so one may fail alone.
    if (isOneOf(deck_.precType, {"RILUK", "ILUT"})) {
      Ranks(A->getComm()).together(build);
    } else {
      build();
    }
    problem->setRightPrec(preconditioner_);
  }
  problem->setProblem();
  solver_->setProblem(problem);
  // A later run is an application's next step, which only calls solve().
  if (manager() != nullptr && manager()->getMethodName().empty()) manager()->setUp();
}

template <class Scalar>
std::function<void()> Solve<Scalar>::stopperFor(const Teuchos::RCP<TimeCap>& cap) const {
  if (!isStockGmres(deck_.solverType) && !isBiCgStabOrTfqmr(deck_.solverType)) {
    return [cap] {
      if (cap->check()) throw OutOfTime();
    };
  }
  // These take a new limit in the middle of a solve, and then end in order, with the solution brought up to date.
  Belos::SolverManager<Scalar, Vectors, Operator>* const solver = solver_.get();
  return [cap, solver] {
    if (cap->wasReached() || !cap->check()) return;
    const Teuchos::RCP<Teuchos::ParameterList> limit = Teuchos::parameterList();
    limit->set("Maximum Iterations", 1);
    solver->setParameters(limit);
  };
}

template <class Scalar>
void Solve<Scalar>::warn(const Ranks& ranks, const std::string& text) const {
  if (supervision_.warns) Driver::warn(ranks.comm(), text);
}

template <class Scalar>
std::optional<Findings> Solve<Scalar>::findings() const {
  const auto* hss = dynamic_cast<const Ifpack2::HSS<RowMatrix<Scalar>>*>(preconditioner_.get());
  if (manager() != nullptr) hss = manager()->getPreconditioner().get();
  if (auto* smoothed = dynamic_cast<const HasSmoother<RowMatrix<Scalar>>*>(preconditioner_.get())) {
    hss = smoothed->getFinestSmoother();
  }
  if (hss == nullptr || !hss->isComputed()) return std::nullopt;
  return describe(*hss);
}

template <class Scalar>
Report Solve<Scalar>::run(const Teuchos::RCP<const Matrix>& A, const Teuchos::RCP<const Vectors>& b,
                          const Teuchos::RCP<Vectors>& x) {
  const Ranks ranks(A->getComm());
  const auto* ours = dynamic_cast<const SolverManagerBase<Scalar, Vectors, Operator>*>(solver_.get());
  Report report = blankReport(deck_, *A, *b);
  const auto plainNorms = [](const Vectors& vectors) { return columnNorms(vectors); };
  const double firstResidual = largestResidual(*A, *b, *x, plainNorms);

  const auto progress =
      Teuchos::rcp(new Progress<Scalar, Vectors, Operator>(columnNorms(*b), ranks.isRoot() && !output_->echoes()));
  if (hasBriefStyle_) {
    output_->listen([progress](std::size_t iteration, double residual) { progress->record(iteration, residual); });
  } else {
    try {
      solver_->setDebugStatusTest(progress);
    } catch (const std::logic_error&) {  // most of Belos's solvers take none, and then tell no history
    }
  }

  // Our solvers need the matrix itself, and stop for a status test. Belos's do not all stop for one.
  const Teuchos::RCP<TimeCap> cap = Teuchos::rcp(new TimeCap(supervision_.timeCap, ranks));
  Teuchos::RCP<const Operator> op = A;
  Teuchos::RCP<WatchedOperator<Scalar>> watched;
  if (ours != nullptr) {
    progress->passWhen([cap] { return cap->check(); });
    if (manager() != nullptr && std::isfinite(supervision_.timeCap)) {
      manager()->setCheckpoint([cap] {
        if (cap->checkNow()) throw OutOfTime();
      });
    }
  } else if (std::isfinite(supervision_.timeCap)) {
    watched = Teuchos::rcp(new WatchedOperator<Scalar>(op));
    op = watched;
  }

  cap->start();
  std::string failure;
  const char* failureReason = "breakdown";
  try {
    const auto problem = Teuchos::rcp(new Belos::LinearProblem<Scalar, Vectors, Operator>(op, x, b));
    if (ours == nullptr) prepareBlas(ranks);
    during(Stage::SettingUp, [&] { setUp(A, problem); });
    report.setupSeconds = cap->elapsed();
    if (manager() == nullptr || manager()->getMethodName() == "HSS") {
      const std::optional<Findings> early = findings();
      if (early && early->spectrum.definiteness == Definiteness::Indefinite)
        warn(ranks, "the Hermitian part H is not definite, so HSS may not converge.");
    }
    if (!watched.is_null()) watched->watch(stopperFor(cap));
    during(Stage::Iterating, [&] {
      if (sameName(deck_.solverType, "BiCGStab") && b->getNumVectors() > 2) {
        solveInPairs(*solver_, *problem, *b, *x);
      } else {
        solver_->solve();
      }
    });
  } catch (const OutOfTime&) {
    failure = "It was interrupted, so the solution may lack the last iterations.";
    failureReason = timeCapReason;
  } catch (const NotFiniteError& error) {
    failure = error.what();
    failureReason = toString(StopReason::NotFinite);
  } catch (const SingularError& error) {
    failure = error.what();
  } catch (const MethodFailure& error) {
    failure = error.what();
  } catch (const Belos::BelosError& error) {
    if (report.setupSeconds == 0) throw;
    failure = withoutThrowSite(error.what());
  }
  report.solveSeconds = cap->elapsed() - report.setupSeconds;
  progress->erase();

  if (ours != nullptr) {
    for (const std::string& text : ours->getWarnings()) warn(ranks, text);
  }
  if (manager() == nullptr || (supervision_.wantsSpectrum && !cap->wasReached())) {
    if (manager() != nullptr) {
      manager()->setCheckpoint({});
      manager()->measure();
    }
    report.findings = findings();
  }
  report.residual = largestResidual(*A, *b, *x, plainNorms);
  MatrixRows<SCHISMA_TPETRA_TYPES(Scalar)> rows;
  rows.read(A);
  const Equilibration<SCHISMA_TPETRA_TYPES(Scalar)> equilibration(rows);
  report.equilibratedResidual =
      largestResidual(*A, *b, *x, [&](const Vectors& vectors) { return equilibration.norms(vectors); });
  report.history = progress->history();
  // A stock solver that takes the columns in turn counts only the last. Rank 0 alone reads the brief output.
  const int recorded = ours != nullptr && failure.empty() ? 0 : static_cast<int>(report.history.size()) - 1;
  report.iterations = static_cast<int>(ranks.largest(std::max(solver_->getNumIters(), recorded)));
  report.history.resize(report.iterations + 1, std::numeric_limits<double>::quiet_NaN());
  report.history.front() = firstResidual;
  report.history.back() = report.residual;
  report.historySeconds = progress->seconds();
  report.historySeconds.resize(report.iterations + 1, std::numeric_limits<double>::quiet_NaN());
  report.historySeconds.front() = report.setupSeconds;
  report.historySeconds.back() = report.seconds();
  judge(report, failure, failureReason, cap->wasReached());
  if (report.converged && !report.message.empty()) warn(ranks, report.message);
  return report;
}

template <class Scalar>
void Solve<Scalar>::judge(Report& report, const std::string& failure, const char* failureReason,
                          bool isOutOfTime) const {
  const auto* ours = dynamic_cast<const SolverManagerBase<Scalar, Vectors, Operator>*>(solver_.get());
  const bool hidesError =
      report.residual <= report.tolerance && report.equilibratedResidual > equilibratedSlack * report.tolerance;
  report.converged =
      report.residual <= report.tolerance &&
      (ours == nullptr || ours->getStopReason() == StopReason::Converged || !(hidesError || ours->foundHiddenError()));
  if (hidesError && ours == nullptr) {
    report.message =
        "A few large rows hide the residual of the others, so the solution may be wrong. The solver \"HSS\" tests "
        "both.";
  }
  if (manager() != nullptr) {
    report.method = manager()->getMethodName();
    report.methodReason = manager()->getMethodReason();
    report.attempts = manager()->getAttempts();
  }
  if (report.converged) {
    report.reason = toString(StopReason::Converged);
    if (ours != nullptr && ours->getLikelyError() > 0) report.message = ours->getStopMessage();
  } else if (!failure.empty()) {
    report.reason = failureReason;
    report.message = failure;
  } else if (isOutOfTime) {
    report.reason = timeCapReason;
    report.message = "It ran out of time; --time-cap gives it more.";
  } else if (ours != nullptr && ours->getStopReason() != StopReason::Converged) {
    report.reason = toString(ours->getStopReason());
    report.message = ours->getStopMessage();
  } else {
    const bool isAtLimit = report.iterations >= integerOr(deck_.solverSettings, "Maximum Iterations", 1000);
    report.reason = isAtLimit ? toString(StopReason::MaximumIterations) : "solver stopped";
    report.message = "The true residual, relative to b, is above the tolerance.";
  }
}

template class Solve<double>;
#ifdef SCHISMA_WITH_COMPLEX
template class Solve<std::complex<double>>;
#endif

}  // namespace Schisma::Driver
