#include "BelosHSSSolMgr.hpp"

#include "Schisma_GmresCycle.hpp"
#include "Schisma_ParameterTable.hpp"
#include "Schisma_StationaryCycle.hpp"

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
  table.choice("Acceleration", acceleration,
               {{"Auto", Acceleration::Auto},
                {"None", Acceleration::None},
                {"Minimal Residual", Acceleration::MinimalResidual},
                {"GMRES", Acceleration::GMRES}},
               "\"None\" is the paper's stationary iteration. \"Minimal Residual\" gives each of its steps the "
               "length that minimises the residual. \"GMRES\" is flexible and restarted. \"Auto\" is GMRES that may "
               "also revise gamma and the degrees from the convergence that it sees.");
  table.flag("Reuse Setup", reusesSetup, "Keep H, S and gamma for a new problem with the same maps.");
  table.sublist("HSS", sweep, "The parameters of Ifpack2::HSS, but for those that speak of apply().");
  common.declare(table, "The restart length of GMRES. With 0 it starts at 10 and grows to 40 if progress is slow.");
  return table;
}

template <class Scalar, class MV, class OP>
HSSSolMgr<Scalar, MV, OP>::HSSSolMgr()
    : Schisma::SolverManagerBase<Scalar, MV, OP>("Belos::HSSSolMgr"),
      preconditioner_(Teuchos::rcp(new preconditioner_type(Teuchos::null))) {}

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
  changed.table().read(*list);
  preconditioner_->setParameters(changed.sweep);
  areSettingsNew_ = areSettingsNew_ || changed.acceleration != parameters_.acceleration ||
                    !Teuchos::haveSameValues(changed.sweep, parameters_.sweep);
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
    throw std::invalid_argument(
        "Belos::HSSSolMgr: the LinearProblem has a preconditioner, but this solver brings its own. Take it off the "
        "problem, or choose a solver such as \"GMRES\" for it.");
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
  const ReturnType result = this->solve();
  swapProblem(Teuchos::null);
  return result;
}

template <class Scalar, class MV, class OP>
void HSSSolMgr<Scalar, MV, OP>::setUpIfDue(const Teuchos::RCP<const OP>& op) {
  const bool isSameOperator = preconditioner_->getOperator().get() == op.get();
  if (canKeepSetup(*op)) {
    isStale_ = isStale_ || std::exchange(isProblemNew_, false) || !isSameOperator;
    return;
  }
  preconditioner_->replaceOperator(op);
  const bool isStationary =
      parameters_.acceleration == Acceleration::None || parameters_.acceleration == Acceleration::MinimalResidual;
  preconditioner_->setOuterLoop(isStationary ? Schisma::OuterLoop::Stationary : Schisma::OuterLoop::Own);
  preconditioner_->compute();
  areSettingsNew_ = isProblemNew_ = isStale_ = false;
  if (preconditioner_->getSpectrum().definiteness == Schisma::Definiteness::Indefinite) {
    this->print(Warnings, *op->getDomainMap()->getComm(),
                "warning: the Hermitian part H is not definite, so HSS may not converge.");
  }
}

template <class Scalar, class MV, class OP>
std::unique_ptr<Schisma::Cycle<MV>> HSSSolMgr<Scalar, MV, OP>::makeCycle() {
  using LO = typename MV::local_ordinal_type;
  using GO = typename MV::global_ordinal_type;
  using Node = typename MV::node_type;
  setUp();
  auto& method = preconditioner_->lendMethod();
  if (parameters_.acceleration == Acceleration::None) {
    return std::make_unique<Schisma::StationaryCycle<Scalar, LO, GO, Node>>(method);
  }
  const bool isOneStep = parameters_.acceleration == Acceleration::MinimalResidual;
  const Schisma::GmresPolicy policy{isOneStep ? 1 : parameters_.common.restart,
                                    parameters_.acceleration == Acceleration::Auto, isStale_};
  return std::make_unique<Schisma::GmresCycle<Scalar, LO, GO, Node>>(method.system(), method,
                                                                     this->getProblem().getOperator(), policy);
}

template <class Scalar, class MV, class OP>
std::string HSSSolMgr<Scalar, MV, OP>::advice(StopReason reason) const {
  if (reason == StopReason::NotFinite || reason == StopReason::StatusTest) return "";
  if (reason == StopReason::Indefinite) return "Try GMRES with an incomplete factorisation, or a direct solver.";
  if (isStale_) return "The set-up is from an earlier matrix: set \"Reuse Setup\" to false.";
  if (parameters_.acceleration == Acceleration::None) {
    return "Without acceleration, loose inner solves can keep HSS from converging: lower \"hss: hermitian "
           "tolerance\" and \"hss: skew tolerance\", or set \"Acceleration\" to \"Minimal Residual\" or \"Auto\".";
  }
  if (this->achievedTol() < 1e4 * std::numeric_limits<Schisma::RealOf<Scalar>>::epsilon()) {
    return "Raise \"Convergence Tolerance\".";
  }
  const double iterationsPerDigit =
      this->getNumIters() / std::log10(this->getResidualHistory()[0] / this->achievedTol());
  if (reason == StopReason::MaximumIterations && iterationsPerDigit <= mostIterationsPerDigitIfFast) {
    return "It was converging well. Raise \"Maximum Iterations\".";
  }
  return "One-level HSS is slow where streamlines close or diffusion dominates on a fine mesh: try the "
         "preconditioner \"HSS Multigrid\" under GMRES.";
}

#define SCHISMA_INSTANTIATE(Scalar)                                                   \
  template class HSSSolMgr<Scalar, Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>, \
                           Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Belos
