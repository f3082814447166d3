// PETSc as a peer for benchmark.py. Each request to the server is a line of PETSc's own options.
//
//   peer-petsc PROBLEM SIZE THETA
#include <petscksp.h>

#include "Peer.hpp"
#include "Server.hpp"

namespace {

Mat assemble(const Peer& peer, int step) {
  std::vector<PetscInt> lengths(peer.rows());
  peer.forEachEntry([&](int row, int /*column*/, double /*value*/) { ++lengths[row]; });
  Mat A = nullptr;
  MatCreateSeqAIJ(PETSC_COMM_SELF, peer.rows(), peer.rows(), 0, lengths.data(), &A);
  peer.forEachEntry([&](int row, int column, double value) { MatSetValue(A, row, column, value, ADD_VALUES); }, step);
  MatAssemblyBegin(A, MAT_FINAL_ASSEMBLY);
  MatAssemblyEnd(A, MAT_FINAL_ASSEMBLY);
  return A;
}

void report(KSP solver, Mat A, Vec b, Vec x, double seconds) {
  Vec residual = nullptr;
  VecDuplicate(b, &residual);
  MatResidual(A, b, x, residual);
  std::array<PetscReal, 2> norms{};
  VecNorm(residual, NORM_2, norms.data());
  VecNorm(b, NORM_2, &norms[1]);
  PetscInt iterations = 0;
  KSPGetIterationNumber(solver, &iterations);
  Peer::report(static_cast<int>(iterations), norms[0] / norms[1], seconds);
}

}  // namespace

int main(int argc, char** argv) {
  PetscInitialize(&argc, &argv, nullptr, nullptr);
  const Peer peer(argc, argv);
  Mat A = assemble(peer, 0);
  Mat next = assemble(peer, 1);
  Vec b = nullptr;
  MatCreateVecs(A, nullptr, &b);
  for (int i = 0; i < peer.rows(); ++i) VecSetValue(b, i, peer.rightHandSide(i), INSERT_VALUES);
  VecAssemblyBegin(b);
  VecAssemblyEnd(b);

  Benchmark::serve([&](double cap, int steps, const std::string& options) {
    PetscOptionsInsertString(nullptr, options.c_str());
    Vec x = nullptr;
    VecDuplicate(b, &x);
    KSP solver = nullptr;
    for (int step = 0; step < steps; ++step) {
      if (step > 0) MatCopy(next, A, SAME_NONZERO_PATTERN);
      Benchmark::setCap(cap);
      const double start = Peer::now();
      if (step == 0) {
        KSPCreate(PETSC_COMM_SELF, &solver);
        KSPSetOperators(solver, A, A);
        KSPSetFromOptions(solver);
      }
      KSPSolve(solver, b, x);
      const double seconds = Peer::now() - start;
      Benchmark::setCap(0);
      report(solver, A, b, x, seconds);
    }
  });
  return PetscFinalize();
}
