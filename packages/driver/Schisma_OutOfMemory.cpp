#include "Schisma_OutOfMemory.hpp"

#include <new>

namespace Schisma::Driver {

std::string outOfMemoryMessage(Stage stage) {
  const std::string spread = "more nodes with mpirun, or raise the memory limit of the shell or the job.";
  switch (stage) {
    case Stage::ReadingMatrix:
      return "out of memory while reading the matrix. Spread it over " + spread;
    case Stage::BuildingMatrix:
      return "out of memory while building the model problem. Lower --size, use " + spread;
    case Stage::ReadingVectors:
      return "out of memory while making the right-hand sides and the guess. Give fewer columns at a time, use " +
             spread;
    case Stage::Partitioning:
      return "out of memory while partitioning the matrix. Rank 0 holds the whole graph for that: give it a node with "
             "more memory, or run on one rank, which needs no partition.";
    case Stage::SettingUp:
      return "out of memory while setting up the solver. Choose a preconditioner with less fill (for the solver "
             "\"HSS\", set \"Method\" to \"HSS\"), use " +
             spread;
    case Stage::Iterating:
      return "out of memory while iterating. Lower \"Num Blocks\", which is the number of vectors that GMRES keeps, "
             "give fewer right-hand sides at a time, use " +
             spread;
    case Stage::Writing:
      return "out of memory while writing the solution. Give fewer right-hand sides at a time, use " + spread;
    default:
      return "out of memory. Use " + spread;
  }
}

}  // namespace Schisma::Driver
