"""The solvers that Schisma is compared with, in the order in which they are tried."""
from cases import Case
from programs import is_built
from solvers import Deck, Solver, listed

Team = list[Solver]

LONG = {"Maximum Iterations": 100000}
GMRES = {**LONG, "Num Blocks": 30, "Maximum Restarts": 100000}

PRECONDITIONERS: dict[str, Deck] = {
    "": {},
    "Jacobi": {"Prec Type": "RELAXATION", "Prec Settings": {"relaxation: type": "Jacobi"}},
    "Gauss-Seidel": {"Prec Type": "RELAXATION", "Prec Settings": {"relaxation: type": "Symmetric Gauss-Seidel"}},
    "RILUK(1)": {"Prec Type": "RILUK", "Prec Settings": {"fact: iluk level-of-fill": 1}},
    "RILUK(0)": {"Prec Type": "RILUK", "Prec Settings": {"fact: iluk level-of-fill": 0}},
    "ILUT": {"Prec Type": "ILUT"},
    "MueLu": {"Prec Type": "MueLu"},
    "MueLu with ILU": {"Prec Type": "MueLu", "Prec Settings": {"smoother: type": "RILUK"}},
    "nonsymmetric MueLu with ILU": {"Prec Type": "MueLu", "Prec Settings": {
        "smoother: type": "RILUK", "problem: symmetric": False}},
}
COMPLEX_PRECONDITIONERS = ("", "RILUK(1)", "RILUK(0)")
KLU2: Deck = {"Solver Type": "Fixed Point", "Solver Settings": {"Maximum Iterations": 3}, "Prec Type": "AMESOS2"}
POLYNOMIAL: Deck = {"Solver Type": "Hybrid Block GMRES", "Solver Settings": {
    "Outer Solver": "Block GMRES", "Maximum Degree": 25, "Polynomial Type": "Roots", "Outer Solver Params": GMRES}}

PETSC_KRYLOV = {"BiCGStab": "bcgs", "BiCGStab(2)": "bcgsl -ksp_bcgsl_ell 2", "TFQMR": "tfqmr", "GMRES": "gmres"}
PETSC_PRECONDITIONERS = {"": "none", "Jacobi": "jacobi", "SOR": "sor", "ILU(0)": "ilu",
                         "RCM ILU(1)": "ilu -pc_factor_levels 1 -pc_factor_mat_ordering_type rcm",
                         "BoomerAMG": "hypre -pc_hypre_type boomeramg"}
MUMPS = "-ksp_type preonly -pc_type lu -pc_factor_mat_solver_type mumps"

CHEAP = ("", "Jacobi", "Gauss-Seidel", "SOR")

# The peers that have led on some regular grid, and a few more of each kind.
STOCK_SHORTLIST = ("TFQMR", "Jacobi + TFQMR", "Gauss-Seidel + TFQMR", "Gauss-Seidel + BiCGStab",
                   "RILUK(1) + BiCGStab", "MueLu + BiCGStab")
PETSC_SHORTLIST = ("BiCGStab(2)", "BiCGStab", "SOR + TFQMR", "ILU(0) + TFQMR", "RCM ILU(1) + BiCGStab",
                   "BoomerAMG + GMRES", "MUMPS")

# Of Trilinos and of PETSc. Trying them first lowers the cap of the others early.
LIKELY_WINNERS = {
    "galerkin-step-3d": ("Jacobi + TFQMR", "ILU(0) + BiCGStab"),
    "momentum-3d": ("Jacobi + TFQMR", "ILU(0) + BiCGStab"),
    "maxwell-step-3d": ("Gauss-Seidel + BiCGStab", "BiCGStab(2)"),
    "supg-2d": ("ILUT + BiCGStab", "RCM ILU(1) + BiCGStab"),
    "dg-upwind-2d": ("ILUT + BiCGStab", "RCM ILU(1) + BiCGStab"),
    "galerkin-p2-2d": ("KLU2", "MUMPS"),
    "glazing 1000": ("MueLu with ILU + BiCGStab", "MUMPS"),
    "oseen-2d": ("KLU2", "MUMPS"),
    "wave 10": ("Gauss-Seidel + TFQMR", "SOR + TFQMR"),
    "cd3d 1": ("MueLu + BiCGStab", "ILU(0) + TFQMR"),
    "abc 100": ("Gauss-Seidel + BiCGStab", "ILU(0) + TFQMR"),
    "cd3d 100": ("Gauss-Seidel + BiCGStab", "ILU(0) + TFQMR"),
}
USUAL_WINNERS = ("TFQMR", "BiCGStab(2)")


def joined(preconditioner: str, krylov: str) -> str:
    return f"{preconditioner} + {krylov}" if preconditioner else krylov


def under(krylov: str, preconditioner: Deck) -> Deck:
    return {"Solver Type": krylov, "Solver Settings": GMRES if krylov == "GMRES" else LONG, **preconditioner}


def belos(name: str, deck: Deck, family: str, has_dear_setup: bool = False) -> Solver:
    return Solver(name, "hss-measure", listed(deck), family=family, has_dear_setup=has_dear_setup)


def ksp(name: str, options: str, family: str) -> Solver:
    return Solver(name, "peer-petsc", lambda tolerance: f"{options} -ksp_rtol {tolerance}", family=family,
                  has_dear_setup=family not in CHEAP)


def ordered(team: Team, likely_winner: str) -> Team:
    return sorted(team, key=lambda solver: solver.name != likely_winner)


def stock(case: Case) -> Team:
    """The most promising Krylov method of each preconditioner comes first."""
    team = [belos("KLU2", KLU2, "KLU2", True)] if case.is_planar else []
    for name in COMPLEX_PRECONDITIONERS if case.is_complex else PRECONDITIONERS:
        methods = ("TFQMR", "BiCGStab", "GMRES") if name in CHEAP else ("BiCGStab", "TFQMR", "GMRES")
        team += [belos(joined(name, krylov), under(krylov, PRECONDITIONERS[name]), name, name not in CHEAP)
                 for krylov in methods]
    if not case.is_complex:
        team.append(belos("GMRES polynomial", POLYNOMIAL, "polynomial"))
    return ordered(team, LIKELY_WINNERS.get(str(case), USUAL_WINNERS)[0])


def petsc(case: Case) -> Team:
    """Likewise. It is empty where PETSc cannot run."""
    if case.is_complex or not is_built("peer-petsc"):
        return []
    team = []
    for name, options in PETSC_PRECONDITIONERS.items():
        methods = (("GMRES", "BiCGStab") if name == "BoomerAMG" else
                   ("BiCGStab(2)", "BiCGStab", "TFQMR", "GMRES") if name in CHEAP else tuple(PETSC_KRYLOV))
        for krylov in methods:
            # With a preconditioner on the right, the BiCGStab(2) of PETSc 3.18 returns a wrong solution.
            side = "left" if krylov == "BiCGStab(2)" and name else "right"
            team.append(ksp(joined(name, krylov), f"-ksp_type {PETSC_KRYLOV[krylov]} -pc_type {options} "
                            f"-ksp_pc_side {side} -ksp_max_it 100000 -ksp_divtol 1e30", name))
    team.append(ksp("MUMPS", MUMPS, "MUMPS"))
    return ordered(team, LIKELY_WINNERS.get(str(case), USUAL_WINNERS)[1])


def shortlisted(team: Team, names: tuple[str, ...]) -> Team:
    return [solver for solver in team if solver.name in names]


# Ifpack2::HSS under Belos's solvers. Each is a family of its own, so that none is skipped.
UNDER_BELOS = [belos(krylov, under(krylov, {"Prec Type": "HSS"}), krylov) for krylov in ("BiCGStab", "TFQMR", "GMRES")]
