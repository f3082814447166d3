#include "BelosHSSSolMgr.hpp"

#include "Schisma_Fingerprint.hpp"
#include "Schisma_GmresCycle.hpp"
#include "Schisma_MethodChoice.hpp"
#include "Schisma_StationaryCycle.hpp"
#include "Schisma_StockKeys.hpp"

namespace Belos {

using Schisma::Acceleration;
using Schisma::MethodKind;
using Schisma::StopReason;

namespace {

/// Multigrid takes about three iterations for a digit, each at five times the cost or more.
constexpr double mostIterationsPerDigitIfFast = 15;

/// A set-up from an earlier matrix is given this many iterations at least, and this many times those that it once took.
constexpr int leastPatience = 100;
constexpr int patienceFactor = 10;

}  // namespace

template <class Scalar, class MV, class OP>
Schisma::ParameterTable HSSSolMgr<Scalar, MV, OP>::Parameters::table() {
  Schisma::ParameterTable table("Belos::HSSSolMgr");
  Schisma::ParameterTable::Choices<MethodKind> methods;
  for (const MethodKind kind : {MethodKind::Auto, MethodKind::HSS, MethodKind::Multigrid, MethodKind::IncompleteLU})
    methods.emplace_back(toString(kind), kind);
  table.choice(
      "Method", method, methods,
      "\"Auto\" starts with the method that should need the least work, and changes to another if that is slow or "
      "fails. It always runs \"HSS\" if the list tunes that method, through \"Acceleration\" or most keys of the "
      "sublist \"HSS\".");
  table.choice("Acceleration", acceleration,
               {{"Auto", Acceleration::Auto},
                {"None", Acceleration::None},
                {"Minimal Residual", Acceleration::MinimalResidual},
                {"GMRES", Acceleration::GMRES}},
               "The outer method around the HSS sweeps. \"None\" is the plain HSS iteration. \"Minimal Residual\" "
               "gives each of its steps the length that minimises the residual. \"GMRES\" is flexible and restarted. "
               "\"Auto\" is GMRES that may also change gamma and the Chebyshev degrees if convergence is slow.");
  table.flag("Reuse Setup", reusesSetup,
             "Keep the set-up and its method for a new matrix with the same maps. The solver sets up again only if a "
             "solve then stalls or takes too long.");
  table.sublist("HSS", sweep,
                "The parameters of Ifpack2::HSS. \"hss: sweeps\", \"hss: damping factor\" and \"hss: zero starting "
                "solution\" have no effect in the solver.");
  common.declare(table,
                 "The restart length of GMRES. With 0, one-level HSS starts at 10 and goes up to 40 if progress is "
                 "slow; easy time steps and the other methods use 40.");
  return table;
}

template <class Scalar, class MV, class OP>
HSSSolMgr<Scalar, MV, OP>::HSSSolMgr()
    : Schisma::SolverManagerBase<Scalar, MV, OP>("Belos::HSSSolMgr"),
      preconditioner_(Teuchos::rcp(new preconditioner_type(Teuchos::null))),
      choice_(Teuchos::rcp(new Choice)) {}

template <class Scalar, class MV, class OP>
HSSSolMgr<Scalar, MV, OP>::HSSSolMgr(const Teuchos::RCP<LinearProblem<Scalar, MV, OP>>& problem,
                                     const Teuchos::RCP<Teuchos::ParameterList>& list)
    : HSSSolMgr() {
  HSSSolMgr::setParameters(list);
  this->setProblem(problem);
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::setParameters(const Teuchos::RCP<Teuchos::ParameterList>& list) {
  if (list.is_null()) return;
  Parameters changed = parameters_;
  const std::vector<std::string> foreign = Schisma::readTolerantly(changed.table(), *list);
  preconditioner_->setParameters(changed.sweep);
  this->warnOfKeys(foreign);
  areSettingsNew_ = areSettingsNew_ || changed.acceleration != parameters_.acceleration ||
                    changed.method != parameters_.method || !Teuchos::haveSameValues(changed.sweep, parameters_.sweep);
  parameters_ = changed;
  this->setCommon(changed.common);
}

template <class Scalar, class MV, class OP>
Teuchos::RCP<const Teuchos::ParameterList> HSSSolMgr<Scalar, MV, OP>::getValidParameters() const {
  Parameters defaults;
  defaults.sweep = *preconditioner_->getValidParameters();
  return Teuchos::parameterList(defaults.table().toList());
}

template <class Scalar, class MV, class OP>
Teuchos::RCP<const Teuchos::ParameterList> HSSSolMgr<Scalar, MV, OP>::getCurrentParameters() const {
  Parameters current = parameters_;
  current.sweep.setParameters(*preconditioner_->getCurrentParameters());
  return Teuchos::parameterList(current.table().toList());
}

template <class Scalar, class MV, class OP>
bool HSSSolMgr<Scalar, MV, OP>::canKeepSetup(const OP& op) const {
  if (!preconditioner_->isComputed() || areSettingsNew_ || (isStale_ && !parameters_.reusesSetup)) return false;
  if (!isProblemNew_ && preconditioner_->getOperator().get() == &op) return true;
  return parameters_.reusesSetup && op.getDomainMap()->isSameAs(*preconditioner_->getRangeMap()) &&
         op.getRangeMap()->isSameAs(*preconditioner_->getDomainMap());
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::setUp() {
  this->checkProblem();
  const auto& problem = this->getProblem();
  if (problem.isLeftPrec() || problem.isRightPrec()) {
    this->warnOnce("the LinearProblem has a preconditioner, which is passed over: this solver brings its own.");
  }
  setUpIfDue(problem.getOperator());
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::setUp(const Teuchos::RCP<const OP>& op) {
  if (op.is_null()) throw std::invalid_argument("Belos::HSSSolMgr: the operator is null.");
  isProblemNew_ = true;
  setUpIfDue(op);
}

template <class Scalar, class MV, class OP>
ReturnType HSSSolMgr<Scalar, MV, OP>::solveKeepingSetup(const Teuchos::RCP<LinearProblem<Scalar, MV, OP>>& problem) {
  const auto swapProblem = [&](const Teuchos::RCP<LinearProblem<Scalar, MV, OP>>& next) {
    const bool wasNew = isProblemNew_;
    this->setProblem(next);
    isProblemNew_ = wasNew;
  };
  problem->setProblem();
  swapProblem(problem);
  try {
    const ReturnType result = this->solve();
    swapProblem(Teuchos::null);
    return result;
  } catch (...) {
    swapProblem(Teuchos::null);
    throw;
  }
}

template <class Scalar, class MV, class OP>
ReturnType HSSSolMgr<Scalar, MV, OP>::solveFor(const Teuchos::RCP<const OP>& A, MV& x, const MV& b) {
  if (A.is_null()) throw std::invalid_argument("Belos::HSSSolMgr: the operator is null.");
  this->checkShapes(*A, x, b);
  return solveKeepingSetup(
      Teuchos::rcp(new LinearProblem<Scalar, MV, OP>(A, Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b))));
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::setUpIfDue(const Teuchos::RCP<const OP>& op) {
  const bool isSameOperator = preconditioner_->getOperator().get() == op.get();
  // Applications refill A in place, and tell only their LinearProblem.
  const bool couldKeep = canKeepSetup(*op);
  if (couldKeep && hasSolved_ && !isProblemNew_ && !isStale_) {
    isProblemNew_ = Schisma::Ranks(op->getDomainMap()->getComm()).any(Schisma::fingerprintOf(*op) != fingerprint_);
  }
  if (couldKeep && (!isProblemNew_ || parameters_.reusesSetup)) {
    isStale_ = isStale_ || std::exchange(isProblemNew_, false) || !isSameOperator;
    return;
  }
  preconditioner_->replaceOperator(op);
  const bool isStationary =
      parameters_.acceleration == Acceleration::None || parameters_.acceleration == Acceleration::MinimalResidual;
  preconditioner_->setOuterLoop(isStationary ? Schisma::OuterLoop::Stationary : Schisma::OuterLoop::Own);
  areSettingsNew_ = true;  // until all of the set-up has succeeded
  preconditioner_->compute();
  chooseMethod();
  fingerprint_ = Schisma::fingerprintOf(*op);
  areSettingsNew_ = isProblemNew_ = isStale_ = hasSolved_ = false;
  if (preconditioner_->getSpectrum().definiteness == Schisma::Definiteness::Indefinite) {
    this->print(Warnings, *op->getDomainMap()->getComm(),
                "warning: the Hermitian part H is not definite, so HSS may not converge.");
  }
}

template <class Scalar, class MV, class OP>
bool HSSSolMgr<Scalar, MV, OP>::startsOver() {
  areSettingsNew_ = areSettingsNew_ || isStale_;
  return isStale_;
}

template <class Scalar, class MV, class OP>
int HSSSolMgr<Scalar, MV, OP>::patience() const {
  const int cap = this->common().iterationCap();
  return isStale_ ? std::max(leastPatience, std::min(cap / 2, patienceFactor * freshIterations_)) : cap;
}

template <class Scalar, class MV, class OP>
std::string HSSSolMgr<Scalar, MV, OP>::tuningOfHss() const {
  if (parameters_.acceleration != Acceleration::Auto) return "\"Acceleration\"";
  const auto defaults = preconditioner_->getValidParameters();
  const auto current = preconditioner_->getCurrentParameters();
  const auto& sweep = parameters_.sweep;
  for (auto item = sweep.begin(); item != sweep.end(); ++item) {
    const std::string& key = sweep.name(item);
    const bool servesAll = key == "hss: precision" || key == "hss: sweeps" || key == "hss: damping factor" ||
                           key == "hss: zero starting solution" ||
                           (key == "hss: estimator start" &&
                            preconditioner_->getSettings().estimatorStart == Schisma::EstimatorStart::Previous);
    if (servesAll || sweep.entry(item).isList()) continue;
    // A list that was printed in full names every default, and asks for nothing by that.
    const bool isWholeList = sweep.numParams() >= defaults->numParams();
    const bool isDefault =
        defaults->isParameter(key) && defaults->getEntry(key).getAny() == current->getEntry(key).getAny();
    const bool namesAnAlgorithm = key == "hss: gamma estimator" || key == "hss: splitting" ||
                                  key == "hss: hermitian solver" || key == "hss: skew solver";
    if (!isDefault || (namesAnAlgorithm && !isWholeList && !sweep.entry(item).isDefault())) return '"' + key + '"';
  }
  return "";
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::chooseMethod() {
  auto& hss = preconditioner_->lendMethod();
  const MethodKind wanted = parameters_.method;
  const std::string tuning = tuningOfHss();
  const Schisma::Settings& settings = preconditioner_->getSettings();
  const bool needsOneLevel =
      parameters_.acceleration == Acceleration::None || parameters_.acceleration == Acceleration::MinimalResidual ||
      settings.splitting != Schisma::SplittingKind::HSS || !hss.system().operands().metric.is_null();
  if (needsOneLevel && wanted != MethodKind::Auto && wanted != MethodKind::HSS) {
    throw std::invalid_argument(std::string("Belos::HSSSolMgr: the \"Method\" \"") + toString(wanted) +
                                "\" runs under GMRES, and takes neither \"hss: splitting\" nor \"hss: metric\".");
  }
  if (wanted == MethodKind::Auto && !tuning.empty())
    return choice_->setUp(hss, MethodKind::HSS, "the list sets " + tuning);
  choice_->setUp(hss, wanted, "the list asks for it");
}

template <class Scalar, class MV, class OP>
std::string HSSSolMgr<Scalar, MV, OP>::getMethodName() const {
  return choice_->kind() == MethodKind::Auto ? "" : toString(choice_->kind());
}

template <class Scalar, class MV, class OP>
std::string HSSSolMgr<Scalar, MV, OP>::getMethodReason() const {
  return choice_->kind() == MethodKind::Auto ? "" : choice_->reason();
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::solveEnded(StopReason reason) {
  if (areSettingsNew_) return;
  hasSolved_ = true;
  if (!isStale_) freshIterations_ = this->getNumIters();
  choice_->solveEnded(reason == StopReason::Converged);
  const std::string remedy = preconditioner_->getSpectrum().rowRemedy.inWords();
  this->print(static_cast<MsgType>(FinalSummary + IterationDetails + StatusTestDetails),
              *this->getProblem().getRHS()->getMap()->getComm(),
              "method " + getMethodName() + ": " + getMethodReason() + (remedy.empty() ? "" : "; " + remedy) + '.');
}

template <class Scalar, class MV, class OP>
std::unique_ptr<Schisma::Cycle<MV>> HSSSolMgr<Scalar, MV, OP>::makeCycle() {
  using LO = typename MV::local_ordinal_type;
  using GO = typename MV::global_ordinal_type;
  using Node = typename MV::node_type;
  setUp();
  if (!isStale_) choice_->solveBegins();
  auto& method = preconditioner_->lendMethod();
  if (parameters_.acceleration == Acceleration::None) {
    return std::make_unique<Schisma::StationaryCycle<Scalar, LO, GO, Node>>(method);
  }
  const bool isOneStep = parameters_.acceleration == Acceleration::MinimalResidual;
  const Schisma::GmresPolicy policy{isOneStep ? 1 : parameters_.common.restart,
                                    parameters_.acceleration == Acceleration::Auto, isStale_};
  return std::make_unique<Schisma::GmresCycle<Scalar, LO, GO, Node>>(method.system(), *choice_,
                                                                     this->getProblem().getOperator(), policy);
}

template <class Scalar, class MV, class OP>
std::string HSSSolMgr<Scalar, MV, OP>::advice(StopReason reason) const {
  if (isStale_) return "The set-up is from an earlier matrix: set \"Reuse Setup\" to false, or allow more iterations.";
  if (reason != StopReason::Indefinite && parameters_.acceleration == Acceleration::None) {
    return "Without acceleration, loose inner solves can keep HSS from converging: lower \"hss: hermitian "
           "tolerance\" and \"hss: skew tolerance\", or set \"Acceleration\" to \"Minimal Residual\" or \"Auto\".";
  }
  const double rounding = 1e4 * std::numeric_limits<Schisma::RealOf<Scalar>>::epsilon();
  if (this->achievedTol() < rounding && this->achievedTol() > this->common().tolerance) {
    return "That is near the limit of rounding: raise \"Convergence Tolerance\".";
  }
  if (reason == StopReason::Indefinite) return otherMethods();
  if (reason != StopReason::MaximumIterations)
    return "Either A is singular and b is not in its range, or the method is too weak for it. " + otherMethods();
  const double digits = std::log10(this->getResidualHistory()[0] / this->achievedTol());
  if (this->getNumIters() <= mostIterationsPerDigitIfFast * digits)
    return "It was converging well. Raise \"Maximum Iterations\"" +
           std::string(this->common().iterationCap() < this->common().maxIterations ? " and \"Maximum Restarts\"."
                                                                                    : ".");
  return "It was converging slowly. " + otherMethods();
}

template <class Scalar, class MV, class OP>
std::string HSSSolMgr<Scalar, MV, OP>::otherMethods() const {
  if (preconditioner_->getMatrix().is_null() || !choice_->isAvailable(MethodKind::IncompleteLU)) {
    return "With A as a Tpetra::RowMatrix on a CPU, the solver could scale it and try other methods.";
  }
  if (choice_->isChoosing())
    return "No method of this solver suits it: try a direct solver, or a preconditioner made for its physics.";
  const bool suitsMultigrid = choice_->isAvailable(MethodKind::Multigrid) &&
                              preconditioner_->getSpectrum().definiteness != Schisma::Definiteness::Indefinite;
  return std::string(parameters_.method == MethodKind::Auto ? "Leave " + tuningOfHss() + " out of the list"
                                                            : "Set \"Method\" to \"Auto\"") +
         ", so that the solver can choose among \"HSS\"" + (suitsMultigrid ? ", \"HSS Multigrid\"" : "") +
         " and \"Incomplete LU\".";
}

#define SCHISMA_INSTANTIATE(Scalar)                                                   \
  template class HSSSolMgr<Scalar, Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>, \
                           Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Belos
