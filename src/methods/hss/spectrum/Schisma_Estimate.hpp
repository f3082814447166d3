#ifndef SCHISMA_ESTIMATE_HPP
#define SCHISMA_ESTIMATE_HPP

#include <vector>

namespace Schisma {

/// What step n of an estimator knows, in the notation of Zou and Magoules.
///
/// The step lengths and Gamma belong to the matrix that is iterated on, shift * I + H; the eigenvalues and gamma
/// belong to H. Lanczos has no step lengths of its own, and derives the others from its extreme Ritz values.
struct EstimatorStep {
  int index = 0;                  ///< n, from 1
  double previousStepLength = 0;  ///< alpha(n-1)
  double stepLength = 0;          ///< alpha(n)
  double Gamma = 0;               ///< tends to the product of the extreme eigenvalues
  double stepA = 0;               ///< tends to 1 / their sum
  double stepY = 0;               ///< tends to 1 / the largest
  double stepZ = 0;               ///< tends to 1 / the smallest
  double eigenvalueSum = 0;       ///< l1 + lN, from the A step
  double lambdaMax = 0;           ///< lN, from the Y step; never above the truth
  double lambdaMin = 0;           ///< l1, from the Z step; never below the truth
  double gamma = 0;               ///< sqrt(l1 lN)
};

/// Why an estimator ended.
enum class EstimatorStop {
  Iterations,  ///< it made all the steps that were asked for
  Tolerance,   ///< gamma had settled
  Invariant,   ///< the start vector had nothing more to tell: it was an eigenvector, say
  Indefinite   ///< a step proved that H is not positive definite
};

/// The outcome of an estimator. Gamma is finite and positive whatever H is.
struct Estimate {
  double gamma = 0;                                ///< sqrt(l1 lN)
  double lambdaMin = 0;                            ///< l1
  double lambdaMax = 0;                            ///< lN
  EstimatorStop stop = EstimatorStop::Iterations;  ///< why it ended
  std::vector<EstimatorStep> steps;                ///< from n = 1
};

}  // namespace Schisma

#endif
