#ifndef SCHISMA_ESTIMATORSETTINGS_HPP
#define SCHISMA_ESTIMATORSETTINGS_HPP

namespace Schisma {

enum class EstimatorMethod { SteepestDescent, MinimalGradient, Lanczos };
enum class EstimatorStart { Random, Ones, Previous };

/// How gamma is estimated.
struct EstimatorSettings {
  EstimatorMethod method = EstimatorMethod::SteepestDescent;
  int iterations = 50;   ///< the paper's eta: the index of the last estimate
  double tolerance = 0;  ///< stop once two steps in a row change gamma by less than this, relatively
  double shift = 0;      ///< the iteration runs on shift * I + H
};

}  // namespace Schisma

#endif
