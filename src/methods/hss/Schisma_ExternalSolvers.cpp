#include "Schisma_ExternalSolvers.hpp"

#include "Schisma_AssembledSolver.hpp"
#include "Schisma_Assembly.hpp"
#include "Schisma_OperatorSolver.hpp"

namespace Schisma {
namespace {

template <class Scalar, class LO, class GO, class Node>
MatrixRows<Scalar, LO, GO, Node> metricRows(const ScaledHalves<Scalar, LO, GO, Node>& system) {
  MatrixRows<Scalar, LO, GO, Node> rows;
  const auto metric = withEntries(system.operands().metric);
  if (!metric.is_null()) rows.read(metric);
  if (metric.is_null() || !rows.crs().getRowMap()->isSameAs(*system.layout().rowMap())) {
    throw std::invalid_argument(
        "With an inner solver from Ifpack2 or MueLu, supply \"hss: metric\" as a Tpetra::RowMatrix on A's rows.");
  }
  return rows;
}

/// The solver from Ifpack2 or MueLu, on  gamma V + sign * (H or S)  without the symmetric scaling.
template <class Scalar, class LO, class GO, class Node>
std::shared_ptr<HalfSolver<RealOf<Scalar>>> assembledSolver(const ScaledHalves<Scalar, LO, GO, Node>& system, Half half,
                                                            double gamma, double sign) {
  if (!system.hasEntries()) refuseWithoutEntries("An inner solver from Ifpack2 or MueLu", "choose \"Operator\"");
  const bool hasMetric = !system.operands().metric.is_null();
  const bool isModified = system.settings().isModified();
  const bool isSkew = half == Half::Skew && !isModified;
  const auto& scaling = system.split().scaling;
  const auto left = toHost(scaling.left);
  const auto right = toHost(scaling.right);
  const auto order = toHost(scaling.order);
  std::vector<double> rowFactors(system.layout().rows());
  std::vector<double> weights(rowFactors.size());
  for (std::size_t i = 0; i < rowFactors.size(); ++i) {
    const std::size_t row = order.size() > 0 ? order(i) : i;
    rowFactors[row] = scaling.sign * left(i) / right(i);
    weights[row] = 1 / (static_cast<double>(right(i)) * right(i));
  }
  const bool interleaved = planesOf<Scalar> == 2 && !isModified && (system.split().isComplex || hasMetric);
  const RealForm whole = interleaved ? RealForm::Interleaved : RealForm::RealPart;
  const Assembly<Scalar, LO, GO, Node> assembly(system.layout().rowMap(), interleaved);
  const auto& A = system.rows().crs();
  auto matrix = assembly.realForm(A, half == Half::Skew && isModified ? RealForm::ImaginaryPart : whole, rowFactors);
  if (!isModified) matrix = assembly.sum(0.5, *matrix, isSkew ? -0.5 : 0.5, *matrix, true);
  const auto V = hasMetric ? assembly.realForm(metricRows(system).crs(), whole, std::vector<double>(weights.size(), 1))
                 : system.settings().splitting == SplittingKind::PMHSS ? assembly.realForm(A, whole, rowFactors)
                                                                       : assembly.diagonal(weights);
  return std::make_shared<AssembledSolver<RealOf<Scalar>, LO, GO, Node>>(
      assembly.sum(gamma, *V, sign, *matrix), system.operands().builders[half], scaling, interleaved, isSkew);
}

}  // namespace

template <class Scalar, class LO, class GO, class Node>
ExternalSolvers<RealOf<Scalar>> makeExternalSolvers(const ScaledHalves<Scalar, LO, GO, Node>& system, const Plan& plan,
                                                    double skewSign) {
  ExternalSolvers<RealOf<Scalar>> solvers;
  for (const Half half : bothHalves) {
    const InnerSolver kind = plan.half(half).external();
    if (kind == InnerSolver::Operator) {
      solvers[half] = std::make_shared<OperatorSolver<Scalar, LO, GO, Node>>(
          system.operands().inverses[half], system.layout(), half == Half::Skew && !system.settings().isModified());
    } else if (isExternal(kind)) {
      solvers[half] = assembledSolver(system, half, plan.gamma, half == Half::Skew ? skewSign : 1);
    }
  }
  return solvers;
}

#define SCHISMA_INSTANTIATE(Scalar)                                                                               \
  template ExternalSolvers<RealOf<Scalar>> makeExternalSolvers(const ScaledHalves<SCHISMA_TPETRA_TYPES(Scalar)>&, \
                                                               const Plan&, double);
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
