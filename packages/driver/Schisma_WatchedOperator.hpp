#ifndef SCHISMA_WATCHEDOPERATOR_HPP
#define SCHISMA_WATCHEDOPERATOR_HPP

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <functional>
#include <utility>

#include "Schisma_Types.hpp"

namespace Schisma::Driver {

/// An operator that reports each of its products. Most of Belos's solvers offer no other way into their loop.
template <class Scalar>
class WatchedOperator : public Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)> {
 public:
  using Inner = Tpetra::Operator<SCHISMA_TPETRA_TYPES(Scalar)>;
  using Columns = Tpetra::MultiVector<SCHISMA_TPETRA_TYPES(Scalar)>;
  using RowMap = Tpetra::Map<DefaultLocal, DefaultGlobal, DefaultNode>;

  explicit WatchedOperator(const Teuchos::RCP<const Inner>& inner) : inner_(inner) {}

  /// Every rank calls `watcher` before each product from now on.
  void watch(std::function<void()> watcher) { watcher_ = std::move(watcher); }

  Teuchos::RCP<const RowMap> getDomainMap() const override { return inner_->getDomainMap(); }
  Teuchos::RCP<const RowMap> getRangeMap() const override { return inner_->getRangeMap(); }
  bool hasTransposeApply() const override { return inner_->hasTransposeApply(); }

  void apply(const Columns& X, Columns& Y, Teuchos::ETransp mode, Scalar alpha, Scalar beta) const override {
    if (watcher_) watcher_();
    inner_->apply(X, Y, mode, alpha, beta);
  }

 private:
  Teuchos::RCP<const Inner> inner_;
  std::function<void()> watcher_;
};

}  // namespace Schisma::Driver

#endif
