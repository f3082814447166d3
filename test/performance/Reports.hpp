#ifndef REPORTS_HPP
#define REPORTS_HPP

#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <algorithm>
#include <iostream>
#include <sstream>

#include "Schisma_Deck.hpp"
#include "Schisma_Report.hpp"

namespace Benchmark {

inline Schisma::Driver::Deck deckOf(const std::string& xml) {
  Schisma::Driver::Deck deck;
  deck.table().read(*Teuchos::getParametersFromXmlString(xml));
  return deck;
}

/// As JSON on one line.
inline void printReport(const Schisma::Driver::Report& report) {
  std::ostringstream json;
  Schisma::Driver::writeJson(json, report);
  std::string line = json.str();
  std::replace(line.begin(), line.end(), '\n', ' ');
  if (Tpetra::getDefaultComm()->getRank() == 0) std::cout << line << std::endl;
}

}  // namespace Benchmark

#endif
