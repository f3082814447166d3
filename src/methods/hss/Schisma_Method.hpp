#ifndef SCHISMA_METHOD_HPP
#define SCHISMA_METHOD_HPP

#include "Schisma_HssMethod.hpp"

namespace Schisma {

/// The type of Ifpack2::HSS::getMethod(), under the name that programs know.
template <class Scalar, class LO, class GO, class Node>
using Method = HssMethod<Scalar, LO, GO, Node>;

}  // namespace Schisma

#endif
