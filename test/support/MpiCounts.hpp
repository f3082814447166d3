#ifndef MPICOUNTS_HPP
#define MPICOUNTS_HPP

namespace Test {

/// What this rank has asked of MPI. A program that links MpiCounts.cpp counts it through PMPI.
struct MpiCounts {
  long reductions = 0;   ///< and other collective calls
  long onWorld = 0;      ///< of those, on MPI_COMM_WORLD itself
  long waits = 0;        ///< for a round of messages
  long messages = 0;     ///< that were sent
  long bytes = 0;        ///< in those
  long mostAwaited = 0;  ///< messages in one wait, both ways
};

/// Assign {} to start anew.
MpiCounts& mpiCounts();

}  // namespace Test

#endif
