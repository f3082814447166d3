// PETSc as a peer for benchmark.py. Its own options choose the method.
//
//   peer-petsc PROBLEM SIZE THETA -ksp_type ... -pc_type ... -ksp_rtol ...
#include <petscksp.h>

#include "Peer.hpp"

int main(int argc, char** argv) {
  PetscInitialize(&argc, &argv, nullptr, nullptr);
  const Peer peer(argc, argv);
  Mat A = nullptr;
  MatCreateSeqAIJ(PETSC_COMM_SELF, peer.rows(), peer.rows(), 10, nullptr, &A);
  peer.forEachEntry([&](int row, int column, double value) { MatSetValue(A, row, column, value, ADD_VALUES); });
  MatAssemblyBegin(A, MAT_FINAL_ASSEMBLY);
  MatAssemblyEnd(A, MAT_FINAL_ASSEMBLY);
  Vec x = nullptr;
  Vec b = nullptr;
  MatCreateVecs(A, &x, &b);
  for (int i = 0; i < peer.rows(); ++i) VecSetValue(b, i, Peer::rightHandSide(i), INSERT_VALUES);
  VecAssemblyBegin(b);
  VecAssemblyEnd(b);

  const double start = Peer::now();
  KSP solver = nullptr;
  KSPCreate(PETSC_COMM_SELF, &solver);
  KSPSetOperators(solver, A, A);
  KSPSetFromOptions(solver);
  KSPSolve(solver, b, x);
  const double seconds = Peer::now() - start;

  Vec residual = nullptr;
  VecDuplicate(b, &residual);
  MatResidual(A, b, x, residual);
  std::array<PetscReal, 2> norms{};
  VecNorm(residual, NORM_2, norms.data());
  VecNorm(b, NORM_2, &norms[1]);
  PetscInt iterations = 0;
  KSPGetIterationNumber(solver, &iterations);
  Peer::report(static_cast<int>(iterations), norms[0] / norms[1], seconds);
  return PetscFinalize();
}
