"""PETSc on a file of time_loops.py, under any Python that has petsc4py and SciPy. It serves as hss-loop does:

    peer_loop.py FILE steps|columns|arnoldi COUNT PERIOD CAP OPTIONS

Without SLEPc, `arnoldi` is the plain Arnoldi process, which asks for the same kind of solves.
"""
import json
import sys
import time
from typing import Any

import numpy as np
import scipy.sparse as sp

from peer_petsc import to_petsc  # which initialises PETSc
from petsc4py import PETSc


def wrapped(array: Any) -> Any:
    if array.ndim == 1:
        return PETSc.Vec().createWithArray(array, comm=PETSc.COMM_SELF)
    return PETSc.Mat().createDense(array.shape, array=array, comm=PETSc.COMM_SELF)


class Run:
    def __init__(self, path: str, cap: float, options: str) -> None:
        self.parts = dict(np.load(path))
        self.left = cap
        self.mass = self.matrix(self.parts["mass"])
        self.values = self.matrix(self.parts["mass"] + self.parts["fixed"])
        self.A = to_petsc(self.values)
        PETSc.Options().insertString(options)
        self.solver = PETSc.KSP().create(PETSc.COMM_SELF)
        self.solver.setOperators(self.A)
        self.solver.setFromOptions()

    def matrix(self, values: Any) -> Any:
        return sp.csr_matrix((values, self.parts["indices"], self.parts["indptr"]))

    def solve(self, b: Any, x: Any) -> Any:
        """For one column or several. PETSc measures against b, also where there is a guess."""
        b, x = (np.asfortranarray(array, PETSc.ScalarType) for array in (b, x))
        given, found = wrapped(b), wrapped(x)
        start = time.perf_counter()
        (self.solver.solve if b.ndim == 1 else self.solver.matSolve)(given, found)
        seconds = time.perf_counter() - start
        residual = np.max(np.linalg.norm(b - self.values @ x, axis=0) / np.linalg.norm(b, axis=0))
        print(json.dumps({"iterations": self.solver.getIterationNumber(), "setup_seconds": 0, "solve_seconds": seconds,
                          "residual": float(residual) if np.isfinite(residual) else None}), flush=True)
        self.left -= seconds
        if self.left < 0 or self.solver.getConvergedReason() < 0:
            sys.exit(1)
        return x

    def steps(self, count: int, period: int) -> None:
        parts, x = self.parts, self.parts["start"]
        self.solver.setInitialGuessNonzero(self.solver.getType() != "preonly")
        for step in range(count):
            if parts["varying"].any():
                self.values = self.matrix(parts["mass"] + parts["fixed"] + np.sin(0.08 * step) * parts["varying"])
                to_petsc(self.values).copy(self.A, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
            self.solver.getPC().setReusePreconditioner(step % period != 0)
            b = (self.mass @ x - (1 - parts["theta"]) * (self.values @ x)) / parts["theta"] + parts["source"]
            x = self.solve(b, x)

    def columns(self, count: int) -> None:
        b = np.random.default_rng(0).uniform(-1, 1, (self.values.shape[0], count))
        self.solve(b, 0 * b)

    def arnoldi(self, count: int) -> None:
        basis = np.random.default_rng(0).uniform(-1, 1, (1, self.values.shape[0]))
        basis /= np.linalg.norm(basis)
        for _ in range(count):
            v = self.solve(self.mass @ basis[-1], 0 * basis[-1])
            for _ in range(2):
                v = v - basis.T @ (basis @ v)
            basis = np.vstack([basis, v / np.linalg.norm(v)])


def main() -> None:
    if len(sys.argv) != 7:
        sys.exit(__doc__)
    path, mode, count, period, cap, options = sys.argv[1:]
    run = Run(path, float(cap), options)
    if mode == "steps":
        run.steps(int(count), int(period))
    else:
        {"columns": run.columns, "arnoldi": run.arnoldi}[mode](int(count))


if __name__ == "__main__":
    main()
