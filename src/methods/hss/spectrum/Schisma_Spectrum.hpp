#ifndef SCHISMA_SPECTRUM_HPP
#define SCHISMA_SPECTRUM_HPP

#include <limits>
#include <vector>

#include "Schisma_MatrixShape.hpp"
#include "Schisma_RowRescaling.hpp"

namespace Schisma {

/// What set-up found out about H. An indefinite H can go unnoticed if its negative eigenvalues are small.
enum class Definiteness { Positive, Negative, Indefinite };

/// What set-up measured. All figures belong to the scaled matrix, and to -A if H is negative definite.
struct Spectrum {
  double lambdaMin = 0;                                ///< an estimate of H's smallest eigenvalue, from above
  double lambdaFloor = 0;                              ///< a bound on it from below, if H is definite
  double lambdaMax = 0;                                ///< a bound on H's largest eigenvalue
  double skewNorm = 0;                                 ///< a bound on the 2-norm of S
  Definiteness definiteness = Definiteness::Positive;  ///< the sign of H's eigenvalues

  double gammaEstimate = 0;          ///< the paper's estimate; 0 if gamma was given
  std::vector<double> gammaHistory;  ///< the estimates from n = 1

  /// Another estimate of H's smallest eigenvalue, from its Rayleigh quotient on the constant vector.
  double smoothEstimate = std::numeric_limits<double>::infinity();
  /// How fast S carries the constant vector out of the domain; near 0 where streamlines close.
  double outflow = 0;
  /// Whether H vanishes on the constant vector. The estimate above is then one of its next eigenvalue.
  bool hasNullConstants = false;

  double skewSign = 1;     ///< MHSS and PMHSS: -1 if T is negative
  bool hasMetric = false;  ///< whether "hss: metric" gave a matrix P for the shift
  double metricMin = 1;    ///< the lower end of P's eigenvalues
  double metricMax = 1;    ///< their upper end
  MatrixShape shape;       ///< what the cost model knows of the graph
  RowRescaling rowRemedy;  ///< what was done to the equations to make H definite

  /// With the eigenvalues multiplied by `unit`, and the shifts by `gammaUnit`.
  Spectrum inUnits(double unit, double gammaUnit) const {
    Spectrum result = *this;
    for (double* value : {&result.lambdaMin, &result.lambdaFloor, &result.lambdaMax, &result.skewNorm,
                          &result.smoothEstimate, &result.outflow}) {
      *value *= unit;
    }
    result.gammaEstimate *= gammaUnit;
    for (double& gamma : result.gammaHistory) gamma *= gammaUnit;
    return result;
  }
};

}  // namespace Schisma

#endif
