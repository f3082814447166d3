#include "Schisma_OrderedForm.hpp"

#include <numeric>

#include "Schisma_Errors.hpp"
#include "Schisma_Ordering.hpp"
#include "Schisma_Phase.hpp"

namespace Schisma {

template <class Scalar, class LO, class GO, class Node>
OrderedForm<Scalar, LO, GO, Node>::OrderedForm(MeasuredSystem<Scalar, LO, GO, Node>& system)
    : system_(system), equilibrator_(system.halo(), system.ranks()) {
  const auto& A = system.rows().crs();
  this->layOut(A.getRowMap(), A.getDomainMap(), A.getRangeMap(), system.equationOrder());
}

template <class Scalar, class LO, class GO, class Node>
void OrderedForm<Scalar, LO, GO, Node>::chooseOrder(bool keepsOrder) {
  const Phase phase("order the rows");
  const auto own = toHost(equilibrator_.isWeak());
  subdomain_.emplace(system_.rows().graph(), system_.halo(), *overlap_,
                     overlap_->exists() ? overlap_->isWeak() : std::vector<bool>(own.data(), own.data() + own.size()),
                     keepsOrder);
  const HostVector<int>& order = subdomain_->ownOrder();
  order_ = toDevice<Device>("elimination order", order);
  HostVector<int> place = inverseOf(order);
  const auto sent = toHost(system_.halo().sentRows());
  std::vector<int> sentRows(sent.size());
  for (std::size_t k = 0; k < sentRows.size(); ++k) sentRows[k] = place[sent(k)];
  sentRows_ = toDevice<Device>("sent rows", sentRows);
  placeInOrder_ = toDevice<Device>("places in the order", place);
}

template <class Scalar, class LO, class GO, class Node>
RowRenumbering OrderedForm<Scalar, LO, GO, Node>::renumbering() {
  return {system_.halo().rows(), system_.halo().ghosts(), order_.data(), placeInOrder_.data()};
}

template <class Scalar, class LO, class GO, class Node>
void OrderedForm<Scalar, LO, GO, Node>::copyRows(const ScaledRows<Real>& scaled) {
  products_ = {};
  singleProducts_ = {};
  const ColumnHalo& halo = system_.halo();
  const auto operatorsOn = [&](const auto& copy, auto number) {
    return makeRowOperators(copy, Halo<decltype(number), Device>(halo.exchange(), sentRows_));
  };
  if (system_.options().hss.precision == Precision::Mixed) {
    full_ = {};
    single_.shape(scaled, equilibrator_.lengths().data(), renumbering());
    single_.fill(scaled, renumbering());
    products_ = operatorsOn(single_, Real());
    singleProducts_ = operatorsOn(single_, float());
  } else {
    single_ = {};
    full_.shape(scaled, equilibrator_.lengths().data(), renumbering());
    full_.fill(scaled, renumbering());
    products_ = operatorsOn(full_, Real());
  }
}

template <class Scalar, class LO, class GO, class Node>
void OrderedForm<Scalar, LO, GO, Node>::fill(bool keepsOrder) {
  if (filledAt_ == system_.version() && keepsOrder_ == keepsOrder) return;
  filledAt_ = -1;
  const ScaledRows<Real> scaled = equilibrator_.scale(system_.rows().values());
  if (!overlap_)
    overlap_.emplace(system_.rows().graph(), equilibrator_.isWeak(),
                     system_.ranks().size() > 1 ? system_.survey() : Survey());
  const bool isOrdered = std::exchange(keepsOrder_, std::nullopt) == keepsOrder;
  system_.ranks().template together<MethodFailure>([&] {
    if (!isOrdered) chooseOrder(keepsOrder);
    this->setScaling(equilibrator_.scalingIn(order_));
    const Phase phase("copy the rows");
    copyRows(scaled);
  });
  keepsOrder_ = keepsOrder;
  filledAt_ = system_.version();
}

template <class Scalar, class LO, class GO, class Node>
void OrderedForm<Scalar, LO, GO, Node>::refill() {
  filledAt_ = -1;
  const Phase phase("copy the rows");
  const ScaledRows<Real> scaled = equilibrator_.scaleAsBefore(system_.rows().values());
  const bool fits = isSingle() ? single_.fill(scaled, renumbering()) : full_.fill(scaled, renumbering());
  if (!system_.ranks().any(!fits)) return;
  equilibrator_.measure(scaled);
  system_.ranks().template together<MethodFailure>([&] { copyRows(scaled); });
}

template <class Scalar, class LO, class GO, class Node>
HostVector<double> OrderedForm<Scalar, LO, GO, Node>::valuesOfOverlap() {
  return overlap_->exists() ? overlap_->values(equilibrator_.scaleAsBefore(system_.rows().values()))
                            : HostVector<double>();
}

#define SCHISMA_INSTANTIATE(Scalar) template class OrderedForm<SCHISMA_TPETRA_TYPES(Scalar)>;
SCHISMA_FOR_SCALARS(SCHISMA_INSTANTIATE)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
