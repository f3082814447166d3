#ifndef SCHISMA_TWOFIELDS_HPP
#define SCHISMA_TWOFIELDS_HPP

#include <algorithm>
#include "Schisma_NeighbourRows.hpp"

namespace Schisma {

/// The field that a reduction eliminates, and the one that it keeps.
struct TwoFields {
  HostVector<double> isEliminated;  ///< 0 or 1 for each own row
  double error = 0;                 ///< the share of A_KE that the reduction misses, in a sample of the rows

  bool isExact() const { return error < 1e-5; }
  bool isNear() const { return error < 0.05; }
  /// By one application. Two exact ones gain the usual eight digits, and S is not worth solving beyond its own error.
  double reductionToSeek() const { return std::clamp(error, 1e-4, 0.1); }
};

/// In a saddle point, the rows without a diagonal are kept. Otherwise the fields are those of a wave, between which the
/// strong couplings are skew, and the larger one goes unless only the other can. It throws MethodFailure if there
/// are no such fields. Collective.
template <class Real>
TwoFields findTwoFields(const NeighbourRows<Real>& matrix, bool isSaddlePoint);

}  // namespace Schisma

#endif
