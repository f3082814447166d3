#include "Schisma_AutoPreconditioner.hpp"

#include "Schisma_CheckSolve.hpp"
#include "Schisma_MethodKeys.hpp"
#include "Schisma_MethodRegistry.hpp"
#include "Schisma_ParameterTable.hpp"

namespace Schisma {

namespace {

template <class Scalar>
ParameterTable tableOfAuto(MethodSettings& parameters) {
  ParameterTable table("HSS Auto");
  declareMethodKeys<Scalar>(table, parameters);
  return table;
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
struct AutoPreconditioner<Scalar, LO, GO, Node>::Core {
  std::shared_ptr<MeasuredSystem<Scalar, LO, GO, Node>> system;
  MethodSettings settings;
  AttemptLog log;
  std::optional<Choice<Scalar, LO, GO, Node>> choice;
  int computes = 0;
  double applies = 0;  ///< to single columns, since the last compute()
};

template <class Scalar, class LO, class GO, class Node>
AutoPreconditioner<Scalar, LO, GO, Node>::AutoPreconditioner(
    const Teuchos::RCP<const Tpetra::Operator<Scalar, LO, GO, Node>>& A)
    : PreconditionerBase<Scalar, LO, GO, Node>("Schisma::AutoPreconditioner", A) {}

template <class Scalar, class LO, class GO, class Node>
AutoPreconditioner<Scalar, LO, GO, Node>::~AutoPreconditioner() = default;

template <class Scalar, class LO, class GO, class Node>
void AutoPreconditioner<Scalar, LO, GO, Node>::setParameters(const Teuchos::ParameterList& list) {
  MethodSettings changed = parameters_;
  tableOfAuto<Scalar>(changed).read(list);
  parameters_ = changed;
}

template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<const Teuchos::ParameterList> AutoPreconditioner<Scalar, LO, GO, Node>::getCurrentParameters() const {
  MethodSettings current = parameters_;
  return Teuchos::parameterList(tableOfAuto<Scalar>(current).toList());
}

template <class Scalar, class LO, class GO, class Node>
std::string AutoPreconditioner<Scalar, LO, GO, Node>::getMethodName() const {
  this->requireComputed("getMethodName()");
  return core_->choice->name();
}

template <class Scalar, class LO, class GO, class Node>
const std::vector<Attempt>& AutoPreconditioner<Scalar, LO, GO, Node>::getAttempts() const {
  this->requireComputed("getAttempts()");
  return core_->log.attempts();
}

template <class Scalar, class LO, class GO, class Node>
void AutoPreconditioner<Scalar, LO, GO, Node>::release() {
  core_.reset();
}

template <class Scalar, class LO, class GO, class Node>
void AutoPreconditioner<Scalar, LO, GO, Node>::computeImpl() {
  using System = MeasuredSystem<Scalar, LO, GO, Node>;
  typename System::Inputs operands;
  operands.matrix = this->getOperator();
  SystemOptions options;
  options.matchesRows = true;
  options.hints = parameters_.hints;
  // An exception may leave a method half set up, and then takes all of them with it.
  std::unique_ptr<Core> core = std::move(core_);
  if (!core || !parameters_.keepsHistory || !parameters_.setsUpLike(core->settings)) core = std::make_unique<Core>();
  const System* const before = core->system.get();
  System::update(core->system, operands, options);
  core->settings = parameters_;
  core->log.resume();
  const bool isNew = core->system.get() != before;
  if (isNew) {
    core->choice.emplace(core->system, MethodRegistry<Scalar, LO, GO, Node>::offers(parameters_.method, parameters_),
                         parameters_.method == "Auto" ? "" : "the list asks for it", core->log);
  }
  Choice<Scalar, LO, GO, Node>& choice = *core->choice;
  choice.expect({Forecast::digits, 1, parameters_.expectedSolves - ++core->computes + 0.0});
  const bool isInDoubt = isNew || choice.countUnseen(std::exchange(core->applies, 0));
  choice.setUp(false);
  if ((isInDoubt || !choice.hasSeenRunning()) && choice.hasAlternatives()) {
    checkBySolving(choice, operands.matrix);
    choice.announceReturn();
    // If all have failed, the last is seldom the best.
    choice.recoverFromFailure();
  }
  core->log.end("");
  core_ = std::move(core);
}

template <class Scalar, class LO, class GO, class Node>
void AutoPreconditioner<Scalar, LO, GO, Node>::applyImpl(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                                                         Scalar alpha, Scalar beta) const {
  core_->applies += static_cast<double>(X.getNumVectors());
  core_->choice->running()->apply(X, Y, mode, alpha, beta);
}

template <class Scalar, class LO, class GO, class Node>
std::string AutoPreconditioner<Scalar, LO, GO, Node>::findings() const {
  return "Method: \"" + getMethodName() + "\", Why: \"" + core_->choice->reason() + '"';
}

#define SCHISMA_INSTANTIATE(Scalar) template class AutoPreconditioner<Scalar>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
