#ifndef SCHISMA_ESTIMATORSETTINGS_HPP
#define SCHISMA_ESTIMATORSETTINGS_HPP

namespace Schisma {

/// The values of "hss: gamma estimator".
enum class EstimatorMethod { SteepestDescent, MinimalGradient, Lanczos };
/// The values of "hss: estimator start".
enum class EstimatorStart { Random, Ones, Previous };

/// How gamma is estimated.
struct EstimatorSettings {
  EstimatorMethod method = EstimatorMethod::SteepestDescent;  ///< the iteration on H
  int iterations = 50;                                        ///< the paper's eta: the index of the last estimate
  double tolerance = 0;  ///< stop once two steps in a row change gamma by less than this, relatively
  double shift = 0;      ///< the iteration runs on shift * I + H
};

}  // namespace Schisma

#endif
