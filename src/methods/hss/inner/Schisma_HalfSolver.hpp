#ifndef SCHISMA_HALFSOLVER_HPP
#define SCHISMA_HALFSOLVER_HPP

#include "Schisma_HalfSystem.hpp"
#include "Schisma_Space.hpp"

namespace Schisma {

/// Solves the system of one half-step approximately, from zero.
template <class T>
class HalfSolver {
 public:
  HalfSolver() = default;
  HalfSolver(const HalfSolver&) = delete;
  HalfSolver& operator=(const HalfSolver&) = delete;
  virtual ~HalfSolver() = default;

  /// z = M^-1 r, or M^-H r. The blocks are not the same.
  virtual void solve(Block<T> r, Block<T> z, bool adjoint) = 0;
  /// If not, solve() may overwrite r.
  virtual bool keepsRightHandSide() const { return true; }
  /// How many blocks solve() borrows.
  virtual int scratchBlocks() const { return 0; }
};

struct InnerStop {
  double tolerance;  ///< on the residual, relative to the right-hand side
  int maxIterations;
};

/// A solver whose steps depend on the right-hand side, and which therefore takes the columns one by one.
template <class T, class Device>
class KrylovSolver : public HalfSolver<T> {
 public:
  KrylovSolver(const HalfSystem<T>& system, Space<T, Device>& space, InnerStop stop)
      : space_(space), system_(system), stop_(stop) {}

  void solve(Block<T> r, Block<T> z, bool adjoint) final {
    space_.fill(z, 0);
    for (int j = 0; j < r.columns; ++j) {
      const double squaredNorm = space_.dot(r.column(j), r.column(j));
      goal_ = stop_.tolerance * stop_.tolerance * squaredNorm;
      if (squaredNorm > 0 && std::isfinite(squaredNorm)) {
        iterate(system_.adjoint(adjoint), r.column(j), z.column(j), squaredNorm);
      } else {
        space_.assign(z.column(j), 1, r.column(j));  // zero stays zero, and NaN stays visible
      }
    }
  }

  bool keepsRightHandSide() const final { return false; }

 protected:
  /// Improves x, whose residual is r.
  virtual void iterate(const HalfSystem<T>& system, Block<T> r, Block<T> x, double squaredNorm) = 0;

  bool isDone(int iterations, double squaredNorm) const {
    return iterations >= stop_.maxIterations || !(squaredNorm > goal_);
  }

  Space<T, Device>& space() const { return space_; }
  bool isAdjoint(const HalfSystem<T>& system) const { return system.sign != system_.sign; }

 private:
  Space<T, Device>& space_;
  HalfSystem<T> system_;
  InnerStop stop_;
  double goal_ = 0;
};

}  // namespace Schisma

#endif
