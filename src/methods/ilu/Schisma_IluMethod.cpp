#include "Schisma_IluMethod.hpp"

#include <numeric>

#include "Schisma_ScalingKernels.hpp"

namespace Schisma {
namespace {

struct IluVariant {
  int level;
  bool keepsOrder;
};

/// ILU(1) in RCM order worked on every stabilised system that was tried. The user's order is what Ifpack2 would take.
/// No fill at all is for graphs on which even one level is too much.
constexpr std::array<IluVariant, 6> iluVariants{
    {{1, false}, {1, true}, {2, false}, {4, false}, {12, false}, {0, false}}};

/// The factors may have this many entries for each of A's, or else this many in all on a rank.
constexpr std::size_t mostFillPerEntry = 4;
constexpr std::size_t entriesAlwaysAllowed = 2'000'000;

/// Stable factors leave less than a random vector's length in v - A M v, and unstable ones powers of ten more. A few
/// outliers in between cost GMRES an iteration each.
constexpr double mostResidualIfStable = 300;

}  // namespace

template <class Scalar, class LO, class GO, class Node>
template <class T>
void IluMethod<Scalar, LO, GO, Node>::solve(Block<T> r, Block<T> z) const {
  for (int j = 0; j < r.columns; ++j)
    single_ ? single_->solve(r.column(j), z.column(j)) : full_->solve(r.column(j), z.column(j));
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::precondition(Block<Real> r, Block<Real> z) {
  solve(r, z);
}

template <class Scalar, class LO, class GO, class Node>
void IluMethod<Scalar, LO, GO, Node>::preconditionSingle(Block<float> r, Block<float> z) {
  solve(r, z);
}

template <class Scalar, class LO, class GO, class Node>
bool IluMethod<Scalar, LO, GO, Node>::analyse(int variant) {
  const LocalGraph local = system_.rows().graph();
  const HostGraph graph = local.graph();
  HostVector<int> order(graph.rows);
  if (iluVariants[variant].keepsOrder) {
    std::iota(order.begin(), order.end(), 0);
  } else {
    const auto isWeak = toHost(system_.split().isWeak);
    const auto inBlock = toHost(system_.split().scaling.order);
    std::vector<bool> isLate(graph.rows);
    for (int i = 0; i < graph.rows; ++i) isLate[inBlock.size() > 0 ? inBlock(i) : i] = isWeak(i);
    order = eliminationOrder(graph, isLate);
  }
  const std::size_t mostEntries =
      std::min<std::size_t>(std::max(mostFillPerEntry * graph.start[graph.rows], entriesAlwaysAllowed), INT_MAX);
  const std::optional<FillPattern> fill = findFill(graph, std::move(order), iluVariants[variant].level, mostEntries);
  const Ranks& ranks = system_.space().ranks();
  if (ranks.any(!fill)) return false;

  const auto inBlock = toHost(system_.split().scaling.order);
  const HostVector<int> blockRows = inverseOf({inBlock.data(), inBlock.data() + inBlock.size()});
  single_.reset();
  full_.reset();
  entriesPerRow_ = static_cast<double>(allowsSingle() ? single_.emplace(*fill, local.rowOfColumn(), blockRows).entries()
                                                      : full_.emplace(*fill, local.rowOfColumn(), blockRows).entries());
  ranks.sum(&entriesPerRow_, 1);
  entriesPerRow_ /= static_cast<double>(local.rowMap()->getGlobalNumElements());
  blockOrder_ = system_.split().scaling.order;
  variant_ = variant;
  return true;
}

template <class Scalar, class LO, class GO, class Node>
bool IluMethod<Scalar, LO, GO, Node>::factor() {
  const auto& scaling = system_.split().scaling;
  const Kokkos::complex<double> turn(scaling.sign * scaling.turn.real(), scaling.sign * scaling.turn.imag());
  const RowValues<Real> values = system_.rows().values();
  single_ ? single_->compute(values, scaling.left.data(), scaling.right.data(), turn)
          : full_->compute(values, scaling.left.data(), scaling.right.data(), turn);

  auto& space = system_.space();
  const auto v = space.borrow();
  const auto z = space.borrow();
  system_.layout().fillRandom(v, 3);
  const double before = space.dot(v, v);
  solve<Real>(v, z);
  system_.split().halves.sum->multiply(z, v, -1, 1);
  return space.dot(v, v) <= mostResidualIfStable * mostResidualIfStable * before;
}

template <class Scalar, class LO, class GO, class Node>
bool IluMethod<Scalar, LO, GO, Node>::compute(bool persists) {
  const bool isRenumbered = system_.space().ranks().any(blockOrder_.data() != system_.split().scaling.order.data());
  if (variant_ >= 0 && !isRenumbered && single_.has_value() == allowsSingle() && factor()) return true;
  int tooMuchFill = INT_MAX;
  for (int variant = 0; variant < static_cast<int>(iluVariants.size()); ++variant) {
    if (iluVariants[variant].level >= tooMuchFill) continue;
    if (!analyse(variant)) {
      tooMuchFill = iluVariants[variant].level;
      continue;
    }
    if (factor()) return true;
    if (!persists) break;
  }
  return false;
}

template <class Scalar, class LO, class GO, class Node>
bool IluMethod<Scalar, LO, GO, Node>::giveWay() {
  const int before = variant_;
  // Less fill would not help a solve that has failed with more.
  for (int variant = before + 1; variant + 1 < static_cast<int>(iluVariants.size()); ++variant) {
    if (!analyse(variant)) break;
    if (factor()) return true;
  }
  if (variant_ != before && analyse(before)) factor();
  return false;
}

template <class Scalar, class LO, class GO, class Node>
std::string IluMethod<Scalar, LO, GO, Node>::variantName() const {
  const IluVariant variant = iluVariants.at(variant_);
  return "ILU(" + std::to_string(variant.level) + (variant.keepsOrder ? ") in the given order" : ") in RCM order");
}

#define SCHISMA_INSTANTIATE(Scalar) template class IluMethod<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
