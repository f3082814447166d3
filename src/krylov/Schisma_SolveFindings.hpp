#ifndef SCHISMA_SOLVEFINDINGS_HPP
#define SCHISMA_SOLVEFINDINGS_HPP

#include <algorithm>

namespace Schisma {

/// Whether a residual is as small as rounding allows.
enum class Floor {
  NotReached,
  Rounding,     ///< it is, and x solves the equations to nearly all digits
  HugeSolution  ///< it is, but only because x is so large that b vanishes beside the terms of A x
};

/// What a factorisation has shown.
enum class Singularity { Unknown, Regular, Singular };

/// What a solve has learnt about its system, beside whether it converged.
struct SolveFindings {
  bool hadErrorInRows = false;     ///< large rows hid the residual of the others
  bool hadErrorInField = false;    ///< large unknowns hid the residual of a small field
  bool hadAmplifiedError = false;  ///< A is so ill conditioned that the tolerance said too little about x
  Floor floor = Floor::NotReached;
  /// Relative to x, if rounding leaves it far above the tolerance. Infinite if A is singular.
  double likelyError = 0;

  double outsideRange = 0;  ///< the part of b that no x can give, relative as the tolerance is

  /// Takes in those of other columns.
  void add(const SolveFindings& other) {
    hadErrorInRows = hadErrorInRows || other.hadErrorInRows;
    hadErrorInField = hadErrorInField || other.hadErrorInField;
    hadAmplifiedError = hadAmplifiedError || other.hadAmplifiedError;
    floor = std::max(floor, other.floor);
    outsideRange = std::max(outsideRange, other.outsideRange);
    likelyError = std::max(likelyError, other.likelyError);
  }
};

}  // namespace Schisma

#endif
