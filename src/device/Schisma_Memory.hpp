#ifndef SCHISMA_MEMORY_HPP
#define SCHISMA_MEMORY_HPP

#include <exception>
#include <string>

namespace Schisma {

/// The bytes that this process may still take, if so many processes on its node take as much. It heeds the machine, all
/// control groups that the process is in, and the limits of `ulimit`. The files of Linux lie under `root`.
double bytesLeft(int processesOnNode = 1, const std::string& root = "");

/// Whether an allocation of this size would be granted now.
bool canAllocate(double bytes);

/// Whether the error is that of a failed allocation, by the C++ library or by Kokkos.
bool isAllocationFailure(const std::exception& error);

}  // namespace Schisma

#endif
