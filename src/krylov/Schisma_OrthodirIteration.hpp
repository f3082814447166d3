#ifndef SCHISMA_ORTHODIRITERATION_HPP
#define SCHISMA_ORTHODIRITERATION_HPP

#include <Tpetra_Vector.hpp>
#include <functional>

#include "Schisma_OuterIteration.hpp"
#include "Schisma_Types.hpp"

namespace Schisma {

/// ORTHODIR (Young and Jea, 1980): each direction p comes from the product of the one before, and the products
/// q = A p are kept orthonormal. In exact arithmetic its residuals are those of GMRES.
template <class Scalar, class LO, class GO, class Node>
class OrthodirIteration : public OuterIteration<Tpetra::MultiVector<Scalar, LO, GO, Node>> {
 public:
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  /// Writes p, the preconditioned v, and q = A p.
  using Advance = std::function<void(const MultiVector& v, MultiVector& p, MultiVector& q)>;

  /// A restart of 0 keeps every direction.
  OrthodirIteration(Advance advance, int restart) : advance_(std::move(advance)), restart_(restart) {}

  std::vector<double> begin(const MultiVector& residuals, const ActiveColumns& active) override {
    active_ = active;
    columns_.clear();
    for (int j = 0; j < active.size(); ++j) {
      columns_.push_back({Vector(*residuals.getVector(active.indices[j]), Teuchos::Copy), Vector(residuals.getMap())});
      columns_.back().residual.scale(static_cast<Real>(1 / active.norms[j]));
    }
    length_ = 0;
    return active.norms;
  }

  bool step(std::vector<double>& reductions) override {
    reductions.clear();
    bool canGoOn = false;
    for (Column& column : columns_) {
      if (column.isOpen) extend(column);
      reductions.push_back(column.residual.norm2());
      column.isOpen = column.isOpen && reductions.back() > 100 * std::numeric_limits<Real>::epsilon();
      canGoOn = canGoOn || column.isOpen;
    }
    return ++length_ != restart_ && canGoOn;
  }

  void finish(MultiVector& solution) override {
    for (int j = 0; j < active_.size(); ++j) {
      solution.getVectorNonConst(active_.indices[j])
          ->update(static_cast<Real>(active_.norms[j]), columns_[j].correction, Scalar(1));
    }
  }

 private:
  using Real = RealOf<Scalar>;
  using Vector = Tpetra::Vector<Scalar, LO, GO, Node>;

  struct Column {
    Vector residual, correction;
    std::vector<Vector> p{}, q{};
    bool isOpen = true;
  };

  void extend(Column& column) const {
    Vector p(column.residual.getMap());
    Vector q(column.residual.getMap());
    advance_(column.q.empty() ? column.residual : column.q.back(), p, q);
    Real taken = 0;
    for (std::size_t k = 0; k < column.q.size(); ++k) {
      const Scalar beta = column.q[k].dot(q);
      p.update(-beta, column.p[k], Scalar(1));
      q.update(-beta, column.q[k], Scalar(1));
      taken = std::hypot(taken, std::abs(beta));
    }
    const Real length = q.norm2();
    column.isOpen = length > 100 * std::numeric_limits<Real>::epsilon() * taken && std::isfinite(length);
    if (!column.isOpen) return;
    p.scale(1 / length);
    q.scale(1 / length);
    const Scalar alpha = q.dot(column.residual);
    column.correction.update(alpha, p, Scalar(1));
    column.residual.update(-alpha, q, Scalar(1));
    column.p.push_back(p);
    column.q.push_back(q);
  }

  Advance advance_;
  int restart_;
  int length_ = 0;
  ActiveColumns active_;
  std::vector<Column> columns_;
};

}  // namespace Schisma

#endif
