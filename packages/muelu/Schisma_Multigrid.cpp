#include "Schisma_Multigrid.hpp"

#include "Schisma_Errors.hpp"
#include "Schisma_HssMethod.hpp"
#include "Schisma_SmoothedAggregation.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
Multigrid<Scalar, LO, GO, Node>::Multigrid(const Teuchos::RCP<const Tpetra::RowMatrix<Scalar, LO, GO, Node>>& A)
    : PreconditionerBase<Scalar, LO, GO, Node>("Schisma::Multigrid", A) {}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::setParameters(const Teuchos::ParameterList& list) {
  MultigridParameters changed = parameters_;
  changed.table().read(list);
  if (!MueLu::HSSSmoother<Scalar, LO, GO, Node>(changed.smoother).getPreconditioner().getSettings().isLinear()) {
    throw std::invalid_argument(
        "HSS Multigrid is a fixed linear operator, so its smoother takes no inner Krylov method.");
  }
  if (!Teuchos::haveSameValues(changed.table().toList(), parameters_.table().toList())) areParametersNew_ = true;
  parameters_ = changed;
}

template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<const Teuchos::ParameterList> Multigrid<Scalar, LO, GO, Node>::getCurrentParameters() const {
  return Teuchos::parameterList(MultigridParameters(parameters_).table().toList());
}

template <class Scalar, class LO, class GO, class Node>
int Multigrid<Scalar, LO, GO, Node>::getNumLevels() const {
  this->requireComputed("getNumLevels()");
  return hierarchy_->levels();
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::release() {
  hierarchy_.reset();
  finest_.reset();
  smoother_ = Teuchos::null;
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::computeImpl() {
  if (this->getMatrix().is_null()) {
    throw std::invalid_argument("HSS Multigrid needs matrix entries: supply A as a Tpetra::RowMatrix.");
  }
  using System = MeasuredSystem<Scalar, LO, GO, Node>;
  using Levels = Hierarchy<Scalar, LO, GO, Node>;
  MatrixRows<Scalar, LO, GO, Node> rows;
  rows.read(this->getMatrix());
  requireSquare(rows.crs());
  if (const std::string obstacle = Levels::obstacle(rows); !obstacle.empty())
    throw std::invalid_argument("HSS Multigrid " + obstacle + '.');
  if (!rows.isFinite()) throw NotFiniteError("The matrix holds NaN or infinity.");
  if (std::exchange(areParametersNew_, false)) release();

  // A failure may leave levels half set up, and then takes all of them with it.
  const std::shared_ptr<System> old = finest_;
  std::unique_ptr<Levels> hierarchy = std::move(hierarchy_);
  auto coarsening = std::make_unique<SmoothedAggregation<Scalar, LO, GO, Node>>(parameters_);
  std::shared_ptr<HssMethod<Scalar, LO, GO, Node>> finest;
  if (coarsening->isSmall(static_cast<double>(rows.crs().getGlobalNumRows()))) {
    smoother_ = Teuchos::null;
    typename System::Inputs operands;
    operands.matrix = rows.shared();
    SystemOptions options;
    options.isCoarseLevel = true;
    System::update(finest_, operands, options);
  } else {
    if (smoother_.is_null())
      smoother_ = MueLu::HSSSmoother<Scalar, LO, GO, Node>::preconditionerFor(parameters_.smoother);
    smoother_->replaceOperator(rows.shared());
    smoother_->compute();
    finest = smoother_->lendMethod();
    finest_ = finest->system().shared_from_this();
  }

  const bool weighsRows = finest && finest->layout().scaling().weighsRows;
  if (std::exchange(weighedRows_, weighsRows) != weighsRows || finest_ != old || !hierarchy ||
      !parameters_.reusesHierarchy) {
    const auto smoother = [this](System& level, int /*depth*/) {
      auto hss = std::make_shared<HssMethod<Scalar, LO, GO, Node>>(level, smoother_->getSettings());
      hss->setUp({});
      return hss;
    };
    // Its keys set the size of the last level.
    hierarchy =
        std::make_unique<Levels>(typename Levels::Parts{std::move(coarsening), smoother, CycleKind::V, HUGE_VAL});
    ++hierarchies_;
  }
  hierarchy->setUp(*finest_, finest);
  hierarchy_ = std::move(hierarchy);
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::applyImpl(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode,
                                                Scalar alpha, Scalar beta) const {
  const Direction direction{mode};
  hierarchy_->finest().matrix().apply(X, Y, direction, alpha, beta, [&](Block<Scalar> r, Block<Scalar> z) {
    hierarchy_->cycle(r, z, direction.isAdjoint());
  });
}

template <class Scalar, class LO, class GO, class Node>
std::string Multigrid<Scalar, LO, GO, Node>::findings() const {
  std::ostringstream text;
  text << "Levels: " << getNumLevels() << ", Smoothers: [" << (smoother_.is_null() ? "" : smoother_->description());
  const auto methods = hierarchy_->methods();
  for (std::size_t depth = 1; depth < methods.size(); ++depth) {
    const auto* const hss = dynamic_cast<const HssMethod<Scalar, LO, GO, Node>*>(methods[depth]);
    if (hss == nullptr) continue;
    text << ", {Rows: " << static_cast<long long>(hss->system().globalRows()) << ", gamma: " << hss->gamma()
         << ", inner iterations at most: [" << hss->plan().hermitian.iterations << ", " << hss->plan().skew.iterations
         << "]}";
  }
  return text.str() + ']';
}

#define SCHISMA_INSTANTIATE(Scalar) template class Multigrid<Scalar>;
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
