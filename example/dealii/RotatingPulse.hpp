#ifndef SCHISMA_EXAMPLE_ROTATINGPULSE_HPP
#define SCHISMA_EXAMPLE_ROTATINGPULSE_HPP

#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_tpetra_sparse_matrix.h>
#include <deal.II/lac/trilinos_tpetra_vector.h>
#include <deal.II/numerics/solution_transfer.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <cmath>
#include <vector>

/// u_t + (-y, x) . grad u = diffusion * Laplace u on (-1, 1)^2: a Gaussian circles the origin and slowly spreads.
/// Bilinear Galerkin elements and Crank-Nicolson, on a mesh that is fine only around the pulse.
class RotatingPulse {
 public:
  using Matrix = dealii::LinearAlgebra::TpetraWrappers::SparseMatrix<double, dealii::MemorySpace::Host>;
  using Vector = dealii::LinearAlgebra::TpetraWrappers::Vector<double, dealii::MemorySpace::Host>;

  /// The levels between the finest cells and the coarsest.
  static constexpr int adaptiveLevels = 2;

  /// In each step the centre of the pulse crosses `courant` of the finest cells.
  RotatingPulse(int finestLevel, double courant)
      : finestLevel_(finestLevel),
        timeStep_(courant * std::ldexp(2.0, -finestLevel) / orbitRadius),
        mesh_(MPI_COMM_WORLD),
        element_(1),
        dofs_(mesh_) {
    dealii::GridGenerator::hyper_cube(mesh_, -1.0, 1.0);
    mesh_.refine_global(finestLevel - adaptiveLevels);
    numberUnknowns();
  }

  /// Fits the mesh to the next `steps` steps, and makes a new matrix and vector.
  void followPulse(int steps) {
    const double halfDuration = steps * timeStep_ / 2;
    for (int pass = 0; pass < adaptiveLevels; ++pass) {
      refineAround(centreAt(time_ + halfDuration), 3 * std::sqrt(varianceAt(time_)) + orbitRadius * halfDuration);
    }
    if (time_ == 0) {
      dealii::VectorTools::interpolate(dofs_, Exact(0), u_);
      constraints_.set_zero(u_);
    }
    assemble();
  }

  /// Moves the clock on, and returns the b for which the next state solves matrix() x = b.
  Vector beginStep() {
    time_ += timeStep_;
    Vector b(u_);
    explicitHalf_.vmult(b, u_);
    return b;
  }

  const Matrix& matrix() const { return implicitHalf_; }
  /// It has no ghosts, and holds zero at hanging and boundary nodes.
  Vector& state() { return u_; }
  auto unknowns() const { return dofs_.n_dofs(); }
  unsigned hangingNodes() const { return hangingNodes_; }

  /// In the L2 norm, relative to the exact solution.
  double error() const {
    const auto norm = dealii::VectorTools::L2_norm;
    dealii::Vector<double> cellErrors(mesh_.n_active_cells());
    dealii::VectorTools::integrate_difference(dofs_, ghostedField(), Exact(time_), cellErrors, dealii::QGauss<2>(3),
                                              norm);
    const double exactNorm = initialVariance * std::sqrt(dealii::numbers::PI / varianceAt(time_));
    return dealii::VectorTools::compute_global_error(mesh_, cellErrors, norm) / exactNorm;
  }

 private:
  static constexpr double diffusion = 1e-5;
  static constexpr double orbitRadius = 0.5;
  // Narrow enough for the exact solution to be below 1e-8 on the boundary, where u is held at zero.
  static constexpr double initialVariance = 0.0064;

  static double varianceAt(double t) { return initialVariance + 2 * diffusion * t; }
  static dealii::Point<2> centreAt(double t) { return {orbitRadius * std::cos(t), orbitRadius * std::sin(t)}; }

  struct Exact : dealii::Function<2> {
    explicit Exact(double t) : dealii::Function<2>(1, t) {}
    double value(const dealii::Point<2>& point, unsigned /*component*/) const override {
      const double variance = varianceAt(get_time());
      return initialVariance / variance * std::exp(-point.distance_square(centreAt(get_time())) / (2 * variance));
    }
  };

  /// The state with its constrained nodes filled in, readable on every cell of this rank.
  Vector ghostedField() const {
    Vector owned(u_);
    constraints_.distribute(owned);
    Vector ghosted(dofs_.locally_owned_dofs(), relevant_, MPI_COMM_WORLD);
    ghosted = owned;
    return ghosted;
  }

  void numberUnknowns() {
    dofs_.distribute_dofs(element_);
    const dealii::IndexSet& owned = dofs_.locally_owned_dofs();
    relevant_ = dealii::DoFTools::extract_locally_relevant_dofs(dofs_);
    u_.reinit(owned, MPI_COMM_WORLD);

    constraints_.clear();
    constraints_.reinit(owned, relevant_);
    dealii::DoFTools::make_hanging_node_constraints(dofs_, constraints_);
    unsigned ownedHangingNodes = 0;
    for (const auto node : owned) ownedHangingNodes += constraints_.is_constrained(node) ? 1 : 0;
    hangingNodes_ = dealii::Utilities::MPI::sum(ownedHangingNodes, MPI_COMM_WORLD);
    dealii::DoFTools::make_zero_boundary_constraints(dofs_, constraints_);
    constraints_.close();
  }

  /// Changes each cell by at most one level. The mesh does not depend on u, so all solvers get the same matrices.
  void refineAround(const dealii::Point<2>& centre, double radius) {
    for (const auto& cell : mesh_.active_cell_iterators()) {
      if (!cell->is_locally_owned()) continue;
      const bool isNear = cell->center().distance(centre) < radius;
      if (isNear && cell->level() < finestLevel_) cell->set_refine_flag();
      if (!isNear && cell->level() > finestLevel_ - adaptiveLevels) cell->set_coarsen_flag();
    }
    const Vector before = ghostedField();
    dealii::SolutionTransfer<2, Vector> transfer(dofs_);
    mesh_.prepare_coarsening_and_refinement();
    transfer.prepare_for_coarsening_and_refinement(before);
    mesh_.execute_coarsening_and_refinement();
    numberUnknowns();
    transfer.interpolate(u_);
    constraints_.set_zero(u_);
  }

  void allocateMatrices() {
    const dealii::IndexSet& owned = dofs_.locally_owned_dofs();
    dealii::DynamicSparsityPattern pattern(relevant_);
    dealii::DoFTools::make_sparsity_pattern(dofs_, pattern, constraints_, /*keep_constrained_dofs=*/false);
    dealii::SparsityTools::distribute_sparsity_pattern(pattern, owned, MPI_COMM_WORLD, relevant_);
    implicitHalf_.reinit(owned, owned, pattern, MPI_COMM_WORLD);
    explicitHalf_.reinit(owned, owned, pattern, MPI_COMM_WORLD);
  }

  void assemble() {
    allocateMatrices();
    dealii::FEValues<2> shapes(element_, dealii::QGauss<2>(2),
                               dealii::update_values | dealii::update_gradients | dealii::update_quadrature_points |
                                   dealii::update_JxW_values);
    const unsigned n = element_.n_dofs_per_cell();
    dealii::FullMatrix<double> implicitCell(n, n), explicitCell(n, n);
    std::vector<dealii::types::global_dof_index> nodes(n);
    for (const auto& cell : dofs_.active_cell_iterators()) {
      if (!cell->is_locally_owned()) continue;
      shapes.reinit(cell);
      implicitCell = 0.0;
      explicitCell = 0.0;
      for (const unsigned q : shapes.quadrature_point_indices()) {
        const dealii::Point<2>& point = shapes.quadrature_point(q);
        for (unsigned j = 0; j < n; ++j) {
          const dealii::Tensor<1, 2>& gradient = shapes.shape_grad(j, q);
          const double convection = point[0] * gradient[1] - point[1] * gradient[0];
          for (unsigned i = 0; i < n; ++i) {
            const double mass = shapes.shape_value(i, q) * shapes.shape_value(j, q);
            const double transport =
                shapes.shape_value(i, q) * convection + diffusion * (shapes.shape_grad(i, q) * gradient);
            implicitCell(i, j) += (mass + timeStep_ / 2 * transport) * shapes.JxW(q);
            explicitCell(i, j) += (mass - timeStep_ / 2 * transport) * shapes.JxW(q);
          }
        }
      }
      cell->get_dof_indices(nodes);
      constraints_.distribute_local_to_global(implicitCell, nodes, implicitHalf_);
      constraints_.distribute_local_to_global(explicitCell, nodes, explicitHalf_);
    }
    implicitHalf_.compress(dealii::VectorOperation::add);
    explicitHalf_.compress(dealii::VectorOperation::add);
  }

  int finestLevel_;
  double timeStep_;
  double time_ = 0;
  dealii::parallel::distributed::Triangulation<2> mesh_;
  dealii::FE_Q<2> element_;
  dealii::DoFHandler<2> dofs_;
  dealii::IndexSet relevant_;
  dealii::AffineConstraints<double> constraints_;
  unsigned hangingNodes_ = 0;
  Matrix implicitHalf_, explicitHalf_;
  Vector u_;
};

#endif
