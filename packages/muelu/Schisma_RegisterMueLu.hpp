#ifndef SCHISMA_REGISTERMUELU_HPP
#define SCHISMA_REGISTERMUELU_HPP

namespace Schisma {

/// Adds "HSS Multigrid", and "MueLu" with MueLu's own list, to Schisma::Registry.
template <class Scalar>
void addMueLuToRegistry();

}  // namespace Schisma

#endif
