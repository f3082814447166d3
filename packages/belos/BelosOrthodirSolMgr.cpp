#include "BelosOrthodirSolMgr.hpp"

#include "Schisma_OrthodirIteration.hpp"
#include "Schisma_StockKeys.hpp"

namespace Belos {

template <class Scalar, class MV, class OP>
OrthodirSolMgr<Scalar, MV, OP>::OrthodirSolMgr(const Teuchos::RCP<LinearProblem<Scalar, MV, OP>>& problem,
                                               const Teuchos::RCP<Teuchos::ParameterList>& list)
    : OrthodirSolMgr() {
  OrthodirSolMgr::setParameters(list);
  this->setProblem(problem);
}

template <class Scalar, class MV, class OP>
Schisma::ParameterTable OrthodirSolMgr<Scalar, MV, OP>::table(Schisma::SolverParameters& parameters) {
  Schisma::ParameterTable table("Belos::OrthodirSolMgr");
  parameters.declare(table, "The restart length. With 0, it never restarts.");
  return table;
}

template <class Scalar, class MV, class OP>
void OrthodirSolMgr<Scalar, MV, OP>::setParameters(const Teuchos::RCP<Teuchos::ParameterList>& list) {
  if (list.is_null()) return;
  Schisma::SolverParameters changed = this->common();
  this->warnOfKeys(Schisma::readTolerantly(table(changed), *list));
  this->setCommon(changed);
}

template <class Scalar, class MV, class OP>
Teuchos::RCP<const Teuchos::ParameterList> OrthodirSolMgr<Scalar, MV, OP>::getValidParameters() const {
  Schisma::SolverParameters defaults;
  return Teuchos::parameterList(table(defaults).toList());
}

template <class Scalar, class MV, class OP>
Teuchos::RCP<const Teuchos::ParameterList> OrthodirSolMgr<Scalar, MV, OP>::getCurrentParameters() const {
  Schisma::SolverParameters current = this->common();
  return Teuchos::parameterList(table(current).toList());
}

template <class Scalar, class MV, class OP>
std::unique_ptr<Schisma::OuterIteration<MV>> OrthodirSolMgr<Scalar, MV, OP>::makeIteration() {
  const LinearProblem<Scalar, MV, OP>& problem = this->getProblem();
  if (!problem.getOperator()->getDomainMap()->isSameAs(*problem.getOperator()->getRangeMap())) {
    throw std::invalid_argument(
        "Belos::OrthodirSolMgr needs a square operator whose domain and range maps are the same.");
  }
  const auto advance = [&problem](const MV& v, MV& p, MV& q) {
    problem.applyLeftPrec(v, q);
    problem.applyRightPrec(q, p);
    problem.applyOp(p, q);
  };
  return std::make_unique<Schisma::OrthodirIteration<Scalar, typename MV::local_ordinal_type,
                                                     typename MV::global_ordinal_type, typename MV::node_type>>(
      advance, this->common().restart);
}

template <class Scalar, class MV, class OP>
std::string OrthodirSolMgr<Scalar, MV, OP>::advice(Schisma::StopReason reason) const {
  const bool wasSlow = reason == Schisma::StopReason::Stagnation || reason == Schisma::StopReason::MaximumIterations;
  if (reason == Schisma::StopReason::Stagnation && this->common().restart <= 0) {
    return "The tolerance may be below what rounding allows, or A may be singular.";
  }
  return wasSlow && this->common().restart > 0 ? "A larger \"Num Blocks\" may help." : "";
}

#define SCHISMA_INSTANTIATE(Scalar)                                                        \
  template class OrthodirSolMgr<Scalar, Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>, \
                                Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Belos
