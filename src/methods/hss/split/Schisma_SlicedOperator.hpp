#ifndef SCHISMA_SLICEDOPERATOR_HPP
#define SCHISMA_SLICEDOPERATOR_HPP

#include "Schisma_FusedStep.hpp"
#include "Schisma_StoredOperators.hpp"
#include "Schisma_TailStep.hpp"
#include "Schisma_Wavefront.hpp"

namespace Schisma {

/// A sliced matrix with values of type `Value`, applied to distributed vectors of type `T`.
template <class Value, class T, class Device>
class SlicedOperator : public LinearOperator<T> {
 public:
  SlicedOperator(SlicedMatrix<Value, Device> matrix, std::shared_ptr<StepBuffers<T, Device>> buffers)
      : matrix_(std::move(matrix)), buffers_(std::move(buffers)) {}

  /// The ghosts travel while the rank's own columns are worked on.
  void step(const Step& step, Block<T> x, Block<T> r, Block<T> y) const override { stepRows(step, x, r, y, {}); }

  void stepRows(const Step& step, Block<T> x, Block<T> r, Block<T> y, RowRange rows) const override {
    buffers_->halo.start(x.data, 1, x.stride, x.width());
    spend(costOfStep(x.width()) * shareOf(rows, x.rows));
    if (rows.begin < rows.end) {
      fusedStep(matrix_, step, x, r, y, rows.begin / sliceRows * sliceRows, paddedRows(std::min(rows.end, x.rows)));
      addOverflow(matrix_, step.m, x, y, 0, matrix_.pattern.overflow.size(), rows);
    }
    addGhosts(matrix_, step.m, buffers_->halo.finish(), y, rows);
  }

  void run(const Step* steps, int count, Block<T> x, Block<T> r, Block<T> y) const override {
    const Wavefront front = wavefront(x.width());
    if (front.depth == 1) return LinearOperator<T>::run(steps, count, x, r, y);
    spend(count * costOfStep(x.width()) / 2);  // most of it comes from a near cache
    for (int passes = (count + front.depth - 1) / front.depth; passes > 0; --passes) {
      const int depth = count / passes;
      buffers_->halo.start(x.data, 1, x.stride, x.width());
      forTasks(front.parts, [&](int part) {
        front.part(part).forInterior(depth, [&](int k, int from, int to) {
          stepSlices(steps[k], k % 2 == 0 ? x : y, r, k % 2 == 0 ? y : x, from, to);
        });
      });
      for (int k = 0; k < depth; ++k, std::swap(x, y)) {
        if (k > 0) buffers_->halo.start(x.data, 1, x.stride, x.width());
        forTasks(front.parts, [&](int part) {
          front.forEdges(part, k, [&](int from, int to) { stepSlices(steps[k], x, r, y, from, to); });
        });
        addGhosts(matrix_, steps[k].m, buffers_->halo.finish(), y);
      }
      steps += depth;
      count -= depth;
    }
  }

 private:
  double costOfStep(int width) const {
    return Cost<Device>::streaming(static_cast<double>(matrix_.bytesRead) +
                                   4.0 * sizeof(T) * width * matrix_.pattern.rows);
  }

  Wavefront wavefront(int width) const {
    if (!runsOnHost<Device>) return {};  // a GPU needs launches larger than its cache
    const SlicedPattern<Device>& pattern = matrix_.pattern;
    return planWavefront(pattern.rows, pattern.interiorBegin, pattern.interiorEnd, pattern.reach,
                         static_cast<double>(matrix_.bytesRead) / std::max(pattern.rows, 1) + 3.0 * sizeof(T) * width);
  }

  void stepSlices(const Step& step, Block<T> x, Block<T> r, Block<T> y, int from, int to) const {
    if (from == to) return;
    fusedStep(matrix_, step, x, r, y, from, to);
    const Tail<Device>& tail = matrix_.pattern.overflow;
    const auto place = [&](int row) {
      if (row == 0 || row >= x.rows) return row == 0 ? 0 : tail.size();
      // Only a wavefront, and so only the host, asks for a row between the ends.
      return static_cast<int>(std::lower_bound(tail.rows.data(), tail.rows.data() + tail.size(), row) -
                              tail.rows.data());
    };
    addOverflow(matrix_, step.m, x, y, place(from), place(to));
  }

  SlicedMatrix<Value, Device> matrix_;
  std::shared_ptr<StepBuffers<T, Device>> buffers_;
};

}  // namespace Schisma

#endif
