#include "Schisma_StoredOperators.hpp"

#include "Schisma_SlicedOperator.hpp"
#include "Schisma_StripOperator.hpp"
#include "Schisma_Types.hpp"

namespace Schisma {

template <class T, class Value, class Device>
Halves<T> operatorsOf(const PerHalf<SlicedMatrix<Value, Device>>& halves,
                      const std::shared_ptr<StepBuffers<T, Device>>& buffers) {
  using Operator = SlicedOperator<Value, T, Device>;
  return {std::make_shared<Operator>(halves.hermitian, buffers), std::make_shared<Operator>(halves.skew, buffers)};
}

template <class T, class Value, class Device>
Halves<T> operatorsOf(const PerHalf<StripMatrix<Value, Device>>& halves,
                      const std::shared_ptr<StepBuffers<T, Device>>& buffers) {
  using Operator = StripOperator<Value, T, Device>;
  Halves<T> result{std::make_shared<Operator>(halves.hermitian, buffers),
                   std::make_shared<Operator>(halves.skew, buffers)};
  if (halves.hermitian.isComplex) return result;
  result.sum = std::make_shared<StripSum<Value, T, Device>>(halves, 1, buffers);
  result.adjointOfSum = std::make_shared<StripSum<Value, T, Device>>(halves, -1, buffers);
  return result;
}

#define SCHISMA_INSTANTIATE(Matrix, Value, T)                                  \
  template Halves<T> operatorsOf(const PerHalf<Matrix<Value, DefaultDevice>>&, \
                                 const std::shared_ptr<StepBuffers<T, DefaultDevice>>&);
SCHISMA_INSTANTIATE(SlicedMatrix, float, float)
SCHISMA_INSTANTIATE(SlicedMatrix, float, double)
SCHISMA_INSTANTIATE(SlicedMatrix, double, double)
SCHISMA_INSTANTIATE(StripMatrix, float, float)
SCHISMA_INSTANTIATE(StripMatrix, float, double)
SCHISMA_INSTANTIATE(StripMatrix, double, double)
#undef SCHISMA_INSTANTIATE

}  // namespace Schisma
