#ifndef SCHISMA_SLICEDOPERATOR_HPP
#define SCHISMA_SLICEDOPERATOR_HPP

#include "Schisma_FusedStep.hpp"
#include "Schisma_LinearOperator.hpp"
#include "Schisma_PairedGraph.hpp"
#include "Schisma_Wavefront.hpp"

namespace Schisma {

/// A sliced matrix with values of type `Value`, applied to distributed vectors of type `T`.
template <class Value, class T, class Device>
class SlicedOperator : public LinearOperator<T> {
 public:
  SlicedOperator(SlicedMatrix<Value, Device> matrix, std::shared_ptr<Halo<T, Device>> halo)
      : matrix_(std::move(matrix)), halo_(std::move(halo)) {}

  /// The ghosts travel while the rank's own columns are worked on.
  void step(const Step& step, Block<T> x, Block<T> r, Block<T> y) const override {
    halo_->start(x.data, 1, x.stride, x.width());
    stepRows(step, x, r, y, 0, paddedRows(x.rows));
    addGhosts(step, y);
  }

  void run(const Step* steps, int count, Block<T> x, Block<T> r, Block<T> y) const override {
    const Wavefront front = wavefront(x.width());
    if (front.depth == 1) return LinearOperator<T>::run(steps, count, x, r, y);
    for (int passes = (count + front.depth - 1) / front.depth; passes > 0; --passes) {
      const int depth = count / passes;
      halo_->start(x.data, 1, x.stride, x.width());
      front.forInterior(depth, [&](int k, int from, int to) {
        stepRows(steps[k], k % 2 == 0 ? x : y, r, k % 2 == 0 ? y : x, from, to);
      });
      for (int k = 0; k < depth; ++k, std::swap(x, y)) {
        if (k > 0) halo_->start(x.data, 1, x.stride, x.width());
        stepRows(steps[k], x, r, y, 0, front.first(k));
        stepRows(steps[k], x, r, y, front.last(k), front.rows);
        addGhosts(steps[k], y);
      }
      steps += depth;
      count -= depth;
    }
  }

  /// Of the matrix, in one step.
  std::size_t bytesRead() const { return matrix_.bytesRead; }

 private:
  Wavefront wavefront(int width) const {
    // Threads and GPUs need launches larger than a cache.
    if (!runsOnHost<Device> || executionSpace<Device>().concurrency() > 1) return {};
    const SlicedPattern<Device>& pattern = matrix_.pattern;
    return planWavefront(pattern.rows, pattern.interiorBegin, pattern.interiorEnd, pattern.reach,
                         static_cast<double>(bytesRead()) / std::max(pattern.rows, 1) + 3.0 * sizeof(T) * width);
  }

  void stepRows(const Step& step, Block<T> x, Block<T> r, Block<T> y, int from, int to) const {
    if (from == to) return;
    fusedStep(matrix_, step, x, r, y, from, to);
    const Tail<Device>& tail = matrix_.pattern.overflow;
    const auto place = [&](int row) {
      if (row == 0 || row >= x.rows) return row == 0 ? 0 : tail.size();
      // Only a wavefront, and so only the host, asks for a row between the ends.
      return static_cast<int>(std::lower_bound(tail.rows.data(), tail.rows.data() + tail.size(), row) -
                              tail.rows.data());
    };
    addTail(tail, matrix_.real.overflow.data(), matrix_.imaginary.overflow.data(), static_cast<T>(step.m),
            {x.data, 1, x.stride}, y, place(from), place(to));
  }

  void addGhosts(const Step& step, Block<T> y) const {
    addTail(matrix_.pattern.remote, matrix_.real.remote.data(), matrix_.imaginary.remote.data(), static_cast<T>(step.m),
            {halo_->finish(), y.width(), 1}, y, 0, matrix_.pattern.remote.size());
  }

  SlicedMatrix<Value, Device> matrix_;
  std::shared_ptr<Halo<T, Device>> halo_;
};

}  // namespace Schisma

#endif
