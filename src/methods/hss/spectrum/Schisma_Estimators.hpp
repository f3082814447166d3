#ifndef SCHISMA_ESTIMATORS_HPP
#define SCHISMA_ESTIMATORS_HPP

#include "Schisma_Estimate.hpp"
#include "Schisma_EstimatorSettings.hpp"
#include "Schisma_Lanczos.hpp"

namespace Schisma {

/// Estimates gamma for H from `shifted`, which is settings.shift * P + H. Collective.
///
/// `start` is the first gradient, and must not be zero. A gradient method leaves its last one there.
template <class T, class Device>
Estimate estimateGamma(const HalfSystem<T>& shifted, const EstimatorSettings& settings, Space<T, Device>& space,
                       Block<T> start, InnerProduct<T> product = {});

}  // namespace Schisma

#endif
