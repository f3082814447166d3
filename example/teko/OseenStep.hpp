#ifndef OSEENSTEP_HPP
#define OSEENSTEP_HPP

#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_DefaultZeroLinearOp.hpp>
#include <Thyra_MultiVectorStdOps.hpp>
#include <Thyra_ProductMultiVectorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>

/// One backward Euler step of  u_t + (w . grad) u - nu lap u + grad p = 0,  div u = 0  on the periodic unit square.
///
/// The wind w is four vortices, of greatest speed 1. The grid has m x m cells with the pressure at their centres.
/// Velocity 2 c + k is component k on the lower face of cell c along axis k. Convection is centred and skew-symmetric.
/// The last cell has no pressure, which fixes the constant.
class OseenStep {
 public:
  using Matrix = Tpetra::CrsMatrix<double>;
  using Map = Tpetra::Map<>;
  using Index = Map::global_ordinal_type;
  using Operator = Teuchos::RCP<const Thyra::LinearOpBase<double>>;

  /// The time step is `courant` / m.
  OseenStep(Index m, double viscosity, double courant)
      : m_(m),
        convection_(courant / 2),
        diffusion_(courant * viscosity * static_cast<double>(m)),
        velocities_(Teuchos::rcp(new Map(2 * m * m, 0, Tpetra::getDefaultComm()))),
        pressures_(Teuchos::rcp(new Map(m * m - 1, 0, Tpetra::getDefaultComm()))) {}

  /// [F G; G^T 0], with momentum F and gradient G.
  Operator matrix() const {
    const Operator G = gradient();
    return Thyra::block2x2<double>(momentum(), G, gradientTransposed(), Thyra::zero<double>(G->domain(), G->domain()));
  }

  /// The velocity before the step is a puff along the first axis.
  Teuchos::RCP<Thyra::MultiVectorBase<double>> rightHandSide(const Operator& A) const {
    auto b = Thyra::createMembers<double>(A->range(), 1);
    Thyra::assign<double>(b.ptr(), 0.0);
    const auto before = Thyra::TpetraOperatorVectorExtraction<double>::getTpetraMultiVector(
        dynamic_cast<Thyra::ProductMultiVectorBase<double>&>(*b).getNonconstMultiVectorBlock(0));
    for (Index row = velocities_->getMinGlobalIndex(); row <= velocities_->getMaxGlobalIndex(); ++row) {
      const double distance = std::hypot(position(row, 0) - 0.4, position(row, 1) - 0.3);
      if (row % 2 == 0) before->replaceGlobalValue(row, 0, std::exp(-100 * distance * distance));
    }
    return b;
  }

 private:
  Index neighbour(Index cell, Index axis, Index step) const {
    return axis == 0 ? cell / m_ * m_ + (cell + m_ + step) % m_ : (cell + (m_ + step) * m_) % (m_ * m_);
  }

  /// Along `axis`, of a velocity unknown.
  double position(Index row, Index axis) const {
    const Index index = axis == 0 ? row / 2 % m_ : row / 2 / m_;
    return (static_cast<double>(index) + (axis == row % 2 ? 0 : 0.5)) / static_cast<double>(m_);
  }

  /// The wind along `axis`, halfway from a velocity unknown to its neighbour.
  double wind(Index row, Index axis, Index step) const {
    const double turn = 2 * std::acos(-1.0);
    const double along = position(row, axis) + 0.5 * static_cast<double>(step) / static_cast<double>(m_);
    return (axis == 0 ? 1 : -1) * std::sin(turn * along) * std::cos(turn * position(row, 1 - axis));
  }

  static void put(Matrix& A, Index row, Index column, double value) { A.insertGlobalValues(row, 1, &value, &column); }

  /// fillRow(A, row) puts at most five entries.
  template <class FillRow>
  static Operator assemble(const Teuchos::RCP<const Map>& rows, const Teuchos::RCP<const Map>& columns,
                           const FillRow& fillRow) {
    const auto A = Teuchos::rcp(new Matrix(rows, 5));
    for (Index row = rows->getMinGlobalIndex(); row <= rows->getMaxGlobalIndex(); ++row) fillRow(*A, row);
    A->fillComplete(columns, rows);
    return Thyra::createLinearOp(Teuchos::rcp_implicit_cast<Tpetra::Operator<double>>(A),
                                 Thyra::createVectorSpace<double>(rows), Thyra::createVectorSpace<double>(columns));
  }

  Operator momentum() const {
    return assemble(velocities_, velocities_, [this](Matrix& A, Index row) {
      put(A, row, row, 1 + 4 * diffusion_);
      for (const Index axis : {0, 1}) {
        for (const Index step : {-1, 1}) {
          put(A, row, 2 * neighbour(row / 2, axis, step) + row % 2,
              static_cast<double>(step) * convection_ * wind(row, axis, step) - diffusion_);
        }
      }
    });
  }

  Operator gradient() const {
    return assemble(velocities_, pressures_, [this](Matrix& A, Index row) {
      const Index above = row / 2, below = neighbour(above, row % 2, -1), last = m_ * m_ - 1;
      if (above != last) put(A, row, above, 1);
      if (below != last) put(A, row, below, -1);
    });
  }

  Operator gradientTransposed() const {
    return assemble(pressures_, velocities_, [this](Matrix& A, Index cell) {
      for (const Index axis : {0, 1}) {
        put(A, cell, 2 * cell + axis, 1);
        put(A, cell, 2 * neighbour(cell, axis, 1) + axis, -1);
      }
    });
  }

  Index m_;
  double convection_, diffusion_;
  Teuchos::RCP<const Map> velocities_, pressures_;
};

#endif
