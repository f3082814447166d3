#include "Schisma_OrderedMatrix.hpp"

#include <numeric>

#include "Schisma_Errors.hpp"
#include "Schisma_Ordering.hpp"
#include "Schisma_PackedOperator.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
OrderedMatrix<Scalar, LO, GO, Node>::OrderedMatrix(MeasuredSystem<Scalar, LO, GO, Node>& system, EliminationOrder order)
    : system_(system), kind_(order), equilibrator_(system.halo(), system.ranks(), system.entriesPerRank()) {
  const auto& A = system.rows().crs();
  this->layOut(A.getRowMap(), A.getDomainMap(), A.getRangeMap(), system.equationOrder());
  const ScaledRows<Real> scaled = equilibrator_.scale(system.rows().values());
  overlap_.emplace(system.rows().graph(), equilibrator_.isWeak(),
                   system.ranks().size() > 1 ? system.survey() : Survey());
  system.ranks().template together<MethodFailure>([&] {
    if (Compat::localEntries(A) > INT_MAX) throw std::runtime_error("a rank has more than 2^31 entries");
    chooseOrder();
    this->setScaling(equilibrator_.scalingIn(order_));
    layOutRows(scaled);
  });
  copyValues(scaled);
}

template <class Scalar, class LO, class GO, class Node>
void OrderedMatrix<Scalar, LO, GO, Node>::chooseOrder() {
  const Phase phase("order the rows");
  const auto own = toHost(equilibrator_.isWeak());
  subdomain_.emplace(system_.rows().graph(), system_.halo(), *overlap_,
                     overlap_->exists() ? overlap_->isWeak() : std::vector<bool>(own.data(), own.data() + own.size()),
                     kind_);
  const HostVector<int>& order = subdomain_->ownOrder();
  order_ = toDevice<Device>("elimination order", order);
  const HostVector<int> positions = inverseOf(order);
  const auto sent = toHost(system_.halo().sentRows());
  std::vector<int> sentRows(sent.size());
  for (std::size_t k = 0; k < sentRows.size(); ++k) sentRows[k] = positions[sent(k)];
  sentRows_ = toDevice<Device>("sent rows", sentRows);
  positions_ = toDevice<Device>("positions", positions);
}

template <class Scalar, class LO, class GO, class Node>
void OrderedMatrix<Scalar, LO, GO, Node>::layOutRows(const ScaledRows<Real>& scaled) {
  const Phase phase("copy the rows");
  const ColumnHalo& halo = system_.halo();
  const auto store = [&](auto& copy, auto value, auto&... products) {
    copy.layOut(scaled, equilibrator_.lengths().data(), {halo.rows(), halo.ghosts(), order_.data(), positions_.data()});
    const auto makeBoth = [&](auto& pair) {
      using T = typename std::decay_t<decltype(*pair[0])>::Number;
      for (const bool isAdjoint : {false, true}) {
        pair[isAdjoint] = std::make_unique<PackedOperator<decltype(value), planesOf<Scalar>, T, Device>>(
            copy, Halo<T, Device>(halo.exchange(), sentRows_), isAdjoint);
      }
    };
    (makeBoth(products), ...);
  };
  system_.options().precision == Precision::Mixed ? store(single_, float(), products_, singleProducts_)
                                                  : store(full_, Real(), products_);
}

template <class Scalar, class LO, class GO, class Node>
void OrderedMatrix<Scalar, LO, GO, Node>::copyValues(const ScaledRows<Real>& scaled) {
  const Phase phase("copy the rows");
  const auto& scaling = this->layout().scaling();
  isSingle() ? single_.refill(scaled, scaling.left.data(), scaling.right.data())
             : full_.refill(scaled, scaling.left.data(), scaling.right.data());
}

template <class Scalar, class LO, class GO, class Node>
void OrderedMatrix<Scalar, LO, GO, Node>::refill() {
  const ScaledRows<Real> scaled = equilibrator_.scaleAsBefore(system_.rows().values());
  const int* const kept = equilibrator_.lengths().data();
  if (system_.ranks().any(!(isSingle() ? single_.fits(scaled, kept) : full_.fits(scaled, kept)))) {
    equilibrator_.measure(scaled);
    system_.ranks().template together<MethodFailure>([&] { layOutRows(scaled); });
  }
  copyValues(scaled);
}

template <class Scalar, class LO, class GO, class Node>
HostVector<double> OrderedMatrix<Scalar, LO, GO, Node>::valuesOfOverlap() {
  return overlap_->exists() ? overlap_->values(equilibrator_.scaleAsBefore(system_.rows().values()))
                            : HostVector<double>();
}

#define SCHISMA_INSTANTIATE(Scalar) template class OrderedMatrix<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
