#ifndef SCHISMA_SLICEDPART_HPP
#define SCHISMA_SLICEDPART_HPP

#include "Schisma_FusedStep.hpp"
#include "Schisma_Part.hpp"
#include "Schisma_SplitGraph.hpp"

namespace Schisma {

/// A sliced matrix with values of type `Value`, applied to distributed vectors of type `T`.
template <class Value, class T, class Device>
class SlicedPart : public Part<T> {
 public:
  SlicedPart(SlicedMatrix<Value, Device> matrix, std::shared_ptr<Halo<T, Device>> halo)
      : matrix_(std::move(matrix)), halo_(std::move(halo)) {}

  /// The ghosts travel while the rank's own columns are worked on.
  void step(const Step& step, Block<T> x, Block<T> r, Block<T> y) const override {
    const SlicedPattern<Device>& pattern = matrix_.pattern;
    const T factor = static_cast<T>(step.m);
    halo_->start(x.data, 1, x.stride, x.width());
    fusedStep(matrix_, step, x, r, y, 0, paddedRows(x.rows));
    addTail(pattern.overflow, matrix_.real.overflow.data(), matrix_.imaginary.overflow.data(), factor,
            {x.data, 1, x.stride}, y, 0, pattern.overflow.size());
    addTail(pattern.remote, matrix_.real.remote.data(), matrix_.imaginary.remote.data(), factor,
            {halo_->finish(), x.width(), 1}, y, 0, pattern.remote.size());
  }

 private:
  SlicedMatrix<Value, Device> matrix_;
  std::shared_ptr<Halo<T, Device>> halo_;
};

}  // namespace Schisma

#endif
