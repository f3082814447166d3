#ifndef SCHISMA_REDUCTIONMETHOD_HPP
#define SCHISMA_REDUCTIONMETHOD_HPP

#include "Schisma_BlockSolve.hpp"
#include "Schisma_OperatorMethod.hpp"

namespace Schisma {

/// For a real system of two fields, such as a wave step [M1 -B^T; B M2] or mixed Darcy flow. It eliminates one field,
/// and chooses a nested method for the other. For a wave, that solves with the skew half of HSS outright.
template <class Real>
class ReductionMethod : public OperatorMethod<Real> {
 public:
  using Base = OperatorMethod<Real>;
  using Offers = typename BlockSolve<Real>::Nested::Offers;

  /// `nested` are the methods on offer for the reduced matrix.
  ReductionMethod(typename Base::System& system, Offers nested) : Base(system), nested_(std::move(nested)) {}

  std::string obstacle() override;
  Forecast guess(const typename Base::Incumbent& incumbent) override;
  /// Finds the fields.
  bool measure() override;
  std::string merit() override { return "one of its two fields can be eliminated"; }
  std::string variant() const override;

 private:
  /// Its parts count their own work.
  typename Base::Products products() const override { return {}; }
  Teuchos::RCP<const typename Base::Operator> build(const Teuchos::RCP<const typename Base::Matrix>& A) override;

  Offers nested_;
  std::optional<TwoFields> fields_;
  Teuchos::RCP<BlockSolve<Real>> inverse_;
};

}  // namespace Schisma

#endif
