#ifndef SCHISMA_PRECISION_HPP
#define SCHISMA_PRECISION_HPP

namespace Schisma {

/// In what a method stores its matrices: single precision where that is enough, or the scalar's own.
enum class Precision { Mixed, Full };

/// What runs around a method. It decides how accurate and how costly its approximate inverse should be.
enum class OuterLoop {
  Foreign,     ///< a Belos solver in working precision
  Own,         ///< Belos::HSSSolMgr's GMRES
  Stationary,  ///< no Krylov method makes up for loose inner solves
};

}  // namespace Schisma

#endif
