#include "MpiCounts.hpp"

#include <mpi.h>

#include <algorithm>

Test::MpiCounts& Test::mpiCounts() {
  static MpiCounts counts;
  return counts;
}

namespace {

void countCollective(MPI_Comm comm) {
  int size = 0;
  PMPI_Comm_size(comm, &size);
  if (size > 1) ++Test::mpiCounts().reductions;
  if (comm == MPI_COMM_WORLD) ++Test::mpiCounts().onWorld;
}

void countMessage(int count, MPI_Datatype type) {
  int size = 0;
  PMPI_Type_size(type, &size);
  ++Test::mpiCounts().messages;
  Test::mpiCounts().bytes += static_cast<long>(count) * size;
}

}  // namespace

extern "C" {

int MPI_Allreduce(const void* in, void* result, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  countCollective(comm);
  return PMPI_Allreduce(in, result, count, type, op, comm);
}

int MPI_Iallreduce(const void* in, void* result, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm,
                   MPI_Request* request) {
  countCollective(comm);
  return PMPI_Iallreduce(in, result, count, type, op, comm, request);
}

int MPI_Reduce(const void* in, void* result, int count, MPI_Datatype type, MPI_Op op, int root, MPI_Comm comm) {
  countCollective(comm);
  return PMPI_Reduce(in, result, count, type, op, root, comm);
}

int MPI_Bcast(void* data, int count, MPI_Datatype type, int root, MPI_Comm comm) {
  countCollective(comm);
  return PMPI_Bcast(data, count, type, root, comm);
}

int MPI_Barrier(MPI_Comm comm) {
  countCollective(comm);
  return PMPI_Barrier(comm);
}

int MPI_Send(const void* data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm) {
  countMessage(count, type);
  return PMPI_Send(data, count, type, rank, tag, comm);
}

int MPI_Isend(const void* data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm, MPI_Request* request) {
  countMessage(count, type);
  return PMPI_Isend(data, count, type, rank, tag, comm, request);
}

int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* statuses) {
  Test::MpiCounts& counts = Test::mpiCounts();
  if (count > 0) ++counts.waits;
  counts.mostAwaited = std::max<long>(counts.mostAwaited, count);
  return PMPI_Waitall(count, requests, statuses);
}
}
