#ifndef SCHISMA_ENTRYSPLITTER_HPP
#define SCHISMA_ENTRYSPLITTER_HPP

#include "Schisma_CellReader.hpp"
#include "Schisma_PairedGraph.hpp"
#include "Schisma_SlicedMatrix.hpp"
#include "Schisma_Space.hpp"
#include "Schisma_SplitMatrix.hpp"

namespace Schisma {

/// Turns the values of A into a scaled H and S in sliced storage.
template <class Real, class Device>
class EntrySplitter {
 public:
  explicit EntrySplitter(PairedGraph<Device> graph);

  /// Collective. It overwrites the values behind every earlier result. `weights`, on the device, stand in for H's
  /// diagonal in the scaling unless they are null.
  SplitMatrix<Real, Device> fill(RowValues<Real> matrix, const SystemSettings& settings, const Real* weights,
                                 Space<Real, Device>& space);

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

  Scaled scale(const CellReader<Real, Device>& reader, const SystemSettings& settings, const Real* weights,
               Space<Real, Device>& space);

  template <class Value, class T>
  Halves<T> halvesOf(const Storage<Value>& storage, const std::shared_ptr<Halo<T, Device>>& halo) const;

  PairedGraph<Device> graph_;
  std::shared_ptr<Halo<Real, Device>> halo_;
  std::shared_ptr<Halo<float, Device>> singleHalo_;
  Array<Real, Device> right_;
  Array<bool, Device> isFixed_;
  Storage<float> single_;
  Storage<Real> full_;
};

}  // namespace Schisma

#endif
