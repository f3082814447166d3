#ifndef SCHISMA_SYSTEMSETTINGS_HPP
#define SCHISMA_SYSTEMSETTINGS_HPP

#include "Schisma_RowRemedy.hpp"

namespace Schisma {

enum class Scaling { Diagonal, None, ColumnNorm };
enum class SplittingKind { HSS, MHSS, PMHSS };
enum class Precision { Mixed, Full };

/// How the user's matrix is to be made ready.
struct SystemSettings {
  Scaling scaling = Scaling::Diagonal;
  bool scalingWasChosen = false;
  SplittingKind splitting = SplittingKind::HSS;
  Precision precision = Precision::Mixed;  ///< to begin with; a method may ask for another once it has measured
  RowRemedy remedy{};                      ///< likewise; its factors need Scaling::Diagonal

  /// Whether the halves are the W and T of A = W + i T.
  bool isModified() const { return splitting != SplittingKind::HSS; }
};

}  // namespace Schisma

#endif
