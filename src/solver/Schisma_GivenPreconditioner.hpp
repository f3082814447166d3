#ifndef SCHISMA_GIVENPRECONDITIONER_HPP
#define SCHISMA_GIVENPRECONDITIONER_HPP

#include "Schisma_OperatorMethod.hpp"

namespace Schisma {

/// A preconditioner that the application has built itself, as the last resort.
template <class Scalar, class LO, class GO, class Node>
class GivenPreconditioner : public OperatorMethod<Scalar, LO, GO, Node> {
 public:
  using Base = OperatorMethod<Scalar, LO, GO, Node>;
  /// Returns the one that the application gives now, or null.
  using Source = std::function<Teuchos::RCP<const typename Base::Operator>()>;

  static constexpr const char* name = "Given Preconditioner";

  GivenPreconditioner(MeasuredSystem<Scalar, LO, GO, Node>& system, Source source)
      : Base(system), source_(std::move(source)) {}

  std::string obstacle() override { return source_().is_null() ? "is not there" : ""; }
  /// The application may have replaced it.
  bool canKeep() const override { return false; }

 private:
  typename Base::Products products() const override { return {0, 2, HUGE_VAL}; }
  Teuchos::RCP<const typename Base::Operator> build(const Teuchos::RCP<const typename Base::Matrix>& /*A*/) override {
    if (source_().is_null()) throw std::runtime_error("the problem no longer has one");
    return source_();
  }

  Source source_;
};

}  // namespace Schisma

#endif
