// PETSc as a peer for benchmark.py: a first solve and a next step. Its own options choose the method.
//
//   peer-petsc PROBLEM SIZE THETA -ksp_type ... -pc_type ... -ksp_rtol ...
#include <malloc.h>
#include <petscksp.h>

#include "Peer.hpp"

int main(int argc, char** argv) {
  PetscInitialize(&argc, &argv, nullptr, nullptr);
  const Peer peer(argc, argv);
  std::vector<PetscInt> lengths(peer.rows());
  peer.forEachEntry([&](int row, int /*column*/, double /*value*/) { ++lengths[row]; });
  Mat A = nullptr;
  MatCreateSeqAIJ(PETSC_COMM_SELF, peer.rows(), peer.rows(), 0, lengths.data(), &A);
  Vec x = nullptr;
  Vec b = nullptr;
  Vec residual = nullptr;
  MatCreateVecs(A, &x, &b);
  VecDuplicate(b, &residual);
  for (int i = 0; i < peer.rows(); ++i) VecSetValue(b, i, peer.rightHandSide(i), INSERT_VALUES);
  VecAssemblyBegin(b);
  VecAssemblyEnd(b);

  KSP solver = nullptr;
  for (const int step : {0, 1}) {
    if (step > 0) MatZeroEntries(A);
    peer.forEachEntry([&](int row, int column, double value) { MatSetValue(A, row, column, value, ADD_VALUES); }, step);
    MatAssemblyBegin(A, MAT_FINAL_ASSEMBLY);
    MatAssemblyEnd(A, MAT_FINAL_ASSEMBLY);
    malloc_trim(0);
    Peer::announce();

    const double start = Peer::now();
    if (step == 0) {
      KSPCreate(PETSC_COMM_SELF, &solver);
      KSPSetOperators(solver, A, A);
      KSPSetFromOptions(solver);
    }
    KSPSolve(solver, b, x);
    const double seconds = Peer::now() - start;

    MatResidual(A, b, x, residual);
    std::array<PetscReal, 2> norms{};
    VecNorm(residual, NORM_2, norms.data());
    VecNorm(b, NORM_2, &norms[1]);
    PetscInt iterations = 0;
    KSPGetIterationNumber(solver, &iterations);
    Peer::report(static_cast<int>(iterations), norms[0] / norms[1], seconds);
  }
  return PetscFinalize();
}
