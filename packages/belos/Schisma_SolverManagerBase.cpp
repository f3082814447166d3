#include "Schisma_SolverManagerBase.hpp"
#include "Schisma_CompatiblePart.hpp"

#include <Tpetra_Vector.hpp>
#include <iostream>
#include <numeric>
#include <sstream>

#include "Schisma_Errors.hpp"
#include "Schisma_Fingerprint.hpp"
#include "Schisma_OuterSolve.hpp"
#include "Schisma_Phase.hpp"
#include "Schisma_StatusReporter.hpp"

namespace Schisma {
namespace {

/// The larger of two residuals, where NaN is the largest.
double worse(double a, double b) { return std::isnan(a) || a > b ? a : b; }

const char* explanation(StopReason reason) {
  switch (reason) {
    case StopReason::Converged:
      return "The true residual met the tolerance.";
    case StopReason::MaximumIterations:
      return "The solve reached its cap on the iterations.";
    case StopReason::Stagnation:
      return "The residual stopped falling.";
    case StopReason::Divergence:
      return "The residual grew.";
    case StopReason::Indefinite:
      return "The Hermitian part H is not definite, so HSS has no guarantee, and it made too little progress.";
    case StopReason::NotFinite:
      return "NaN or infinity arose: check the matrix, the right-hand side and the initial guess.";
    case StopReason::Incompatible:
      return "A is singular, and b is not in its range.";
    default:
      return "The caller's status test ended the solve.";
  }
}

std::string warningOfError(double likelyError) {
  if (std::isinf(likelyError))
    return "A is singular to working precision, so x is one solution of many, and may be far off the one that is "
           "meant.";
  std::ostringstream text;
  text.precision(1);
  text << "A is so ill conditioned that x may be far off, by about " << likelyError
       << " of its norm. The residual is at the limit of rounding, so no tolerance or method helps.";
  return text.str();
}

}  // namespace

template <class Scalar, class MV, class OP>
void SolverManagerBase<Scalar, MV, OP>::setProblem(const Teuchos::RCP<problem_type>& problem) {
  problem_ = problem;
  problemChanged();
}

template <class Scalar, class MV, class OP>
auto SolverManagerBase<Scalar, MV, OP>::getProblem() const -> const problem_type& {
  if (problem_.is_null()) throw std::runtime_error(name_ + ": there is no problem. Call setProblem() first.");
  return *problem_;
}

template <class Scalar, class MV, class OP>
void SolverManagerBase<Scalar, MV, OP>::reset(Belos::ResetType type) {
  if ((type & Belos::Problem) == 0) return;
  if (!problem_.is_null()) problem_->setProblem();
  problemChanged();
}

template <class Scalar, class MV, class OP>
std::vector<std::string> SolverManagerBase<Scalar, MV, OP>::getWarnings() const {
  std::vector<std::string> texts;
  for (const auto& warning : warnings_) texts.push_back(warning.first);
  return texts;
}

template <class Scalar, class MV, class OP>
void SolverManagerBase<Scalar, MV, OP>::warnOfKeys(const std::vector<std::string>& foreign) {
  for (const std::string& key : foreign)
    warnOnce("the parameter \"" + key + "\" means nothing to this solver, and is passed over.");
}

template <class Scalar, class MV, class OP>
void SolverManagerBase<Scalar, MV, OP>::checkProblem() const {
  const problem_type& problem = getProblem();
  if (!problem.isProblemSet()) {
    throw std::runtime_error(name_ + ": the LinearProblem is not ready. Call its setProblem() first.");
  }
  checkShapes(*problem.getOperator(), *problem.getLHS(), *problem.getRHS());
}

template <class Scalar, class MV, class OP>
void SolverManagerBase<Scalar, MV, OP>::checkShapes(const OP& op, const MV& x, const MV& b) const {
  if (x.getNumVectors() != b.getNumVectors() || !x.getMap()->isCompatible(*op.getDomainMap()) ||
      !b.getMap()->isCompatible(*op.getRangeMap())) {
    throw std::invalid_argument(name_ + ": the solution and the right-hand side do not fit the operator's maps.");
  }
}

template <class Scalar, class MV, class OP>
Teuchos::RCP<Belos::OutputManager<Scalar>> SolverManagerBase<Scalar, MV, OP>::printer() const {
  Teuchos::RCP<std::ostream> stream = common_.stream.is_null() ? Teuchos::rcpFromRef(std::cout) : common_.stream;
  if (getProblem().getRHS()->getMap()->getComm()->getRank() != 0) stream = Teuchos::rcp(new Teuchos::oblackholestream);
  return Teuchos::rcp(new Belos::OutputManager<Scalar>(common_.verbosity, stream));
}

template <class Scalar, class MV, class OP>
void SolverManagerBase<Scalar, MV, OP>::print(Belos::MsgType type, const Teuchos::Comm<int>& comm,
                                              const std::string& text) const {
  // Belos::OutputManager prints on rank 0 of the world, which the problem's communicator may lack.
  if ((common_.verbosity & type) == 0 || comm.getRank() != 0) return;
  (common_.stream.is_null() ? std::cout : *common_.stream) << name_ << ": " << text << std::endl;
}

template <class Scalar, class MV, class OP>
auto SolverManagerBase<Scalar, MV, OP>::equationsOf(const Teuchos::RCP<const OP>& op) -> CheckedEquations* {
  const auto matrix = withEntries(op);
  if (matrix.is_null()) return nullptr;
  const std::uint64_t fingerprint = fingerprintOf(*op);
  if (checked_.get() == op.get() && !Ranks(matrix->getComm()).any(fingerprint != fingerprint_)) return equations_.get();
  checked_ = Teuchos::null;
  MatrixRows<SCHISMA_TPETRA_TYPES(Scalar)> rows;
  rows.read(matrix);
  equations_ = std::make_shared<CheckedEquations>(rows);
  fingerprint_ = fingerprint;
  checked_ = op;
  return equations_.get();
}

template <class Scalar, class MV, class OP>
StopReason SolverManagerBase<Scalar, MV, OP>::solveColumns(OuterIteration<MV>& iteration, problem_type& problem,
                                                           const std::vector<int>& columns, int& iterations,
                                                           std::vector<double>& firstNorms) {
  problem.setLSIndex(columns);
  CheckedEquations* const equations = equationsOf(problem.getOperator());
  const CompatiblePart<SCHISMA_TPETRA_TYPES(Scalar)> b(
      problem.getCurrRHSVec(),
      equations != nullptr ? &equations->nullVectors([&] { return likelyNullVectors(); }) : nullptr);
  const Teuchos::RCP<MV> x = problem.getCurrLHSVec();
  OuterSolve<SCHISMA_TPETRA_TYPES(Scalar)> outer(*problem.getOperator(), b.vectors(), *x, equations);

  if (firstNorms.empty()) firstNorms = b.whole(outer.norms());
  std::vector<double> scales = common_.scale == ResidualScale::InitialResidual ? firstNorms : b.whole(outer.sizesOfB());
  if (common_.scale == ResidualScale::InitialResidual) outer.takeResidualAsReference();
  std::vector<double> goals;
  for (double& scale : scales) {
    if (scale == 0 || common_.scale == ResidualScale::None) scale = 1;
    goals.push_back(b.goalFor(goals.size(), common_.tolerance * scale));
  }
  if (common_.scale == ResidualScale::Smaller) {
    outer.acceptRoundingBelow(goals);
    for (std::size_t j = 0; j < goals.size(); ++j) goals[j] = std::min(goals[j], common_.tolerance * firstNorms[j]);
  }
  const auto largestRelative = [&](const std::vector<double>& norms) {
    return std::inner_product(norms.begin(), norms.end(), scales.begin(), 0.0, worse, std::divides<>());
  };

  const auto output = printer();
  StatusReporter<Scalar, MV, OP> reporter(problem, common_, output, name_, [&] { outer.showIterate(); });
  for (const auto& test : std::array{debugTest_, userTest_}) {
    if (!test.is_null()) test->reset();
  }
  const auto passes = [&](const auto& test) {
    return !test.is_null() && test->checkStatus(&reporter) == Belos::Passed;
  };
  const auto observe = [&](int inAttempt, const std::vector<double>& norms) {
    const int count = iterations + inAttempt;
    history_.resize(std::max<std::size_t>(history_.size(), count + 1), 0);
    iteration.noteResidual(largestRelative(b.whole(norms)));
    history_[count] = worse(history_[count], largestRelative(b.whole(norms)));
    // Belos's test throws on NaN, which its plain norms give for entries near the ends of the range.
    try {
      reporter.report(count, norms);
    } catch (const Belos::StatusTestError&) {
      return false;
    }
    return passes(debugTest_) || (userTestSuffices_ && passes(userTest_));
  };
  const auto run = [&] {
    return outer.run(iteration, goals, std::min(iterationLimit(), common_.iterationCap() - iterations), observe,
                     common_.tolerance);
  };
  StopReason reason = run();
  while (reason == StopReason::Converged && !userTest_.is_null() && !userTestSuffices_ && !passes(userTest_)) {
    outer.acceptRoundingBelow({});
    for (std::size_t j = 0; j < goals.size(); ++j) goals[j] = outer.norms()[j] / 10;
    reason = largestRelative(goals) > 0 ? run() : StopReason::StatusTest;
  }
  iteration.endColumns(isFailure(reason));
  if (reason == StopReason::Converged) {
    b.shorten(*x);
    const double outside = largestRelative(b.outside());
    findings_.outsideRange = std::max(findings_.outsideRange, outside);
    if (outside > common_.tolerance) reason = StopReason::Incompatible;
  }
  iterations += outer.iterations();
  findings_.add(outer.findings());
  if (output->isVerbosity(Belos::FinalSummary)) reporter.printSummary(output->stream(Belos::FinalSummary));
  iterations_ = std::max(iterations_, iterations);
  achieved_ = worse(achieved_, largestRelative(b.whole(outer.norms())));
  problem.setCurrLS();
  return reason;
}

template <class Scalar, class MV, class OP>
StopReason SolverManagerBase<Scalar, MV, OP>::solveInGroups(problem_type& problem) {
  std::unique_ptr<OuterIteration<MV>> iteration = makeIteration();
  for (auto& [text, isPrinted] : warnings_) {
    if (!std::exchange(isPrinted, true))
      print(Belos::Warnings, *problem_->getRHS()->getMap()->getComm(), "warning: " + text);
  }
  const int count = static_cast<int>(problem_->getRHS()->getNumVectors());
  const int columnsAtOnce = common_.blockSize > 0 ? common_.blockSize : iteration->columnsAtOnce();
  StopReason reason = StopReason::Converged;
  for (int first = 0; first < count; first += columnsAtOnce) {
    std::vector<int> columns(std::min(columnsAtOnce, count - first));
    std::iota(columns.begin(), columns.end(), first);
    int iterations = 0;
    std::vector<double> firstNorms;
    const double achievedBefore = achieved_;
    StopReason batch = solveColumns(*iteration, problem, columns, iterations, firstNorms);
    const auto wentBadly = [&] {
      return isFailure(batch) || (batch == StopReason::MaximumIterations && iterations < common_.iterationCap());
    };
    while (wentBadly() && startOver()) {
      iteration.reset();
      iteration = makeIteration();
      achieved_ = achievedBefore;
      findings_ = {};
      batch = solveColumns(*iteration, problem, columns, iterations, firstNorms);
    }
    if (reason == StopReason::Converged || (reason == StopReason::Incompatible && batch != StopReason::Converged))
      reason = batch;
  }
  return reason;
}

template <class Scalar, class MV, class OP>
StopReason SolverManagerBase<Scalar, MV, OP>::solveAll() {
  const Teuchos::TimeMonitor timer(*Teuchos::TimeMonitor::getNewCounter(
      common_.label + ": " + name_.substr(name_.rfind(':') + 1) + " total solve time"));
  MV& X = *problem_->getLHS();
  const MV& B = *problem_->getRHS();
  // Of a view without constant stride, Tpetra 13 gives the wrong columns when asked for a range of them.
  if (X.isConstantStride() && B.isConstantStride() && &X != &B) return solveInGroups(*problem_);
  const auto copyOf = [](const MV& vectors) {
    const auto copy = Teuchos::rcp(new MV(vectors.getMap(), vectors.getNumVectors(), false));
    for (std::size_t j = 0; j < vectors.getNumVectors(); ++j) copy->getVectorNonConst(j)->assign(*vectors.getVector(j));
    return copy;
  };
  problem_type copied(problem_->getOperator(), copyOf(X), copyOf(B));
  copied.setProblem();
  const StopReason reason = solveInGroups(copied);
  for (std::size_t j = 0; j < X.getNumVectors(); ++j) X.getVectorNonConst(j)->assign(*copied.getLHS()->getVector(j));
  return reason;
}

template <class Scalar, class MV, class OP>
std::string SolverManagerBase<Scalar, MV, OP>::diagnosis() {
  if (reason_ == StopReason::NotFinite || reason_ == StopReason::StatusTest) return "";
  if (reason_ == StopReason::Incompatible) {
    std::ostringstream text;
    text.precision(2);
    text << "The part outside leaves a relative residual of " << findings_.outsideRange
         << ". x is the least-squares solution.";
    return text.str();
  }
  CheckedEquations* const equations = equationsOf(problem_->getOperator());
  if (const auto empty =
          equations != nullptr ? equations->equilibration().emptyRowAgainst(*problem_->getRHS()) : std::nullopt) {
    return "A is singular, and there is no solution: row " +
           std::to_string(*empty - problem_->getRHS()->getMap()->getIndexBase() + 1) +
           " (counted from 1; global index " + std::to_string(*empty) + ") is empty, and b is not zero there.";
  }
  const Singularity found = singularity();
  if (findings_.floor == Floor::Rounding || (findings_.floor == Floor::HugeSolution && found == Singularity::Regular)) {
    return "It is at the limit of rounding, which no method can pass: the terms of A x are so much larger than b that "
           "their last digits leave this residual. Raise \"Convergence Tolerance\".";
  }
  if (found == Singularity::Singular) {
    return reason_ == StopReason::MaximumIterations
               ? "A is singular. Either b is not in its range, or the solve needs more iterations."
               : "A is singular, and b is not in its range.";
  }
  if (findings_.floor == Floor::HugeSolution)
    return "x has grown huge, so A is singular or nearly so, and b is not in its range.";
  const char* const hidden =
      findings_.hadAmplifiedError
          ? "The true residual had met the tolerance, but A is so ill conditioned that x may still be far off. "
      : achieved_ > common_.tolerance ? ""
      : findings_.hadErrorInField
          ? "The true residual is small only beside the largest unknowns: a field of small ones is not yet solved. "
      : findings_.hadErrorInRows
          ? "The true residual is small only because a few rows are huge: the other equations are not yet solved. "
      : common_.scale == ResidualScale::Smaller
          ? "The tolerance holds against b, but not yet against the residual of the guess. "
          : "";
  return hidden + advice(reason_);
}

template <class Scalar, class MV, class OP>
Belos::ReturnType SolverManagerBase<Scalar, MV, OP>::solve() {
  checkProblem();
  reason_ = StopReason::NotSolved;
  iterations_ = 0;
  achieved_ = 0;
  findings_ = {};
  history_.clear();
  try {
    reason_ = Ranks(problem_->getRHS()->getMap()->getComm()).orAbortWithoutMemory([&] { return solveAll(); });
  } catch (const NotFiniteError&) {
    reason_ = StopReason::NotFinite;
    achieved_ = std::numeric_limits<double>::quiet_NaN();
  } catch (...) {
    achieved_ = history_.empty() ? std::numeric_limits<double>::quiet_NaN() : history_.back();
    solveEnded(reason_);
    throw;
  }
  history_.resize(iterations_ + 1, achieved_);
  solveEnded(reason_);
  message_ = explanation(reason_);
  if (reason_ != StopReason::Converged) {
    const std::string next = diagnosis();
    if (!next.empty()) message_ += " " + next;
    // An inner solve is meant to end at its cap.
    const bool isCapped = reason_ == StopReason::MaximumIterations;
    if (!isCapped || !std::exchange(hasToldOfCap_, true)) {
      print(Belos::Warnings, *problem_->getRHS()->getMap()->getComm(),
            "not converged. " + message_ + (isCapped ? " Later solves that reach the cap will print nothing." : ""));
    }
  } else if (findings_.likelyError > 0) {
    message_ += " But " + warningOfError(findings_.likelyError);
    print(Belos::Warnings, *problem_->getRHS()->getMap()->getComm(),
          "warning: " + warningOfError(findings_.likelyError));
  }
  if ((common_.verbosity & Belos::TimingDetails) != 0) {
    Teuchos::TimeMonitor::summarize(problem_->getRHS()->getMap()->getComm().ptr(),
                                    printer()->stream(Belos::TimingDetails));
  }
  return reason_ == StopReason::Converged ? Belos::Converged : Belos::Unconverged;
}

#define SCHISMA_INSTANTIATE(Scalar)                                                           \
  template class SolverManagerBase<Scalar, Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>, \
                                   Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
