#ifndef SCHISMA_DECK_HPP
#define SCHISMA_DECK_HPP

#include <Teuchos_ParameterList.hpp>
#include <ostream>
#include <string>
#include <vector>

#include "Schisma_ParameterTable.hpp"

namespace Schisma::Driver {

/// The list that hss-solve reads: which solver and preconditioner, and their own lists.
struct Deck {
  std::string solverType = "HSS";
  Teuchos::ParameterList solverSettings;
  std::string precType = "None";
  Teuchos::ParameterList precSettings;
  std::vector<std::string> warnings;  ///< about the list that it was read from

  ParameterTable table();
};

/// As an XML list that --xml takes.
void printDeck(std::ostream& out, const Deck& deck);

/// An XML list that --xml takes, with every default of the HSS solver and the help as comments.
void printParameters(std::ostream& out);

/// The manual's page on parameters.
void printReference(std::ostream& out);

}  // namespace Schisma::Driver

#endif
