#ifndef SCHISMA_COMPAT_HPP
#define SCHISMA_COMPAT_HPP

#include <Trilinos_version.h>
#include <Tpetra_Details_Behavior.hpp>
#include <Tpetra_Map.hpp>
#include <Tpetra_RowMatrix.hpp>

namespace Schisma::Compat {

// Before Trilinos 14 the local sizes were called getNode*.
#if TRILINOS_MAJOR_VERSION < 14
#define SCHISMA_LOCAL(size) getNode##size
#else
#define SCHISMA_LOCAL(size) getLocal##size
#endif

template <class Map>
int localRows(const Map& map) {
  return static_cast<int>(map.SCHISMA_LOCAL(NumElements)());
}

template <class Matrix>
std::size_t localEntries(const Matrix& matrix) {
  return matrix.SCHISMA_LOCAL(NumEntries)();
}

template <class Matrix>
std::size_t longestLocalRow(const Matrix& matrix) {
  return matrix.SCHISMA_LOCAL(MaxNumRowEntries)();
}

#undef SCHISMA_LOCAL

template <class Behavior>
auto mpiReadsDeviceMemory(int /*preferred*/) -> decltype(Behavior::assumeMpiIsGPUAware()) {
  return Behavior::assumeMpiIsGPUAware();
}

template <class Behavior>
bool mpiReadsDeviceMemory(long /*older*/) {
  return Behavior::assumeMpiIsCudaAware();
}

/// What Tpetra was told, at configuration or through its environment variable.
inline bool mpiReadsDeviceMemory() { return mpiReadsDeviceMemory<Tpetra::Details::Behavior>(0); }

/// Where Schisma supplies the complex scalar, it supplies no Tpetra::BlockCrsMatrix for users.
template <class Scalar>
#ifdef SCHISMA_SUPPLIES_COMPLEX
constexpr bool hasBlockMatrix = std::is_floating_point_v<Scalar>;
#else
constexpr bool hasBlockMatrix = true;
#endif

}  // namespace Schisma::Compat

#endif
