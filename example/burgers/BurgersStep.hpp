#ifndef BURGERSSTEP_HPP
#define BURGERSSTEP_HPP

#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Import.hpp>
#include <Tpetra_Vector.hpp>

/// One backward Euler step of  u_t + u (u_x + u_y) = nu (u_xx + u_yy)  on the periodic unit square.
///
/// Convection is centred, in the form that conserves energy: a third of (u^2)_x + u u_x.
class BurgersStep : public Thyra::StateFuncModelEvaluatorBase<double> {
 public:
  using Vector = Tpetra::Vector<double>;
  using Matrix = Tpetra::CrsMatrix<double>;
  using Index = Tpetra::Map<>::global_ordinal_type;
  using Extract = Thyra::TpetraOperatorVectorExtraction<double>;

  BurgersStep(Index m, double viscosity, double dt,
              Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> solver)
      : m_(m),
        convection_(dt * static_cast<double>(m) / 6),
        diffusion_(dt * viscosity * static_cast<double>(m * m)),
        map_(Teuchos::rcp(new Tpetra::Map<>(m * m, 0, Tpetra::getDefaultComm()))),
        space_(Thyra::createVectorSpace<double>(map_)),
        graph_(Teuchos::rcp(new Tpetra::CrsGraph<>(map_, 5))),
        before_(map_),
        solver_(std::move(solver)) {
    for (Index row = map_->getMinGlobalIndex(); row <= map_->getMaxGlobalIndex(); ++row) {
      graph_->insertGlobalIndices(row, 5, stencil(row).data());
    }
    graph_->fillComplete();
    import_ = Teuchos::rcp(new Tpetra::Import<>(map_, graph_->getColMap()));
    for (Index row = map_->getMinGlobalIndex(); row <= map_->getMaxGlobalIndex(); ++row) {
      for (const Index column : stencil(row)) columns_.push_back(graph_->getColMap()->getLocalElement(column));
    }
  }

  const Teuchos::RCP<const Tpetra::Map<>>& map() const { return map_; }
  void startFrom(const Thyra::VectorBase<double>& u) {
    before_.assign(*Extract::getConstTpetraVector(Teuchos::rcpFromRef(u)));
  }

  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> get_x_space() const override { return space_; }
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> get_f_space() const override { return space_; }
  Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> get_W_factory() const override { return solver_; }

  Teuchos::RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    const auto jacobian = Teuchos::rcp(new Matrix(graph_));
    jacobian->fillComplete();
    return Thyra::createLinearOp(Teuchos::rcp_implicit_cast<Tpetra::Operator<double>>(jacobian), space_, space_);
  }

  InArgs<double> createInArgs() const override {
    InArgsSetup<double> arguments;
    arguments.setModelEvalDescription(description());
    arguments.setSupports(IN_ARG_x);
    return arguments;
  }

 private:
  /// The point itself, then the two ahead of it, then the two behind it.
  std::array<Index, 5> stencil(Index row) const {
    const Index i = row / m_;
    const Index j = row % m_;
    return {row, (i + 1) % m_ * m_ + j, i * m_ + (j + 1) % m_, (i + m_ - 1) % m_ * m_ + j, i * m_ + (j + m_ - 1) % m_};
  }

  OutArgs<double> createOutArgsImpl() const override {
    OutArgsSetup<double> results;
    results.setModelEvalDescription(description());
    results.setSupports(OUT_ARG_f);
    results.setSupports(OUT_ARG_W_op);
    return results;
  }

  void evalModelImpl(const InArgs<double>& in, const OutArgs<double>& out) const override {
    Vector ghosted(graph_->getColMap());
    ghosted.doImport(*Extract::getConstTpetraVector(in.get_x()), *import_, Tpetra::INSERT);
    if (!out.get_f().is_null()) fillResidual(ghosted, *Extract::getTpetraVector(out.get_f()));
    if (!out.get_W_op().is_null())
      fillJacobian(ghosted, dynamic_cast<Matrix&>(*Extract::getTpetraOperator(out.get_W_op())));
  }

  void fillResidual(const Vector& ghosted, Vector& residual) const {
    const auto u = ghosted.getLocalViewHost(Tpetra::Access::ReadOnly);
    const auto before = before_.getLocalViewHost(Tpetra::Access::ReadOnly);
    const auto f = residual.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (std::size_t i = 0; i < f.extent(0); ++i) {
      const double own = u(columns_[5 * i], 0);
      f(i, 0) = own - before(i, 0);
      for (int k = 1; k < 5; ++k) {
        const double other = u(columns_[5 * i + k], 0);
        f(i, 0) += (k < 3 ? convection_ : -convection_) * other * (other + own) + diffusion_ * (own - other);
      }
    }
  }

  void fillJacobian(const Vector& ghosted, Matrix& jacobian) const {
    const auto u = ghosted.getLocalViewHost(Tpetra::Access::ReadOnly);
    jacobian.resumeFill();
    for (std::size_t i = 0; 5 * i < columns_.size(); ++i) {
      std::array<double, 5> row{1 + 4 * diffusion_};
      for (int k = 1; k < 5; ++k) {
        const double other = u(columns_[5 * i + k], 0);
        const double factor = k < 3 ? convection_ : -convection_;
        row[0] += factor * other;
        row[k] = factor * (2 * other + u(columns_[5 * i], 0)) - diffusion_;
      }
      jacobian.replaceLocalValues(static_cast<int>(i), 5, row.data(), &columns_[5 * i]);
    }
    jacobian.fillComplete();
  }

  Index m_;
  double convection_, diffusion_;
  Teuchos::RCP<const Tpetra::Map<>> map_;
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> space_;
  Teuchos::RCP<Tpetra::CrsGraph<>> graph_;
  Teuchos::RCP<const Tpetra::Import<>> import_;
  std::vector<int> columns_;  ///< the local columns of each row's stencil
  Vector before_;
  Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> solver_;
};

#endif
