#ifndef SCHISMA_HASSMOOTHER_HPP
#define SCHISMA_HASSMOOTHER_HPP

#include "Ifpack2_HSS.hpp"

namespace Schisma {

/// Lets a caller ask "HSS Multigrid" for gamma and the spectrum without including MueLu.
template <class RowMatrix>
class HasSmoother {
 public:
  virtual ~HasSmoother() = default;

  /// Null if the matrix is small enough to be solved directly.
  virtual const Ifpack2::HSS<RowMatrix>* getFinestSmoother() const = 0;
};

}  // namespace Schisma

#endif
