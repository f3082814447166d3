// Epetra's Ifpack_IHSS under AztecOO's GMRES(30), both with their defaults, as a peer for benchmark.py.
//
//   peer-ihss PROBLEM SIZE THETA
#include <AztecOO.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_SerialComm.h>
#include <Epetra_Vector.h>
#include <Ifpack_IHSS.h>

#include <Teuchos_GlobalMPISession.hpp>

#include "Peer.hpp"

int main(int argc, char** argv) {
  const Teuchos::GlobalMPISession session(&argc, &argv, nullptr);
  const Peer peer(argc, argv);
  const Epetra_SerialComm comm;
  const Epetra_Map map(peer.rows(), 0, comm);
  Epetra_CrsMatrix A(Copy, map, 10);
  Epetra_Vector b(map);
  Epetra_Vector x(map);
  peer.forEachEntry([&](int row, int column, double value) { A.InsertGlobalValues(row, 1, &value, &column); });
  A.FillComplete();
  for (int i = 0; i < peer.rows(); ++i) b[i] = peer.rightHandSide(i);

  const double start = Peer::now();
  Ifpack_IHSS preconditioner(&A);
  preconditioner.Initialize();
  preconditioner.Compute();
  AztecOO solver(&A, &x, &b);
  solver.SetPrecOperator(&preconditioner);
  solver.SetAztecOption(AZ_solver, AZ_gmres);
  solver.SetAztecOption(AZ_kspace, 30);
  solver.SetAztecOption(AZ_output, AZ_none);
  solver.Iterate(100000, 1e-6);
  const double seconds = Peer::now() - start;

  Epetra_Vector residual(map);
  A.Apply(x, residual);
  residual.Update(1, b, -1);
  std::array<double, 2> norms{};
  residual.Norm2(norms.data());
  b.Norm2(&norms[1]);
  Peer::report(solver.NumIters(), norms[0] / norms[1], seconds);
  return 0;
}
