#ifndef SCHISMA_STOCKKEYS_HPP
#define SCHISMA_STOCKKEYS_HPP

#include <string>
#include <vector>

#include "Schisma_ParameterTable.hpp"

namespace Schisma {

/// The keys of Belos's own solvers that describe those solvers' inner workings, and have nothing to act on in ours.
const std::vector<std::string>& inertStockKeys();

/// Reads a list that may have been written for another solver. Returns the keys that neither the table nor Belos's
/// inner workings explain, for the caller to warn of. A near miss of one of the table's keys is an error.
std::vector<std::string> readTolerantly(const ParameterTable& table, const Teuchos::ParameterList& list);

}  // namespace Schisma

#endif
