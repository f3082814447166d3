#include "Schisma_SolverParameters.hpp"

#include <Teuchos_FancyOStream.hpp>
#include <algorithm>

#include "Schisma_ParameterTable.hpp"

namespace Schisma {
namespace {

/// Belos takes these as an int or as its own enum.
template <class Enum>
void declareCode(ParameterTable& table, const std::string& key, int& field, int highest, const std::string& help) {
  const auto read = [&field, highest](const ParameterTable::Entry& entry) {
    if (entry.isType<Enum>()) {
      field = Teuchos::getValue<Enum>(entry);
      return true;
    }
    return ParameterTable::readInteger(entry, field) && field >= 0 && field <= highest;
  };
  table.add({key, "an integer from 0 to " + std::to_string(highest), help, read,
             [&field] { return ParameterTable::Entry(field); }});
}

}  // namespace

int SolverParameters::iterationCap() const {
  constexpr int restartOfBelos = 300;
  if (maxRestarts < 0) return maxIterations;
  return static_cast<int>(
      std::min<long long>(maxIterations, (maxRestarts + 1LL) * (restart > 0 ? restart : restartOfBelos)));
}

void SolverParameters::declare(ParameterTable& table, const std::string& restartHelp) {
  table.number("Convergence Tolerance", tolerance, {}, "The true relative residual that every column must reach.");
  table.integer("Maximum Iterations", maxIterations, 0, "The cap on the outer iterations.");
  table.integer("Num Blocks", restart, -1, restartHelp + " -1 means the same as 0.");
  table.integer("Maximum Restarts", maxRestarts, -1,
                "As in Belos's GMRES, allows at most (this + 1) * \"Num Blocks\" iterations. A \"Num Blocks\" of 0 "
                "counts as 300 here. With -1, there is no such cap.");
  table.integer("Block Size", blockSize, 0, "Right-hand sides that are solved together. With 0, up to eight.");
  const ParameterTable::Choices<ResidualScale> scales{
      {"Auto", ResidualScale::Smaller},
      {"Norm of RHS", ResidualScale::RightHandSide},
      {"Norm of Initial Residual", ResidualScale::InitialResidual},
      {"Norm of Preconditioned Initial Residual", ResidualScale::InitialResidual},
      {"Norm of Full Initial Residual", ResidualScale::InitialResidual},
      {"Norm of Full Preconditioned Initial Residual", ResidualScale::InitialResidual},
      {"None", ResidualScale::None}};
  table.choice("Explicit Residual Scaling", scale, scales,
               "What the true residual is divided by in the convergence test. \"Auto\" takes the smaller of b and the "
               "residual of the guess, but once the tolerance holds against b, it stops at rounding. The four choices "
               "that name an initial "
               "residual all mean the norm of b - A x for the initial guess.");
  table.alias("Implicit Residual Scaling", "Explicit Residual Scaling");
  table.alias("Residual Scaling", "Explicit Residual Scaling");
  declareCode<Belos::MsgType>(table, "Verbosity", verbosity, 2 * Belos::Debug - 1, "A sum of Belos::MsgType values.");
  declareCode<Belos::OutputType>(table, "Output Style", outputStyle, Belos::Brief, "0 is general and 1 is brief.");
  table.integer("Output Frequency", outputFrequency, -1,
                "With Belos::StatusTestDetails, print after this many iterations. With -1 or 0, never.");
  table.flag("Show Maximum Residual Norm Only", showsOnlyLargestResidual, "Print one residual for all columns.");
  table.object<Teuchos::FancyOStream>("Output Stream", stream, "an RCP to a std::ostream",
                                      "Where rank 0 prints, if not to standard output.");
  table.text("Timer Label", label, "The prefix of the timers.");
}

}  // namespace Schisma
