#include "Schisma_RegisterMueLu.hpp"
#include "Schisma_SmoothVectors.hpp"

#include "Schisma_CoarseningRegistry.hpp"
#include "Schisma_MatrixRows.hpp"
#include "Schisma_Multigrid.hpp"
#include "Schisma_Registry.hpp"
#include "Schisma_SmoothedAggregation.hpp"
#include "Schisma_XpetraViews.hpp"

namespace Schisma {
namespace {

/// One cycle of whatever MueLu builds from a list, behind Ifpack2's interface.
template <class Scalar>
class StockMueLu : public PreconditionerBase<SCHISMA_TPETRA_TYPES(Scalar)> {
 public:
  using MultiVector = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>;

  explicit StockMueLu(const Teuchos::RCP<const Tpetra::RowMatrix<SCHISMA_TPETRA_TYPES(Scalar)>>& A)
      : PreconditionerBase<SCHISMA_TPETRA_TYPES(Scalar)>("Schisma::MueLu", A) {}

  void setParameters(const Teuchos::ParameterList& list) override { list_ = list; }
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override {
    return Teuchos::parameterList(list_);
  }

 private:
  void release() override { hierarchy_ = Teuchos::null; }
  void initializeImpl() override {}

  void computeImpl() override {
    if (this->getMatrix().is_null()) throw std::invalid_argument("MueLu needs A as a Tpetra::RowMatrix.");
    MatrixRows<SCHISMA_TPETRA_TYPES(Scalar)> rows;
    rows.read(this->getMatrix());
    hierarchy_ = Hierarchies<Scalar>::fromList(asXpetra(rows.shared()), list_);
  }

  void applyImpl(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, Scalar alpha,
                 Scalar beta) const override {
    if (mode != Teuchos::NO_TRANS) throw std::invalid_argument("MueLu has no transposed apply.");
    Hierarchies<Scalar>::cycle(*hierarchy_, X, Y, alpha, beta, scratch_);
  }

  std::string findings() const override { return "Levels: " + std::to_string(hierarchy_->GetNumLevels()); }

  Teuchos::ParameterList list_;
  Teuchos::RCP<typename Hierarchies<Scalar>::Hierarchy> hierarchy_;
  mutable Teuchos::RCP<MultiVector> scratch_;
};

}  // namespace

template <class Scalar>
void addMueLuToRegistry() {
  using Names = Registry<SCHISMA_TPETRA_TYPES(Scalar)>;
  Names::add("HSS Multigrid", [](const auto& A) { return Teuchos::rcp(new Multigrid<Scalar>(A)); });
  // Unasked, it runs only where the user has given vectors that plain aggregates would lose.
  for (const bool isAutomatic : {false, true}) {
    const auto create = [isAutomatic](MeasuredSystem<SCHISMA_TPETRA_TYPES(Scalar)>& system) {
      const auto smooth = smoothVectorsOf(system.options().hints, system.rows().crs().getRowMap());
      if (smooth.is_null()) return isAutomatic ? nullptr : std::make_unique<SmoothedAggregation<Scalar>>();
      return std::make_unique<SmoothedAggregation<Scalar>>(MultigridParameters(), copyAs<Scalar>(*smooth));
    };
    CoarseningRegistry<Scalar>::add(isAutomatic ? "Given Modes" : MultigridSettings::smoothedAggregation, create,
                                    isAutomatic);
  }
  Names::add("MueLu", [](const auto& A) { return Teuchos::rcp(new StockMueLu<Scalar>(A)); });
}

#define SCHISMA_INSTANTIATE(Scalar) template void addMueLuToRegistry<Scalar>();
SCHISMA_FOR_REAL_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
