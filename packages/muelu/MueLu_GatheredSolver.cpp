#include "MueLu_GatheredSolver.hpp"

#include <MueLu_Level.hpp>

#include "Schisma_DirectSolver.hpp"
#include "Schisma_XpetraViews.hpp"

namespace MueLu {

template <class Scalar, class LO, class GO, class Node>
GatheredSolver<Scalar, LO, GO, Node>::GatheredSolver(const Teuchos::ParameterList& list) : list_(list) {
  for (auto entry = list.begin(); entry != list.end(); ++entry) {
    const std::string& key = list.name(entry);
    if (key != "Amesos2 solver name" && key != "Amesos2") {
      throw std::invalid_argument("MueLu::GatheredSolver has no parameter \"" + key + "\".");
    }
  }
  this->declareConstructionOutcome(false, "");
}

template <class Scalar, class LO, class GO, class Node>
void GatheredSolver<Scalar, LO, GO, Node>::DeclareInput(Level& level) const {
  this->Input(level, "A");
}

template <class Scalar, class LO, class GO, class Node>
void GatheredSolver<Scalar, LO, GO, Node>::Setup(Level& level) {
  Setup(Factory::Get<Teuchos::RCP<Xpetra::Matrix<Scalar, LO, GO, Node>>>(level, "A"));
}

template <class Scalar, class LO, class GO, class Node>
void GatheredSolver<Scalar, LO, GO, Node>::Setup(const Teuchos::RCP<Xpetra::Matrix<Scalar, LO, GO, Node>>& A) {
  inverse_ = Teuchos::rcp(new Schisma::DirectSolver<Scalar, LO, GO, Node>(*Schisma::asTpetra(A), list_));
  this->IsSetup(true);
}

template <class Scalar, class LO, class GO, class Node>
void GatheredSolver<Scalar, LO, GO, Node>::Apply(MultiVector& x, const MultiVector& b,
                                                 bool /*initialGuessIsZero*/) const {
  if (inverse_.is_null()) throw std::logic_error("MueLu::GatheredSolver: call Setup() before Apply().");
  inverse_->apply(Xpetra::toTpetra(b), Xpetra::toTpetra(x), Teuchos::NO_TRANS, 1, 0);
}

template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<SmootherPrototype<Scalar, LO, GO, Node>> GatheredSolver<Scalar, LO, GO, Node>::Copy() const {
  const auto copy = Teuchos::rcp(new GatheredSolver(*this));
  copy->inverse_ = Teuchos::null;
  copy->IsSetup(false);
  return copy;
}

#define SCHISMA_INSTANTIATE(Scalar) template class GatheredSolver<Scalar>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace MueLu
