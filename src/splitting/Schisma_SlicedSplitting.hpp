#ifndef SCHISMA_SLICEDSPLITTING_HPP
#define SCHISMA_SLICEDSPLITTING_HPP

#include "Schisma_CellReader.hpp"
#include "Schisma_SlicedMatrix.hpp"
#include "Schisma_Space.hpp"
#include "Schisma_Split.hpp"
#include "Schisma_SplitGraph.hpp"

namespace Schisma {

/// Turns the values of A into a scaled H and S in sliced storage.
template <class Real, class Device>
class SlicedSplitting {
 public:
  explicit SlicedSplitting(SplitGraph<Device> graph);

  /// Collective. It overwrites the values behind every earlier result.
  Split<Real, Device> fill(RowValues<Real> matrix, const SplitRequest<Real>& request, Space<Real, Device>& space);

 private:
  template <class Value>
  struct Storage {
    SlicedMatrix<Value, Device> hermitian, skew;
  };

  struct Scaled {
    RowScaling<Real, Device> scaling;
    double diagonal;  ///< the multiple of I to take out of H
    bool hasNegativeDiagonal;
  };

  Scaled scale(const CellReader<Real, Device>& reader, const SplitRequest<Real>& request, Space<Real, Device>& space);

  template <class Value, class T>
  Parts<T> partsOf(const Storage<Value>& storage, const std::shared_ptr<Halo<T, Device>>& halo) const;

  SplitGraph<Device> graph_;
  std::shared_ptr<Halo<Real, Device>> halo_;
  std::shared_ptr<Halo<float, Device>> singleHalo_;
  Array<Real, Device> right_;
  Array<bool, Device> isFixed_;
  Storage<float> single_;
  Storage<Real> full_;
};

}  // namespace Schisma

#endif
