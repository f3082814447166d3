#!/usr/bin/python3 -B
"""Systems as application codes assemble them: FEniCSx 0.5 on unstructured gmsh meshes.

    applications.py FOLDER [NAME...]

writes the missing NAME.mtx and NAME.rhs.mtx to the folder. Debian 12 packages: python3-dolfinx,
python3-gmsh, python3-scipy, python3-petsc4py-real.

Numbering, stored zeros and Dirichlet conditions (row and column zeroed, 1 on the diagonal, data lifted
to the right-hand side) are the library's. Winds and potentials are closed forms, so nothing is solved here.
With h the edge length asked of gmsh, the cell Peclet number is |w| h / (2 kappa) and the Courant number
is |w| dt / h, at the peak speed unless stated.
"""
import contextlib
import pathlib
import sys
from typing import Any, Callable, Iterator, Union

import gmsh
import numpy as np
import scipy.io
import scipy.sparse as sp
import ufl
from dolfinx import fem
from dolfinx.fem import petsc
from dolfinx.io import gmshio
from dolfinx.mesh import locate_entities_boundary
from mpi4py import MPI
from ufl import as_vector, avg, cos, curl, div, dot, dS, ds, dx, exp, grad, inner, jump, pi, sin, sqrt, sym

System = tuple[Any, Any]  # a SciPy matrix and its right-hand side


@contextlib.contextmanager
def geometry() -> Iterator[Any]:
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        yield gmsh.model.occ
    finally:
        gmsh.finalize()


def triangulate(size: Union[float, str]) -> tuple[Any, Any]:
    """Mesh the open geometry with edge length `size`, a number or a gmsh formula in x, y and z."""
    model = gmsh.model
    model.occ.synchronize()
    dim = model.getDimension()
    model.addPhysicalGroup(dim, [tag for _, tag in model.getEntities(dim)])
    field = model.mesh.field.add("MathEval")
    model.mesh.field.setString(field, "F", str(size))
    model.mesh.field.setAsBackgroundMesh(field)
    for source in ("ExtendFromBoundary", "FromPoints"):
        gmsh.option.setNumber(f"Mesh.MeshSize{source}", 0)
    model.mesh.generate(dim)
    mesh = gmshio.model_to_mesh(model, MPI.COMM_SELF, 0, gdim=dim)[0]
    return mesh, ufl.SpatialCoordinate(mesh)


def arguments(V: Any) -> tuple[Any, Any]:
    return ufl.TrialFunction(V), ufl.TestFunction(V)


def interpolate(V: Any, expression: Any) -> Any:
    f = fem.Function(V)
    f.interpolate(fem.Expression(expression, V.element.interpolation_points()))
    return f


def nodal(mesh: Any, vector: Any, degree: int = 1) -> Any:
    return interpolate(fem.VectorFunctionSpace(mesh, ("Lagrange", degree)), vector)


def indicator(condition: Any) -> Any:
    return ufl.conditional(condition, 1.0, 0.0)


def bump(x: Any, centre: tuple[float, ...], width: float) -> Any:
    offset = x - as_vector(centre)
    return exp(-dot(offset, offset) / width**2)


def everywhere(p: Any) -> Any:
    return np.full(p.shape[1], True)


def boundary_dofs(V: Any, where: Callable[[Any], Any]) -> Any:
    dim = V.mesh.topology.dim - 1
    return fem.locate_dofs_topological(V, dim, locate_entities_boundary(V.mesh, dim, where))


def dirichlet(V: Any, where: Callable[[Any], Any], value: Any = None) -> Any:
    return fem.dirichletbc(fem.Function(V) if value is None else interpolate(V, value), boundary_dofs(V, where))


def to_scipy(A: Any) -> Any:
    A.assemble()
    return sp.csr_matrix(A.getValuesCSR()[::-1], shape=A.getSize())


def assemble(a: Any, L: Any, bcs: list[Any]) -> System:
    a = fem.form(a)
    b = petsc.assemble_vector(fem.form(L))
    petsc.apply_lifting(b, [a], [bcs])
    petsc.set_bc(b, bcs)
    return to_scipy(petsc.assemble_matrix(a, bcs)), b.array.copy()


def assemble_blocks(a: Any, L: Any, bcs: list[Any]) -> System:
    a = fem.form(a)
    b = petsc.assemble_vector_block(fem.form(L), a, bcs)
    return to_scipy(petsc.assemble_matrix_block(a, bcs)), b.array.copy()


def assemble_complex(real: Any, imaginary: Any, L: Any, bcs: list[Any]) -> System:
    """For a real load and homogeneous conditions. Both parts have the same pattern, which is kept."""
    A, b = assemble(real, L, bcs)
    B = to_scipy(petsc.assemble_matrix(fem.form(imaginary), bcs, diagonal=0.0))
    return sp.csr_matrix((A.data + 1j * B.data, A.indices, A.indptr), shape=A.shape), b.astype(complex)


def supg_2d() -> System:
    """Hemker's steady transport past a hot cylinder, SUPG P1: Peclet 1e4 on the radius, cell Peclet 50 to 150."""
    with geometry() as occ:
        occ.cut([(2, occ.addRectangle(-3, -3, 0, 12, 6))], [(2, occ.addDisk(0, 0, 0, 1, 1))])
        mesh, x = triangulate("Min(0.03, 0.01 + 0.01 * (Sqrt(x^2 + y^2) - 1))")
    V = fem.FunctionSpace(mesh, ("Lagrange", 1))
    u, v = arguments(V)
    kappa, w, h = 1e-4, as_vector([1.0, 0.0]), ufl.CellDiameter(mesh)
    peclet = h / (2 * kappa)
    tau = h / 2 * (1 / ufl.tanh(peclet) - 1 / peclet)
    a = (kappa * dot(grad(u), grad(v)) + dot(w, grad(u)) * (v + tau * dot(w, grad(v)))) * dx
    held = dirichlet(V, lambda p: np.isclose(p[0], -3) | (np.hypot(p[0], p[1]) < 1.01), indicator(x[0] > -2))
    return assemble(a, fem.Constant(mesh, 0.0) * v * dx, [held])


def galerkin_step_3d() -> System:
    """Crank-Nicolson step of a blob in LeVeque's deformation flow, plain Galerkin P1: Courant 5, cell Peclet 220."""
    h, kappa = 0.022, 1e-4
    with geometry() as occ:
        occ.addBox(0, 0, 0, 1, 1, 1)
        mesh, x = triangulate(h)
    V = fem.FunctionSpace(mesh, ("Lagrange", 1))
    u, v = arguments(V)
    dt = 5 * h / 2
    s, d = [sin(pi * c)**2 for c in x], [sin(2 * pi * c) for c in x]
    w = nodal(mesh, as_vector([2 * s[0] * d[1] * d[2], -d[0] * s[1] * d[2], -d[0] * d[1] * s[2]]))
    old = interpolate(V, bump(x, (0.35, 0.35, 0.35), 0.15))
    middle = (u + old) / 2
    step = ((u - old) / dt * v + dot(w, grad(middle)) * v + kappa * dot(grad(middle), grad(v))) * dx
    a, L = ufl.system(step)
    return assemble(a, L, [])


def momentum_3d() -> System:
    """Crank-Nicolson tentative velocity past a sphere, vector P1, skew convection: Re 5000, Courant 5 at the sphere."""
    h, nu = 0.05, 1 / 5000
    with geometry() as occ:
        occ.cut([(3, occ.addBox(-3, -2.5, -2.5, 11, 5, 5))], [(3, occ.addSphere(0, 0, 0, 0.5))])
        mesh, x = triangulate(
            f"Min(0.5, {h} + 0.0125 * Max(x, 0) + 0.2 * Max(0, Sqrt(Min(x, 0)^2 + y^2 + z^2) - 0.65))")
    V = fem.VectorFunctionSpace(mesh, ("Lagrange", 1))
    u, v = arguments(V)
    dt, r, n = 5 * h / 1.5, sqrt(dot(x, x)), ufl.FacetNormal(mesh)
    potential = (1 - (0.5 / r)**3) / 2 * as_vector([0, -x[2], x[1]])
    flow = curl(potential * ufl.tanh((r - 0.5) / h))
    old = interpolate(V, flow)
    pressure = interpolate(fem.FunctionSpace(mesh, ("Lagrange", 1)), (1 - dot(curl(potential), curl(potential))) / 2)
    middle = (u + old) / 2
    convection = ((dot(grad(middle) * old, v) - dot(grad(v) * old, middle)) / 2 * dx
                  + dot(old, n) * dot(middle, v) / 2 * ds)
    step = (dot((u - old) / dt + grad(pressure), v) + 2 * nu * inner(sym(grad(middle)), grad(v))) * dx + convection
    inlet_and_sphere = dirichlet(V, lambda p: np.isclose(p[0], -3) | (np.linalg.norm(p, axis=0) < 0.51), flow)
    sides = dirichlet(V, lambda p: np.isclose(abs(p[1:]), 2.5).any(0), flow)
    a, L = ufl.system(step)
    return assemble(a, L, [inlet_and_sphere, sides])


def dg_upwind_2d() -> System:
    """Backward Euler step of solid-body rotation in a disc, upwind DG1 with SIPG: Courant 20, cell Peclet 600."""
    h, kappa = 0.012, 1e-5
    with geometry() as occ:
        occ.addDisk(0, 0, 0, 1, 1)
        mesh, x = triangulate(h)
    V = fem.FunctionSpace(mesh, ("DG", 1))
    u, v = arguments(V)
    dt, w, n = 20 * h, as_vector([-x[1], x[0]]), ufl.FacetNormal(mesh)
    out = (dot(w, n) + abs(dot(w, n))) / 2
    transport = -u * dot(w, grad(v)) * dx + jump(out * u) * jump(v) * dS + out * u * v * ds
    penalty = 10 / avg(ufl.CellDiameter(mesh)) * jump(u) * jump(v)
    faces = penalty - dot(avg(grad(u)), jump(v, n)) - dot(jump(u, n), avg(grad(v)))
    diffusion = kappa * dot(grad(u), grad(v)) * dx + kappa * faces * dS
    old = interpolate(V, bump(x, (-0.5, 0), 0.15) + indicator(x[0]**2 + (x[1] - 0.5)**2 < 0.3**2))
    return assemble(u * v / dt * dx + transport + diffusion, old * v / dt * dx, [])


def maxwell_step_3d() -> System:
    """Crank-Nicolson step in a driven metal cavity with a lossy load, Nedelec E and RT B.

    Courant 5, sigma dt / eps 0.9.
    """
    h = 0.088
    with geometry() as occ:
        occ.fragment([(3, occ.addCylinder(0, 0, 0, 0, 0, 1.5, 1))], [(3, occ.addSphere(0.3, 0, 0.6, 0.35))])
        mesh, x = triangulate(h)
    edges, faces = fem.FunctionSpace(mesh, ("N1curl", 1)), fem.FunctionSpace(mesh, ("RT", 1))
    (E, e), (B, b) = arguments(edges), arguments(faces)
    c = 5 * h / 2
    load = interpolate(fem.FunctionSpace(mesh, ("DG", 0)),
                       indicator((x[0] - 0.3)**2 + x[1]**2 + (x[2] - 0.6)**2 < 0.35**2))
    eps, sigma = 1 + 3 * load, 8 * load
    mode = as_vector([0, 0, cos(pi / 2 * sqrt(x[0]**2 + x[1]**2))])
    E0, B0 = interpolate(edges, mode), interpolate(faces, as_vector([-x[1], x[0], 0]) / 2)
    current = as_vector([0, 0, 10 * bump(x, (-0.5, 0.2, 0.75), 0.15)])
    a = [[(eps + c * sigma) * dot(E, e) * dx, -c * dot(B, curl(e)) * dx],
         [c * dot(curl(E), b) * dx, dot(B, b) * dx]]
    L = [(dot((eps - c * sigma) * E0 - 2 * c * current, e) + c * dot(B0, curl(e))) * dx(degree=3),
         dot(B0 - c * curl(E0), b) * dx]
    return assemble_blocks(a, L, [dirichlet(edges, everywhere)])


def galerkin_p2_2d() -> System:
    """Steady double glazing, plain Galerkin P2 refined towards the walls: Peclet 4000, cell Peclet 6 (median) to 13."""
    with geometry() as occ:
        occ.addRectangle(-1, -1, 0, 2, 2)
        mesh, x = triangulate("Min(0.025, 0.005 + 0.035 * (1 - Max(Abs(x), Abs(y))))")
    V = fem.FunctionSpace(mesh, ("Lagrange", 2))
    u, v = arguments(V)
    w = as_vector([2 * x[1] * (1 - x[0]**2), -2 * x[0] * (1 - x[1]**2)])
    a = (1e-3 * dot(grad(u), grad(v)) + dot(w, grad(u)) * v) * dx
    return assemble(a, fem.Constant(mesh, 0.0) * v * dx, [dirichlet(V, everywhere, indicator(x[0] > 1 - 1e-9))])


def oseen_2d() -> System:
    """Steady Oseen flow in the DFG channel with a cylinder, Taylor-Hood, natural outflow: Re 200 on the mean inflow."""
    height, radius = 0.41, 0.05
    with geometry() as occ:
        occ.cut([(2, occ.addRectangle(0, 0, 0, 2.2, height))], [(2, occ.addDisk(0.2, 0.2, 0, radius, radius))])
        mesh, x = triangulate("Min(0.01, 0.002 + 0.03 * (Sqrt((x - 0.2)^2 + (y - 0.2)^2) - 0.05))")
    V, Q = fem.VectorFunctionSpace(mesh, ("Lagrange", 2)), fem.FunctionSpace(mesh, ("Lagrange", 1))
    (u, v), (p, q) = arguments(V), arguments(Q)
    nu, s, r = 2 * radius / 200, x[1] / height, sqrt((x[0] - 0.2)**2 + (x[1] - 0.2)**2)
    inflow = as_vector([6 * s * (1 - s), 0])
    stream, centre = (height * t**2 * (3 - 2 * t) for t in (s, 0.2 / height))
    wake = 1 - (exp(-((x[1] - 0.2) / radius)**2) * (1 + ufl.tanh((x[0] - 0.22) / 0.03)) / 2
                * exp(-((x[0] - 0.25) / 0.6)**2))
    w = nodal(mesh, -ufl.perp(grad((stream - centre) * ufl.tanh((r - radius) / 0.025)**2 * wake)), 2)
    a = [[(nu * inner(grad(u), grad(v)) + dot(grad(u) * w, v)) * dx, -p * div(v) * dx],
         [div(u) * q * dx, None]]
    L = [dot(fem.Constant(mesh, (0.0, 0.0)), v) * dx, fem.Constant(mesh, 0.0) * q * dx]
    walls = dirichlet(V, lambda y: np.isclose(y[1], 0) | np.isclose(y[1], height) | (y[0] < 1),
                      inflow * indicator(x[0] < 1e-9))
    return assemble_blocks(a, L, [walls])


def eddy_3d() -> System:
    """Coil over an aluminium plate with a hole (after TEAM 7), Nedelec.

    50 Hz, skin depth 12 mm, air at 1e-6 of its sigma.
    """
    with geometry() as occ:
        plate, _ = occ.cut([(3, occ.addBox(-0.147, -0.147, 0, 0.294, 0.294, 0.019))],
                           [(3, occ.addBox(-0.129, -0.129, 0, 0.108, 0.108, 0.019))])
        coil = [(3, occ.addCylinder(0.047, 0, 0.049, 0, 0, 0.1, radius)) for radius in (0.075, 0.1)]
        occ.fragment([(3, occ.addBox(-0.6, -0.6, -0.6, 1.2, 1.2, 1.2))], plate + coil)
        gap = "Max(0, Max(Max(Abs(x), Abs(y)) - 0.147, Abs(z - 0.0095) - 0.0095))"
        mesh, x = triangulate(
            f"Min(0.007 + 0.35 * {gap}, 0.016 + 0.3 * Max(0, Sqrt((x - 0.047)^2 + y^2 + (z - 0.1)^2) - 0.12))")
    V = fem.FunctionSpace(mesh, ("N1curl", 1))
    u, v = arguments(V)
    slab = indicator(abs(x[2] - 0.0095) < 0.0095)
    square, hole = (indicator(ufl.max_value(abs(x[0] - c), abs(x[1] - c)) < half)
                    for c, half in ((0, 0.147), (-0.075, 0.054)))
    sigma = interpolate(fem.FunctionSpace(mesh, ("DG", 0)), 3.526e7 * (1e-6 + slab * (square - hole)))
    # The coil current is given as curl T, which keeps the load discretely solenoidal.
    winding = ufl.min_value(1, ufl.max_value(0, (0.1 - sqrt((x[0] - 0.047)**2 + x[1]**2)) / 0.025))
    T = as_vector([0, 0, 2742 / 0.1 * winding * indicator(abs(x[2] - 0.099) < 0.05)])
    return assemble_complex(dot(curl(u), curl(v)) / (4e-7 * pi) * dx, 2 * pi * 50 * sigma * dot(u, v) * dx,
                            dot(T, curl(v)) * dx(degree=2), [dirichlet(V, everywhere)])


def without_boundary_data(A: Any, b: Any) -> Any:
    """Dirichlet rows are decoupled, and their data would swamp the norm that the tolerance is relative to."""
    return np.where((A != 0).getnnz(axis=1) == 1, 0, b)


def main(builders: list[Callable[[], System]]) -> None:
    systems = {build.__name__.replace("_", "-"): build for build in builders}
    if len(sys.argv) < 2 or set(sys.argv[2:]) - set(systems):
        sys.exit(f"usage: applications.py FOLDER [NAME...], with names from: {' '.join(systems)}")
    folder = pathlib.Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for name in sys.argv[2:] or systems:
        matrix, rhs, partial = (folder / f"{name}{suffix}.mtx" for suffix in ("", ".rhs", ".partial"))
        if matrix.exists():
            continue
        A, b = systems[name]()
        for path, data in ((rhs, without_boundary_data(A, b)[:, None]), (matrix, A)):
            scipy.io.mmwrite(str(partial), data, precision=17, symmetry="general")
            partial.rename(path)
        print(f"{name}: {A.shape[0]} unknowns, {A.nnz} entries", flush=True)


if __name__ == "__main__":
    main([supg_2d, galerkin_step_3d, momentum_3d, dg_upwind_2d, maxwell_step_3d, galerkin_p2_2d, oseen_2d, eddy_3d])
