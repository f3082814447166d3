"""PETSc as a peer for benchmark.py, under any Python that has petsc4py and SciPy.

    peer_petsc.py PROBLEM SIZE THETA    serves first solves as Server.hpp does; a request is PETSc's options
    peer_petsc.py --describe            prints the version, and which of the newer preconditioners it has

Two options are ours:

    -pressure_rows         gives a field split the rows in PROBLEM.pressure.txt
    -without_stored_zeros  drops them at no charge, as MAT_IGNORE_ZERO_ENTRIES would have in the assembly
"""
import ctypes
import json
import math
import os
import signal
import sys
import time
import traceback
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import petsc4py
import scipy.sparse as sp

from systems import model, pressure_rows, system

# PETSc's handler would answer a child's crash with MPI_Abort.
petsc4py.init([sys.argv[0], "-no_signal_handler", "-skip_petscrc"])
from petsc4py import PETSc  # noqa: E402


def describe() -> None:
    """PETSc ignores an option that it does not know, so a peer could run under the name of another."""
    folder = Path(*(petsc4py.get_config()[key] for key in ("PETSC_DIR", "PETSC_ARCH")))
    has_single = "PETSC_HAVE_MUMPS_MIXED_PRECISION" in (folder / "include" / "petscconf.h").read_text()
    PETSc.Options().insertString("-pc_type hypre -pc_hypre_boomeramg_smooth_type ILU")
    preconditioner = PETSc.PC().create(PETSc.COMM_SELF)
    preconditioner.setOperators(to_petsc(model("glazing", 8, 1)[0]))
    try:
        preconditioner.setFromOptions()
        preconditioner.setUp()  # hypre 3.2 crashes in destroying this smoother if it was never set up
        has_ilu = True
    except PETSc.Error:
        has_ilu = False
    print(json.dumps({"version": ".".join(map(str, PETSc.Sys.getVersion()[:2])),
                      "is_complex": np.dtype(PETSc.ScalarType).kind == "c",
                      "has_single_mumps": has_single, "has_ilu_smoother": has_ilu}))


def to_petsc(A: Any) -> Any:
    arrays = A.indptr.astype(PETSc.IntType), A.indices.astype(PETSc.IntType), A.data.astype(PETSc.ScalarType)
    return PETSc.Mat().createAIJ(A.shape, csr=arrays, comm=PETSc.COMM_SELF)


def release_memory() -> None:
    ctypes.CDLL(None).malloc_trim(0)


def set_cap(seconds: float) -> None:
    """Ends the process after `seconds`; with 0, never."""
    signal.setitimer(signal.ITIMER_REAL, seconds)


class Peer:
    def __init__(self, name: str, size: int, theta: float) -> None:
        A, b = system(name, size, theta)
        self.pressure = pressure_rows(name).astype(PETSc.IntType)
        self.A = to_petsc(A)
        self.b = self.A.createVecLeft()
        self.b.setArray(b)

    def drop_zeros(self) -> None:
        """The diagonal stays."""
        start, columns, values = self.A.getValuesCSR()
        rows = np.repeat(np.arange(len(start) - 1), np.diff(start))
        kept = (values != 0) | (rows == columns)
        self.A = to_petsc(sp.csr_matrix((values[kept], (rows[kept], columns[kept])), self.A.getSize()))

    def report(self, solver: Any, x: Any, seconds: float) -> None:
        residual = self.b.duplicate()
        self.A.mult(x, residual)
        residual.axpy(-1, self.b)
        relative = float(residual.norm() / self.b.norm())
        print(json.dumps({"iterations": solver.getIterationNumber(), "setup_seconds": 0, "solve_seconds": seconds,
                          "residual": relative if math.isfinite(relative) else None}), flush=True)
        residual.destroy()

    def run(self, cap: float, request: str) -> None:
        options = PETSc.Options()
        options.insertString(request)
        pressure = None
        if options.hasName("pressure_rows"):
            if not len(self.pressure):
                raise FileNotFoundError("-pressure_rows needs PROBLEM.pressure.txt")
            pressure = PETSc.IS().createGeneral(self.pressure, comm=PETSc.COMM_SELF)
        if options.hasName("without_stored_zeros"):
            self.drop_zeros()
            release_memory()
        x = self.b.duplicate()

        set_cap(cap)
        start = time.perf_counter()
        solver = PETSc.KSP().create(PETSc.COMM_SELF)
        solver.setOperators(self.A)
        solver.setFromOptions()
        if pressure is not None:
            solver.getPC().setFieldSplitIS(("0", pressure.complement(0, self.b.getSize())), ("1", pressure))
        solver.solve(self.b, x)
        seconds = time.perf_counter() - start
        set_cap(0)
        self.report(solver, x, seconds)


def serve(peer: Peer) -> None:
    """Each run has a child of its own, which starts with untouched memory and can be ended at its cap."""
    # The other threads are MPI's idle ones, which a child on one rank does not need.
    warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)
    for line in sys.stdin:
        cap, _, request = line.split(maxsplit=2)
        release_memory()
        if (child := os.fork()) == 0:
            try:
                peer.run(float(cap),  request.strip())
            except Exception:
                traceback.print_exc()
            finally:
                os._exit(0)
        os.waitpid(child, 0)
        print("\nend", flush=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["--describe"]:
        describe()
    elif len(sys.argv) == 4:
        serve(Peer(sys.argv[1], int(sys.argv[2]), float(sys.argv[3])))
    else:
        sys.exit(__doc__)
