#ifndef SCHISMA_LISTFORMS_HPP
#define SCHISMA_LISTFORMS_HPP

#include <Teuchos_ParameterList.hpp>

#include "Schisma_Deck.hpp"

namespace Schisma::Driver {

/// Reads a list in any form that --xml takes: hss-solve's own, a Stratimikos list, or the bare list of a Belos solver.
/// Throws if it asks for something that hss-solve cannot do.
Deck deckFrom(const Teuchos::ParameterList& given);

}  // namespace Schisma::Driver

#endif
