#!/usr/bin/python3 -B
"""Whole implicit time loops, assembled as in applications.py.

    time_loops.py FOLDER [NAME...]

writes the missing NAME.loop.npz: one graph (indptr, indices), three sets of values on it (mass, fixed, varying), the
vectors start and source, and theta. Step n = 0, 1, ... solves A x' = b from the guess x, where

    A = mass + fixed + sin(0.08 n) varying,        b = (mass x - (1 - theta) A x) / theta + source.

theta is 1/2 for Crank-Nicolson and 1 for backward Euler. Where `varying` is zero the matrix is constant.
"""
import pathlib
import sys
from typing import Any, Callable, Optional

import numpy as np
import scipy.sparse as sp
import ufl
from dolfinx import fem
from dolfinx.fem import petsc
from dolfinx.mesh import locate_entities_boundary
from ufl import as_vector, cos, curl, div, dot, dx, grad, inner, pi, sin, sym

from assembly import (arguments, boundary_dofs, bump, everywhere, geometry, indicator, interpolate, mixed, nodal,
                      to_scipy, triangulate)

Loop = dict[str, Any]


def product(mesh: Any, *elements: tuple[str, int]) -> Any:
    cell = mesh.ufl_cell()
    return fem.FunctionSpace(mesh, ufl.MixedElement([ufl.FiniteElement(name, cell, order) for name, order in elements]))


def state(W: Any, *fields: Any) -> Any:
    """A field that is None, or missing at the end, is zero."""
    x = np.zeros(W.dofmap.index_map.size_local)
    for k, field in enumerate(fields):
        if field is not None:
            V, at = W.sub(k).collapse()
            x[at] = interpolate(V, field).x.array
    return x


def walls(W: Any, field: int, where: Callable[[Any], Any] = everywhere) -> Any:
    dim = W.mesh.topology.dim - 1
    return fem.locate_dofs_topological(W.sub(field), dim, locate_entities_boundary(W.mesh, dim, where))


def loop(mass: Any, fixed: Any, varying: Optional[Any], start: Any, held: Any = (), theta: float = 0.5,
         source: Optional[Any] = None, turn: complex = 1) -> Loop:
    """`turn` multiplies the fixed and the varying part. Held unknowns are zero. Entries that stay zero are dropped."""
    free = np.ones(len(start))
    free[np.asarray(held, int)] = 0
    keep = sp.diags(free)
    M, K, L = (sp.csr_matrix(keep.shape) if a is None else keep @ to_scipy(petsc.assemble_matrix(fem.form(a))) @ keep
               for a in (mass, fixed, varying))
    M = M + sp.diags((1 - free) * abs(M.diagonal()).mean())
    graph = sp.csr_matrix(abs(M) + abs(K) + abs(L))
    graph.eliminate_zeros()
    graph.sort_indices()
    M, K, L = (np.asarray(part.tocsr()[graph.tocoo().row, graph.indices]).ravel() for part in (M, K, L))
    load = 0 * start if source is None else petsc.assemble_vector(fem.form(source)).array
    return {"indptr": graph.indptr, "indices": graph.indices, "mass": M, "fixed": turn * K, "varying": turn * L,
            "start": start * free, "source": load * free, "theta": theta}


def level_set_3d() -> Loop:
    """A blob in a deformation flow that changes with time, plain Galerkin P1: Courant 4, cell Peclet 220."""
    h = 0.022
    with geometry() as occ:
        occ.addBox(0, 0, 0, 1, 1, 1)
        mesh, x = triangulate(h)
    V = fem.FunctionSpace(mesh, ("Lagrange", 1))
    u, v = arguments(V)
    s, d, c = [sin(pi * y)**2 for y in x], [sin(2 * pi * y) for y in x], h
    w = nodal(mesh, as_vector([2 * s[0] * d[1] * d[2], -d[0] * s[1] * d[2], -d[0] * d[1] * s[2]]))
    other = nodal(mesh, as_vector([0, s[1] * d[2] * s[0], -d[1] * s[2] * s[0]]))
    return loop(u * v * dx, c * (dot(w, grad(u)) * v + 1e-4 * dot(grad(u), grad(v))) * dx,
                c * dot(other - w / 2, grad(u)) * v * dx,
                interpolate(V, bump(x, (0.35, 0.35, 0.35), 0.15)).x.array.copy())


def cavity_waves_3d() -> Loop:
    """Maxwell's equations in a metal box with a dielectric rod, Nedelec E and RT B, no loss: Courant 4, constant."""
    h = 0.055
    with geometry() as occ:
        occ.fragment([(3, occ.addBox(0, 0, 0, 1.4, 1, 0.8))], [(3, occ.addCylinder(0.9, 0.4, 0, 0, 0, 0.8, 0.2))])
        mesh, x = triangulate(h)
    W = product(mesh, ("N1curl", 1), ("RT", 1))
    (E, B), (e, b) = ufl.TrialFunctions(W), ufl.TestFunctions(W)
    rod = indicator((x[0] - 0.9)**2 + (x[1] - 0.4)**2 < 0.04)
    eps = interpolate(fem.FunctionSpace(mesh, ("DG", 0)), 1 + 8 * rod)
    pulse = ufl.cross(grad(bump(x, (0.4, 0.5, 0.4), 0.2)), as_vector([0, 0, 1]))
    return loop((eps * dot(E, e) + dot(B, b)) * dx, 2 * h * (dot(curl(E), b) - dot(B, curl(e))) * dx, None,
                state(W, pulse), walls(W, 0))


def kinetic_2d() -> Loop:
    """Vlasov-Fokker-Planck in position and velocity, Galerkin P2, in a swinging trap: Courant 10 at the edge."""
    h = 0.05
    with geometry() as occ:
        occ.addDisk(0, 0, 0, 4.5, 4.5)
        mesh, x = triangulate(h)
    V = fem.FunctionSpace(mesh, ("Lagrange", 2))
    u, v = arguments(V)
    c = 5 * h / 4.5
    fixed = (x[1] * u.dx(0) - x[0] * u.dx(1)) * v + 1e-3 * (u.dx(1) + x[1] * u) * v.dx(1)
    return loop(u * v * dx, c * fixed * dx, c * sin(2 * x[0]) * u.dx(1) * v * dx(degree=4),
                interpolate(V, bump(x, (1.5, 0), 0.8)).x.array.copy(), boundary_dofs(V, everywhere))


def schroedinger_2d() -> Loop:
    """A wave packet at a double barrier in a driven trap, P2, complex: dt / h^2 = 8."""
    h = 0.06
    with geometry() as occ:
        occ.addDisk(0, 0, 0, 5, 3.5)
        mesh, x = triangulate(h)
    V = fem.FunctionSpace(mesh, ("Lagrange", 2))
    u, v = arguments(V)
    c, potential = 4 * h**2, dot(x, x) + 60 * (bump(x, (0, 0.7), 0.4) + bump(x, (0, -0.7), 0.4))
    real, imaginary = (interpolate(V, bump(x, (-2, 0), 0.6) * wave(6 * x[0])).x.array for wave in (cos, sin))
    return loop(u * v * dx, c * (dot(grad(u), grad(v)) / 2 + potential * u * v) * dx(degree=4),
                c * 5 * x[0] * u * v * dx, real + 1j * imaginary, boundary_dofs(V, everywhere), turn=1j)


def phase_field_2d() -> Loop:
    """Cahn-Hilliard with a linearly stabilised backward Euler step, P1-P1, whose well changes in space and time."""
    h = 0.004
    with geometry() as occ:
        occ.addRectangle(0, 0, 0, 1, 1)
        mesh, x = triangulate(h)
    W = product(mesh, ("Lagrange", 1), ("Lagrange", 1))
    (c, mu), (q, v) = ufl.TrialFunctions(W), ufl.TestFunctions(W)
    pattern = ufl.tanh(6 * (sin(31 * x[0]) * cos(23 * x[1]) + sin(17 * x[0] + 29 * x[1]) / 2))
    fixed = 1e-4 * dot(grad(mu), grad(q)) + mu * v - 1e-4 * dot(grad(c), grad(v)) - (1 + pattern**2) * c * v
    return loop(c * q * dx, fixed * dx(degree=2), -pattern * c * v * dx(degree=2), state(W, pattern), theta=1,
                source=-2 * pattern * v * dx(degree=2))


def sound_2d() -> Loop:
    """Sound in a room with a pillar, RT velocity and piecewise constant pressure, no loss: Courant 10, constant."""
    h = 0.0125
    with geometry() as occ:
        occ.cut([(2, occ.addRectangle(0, 0, 0, 2, 1.5))], [(2, occ.addDisk(1.3, 0.6, 0, 0.2, 0.2))])
        mesh, x = triangulate(h)
    W = product(mesh, ("RT", 1), ("DG", 0))
    (u, p), (v, q) = ufl.TrialFunctions(W), ufl.TestFunctions(W)
    return loop((dot(u, v) + p * q) * dx, 5 * h * (div(u) * q - p * div(v)) * dx, None,
                state(W, None, bump(x, (0.5, 0.8), 0.15)), walls(W, 0))


def plume_2d() -> Loop:
    """A decaying discharge in a tidal channel with an island, SUPG P1, backward Euler: Courant 8, cell Peclet 12."""
    h = 0.008
    with geometry() as occ:
        occ.cut([(2, occ.addRectangle(0, 0, 0, 4, 1.5))], [(2, occ.addDisk(2, 0.7, 0, 0.3, 0.3))])
        mesh, x = triangulate(h)
    V = fem.FunctionSpace(mesh, ("Lagrange", 1))
    u, v = arguments(V)
    around = (x[1] - 0.7) * (1 - 0.09 / ((x[0] - 2)**2 + (x[1] - 0.7)**2))
    w, dt = nodal(mesh, as_vector([around.dx(1), -around.dx(0)]) / 2), 8 * h
    tested = v + h / 2 * dot(w, grad(v))
    transport = dt * dot(w, grad(u)) * tested * dx
    fixed = transport + dt * (h / 24 * dot(grad(u), grad(v)) + 0.1 * u * tested) * dx
    return loop(u * tested * dx, fixed, 0.6 * transport, interpolate(V, bump(x, (0.8, 0.9), 0.2)).x.array.copy(),
                boundary_dofs(V, lambda p: np.isclose(p[0], 0)), theta=1,
                source=dt * bump(x, (0.5, 0.6), 0.05) * v * dx)


def seismic_2d() -> Loop:
    """Elastic waves in a soft basin, P1 displacement and velocity, lightly damped: Courant 4 in the rock, constant."""
    h = 0.011
    with geometry() as occ:
        occ.addRectangle(0, -1, 0, 3, 1)
        mesh, x = triangulate(h)
    element = ufl.VectorElement("Lagrange", mesh.ufl_cell(), 1)
    W = fem.FunctionSpace(mesh, element * element)
    (d, w), (e, v) = ufl.TrialFunctions(W), ufl.TestFunctions(W)
    modulus = 1 - 0.85 * bump(x, (1.8, 0), 0.4)
    forces = modulus * (2 * inner(sym(grad(d)), sym(grad(v))) + div(d) * div(v)) / 3 + 0.2 * dot(w, v) - dot(w, e)
    held = np.concatenate([walls(W, field, lambda p: np.isclose(p[1], -1)) for field in (0, 1)])
    return loop((dot(d, e) + dot(w, v)) * dx, 2 * h * forces * dx(degree=2), None,
                state(W, None, grad(bump(x, (1, -0.5), 0.1))), held)


def tides_2d() -> Loop:
    """Rotating shallow water over a bank, about a swinging current, P2 velocity and P1 height: Courant 6."""
    h = 0.022
    with geometry() as occ:
        occ.addDisk(0, 0, 0, 1.5, 1)
        mesh, x = triangulate(h)
    W = mixed(mesh, 2)
    (u, eta), (v, q) = ufl.TrialFunctions(W), ufl.TestFunctions(W)
    depth, c = 1 - 0.7 * bump(x, (0.4, 0.2), 0.4), 3 * h
    waves = dot(grad(eta), v) - depth * dot(u, grad(q)) + 4 * dot(ufl.perp(u), v) + 0.05 * dot(u, v)
    current = 0.15 * as_vector([-1.5 * x[1], x[0] / 1.5])
    return loop((dot(u, v) + eta * q) * dx, c * waves * dx(degree=4),
                c * (dot(grad(u) * current, v) + dot(current, grad(eta)) * q) * dx,
                state(W, None, bump(x, (-0.6, 0), 0.25)))


def dynamo_3d() -> Loop:
    """Magnetic induction in a ball with a pulsing ABC flow, vector P1: Courant 3, magnetic Reynolds number 100."""
    h = 0.05
    with geometry() as occ:
        occ.addSphere(0, 0, 0, 1)
        mesh, x = triangulate(h)
    V = fem.VectorFunctionSpace(mesh, ("Lagrange", 1))
    B, v = arguments(V)
    w = nodal(mesh, as_vector([sin(3 * x[(k + 2) % 3]) + cos(3 * x[(k + 1) % 3]) for k in range(3)]) / 2)
    c, stretching = 1.5 * h, dot(grad(B) * w - grad(w) * B, v) * dx
    held = 3 * boundary_dofs(V, everywhere)[:, None] + np.arange(3)
    return loop(dot(B, v) * dx, c * stretching + c * 0.01 * inner(grad(B), grad(v)) * dx, 0.4 * c * stretching,
                interpolate(V, curl(bump(x, (0.2, 0, 0), 0.35) * as_vector([0, 0, 1]))).x.array.copy(), held.ravel())


def condensate_3d() -> Loop:
    """A damped Gross-Pitaevskii cloud in a trap that is stirred, P1, complex: dt / h^2 = 6."""
    h = 0.16
    with geometry() as occ:
        occ.addCylinder(0, 0, -2.5, 0, 0, 5, 4)
        mesh, x = triangulate(h)
    V = fem.FunctionSpace(mesh, ("Lagrange", 1))
    u, v = arguments(V)
    c, cloud = 3 * h**2, bump(x, (0, 0, 0), 1.8)
    energy = dot(grad(u), grad(v)) / 2 + (dot(x, x) / 2 + 10 * cloud**2 - 5) * u * v
    real, imaginary = (interpolate(V, cloud * part).x.array for part in (x[0] - 0.5, x[1]))
    return loop(u * v * dx, c * energy * dx(degree=3), c * 8 * bump(x, (1, 0, 0), 0.6) * u * v * dx(degree=3),
                real + 1j * imaginary, boundary_dofs(V, everywhere), turn=0.03 + 1j)


# The solver was tuned on the first six, and on none of the others.
LOOPS = {build.__name__.replace("_", "-"): build
         for build in (level_set_3d, cavity_waves_3d, kinetic_2d, schroedinger_2d, phase_field_2d, sound_2d,
                       plume_2d, seismic_2d, tides_2d, dynamo_3d, condensate_3d)}


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1].startswith("-") or set(sys.argv[2:]) - set(LOOPS):
        sys.exit(f"usage: time_loops.py FOLDER [NAME...], with names from: {' '.join(LOOPS)}")
    folder = pathlib.Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for name in sys.argv[2:] or LOOPS:
        path, partial = folder / f"{name}.loop.npz", folder / f"{name}.partial.npz"
        if not path.exists():
            parts = LOOPS[name]()
            np.savez(partial, **parts)
            partial.rename(path)
            print(f"{name}: {len(parts['start'])} unknowns, {len(parts['mass'])} entries", flush=True)


if __name__ == "__main__":
    main()
