#ifndef SCHISMA_FORECAST_HPP
#define SCHISMA_FORECAST_HPP

namespace Schisma {

/// What a method costs, as the work of the busiest rank; see Schisma_Cost.hpp.
struct Forecast {
  static constexpr double digits = 6;

  double setUp = 0;         ///< what is left of it
  double renewal = 0;       ///< for new values on the same structure
  double perIteration = 0;  ///< the approximate inverse and a product with A, for one column
  double iterations = 0;    ///< for `digits`; infinite for a last resort
};

}  // namespace Schisma

#endif
