#ifndef SCHISMA_INPRECISION_HPP
#define SCHISMA_INPRECISION_HPP

#include "Schisma_LinearOperator.hpp"

namespace Schisma {

/// The parts of a method and of its form that go with vectors of type T.
template <class T, class LevelMethod>
struct InPrecision {
  static constexpr bool isWorking = std::is_same_v<T, typename LevelMethod::Real>;
  LevelMethod& method;

  auto& space() const {
    if constexpr (isWorking) {
      return method.matrix().space();
    } else {
      return method.matrix().singleSpace();
    }
  }

  const LinearOperator<T>& matrix(bool adjoint) const {
    if constexpr (isWorking) {
      return *method.matrix().product(adjoint);
    } else {
      return *method.matrix().singleProduct(adjoint);
    }
  }

  void precondition(Block<T> r, Block<T> z, bool adjoint) const {
    if constexpr (isWorking) {
      adjoint ? method.preconditionAdjoint(r, z) : method.precondition(r, z);
    } else {
      method.preconditionSingle(r, z, adjoint);
    }
  }
};

}  // namespace Schisma

#endif
