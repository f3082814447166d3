#ifndef SCHISMA_OUTOFMEMORY_HPP
#define SCHISMA_OUTOFMEMORY_HPP

#include <exception>
#include <stdexcept>
#include <string>
#include "Schisma_Memory.hpp"

namespace Schisma::Driver {

/// What hss-solve is doing, as far as that changes what helps when memory runs out.
enum class Stage { ReadingMatrix, BuildingMatrix, ReadingVectors, Partitioning, SettingUp, Iterating, Writing, Other };

std::string outOfMemoryMessage(Stage stage);

/// Runs `work`. If memory runs out, the error says at which stage, and what helps.
template <class Work>
auto during(Stage stage, const Work& work) {
  try {
    return work();
  } catch (const std::exception& error) {
    if (!isAllocationFailure(error)) throw;
    throw std::runtime_error(outOfMemoryMessage(stage));
  }
}

}  // namespace Schisma::Driver

#endif
