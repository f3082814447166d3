#ifndef SCHISMA_STOREDOPERATORS_HPP
#define SCHISMA_STOREDOPERATORS_HPP

#include "Schisma_Exchange.hpp"
#include "Schisma_SlicedMatrix.hpp"
#include "Schisma_SplitMatrix.hpp"
#include "Schisma_StripMatrix.hpp"

namespace Schisma {

/// What the operators on vectors of type T share.
template <class T, class Device>
struct StepBuffers {
  Halo<T, Device> halo;
  BlockStorage<T, Device> interleaved{};
};

/// The stored H and S as operators on distributed vectors of type T. Strips of real values also give their sum.
template <class T, class Value, class Device>
Halves<T> operatorsOf(const PerHalf<SlicedMatrix<Value, Device>>& halves,
                      const std::shared_ptr<StepBuffers<T, Device>>& buffers);
template <class T, class Value, class Device>
Halves<T> operatorsOf(const PerHalf<StripMatrix<Value, Device>>& halves,
                      const std::shared_ptr<StepBuffers<T, Device>>& buffers);

}  // namespace Schisma

#endif
