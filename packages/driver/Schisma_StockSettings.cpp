#include "Schisma_StockSettings.hpp"

#include <BelosTypes.hpp>
#include <algorithm>
#include <array>

#include "Schisma_ParameterTable.hpp"

namespace Schisma::Driver {

bool isOneOf(const std::string& name, std::initializer_list<const char*> names) {
  return std::any_of(names.begin(), names.end(), [&](const char* each) { return sameName(name, each); });
}

bool isStockGmres(const std::string& solverType) {
  return isOneOf(solverType, {"GMRES", "Pseudo Block GMRES", "PseudoBlock GMRES", "PseudoBlockGmres", "Block GMRES",
                              "Flexible GMRES"});
}

bool isBiCgStabOrTfqmr(const std::string& solverType) {
  return isOneOf(solverType, {"BiCGStab", "TFQMR", "Transpose-Free QMR"});
}

int integerOr(const Teuchos::ParameterList& list, const char* key, int fallback) {
  const Teuchos::ParameterEntry* entry = list.getEntryPtr(key);
  int value = 0;
  return entry != nullptr && ParameterTable::readInteger(*entry, value) ? value : fallback;
}

void measureAgainstRightHandSide(Teuchos::ParameterList& settings, const Teuchos::ParameterList& valid) {
  const std::array<const char*, 3> keys{"Implicit Residual Scaling", "Explicit Residual Scaling", "Residual Scaling"};
  if (std::any_of(keys.begin(), keys.end(), [&](const char* key) { return settings.isParameter(key); })) return;
  for (const char* key : keys) {
    if (valid.isParameter(key)) settings.set(key, std::string("Norm of RHS"));
  }
}

bool routeOutput(const std::string& solverType, Teuchos::ParameterList& settings, BriefOutput& output, bool mayListen) {
  const int general = Belos::General;
  const int brief = Belos::Brief;
  const int details = Belos::StatusTestDetails;
  const int debug = Belos::Debug;
  const Teuchos::RCP<std::ostream> stream = output.stream();
  const int verbosity = integerOr(settings, "Verbosity", 0);
  if (integerOr(settings, "Output Style", general) == brief) {
    if ((verbosity & (details | debug)) != 0) {
      output.echo();
      settings.set("Output Stream", stream);
      return true;
    }
    settings.set("Output Style", general);  // no iteration is printed, so the style changes nothing
  }
  if (!mayListen || verbosity != 0) return false;
  if (isStockGmres(solverType)) settings.set("Output Stream", stream);
  // The brief style takes the logarithm of the iteration limit.
  if (!isBiCgStabOrTfqmr(solverType) || integerOr(settings, "Maximum Iterations", 1) < 1) return false;
  settings.set("Output Stream", stream);
  settings.set("Verbosity", details);
  settings.set("Output Style", brief);
  settings.set("Output Frequency", 1);
  return true;
}

}  // namespace Schisma::Driver
