#ifndef SCHISMA_SYSTEMSETTINGS_HPP
#define SCHISMA_SYSTEMSETTINGS_HPP

#include "Schisma_Precision.hpp"
#include "Schisma_RowRescaling.hpp"

namespace Schisma {

enum class Scaling { Diagonal, None, ColumnNorm };
enum class SplittingKind { HSS, MHSS, PMHSS };

/// How the user's matrix is to be made ready.
struct SystemSettings {
  Scaling scaling = Scaling::Diagonal;
  bool scalingWasChosen = false;
  SplittingKind splitting = SplittingKind::HSS;
  Precision precision = Precision::Mixed;  ///< to begin with; a method may ask for another once it has measured
  RowRescaling rescaling{};                ///< likewise; its factors need Scaling::Diagonal

  /// Whether the halves are the W and T of A = W + i T.
  bool isModified() const { return splitting != SplittingKind::HSS; }
};

}  // namespace Schisma

#endif
