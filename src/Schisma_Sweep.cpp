#include "Schisma_Sweep.hpp"

#include "Schisma_Cgne.hpp"
#include "Schisma_Chebyshev.hpp"
#include "Schisma_ConjugateGradient.hpp"
#include "Schisma_GradientMethod.hpp"
#include "Schisma_InnerGmres.hpp"
#include "Schisma_SkewMinres.hpp"
#include "Schisma_Types.hpp"

namespace Schisma {
namespace {

/// Planes that go through a sweep together. They share the loads of the matrix, and more would leave the cache.
constexpr int planesAtOnce = 4;

template <class T, class Device>
std::shared_ptr<HalfSolver<T>> makeSolver(InnerSolver kind, const HalfSystem<T>& system, Space<T, Device>& space,
                                          const HalfPlan& plan, const std::shared_ptr<HalfSolver<T>>& external) {
  const InnerStop stop{plan.tolerance, plan.iterations};
  switch (kind) {
    case InnerSolver::Chebyshev:
      return std::make_shared<Chebyshev<T, Device>>(system, space, plan.region, plan.iterations);
    case InnerSolver::CG:
      return std::make_shared<ConjugateGradient<T, Device>>(system, space, stop, external);
    case InnerSolver::BB:
    case InnerSolver::BB2:
    case InnerSolver::SteepestDescent:
    case InnerSolver::MinimalGradient:
      return std::make_shared<GradientMethod<T, Device>>(system, space, stop, kind);
    case InnerSolver::CGNE:
      return std::make_shared<Cgne<T, Device>>(system, space, stop);
    case InnerSolver::MinimalResidual:
      if (system.isSkew && system.metric == nullptr && !external) {
        return std::make_shared<SkewMinres<T, Device>>(system, space, stop);
      }
      return std::make_shared<InnerGmres<T, Device>>(system, space, stop, external);
    default:
      return external;
  }
}

}  // namespace

template <class T, class Device>
Sweep<T, Device>::Sweep(Space<T, Device>& space, Parts<T> parts, const Settings& settings, const Spectrum& spectrum,
                        const Plan& plan, const ExternalSolvers<T>& external)
    : space_(space),
      parts_(std::move(parts)),
      isModified_(settings.splitting != SplittingKind::HSS),
      firstHalfCancels_(settings.splitting == SplittingKind::PMHSS && !parts_.metric) {
  if (isModified_) secondFactor_ = {0, -spectrum.secondSign};
  factor_ = plan.gamma * (1.0 + secondFactor_) / (firstHalfCancels_ ? 1 + plan.gamma : 1);
  const Part<T>* metric = firstHalfCancels_ ? parts_.first.get() : parts_.metric.get();
  HalfSystem<T> first{parts_.first.get(), plan.gamma, metric};
  if (firstHalfCancels_) first = {metric, 0, nullptr, 1 + plan.gamma};
  const HalfSystem<T> second{parts_.second.get(), plan.gamma, metric, spectrum.secondSign, !isModified_};
  first_ = makeSolver(settings.hermitian.solver, first, space, plan.first, external[0]);
  second_ = makeSolver(settings.skew.solver, second, space, plan.second, external[1]);
}

template <class T, class Device>
int Sweep<T, Device>::scratchBlocks() const {
  return 1 + std::max(first_->scratchBlocks(), second_->scratchBlocks());
}

template <class T, class Device>
void Sweep<T, Device>::applyToFew(Block<T> r, Block<T> z, bool adjoint) {
  HalfSolver<T>& early = adjoint ? *second_ : *first_;
  HalfSolver<T>& late = adjoint ? *first_ : *second_;
  const auto middle = space_.borrow(r.columns);
  if (firstHalfCancels_) {
    space_.assign(middle, 1, r);
    return second_->solve(middle, z, adjoint);
  }
  if (r.data != z.data && !early.keepsRightHandSide()) {
    space_.assign(z, 1, r);
    r = z;
  }
  early.solve(r, middle, adjoint);
  if (parts_.metric) {
    parts_.metric->step({0, 0, 0, 1}, middle, middle, z);
    space_.assign(middle, 1, z);
  }
  late.solve(middle, z, adjoint);
}

template <class T, class Device>
void Sweep<T, Device>::apply(Block<T> r, Block<T> z, bool adjoint) {
  const int atOnce = planesAtOnce / r.planes;
  for (int first = 0; first < r.columns; first += atOnce) {
    const int count = std::min(atOnce, r.columns - first);
    applyToFew(r.someColumns(first, count), z.someColumns(first, count), adjoint);
  }
}

template <class T, class Device>
void Sweep<T, Device>::multiply(Block<T> x, Block<T> y) {
  if (isModified_) {
    const auto product = space_.borrow(x.columns);
    parts_.second->step({0, 0, 0, 1}, x, x, product);
    space_.assignComplex(y, {0, 1}, product);
  } else {
    parts_.second->step({0, 0, 0, 1}, x, x, y);
  }
  parts_.first->step({1, 0, 0, 1}, x, x, y);
}

template <class T, class Device>
void Sweep<T, Device>::firstHalfStep(Block<T> r, Block<T> z) {
  const auto scratch = space_.borrow(r.columns);
  space_.assign(scratch, 1, r);
  first_->solve(scratch, z, false);
}

template <class T, class Device>
void Sweep<T, Device>::secondHalfStep(Block<T> r, Block<T> z) {
  const auto scratch = space_.borrow(r.columns);
  multiply(z, scratch);
  space_.update(r, -1, scratch);
  second_->solve(r, scratch, false);
  for (int j = 0; j < z.columns; ++j) space_.expand(&scratch, 1, j, &secondFactor_, 1, z.column(j));
}

template class Sweep<float, DefaultDevice>;
template class Sweep<double, DefaultDevice>;

}  // namespace Schisma
