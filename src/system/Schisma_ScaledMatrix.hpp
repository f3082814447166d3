#ifndef SCHISMA_SCALEDMATRIX_HPP
#define SCHISMA_SCALEDMATRIX_HPP

#include <optional>

#include "Schisma_Layout.hpp"
#include "Schisma_LinearOperator.hpp"
#include "Schisma_Space.hpp"

namespace Schisma {

/// The system as a method sees it: scaled, in an order of its own, and with vectors to work in.
template <class Scalar, class LO, class GO, class Node>
class ScaledMatrix {
 public:
  using Real = RealOf<Scalar>;
  using Device = typename Node::device_type;
  using Map = Tpetra::Map<LO, GO, Node>;

  ScaledMatrix() = default;
  ScaledMatrix(const ScaledMatrix&) = delete;
  ScaledMatrix& operator=(const ScaledMatrix&) = delete;
  virtual ~ScaledMatrix() = default;

  const Layout<Scalar, LO, GO, Node>& layout() const { return *layout_; }
  Space<Real, Device>& space() { return *space_; }
  Space<float, Device>& singleSpace() { return *singleSpace_; }

  /// The stored copy of the scaled A, or its adjoint, which may be rounded to single precision. Null if there is none.
  virtual const LinearOperator<Real>* product(bool /*adjoint*/) const { return nullptr; }
  virtual const LinearOperator<float>* singleProduct(bool /*adjoint*/) const { return nullptr; }

  /// Y = alpha * M X + beta * Y on the user's vectors, where solve(r, z) is M or its adjoint on Blocks.
  template <class MultiVector, class Solve>
  void apply(const MultiVector& X, MultiVector& Y, Direction direction, Scalar alpha, Scalar beta, const Solve& solve) {
    const auto r = space_->borrow(static_cast<int>(X.getNumVectors()));
    const auto z = space_->borrow(r.columns);
    layout_->loadAll(X, direction.in(), r);
    solve(r, z);
    layout_->storeAll(z, direction.out(), Y,
                      direction.factor(layout_->scaling().rotation) * std::complex<double>(alpha), beta);
  }

  /// sign * left / right on the row map, by which the scaling multiplies the equations; null if it does not weigh them.
  Teuchos::RCP<const Tpetra::Vector<Scalar, LO, GO, Node>> rowFactors() {
    const auto& scaling = layout_->scaling();
    if (!scaling.weighsRows) return Teuchos::null;
    const auto factors = Teuchos::rcp(new Tpetra::Vector<Scalar, LO, GO, Node>(layout_->rowMap()));
    const auto ratio = space_->borrow();
    space_->fill(ratio, 0);
    loadColumn<Device>(scaling.left.data(), RowWeights<Real>{scaling.right.data(), true}, scaling.sign,
                       ratio.onePlane(0));
    storeColumn<Device>(ratio, RowWeights<Real>{nullptr, false, false, scaling.order.data()}, 1, 0,
                        reinterpret_cast<Real*>(factors->getLocalViewDevice(Tpetra::Access::OverwriteAll).data()));
    return factors;
  }

 protected:
  /// Collective.
  void layOut(const Teuchos::RCP<const Map>& rows, const Teuchos::RCP<const Map>& domain,
              const Teuchos::RCP<const Map>& range, const EquationOrder<Map>& equations) {
    layout_.emplace(rows, domain, range, equations);
    space_.emplace(Ranks(rows->getComm()), layout_->rows(), planesOf<Scalar>);
    singleSpace_.emplace(Ranks(rows->getComm()), layout_->rows(), planesOf<Scalar>);
  }
  void setScaling(const RowScaling<Real, Device>& scaling) { layout_->setScaling(scaling); }

 private:
  std::optional<Layout<Scalar, LO, GO, Node>> layout_;
  std::optional<Space<Real, Device>> space_;
  std::optional<Space<float, Device>> singleSpace_;
};

}  // namespace Schisma

#endif
