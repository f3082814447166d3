#ifndef SCHISMA_STOCKSETTINGS_HPP
#define SCHISMA_STOCKSETTINGS_HPP

#include <Teuchos_ParameterList.hpp>
#include <initializer_list>
#include <string>

#include "Schisma_BriefOutput.hpp"

/// What hss-solve knows of Belos's own solvers, and what it adds to their lists.
namespace Schisma::Driver {

bool isOneOf(const std::string& name, std::initializer_list<const char*> names);
bool isStockGmres(const std::string& solverType);
bool isBiCgStabOrTfqmr(const std::string& solverType);

/// `fallback` stands for an entry that is missing or is not an integer.
int integerOr(const Teuchos::ParameterList& list, const char* key, int fallback);

/// Belos measures against the first residual, which is b only for a zero start. A scaling in `settings` is kept.
void measureAgainstRightHandSide(Teuchos::ParameterList& settings, const Teuchos::ParameterList& valid);

/// Sends the solver's output through `output` where that yields a history or keeps Belos's errors off the summary.
/// Unless `mayListen`, it does so only for a list that itself prints iterations in the brief style.
/// Returns whether the style is now the brief one, which throws on any status test that is not Belos's own.
bool routeOutput(const std::string& solverType, Teuchos::ParameterList& settings, BriefOutput& output, bool mayListen);

}  // namespace Schisma::Driver

#endif
