#ifndef SCHISMA_SOLVERPARAMETERS_HPP
#define SCHISMA_SOLVERPARAMETERS_HPP

#include <BelosTypes.hpp>
#include <Teuchos_RCP.hpp>
#include <ostream>
#include <string>

namespace Schisma {

class ParameterTable;

enum class ResidualScale { Smaller, RightHandSide, InitialResidual, None };

/// The keys that every Belos solver manager takes.
struct SolverParameters {
  double tolerance = 1e-8;
  int maxIterations = 1000;
  int restart = 0;
  ResidualScale scale = ResidualScale::Smaller;
  int verbosity = Belos::Errors + Belos::Warnings;
  int outputStyle = Belos::General;
  int outputFrequency = -1;
  bool showsOnlyLargestResidual = false;
  Teuchos::RCP<std::ostream> stream;  ///< null: standard output
  std::string label = "Belos";
  int maxRestarts = -1;  ///< none
  int blockSize = 0;

  /// The lower of the two caps.
  int iterationCap() const;

  /// Binds the keys to this object. `restartHelp` says what "Num Blocks" means to the solver.
  void declare(ParameterTable& table, const std::string& restartHelp);
};

}  // namespace Schisma

#endif
