#ifndef INNERCOST_HPP
#define INNERCOST_HPP

#include <Tpetra_Core.hpp>
#include <array>

#include "Schisma_Cgne.hpp"
#include "Schisma_ConjugateGradient.hpp"
#include "Schisma_Gallery.hpp"
#include "Schisma_GradientMethod.hpp"
#include "Schisma_ScaledHalves.hpp"
#include "Schisma_SkewMinres.hpp"

/// Counts the work of the inner solvers, for their test and for the paper's Table 2.
namespace Test {

using Device = Schisma::DefaultDevice;
using Space = Schisma::Space<double, Device>;
using Block = Schisma::Block<double>;

/// Counts the products, and the updates that are fused with them.
class CountingOperator : public Schisma::LinearOperator<double> {
 public:
  explicit CountingOperator(const Schisma::LinearOperator<double>& part) : part_(part) {}

  void step(const Schisma::Step& step, Block x, Block r, Block y) const override {
    ++products;
    if (step.y != 0) ++updates;
    part_.step(step, x, r, y);
  }

  mutable long products = 0;
  mutable long updates = 0;

 private:
  const Schisma::LinearOperator<double>& part_;
};

/// The sliced H and S of a model problem.
struct ModelHalves {
  Schisma::Operands<SCHISMA_TPETRA_TYPES(double)> operands;
  std::optional<Schisma::ScaledHalves<SCHISMA_TPETRA_TYPES(double)>> splitting;

  ModelHalves() {
    operands.matrix =
        Schisma::Gallery::buildMatrix<double>(Schisma::Gallery::modelProblem("abc", 8, 300), Tpetra::getDefaultComm());
    splitting.emplace(operands).refill(operands, {});
  }

  const Schisma::LinearOperator<double>& part(bool skew) const {
    return skew ? *splitting->split().halves.skew : *splitting->split().halves.hermitian;
  }
};

/// Dot products, vector updates and products in each iteration; then the vectors held, x and r included.
template <class Solver, class... More>
std::array<long, 4> costOf(bool skew, More... more) {
  ModelHalves halves;
  std::array<long, 4> cost{};
  for (const int iterations : {5, 6}) {
    Space space(Schisma::Ranks(Tpetra::getDefaultComm()), halves.splitting->layout().rows(), 1);
    const CountingOperator part(halves.part(skew));
    const auto r = space.borrow();
    const auto x = space.borrow();
    halves.splitting->layout().fillRandom(r, 0);
    Solver({&part, 0.1, nullptr, 1, skew}, space, {1e-14, iterations}, more...).solve(r, x, false);
    cost = {space.work().dots - cost[0], space.work().updates + part.updates - cost[1], part.products - cost[2],
            space.scratchBlocks()};
  }
  return cost;
}

}  // namespace Test

#endif
