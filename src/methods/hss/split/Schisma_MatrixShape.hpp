#ifndef SCHISMA_MATRIXSHAPE_HPP
#define SCHISMA_MATRIXSHAPE_HPP

namespace Schisma {

/// What decides the cost of a step. It is the same on every rank.
struct MatrixShape {
  double entriesPerRow = 0;
  bool isIrregular = false;    ///< whether most rows need gathers, where those of a grid have bands
  bool hasTwoSets = false;     ///< whether S couples each of two sets of rows only to the other, as in waves
  bool hasSparseSkew = false;  ///< whether S takes less than half of H's bytes, as for convection of a velocity
  bool isSaddlePoint = false;  ///< whether more than one row in a hundred has next to no diagonal
  double threads = 1;          ///< that a rank keeps busy, on average
};

}  // namespace Schisma

#endif
