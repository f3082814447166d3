#include "Ifpack2_HSS.hpp"

#include <sstream>

#include "Schisma_HssMethod.hpp"
#include "Schisma_ParameterTable.hpp"
#include "Schisma_Registry.hpp"

namespace Ifpack2 {

template <class MatrixType>
HSS<MatrixType>::HSS(const Teuchos::RCP<const operator_type>& A) : Base("Ifpack2::HSS", A) {}

template <class MatrixType>
HSS<MatrixType>::~HSS() = default;

template <class MatrixType>
void HSS<MatrixType>::setParameters(const Teuchos::ParameterList& list) {
  parameters_ = parameters_.with(list);
}

template <class MatrixType>
Teuchos::RCP<const Teuchos::ParameterList> HSS<MatrixType>::getValidParameters() const {
  return Teuchos::parameterList(decltype(parameters_)().table().toList());
}

template <class MatrixType>
Teuchos::RCP<const Teuchos::ParameterList> HSS<MatrixType>::getCurrentParameters() const {
  return Teuchos::parameterList(decltype(parameters_)(parameters_).table().toList());
}

template <class MatrixType>
bool HSS<MatrixType>::isLinear() const {
  return getSettings().isLinear() && getSettings().zeroStartingSolution && (computedLinear_ || !this->isComputed());
}

template <class MatrixType>
auto HSS<MatrixType>::method() const -> std::shared_ptr<method_type> {
  this->requireComputed("asking what set-up found");
  if (auto shown = shown_.lock()) return shown;
  if (!method_) method_ = std::make_shared<method_type>(*system_, getSettings());
  return method_;
}

template <class MatrixType>
auto HSS<MatrixType>::lendMethod() const -> std::shared_ptr<method_type> {
  auto lent = method();
  if (!lent->isSetUp()) lent->setUpWith(Schisma::SearchEffort::Quick);
  return lent;
}

template <class MatrixType>
auto HSS<MatrixType>::describedMethod() const -> const method_type& {
  const auto described = method();
  if (described->isSetUp() || system_->ranks().size() == 1) return *lendMethod();
  described->describeWithoutSetUp();
  return *described;
}

template <class MatrixType>
void HSS<MatrixType>::show(const std::shared_ptr<Schisma::MeasuredSystem<Scalar, LO, GO, Node>>& system,
                           const std::shared_ptr<method_type>& running) {
  isShowing_ = true;
  if (running || system != system_) method_.reset();
  system_ = system;
  shown_ = running;
}

template <class MatrixType>
double HSS<MatrixType>::getGamma() const {
  return describedMethod().gamma();
}

template <class MatrixType>
const Schisma::Spectrum& HSS<MatrixType>::getSpectrum() const {
  return describedMethod().spectrum();
}

template <class MatrixType>
const Schisma::Plan& HSS<MatrixType>::getPlan() const {
  return describedMethod().plan();
}

template <class MatrixType>
auto HSS<MatrixType>::operandsFor(const Teuchos::RCP<const operator_type>& A) const
    -> Schisma::Operands<Scalar, LO, GO, Node> {
  auto result = parameters_.operands;
  result.matrix = A;
  for (const Schisma::Half half : Schisma::bothHalves) {
    const Schisma::InnerSolver kind = getSettings().half(half).external();
    if (kind != Schisma::InnerSolver::Ifpack2 && kind != Schisma::InnerSolver::MueLu) continue;
    const Schisma::ExternalChoice& choice = parameters_.external[half];
    result.builders[half] = Schisma::Registry<Schisma::RealOf<Scalar>, LO, GO, Node>::inverseBuilder(
        kind == Schisma::InnerSolver::MueLu ? "MueLu" : choice.ifpack2Name, choice.list);
  }
  return result;
}

template <class MatrixType>
void HSS<MatrixType>::release() {
  method_.reset();
  system_.reset();
  iterate_ = residual_ = Teuchos::null;
}

template <class MatrixType>
void HSS<MatrixType>::initializeImpl() {
  if (isShowing_) return;
  system_ = std::make_shared<Schisma::MeasuredSystem<Scalar, LO, GO, Node>>(operandsFor(this->getOperator()));
  method_ = std::make_shared<method_type>(*system_, getSettings());
  method_->layOut();
}

template <class MatrixType>
void HSS<MatrixType>::computeImpl() {
  // The method must not outlive its system.
  const auto old = system_;
  std::shared_ptr<method_type> method = std::move(method_);
  if (!isShowing_) {
    Schisma::SystemOptions options;
    options.precision = getSettings().precision;
    Schisma::MeasuredSystem<Scalar, LO, GO, Node>::update(system_, operandsFor(this->getOperator()), options);
    if (system_ != old || !method) method = std::make_shared<method_type>(*system_, getSettings());
    method_ = method;
    method->renewWith(getSettings());
  }
  computedLinear_ = getSettings().isLinear();
}

template <class MatrixType>
void HSS<MatrixType>::subtractProduct(const multivector_type& x, multivector_type& residual,
                                      Teuchos::ETransp mode) const {
  const auto& parts = parameters_.operands;
  if (parts.hermitianPart.is_null()) return this->getOperator()->apply(x, residual, mode, Scalar(-1), Scalar(1));
  // The adjoint is H - S, which spares the user a transposed apply.
  const bool isAdjoint = mode == Teuchos::CONJ_TRANS || (mode == Teuchos::TRANS && Schisma::planesOf<Scalar> == 1);
  const Teuchos::ETransp partMode = isAdjoint ? Teuchos::NO_TRANS : mode;
  parts.hermitianPart->apply(x, residual, partMode, Scalar(-1), Scalar(1));
  parts.skewPart->apply(x, residual, partMode, Scalar(isAdjoint ? 1 : -1), Scalar(1));
}

template <class MatrixType>
void HSS<MatrixType>::applyImpl(const multivector_type& X, multivector_type& Y, Teuchos::ETransp mode, Scalar alpha,
                                Scalar beta) const {
  const Schisma::Settings& settings = getSettings();
  method_type& method = *lendMethod();
  const Scalar damping = static_cast<Schisma::RealOf<Scalar>>(settings.dampingFactor);
  if (settings.sweeps == 1 && settings.zeroStartingSolution) return method.apply(X, Y, mode, alpha * damping, beta);

  const bool isInPlace = alpha == Scalar(1) && beta == Scalar(0) && !X.aliases(Y);
  multivector_type& iterate = isInPlace ? Y : Schisma::shaped(iterate_, Y.getMap(), Y.getNumVectors());
  multivector_type& residual = Schisma::shaped(residual_, X.getMap(), X.getNumVectors());
  if (settings.zeroStartingSolution) {
    iterate.putScalar(Scalar(0));
  } else if (!isInPlace) {
    Tpetra::deep_copy(iterate, Y);
  }
  for (int sweep = 0; sweep < settings.sweeps; ++sweep) {
    Tpetra::deep_copy(residual, X);
    if (sweep > 0 || !settings.zeroStartingSolution) subtractProduct(iterate, residual, mode);
    method.apply(residual, iterate, mode, damping, Scalar(1));
  }
  if (!isInPlace) Y.update(alpha, iterate, beta);
}

template <class MatrixType>
std::string HSS<MatrixType>::findings() const {
  std::ostringstream out;
  out << "gamma: " << getGamma() << ", lambda min: " << getSpectrum().lambdaMin
      << ", lambda max: " << getSpectrum().lambdaMax << ", skew norm: " << getSpectrum().skewNorm
      << ", inner iterations at most: [" << getPlan().hermitian.iterations << ", " << getPlan().skew.iterations
      << "], polynomial in A: " << getPlan().polynomial.iterations << ", sweeps: " << getSettings().sweeps;
  if (!getSpectrum().rowRemedy.isNone()) out << ", row scaling: " << getSpectrum().rowRemedy.inWords();
  return out.str();
}

#define SCHISMA_INSTANTIATE(Scalar)                                    \
  template class HSS<Tpetra::RowMatrix<SCHISMA_TPETRA_TYPES(Scalar)>>; \
  template class HSS<Tpetra::CrsMatrix<SCHISMA_TPETRA_TYPES(Scalar)>>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Ifpack2
