#ifndef SCHISMA_ENTRANTS_HPP
#define SCHISMA_ENTRANTS_HPP

#include <vector>

#include "Schisma_Comparison.hpp"

namespace Schisma::Driver {

/// Schisma, then the user's list if that is another solver, then the stock choices. All get the tolerance of `users`.
std::vector<Entrant> entrantsFor(const Deck& users);

}  // namespace Schisma::Driver

#endif
