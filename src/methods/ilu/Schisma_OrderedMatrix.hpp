#ifndef SCHISMA_ORDEREDMATRIX_HPP
#define SCHISMA_ORDEREDMATRIX_HPP

#include <array>
#include <memory>
#include <optional>

#include "Schisma_MeasuredSystem.hpp"
#include "Schisma_ScaledMatrix.hpp"
#include "Schisma_Subdomain.hpp"

namespace Schisma {

/// The equilibrated A with its rows in the order of elimination, and without its stored zeros. The factors and the
/// Blocks then share one numbering, and H and S are never formed. Every call that is not const is collective.
template <class Scalar, class LO, class GO, class Node>
class OrderedMatrix : public ScaledMatrix<Scalar, LO, GO, Node> {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  template <class Value>
  using Rows = PackedMatrix<Value, planesOf<Scalar>, Device>;

  /// Stores the system's present values.
  OrderedMatrix(MeasuredSystem<Scalar, LO, GO, Node>& system, EliminationOrder order);

  /// Stores new values, in the same order and scaling.
  void refill();

  EliminationOrder order() const { return kind_; }
  bool isSingle() const { return singleProducts_[0] != nullptr; }
  /// Only one of the two is filled.
  const Rows<float>& singleRows() const { return single_; }
  const Rows<Real>& fullRows() const { return full_; }
  double spread() const { return equilibrator_.spread(); }
  Subdomain& subdomain() { return *subdomain_; }
  /// For Subdomain::rows().
  HostVector<double> valuesOfOverlap();

  const LinearOperator<Real>* product(bool adjoint) const override { return products_[adjoint].get(); }
  const LinearOperator<float>* singleProduct(bool adjoint) const override { return singleProducts_[adjoint].get(); }

 private:
  // These are not collective.
  void chooseOrder();
  void layOutRows(const ScaledRows<Real>& scaled);
  void copyValues(const ScaledRows<Real>& scaled);

  MeasuredSystem<Scalar, LO, GO, Node>& system_;
  EliminationOrder kind_;
  Equilibrator<Real> equilibrator_;
  std::optional<Overlap> overlap_;
  std::optional<Subdomain> subdomain_;
  Array<int, Device> order_, positions_, sentRows_;
  Rows<float> single_;
  Rows<Real> full_;
  std::array<std::unique_ptr<LinearOperator<Real>>, 2> products_;  ///< with A, and with its adjoint
  std::array<std::unique_ptr<LinearOperator<float>>, 2> singleProducts_;
};

}  // namespace Schisma

#endif
