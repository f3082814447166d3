#include "BelosHSSSolMgr.hpp"
#include "Schisma_SmoothVectors.hpp"

#include "Schisma_HssMethod.hpp"
#include "Schisma_MethodKeys.hpp"
#include "Schisma_MethodRegistry.hpp"
#include "Schisma_ProblemPreconditioner.hpp"
#include "Schisma_Solver.hpp"
#include "Schisma_StockKeys.hpp"
#include "Schisma_Transposes.hpp"

namespace Belos {

using Schisma::Acceleration;
using Schisma::StopReason;

namespace {

/// Multigrid takes about three iterations for a digit, each at five times the cost or more.
constexpr double mostIterationsPerDigitIfFast = 15;

}  // namespace

template <class Scalar, class MV, class OP>
Schisma::ParameterTable HSSSolMgr<Scalar, MV, OP>::Parameters::table() {
  Schisma::ParameterTable table("Belos::HSSSolMgr");
  Schisma::declareMethodKeys<Scalar>(table, methods);
  table.choice("Acceleration", acceleration,
               {{"Auto", Acceleration::Auto},
                {"None", Acceleration::None},
                {"Minimal Residual", Acceleration::MinimalResidual},
                {"GMRES", Acceleration::GMRES}},
               "The outer method around the HSS sweeps. \"None\" is the plain HSS iteration. \"Minimal Residual\" "
               "gives each of its steps the length that minimises the residual. \"GMRES\" is flexible and restarted. "
               "\"Auto\" is GMRES that may also change gamma and the Chebyshev degrees if convergence is slow.");
  table.flag("Reuse Setup", reusesSetup,
             "Do not even read a new matrix with the same maps. The solver sets up again once the extra iterations "
             "cost more than that. Without this key it reads each matrix, and keeps factors by the same rule.");
  table.object<Tpetra::RowMatrix<Scalar, LO, GO, Node>, Tpetra::CrsMatrix<Scalar, LO, GO, Node>>(
      "Preconditioning Matrix", approximation, "an RCP to a Tpetra::RowMatrix",
      "A matrix near A, with the same maps, to set up from in its place. A then needs only a forward apply. Refill "
      "this matrix as you would A.");
  table.sublist("HSS", sweep,
                "The parameters of Ifpack2::HSS. \"hss: sweeps\", \"hss: damping factor\" and \"hss: zero starting "
                "solution\" have no effect in the solver.");
  common.declare(table,
                 "The restart length of GMRES. With 0, one-level HSS and Direct start at 10 and go up to 40 if "
                 "progress is slow; easy time steps and the other methods use 40.");
  return table;
}

template <class Scalar, class MV, class OP>
HSSSolMgr<Scalar, MV, OP>::HSSSolMgr()
    : Schisma::SolverManagerBase<Scalar, MV, OP>("Belos::HSSSolMgr"),
      preconditioner_(Teuchos::rcp(new preconditioner_type(Teuchos::null))),
      core_(std::make_shared<Core>()),
      checkpoint_(std::make_shared<std::function<void()>>()),
      lastResort_(std::make_shared<Teuchos::RCP<const OP>>()),
      transpose_(std::make_shared<Schisma::KeptTranspose<Scalar, LO, GO, Node>>()) {}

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
  if (changed.acceleration != parameters_.acceleration || !changed.methods.setsUpLike(parameters_.methods) ||
      !Teuchos::haveSameValues(changed.sweep, parameters_.sweep)) {
    core_->settingsChanged();
  }
  parameters_ = changed;
  tuning_ = tuningOfHss();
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
void HSSSolMgr<Scalar, MV, OP>::setUp() {
  this->checkProblem();
  const auto& problem = this->getProblem();
  const bool hasOwn = problem.isLeftPrec() || problem.isRightPrec();
  if (hasOwn) {
    this->warnOnce(
        "the LinearProblem has a preconditioner. This solver brings its own, and under the \"Method\" \"Auto\" tries "
        "that one last.");
  }
  if (hasOwn == lastResort_->is_null()) core_->settingsChanged();
  *lastResort_ = Schisma::preconditionerOf(problem);
  setUpIfDue(sourceFor(forwardOperator()), static_cast<int>(problem.getRHS()->getNumVectors()));
}

template <class Scalar, class MV, class OP>
Teuchos::RCP<const OP> HSSSolMgr<Scalar, MV, OP>::forwardOperator() const {
  return forward_.is_null() ? this->getProblem().getOperator() : forward_;
}

template <class Scalar, class MV, class OP>
Teuchos::RCP<const OP> HSSSolMgr<Scalar, MV, OP>::sourceFor(const Teuchos::RCP<const OP>& A) const {
  const auto fits = [&](const OP& matrix) {
    return matrix.getDomainMap()->isSameAs(*A->getDomainMap()) && matrix.getRangeMap()->isSameAs(*A->getRangeMap());
  };
  if (const auto& given = parameters_.approximation; !given.is_null()) {
    if (given->getDomainMap().is_null() || !fits(*given)) {
      throw std::invalid_argument(
          "Belos::HSSSolMgr: the \"Preconditioning Matrix\" needs the maps of A, and a call of its fillComplete().");
    }
    return given;
  }
  const bool needsStandIn = Schisma::withEntries(A).is_null() && (parameters_.reusesSetup || !A->hasTransposeApply());
  return needsStandIn && !standIn_.is_null() && fits(*standIn_) ? standIn_ : A;
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::setUp(const Teuchos::RCP<const OP>& op) {
  if (op.is_null()) throw std::invalid_argument("Belos::HSSSolMgr: the operator is null.");
  core_->problemChanged();
  standIn_ = Schisma::withEntries(op);
  setUpIfDue(sourceFor(op), 1);
}

template <class Scalar, class MV, class OP>
ReturnType HSSSolMgr<Scalar, MV, OP>::solveFor(const Teuchos::RCP<const OP>& A, MV& x, const MV& b) {
  if (A.is_null()) throw std::invalid_argument("Belos::HSSSolMgr: the operator is null.");
  this->checkShapes(*A, x, b);
  const auto problem =
      Teuchos::rcp(new LinearProblem<Scalar, MV, OP>(A, Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b)));
  problem->setProblem();
  this->swapProblem(problem);
  try {
    const ReturnType result = this->solve();
    this->swapProblem(Teuchos::null);
    return result;
  } catch (...) {
    this->swapProblem(Teuchos::null);
    throw;
  }
}

template <class Scalar, class MV, class OP>
ReturnType HSSSolMgr<Scalar, MV, OP>::solveFor(const Teuchos::RCP<const OP>& A, MV& x, const MV& b,
                                               Teuchos::ETransp mode) {
  if (mode == Teuchos::NO_TRANS || A.is_null()) return solveFor(A, x, b);
  mode_ = Schisma::planesOf<Scalar> == 1 ? Teuchos::CONJ_TRANS : mode;
  forward_ = A;
  try {
    const ReturnType result = solveFor(transpose_->of(A, mode_), x, b);
    forward_ = Teuchos::null;
    return result;
  } catch (...) {
    forward_ = Teuchos::null;
    throw;
  }
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::setUpIfDue(const Teuchos::RCP<const OP>& op, int columns) {
  const bool isStationary =
      parameters_.acceleration == Acceleration::None || parameters_.acceleration == Acceleration::MinimalResidual;
  typename Core::Request request;
  request.operands = preconditioner_->operandsFor(op);
  request.settings = parameters_.methods;
  const Schisma::Settings& hss = request.settings.hss = preconditioner_->getSettings();
  request.options.precision = hss.precision;
  request.options.outer = isStationary ? Schisma::OuterLoop::Stationary : Schisma::OuterLoop::Own;
  request.options.matchesRows = Schisma::mayRewriteEquations(hss, request.operands);
  request.options.hints = request.settings.hints;
  request.options.checkpoint = [checkpoint = checkpoint_] {
    if (*checkpoint) (*checkpoint)();
  };
  request.mayReuse = parameters_.reusesSetup;
  request.tolerance = this->common().tolerance;
  request.columns = columns;

  std::string& method = request.settings.method;
  if (method != "Auto") {
    request.why = "the list asks for it";
    if (method != "HSS" &&
        (isStationary || !request.operands.metric.is_null() || hss.splitting != Schisma::SplittingKind::HSS)) {
      throw std::invalid_argument("Belos::HSSSolMgr: the \"Method\" \"" + method +
                                  "\" runs under GMRES, and takes neither \"hss: splitting\" nor \"hss: metric\".");
    }
  } else if (!tuning_.empty()) {
    method = "HSS";
    request.why = "the list sets " + tuning_;
  } else {
    request.lastResort = [given = lastResort_] { return *given; };
    if (Schisma::withEntries(op).is_null() && (!parameters_.reusesSetup || core_->choice() == nullptr)) {
      this->warnOnce(
          "the operator has no entries, so only unscaled HSS can run, often tens of times slower than on a matrix. "
          "Give a \"Preconditioning Matrix\"; or if it wraps a transpose, pass the matrix and the mode to solveFor().");
    }
  }

  try {
    const auto setUp = [&] { return core_->setUp(request); };
    const auto domain = op->getDomainMap();
    if (!(domain.is_null() ? setUp() : Schisma::Ranks(domain->getComm()).orAbortWithoutMemory(setUp))) return;
  } catch (...) {
    preconditioner_->setOperator(op);
    throw;
  }
  preconditioner_->show(nullptr, nullptr);
  preconditioner_->replaceOperator(op);
  preconditioner_->compute();
  showSystem();
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::showSystem() {
  const auto system = core_->system();
  preconditioner_->show(
      system, std::dynamic_pointer_cast<typename preconditioner_type::method_type>(core_->choice()->running()));
  if (system->ranks().size() > 1 && system->isSmall()) measure();
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::measure() {
  if (core_->choice() != nullptr) preconditioner_->lendMethod();
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::setCheckpoint(std::function<void()> checkpoint) {
  *checkpoint_ = std::move(checkpoint);
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::problemChanged() {
  core_->problemChanged();
}

template <class Scalar, class MV, class OP>
bool HSSSolMgr<Scalar, MV, OP>::startOver() {
  return core_->startOver();
}

template <class Scalar, class MV, class OP>
int HSSSolMgr<Scalar, MV, OP>::iterationLimit() const {
  return core_->iterationLimit(this->common().iterationCap());
}

template <class Scalar, class MV, class OP>
auto HSSSolMgr<Scalar, MV, OP>::equationsOf(const Teuchos::RCP<const OP>& op)
    -> Schisma::Equations<Scalar, LO, GO, Node>* {
  auto* const equations = core_->equationsOf(*op);
  return equations != nullptr ? equations : Schisma::SolverManagerBase<Scalar, MV, OP>::equationsOf(op);
}

template <class Scalar, class MV, class OP>
std::vector<Teuchos::RCP<const Schisma::MeshHints::Vectors>> HSSSolMgr<Scalar, MV, OP>::likelyNullVectors() {
  return Schisma::likelyNullVectors(*core_->system());
}

template <class Scalar, class MV, class OP>
Schisma::Singularity HSSSolMgr<Scalar, MV, OP>::singularity() const {
  const bool isKnown = core_->choice() != nullptr && core_->equationsOf(*forwardOperator()) != nullptr;
  return isKnown ? core_->choice()->singularity() : Schisma::Singularity::Unknown;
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
std::string HSSSolMgr<Scalar, MV, OP>::getMethodName() const {
  return core_->choice() == nullptr ? "" : core_->choice()->name();
}

template <class Scalar, class MV, class OP>
std::string HSSSolMgr<Scalar, MV, OP>::getMethodReason() const {
  return core_->choice() == nullptr ? "" : core_->choice()->reason();
}

template <class Scalar, class MV, class OP>
const std::vector<Schisma::Attempt>& HSSSolMgr<Scalar, MV, OP>::getAttempts() const {
  return core_->attempts();
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::describe(Teuchos::FancyOStream& out, Teuchos::EVerbosityLevel level) const {
  if (level == Teuchos::VERB_NONE) return;
  out << this->description() << '\n';
  const Teuchos::OSTab indent(out);
  if (this->getStopReason() != StopReason::NotSolved) out << this->getStopMessage() << '\n';
  for (const Schisma::Attempt& attempt : getAttempts()) out << attempt.inWords() << '\n';
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::solveEnded(StopReason reason) {
  core_->solveEnded(reason, this->getNumIters(), this->achievedTol());
  if (reason == StopReason::NotSolved || core_->choice() == nullptr || !core_->choice()->running()) return;
  showSystem();
  const auto& comm = *this->getProblem().getRHS()->getMap()->getComm();
  for (const std::string& warning : core_->takeWarnings()) this->print(Warnings, comm, "warning: " + warning);
  constexpr auto verbose = static_cast<MsgType>(FinalSummary + IterationDetails + StatusTestDetails);
  if ((this->common().verbosity & verbose) == 0) return;
  for (const Schisma::Attempt& attempt : getAttempts())
    this->print(verbose, comm, "attempt " + attempt.inWords() + '.');
  const std::string changes = core_->changesToEquations();
  this->print(verbose, comm,
              "method " + getMethodName() + ": " + getMethodReason() + (changes.empty() ? "" : "; " + changes) + '.');
}

template <class Scalar, class MV, class OP>
std::unique_ptr<Schisma::OuterIteration<MV>> HSSSolMgr<Scalar, MV, OP>::makeIteration() {
  setUp();
  Schisma::GmresPolicy policy;
  policy.restart = parameters_.acceleration == Acceleration::MinimalResidual ? 1 : parameters_.common.restart;
  policy.retunes = parameters_.acceleration == Acceleration::Auto;
  policy.isPlainIteration = parameters_.acceleration == Acceleration::None;
  policy.isApproximate = sourceFor(forwardOperator()) != forwardOperator();
  if (!forward_.is_null()) policy.direction.mode = mode_;
  return core_->makeIteration(this->getProblem().getOperator(), policy);
}

template <class Scalar, class MV, class OP>
std::string HSSSolMgr<Scalar, MV, OP>::advice(StopReason reason) const {
  if (core_->isStale())
    return "The set-up is from an earlier matrix: set \"Reuse Setup\" to false, or allow more iterations.";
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
  const auto* const choice = core_->choice();
  std::vector<std::string> names;
  if (const auto system = core_->system()) {
    for (const auto& offer : Schisma::MethodRegistry<Scalar, LO, GO, Node>::offers("Auto", parameters_.methods)) {
      const std::string name = '"' + offer.name + '"';
      if (std::count(names.begin(), names.end(), name) == 0 && offer.create(*system)->obstacle().empty())
        names.push_back(name);
    }
  }
  if (names.size() <= 1) return "With A as a Tpetra::RowMatrix, the solver could scale it and try other methods.";
  if (parameters_.methods.method == "Auto" && tuning_.empty()) {
    std::string advice = choice->isExhausted() ? "No method of this solver suits it." : "Raise \"Maximum Iterations\".";
    const Schisma::MeshHints& hints = parameters_.methods.hints;
    const Schisma::Survey survey = core_->system()->lastSurvey().value_or(Schisma::Survey());
    if (survey.isSaddlePoint() && hints.labels.is_null())
      advice += " If it is a flow, give \"Field Labels\", with one for each component of the velocity.";
    if (survey.isSymmetric && survey.hasVectorNodes && hints.nullspace.is_null() && hints.coordinates.is_null())
      advice += " If it is a solid, give its \"Coordinates\" or \"Nullspace\".";
    for (const Schisma::Attempt& attempt : getAttempts()) {
      if (attempt.method == "Direct" && attempt.iterations == 0)
        return advice + " \"Direct\" was " + attempt.outcome + '.';
    }
    return advice;
  }
  std::string advice =
      parameters_.methods.method == "Auto" ? "Leave " + tuning_ + " out of the list" : "Set \"Method\" to \"Auto\"";
  for (std::size_t k = 0; k < names.size(); ++k)
    advice += (k == 0 ? ", so that the solver can choose among " : k + 1 < names.size() ? ", " : " and ") + names[k];
  return advice + '.';
}

#define SCHISMA_INSTANTIATE(Scalar)                                                   \
  template class HSSSolMgr<Scalar, Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>, \
                           Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Belos
