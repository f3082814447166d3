#ifndef SCHISMA_STRIPOPERATOR_HPP
#define SCHISMA_STRIPOPERATOR_HPP

#include "Schisma_StoredOperators.hpp"
#include "Schisma_StripStep.hpp"
#include "Schisma_TailStep.hpp"

namespace Schisma {

template <class Value, class Device, class T>
double costOfStrips(const StripMatrix<Value, Device>& matrix, Block<T> x) {
  const auto bytes = static_cast<double>(matrix.bytesRead);
  const double gathers = bytes / (sizeof(std::uint16_t) + sizeof(Value)) / matrix.pattern.nodeSize;
  return Cost<Device>::streaming(bytes + 4.0 * sizeof(T) * x.width() * x.rows) +
         Cost<Device>::gathering(gathers * x.width());
}

/// A matrix in strips with values of type `Value`, applied to distributed vectors of type `T`.
template <class Value, class T, class Device>
class StripOperator : public LinearOperator<T> {
 public:
  StripOperator(StripMatrix<Value, Device> matrix, std::shared_ptr<StepBuffers<T, Device>> buffers)
      : matrix_(std::move(matrix)), buffers_(std::move(buffers)) {}

  void step(const Step& step, Block<T> x, Block<T> r, Block<T> y) const override { stepRows(step, x, r, y, {}); }

  /// The ghosts travel while the rank's own columns are worked on.
  void stepRows(const Step& step, Block<T> x, Block<T> r, Block<T> y, RowRange rows) const override {
    buffers_->halo.start(x.data, 1, x.stride, x.width());
    spend(costOfStrips(matrix_, x) * shareOf(rows, x.rows));
    StripStepper<Value, Device, T>{matrix_, step, x, r, y, rows}.run(buffers_->interleaved);
    addOverflow(matrix_, step.m, x, y, 0, matrix_.pattern.overflow.size(), rows);
    addGhosts(matrix_, step.m, buffers_->halo.finish(), y, rows);
  }

 private:
  StripMatrix<Value, Device> matrix_;
  std::shared_ptr<StepBuffers<T, Device>> buffers_;
};

/// H + sign * S for real strips, at one gather and one halo exchange for both.
template <class Value, class T, class Device>
class StripSum : public LinearOperator<T> {
 public:
  StripSum(PerHalf<StripMatrix<Value, Device>> halves, double sign, std::shared_ptr<StepBuffers<T, Device>> buffers)
      : halves_(std::move(halves)), weights_{1, sign}, buffers_(std::move(buffers)) {}

  void step(const Step& step, Block<T> x, Block<T> r, Block<T> y) const override {
    buffers_->halo.start(x.data, 1, x.stride, x.width());
    spend(costOfStrips(halves_.hermitian, x) + Cost<Device>::streaming(halves_.skew.bytesRead));
    StripStepper<Value, Device, T>{halves_.hermitian, step, x, r, y, {}}.runWith(halves_.skew, weights_.skew);
    const T* ghosts = buffers_->halo.finish();
    for (const Half half : bothHalves) {
      addOverflow(halves_[half], weights_[half] * step.m, x, y, 0, halves_[half].pattern.overflow.size());
      addGhosts(halves_[half], weights_[half] * step.m, ghosts, y);
    }
  }

 private:
  PerHalf<StripMatrix<Value, Device>> halves_;
  PerHalf<double> weights_;
  std::shared_ptr<StepBuffers<T, Device>> buffers_;
};

}  // namespace Schisma

#endif
