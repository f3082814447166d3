"""The solvers that Schisma is compared with, in the order in which they are tried."""
from cases import Case
from installations import check_model, find_petsc
from solvers import MEASURE, Deck, Solver, listed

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
    "ILUT(3)": {"Prec Type": "ILUT", "Prec Settings": {"fact: ilut level-of-fill": 3.0, "fact: drop tolerance": 1e-3}},
    "MueLu": {"Prec Type": "MueLu"},
    "MueLu with ILU": {"Prec Type": "MueLu", "Prec Settings": {"smoother: type": "RILUK"}},
    "nonsymmetric MueLu with ILU": {"Prec Type": "MueLu", "Prec Settings": {
        "smoother: type": "RILUK", "problem: symmetric": False}},
}
COMPLEX_PRECONDITIONERS = ("", "RILUK(1)", "RILUK(0)")
KLU2: Deck = {"Solver Type": "Fixed Point", "Solver Settings": {"Maximum Iterations": 3}, "Prec Type": "AMESOS2"}
# The driver measures against b, not the first residual, but does not reach an outer solver.
POLYNOMIAL: Deck = {"Solver Type": "Hybrid Block GMRES", "Solver Settings": {
    "Outer Solver": "Block GMRES", "Maximum Degree": 25, "Polynomial Type": "Roots", "Outer Solver Params": {
        **GMRES, "Implicit Residual Scaling": "Norm of RHS", "Explicit Residual Scaling": "Norm of RHS"}}}

PETSC_KRYLOV = {"BiCGStab": "bcgs", "BiCGStab(2)": "bcgsl -ksp_bcgsl_ell 2", "TFQMR": "tfqmr", "GMRES": "gmres"}
PETSC_PRECONDITIONERS = {
    "": "none", "Jacobi": "jacobi", "SOR": "sor", "ILU(0)": "ilu", "ILU(1)": "ilu -pc_factor_levels 1",
    **{f"RCM ILU({k})": f"ilu -pc_factor_levels {k} -pc_factor_mat_ordering_type rcm" for k in (1, 3, 6)},
    "BoomerAMG": "hypre -pc_hypre_type boomeramg",
    "BoomerAMG with ILU": "hypre -pc_hypre_type boomeramg" + "".join(f" -pc_hypre_boomeramg_{option}" for option in (
        "smooth_type ILU", "smooth_num_levels 25", "ilu_local_reordering", "coarsen_type HMIS", "interp_type ext+i",
        "P_max 4"))}
COMPLEX_PETSC_PRECONDITIONERS = ("", "ILU(0)", "RCM ILU(1)")
# FGMRES costs exact factors one product more than a plain solve, and lets old or rounded ones serve.
MUMPS = "-ksp_type fgmres -pc_factor_mat_solver_type mumps -pc_type"
FIELD_SPLIT = ("-ksp_type gmres -ksp_pc_side right -ksp_gmres_restart 100 -pc_type fieldsplit "
               "-pc_fieldsplit_type schur -pc_fieldsplit_schur_fact_type upper -pc_fieldsplit_schur_precondition selfp "
               "-fieldsplit_0_ksp_type preonly -fieldsplit_0_pc_type ilu -fieldsplit_1_ksp_type preonly "
               "-fieldsplit_1_pc_type hypre")
# How the split learns the pressure. An application knows its fields, so the peer is told where it cannot see them.
PRESSURES = {"oseen-2d": "-pc_fieldsplit_detect_saddle_point", "taylor-hood-3d": "-pc_fieldsplit_detect_saddle_point",
             "stabilised-3d": "-pressure_rows"}
MANY_STORED_ZEROS = ("taylor-hood-3d",)  # they would cost an ILU most of its time

CHEAP = ("", "Jacobi", "Gauss-Seidel", "SOR")

# The peers that have led on some regular grid, and a few more of each kind.
STOCK_SHORTLIST = ("TFQMR", "Jacobi + TFQMR", "Gauss-Seidel + TFQMR", "Gauss-Seidel + BiCGStab",
                   "RILUK(1) + BiCGStab", "ILUT(3) + BiCGStab", "MueLu + BiCGStab")
PETSC_SHORTLIST = ("BiCGStab(2)", "BiCGStab", "SOR + TFQMR", "ILU(0) + TFQMR", "RCM ILU(1) + BiCGStab",
                   "RCM ILU(3) + GMRES", "BoomerAMG + GMRES", "BoomerAMG with ILU + GMRES", "MUMPS", "single MUMPS")

# Of Trilinos and of PETSc. Trying them first lowers the cap of the others early.
LIKELY_WINNERS = {
    "galerkin-step-3d": (["Jacobi + TFQMR", "RILUK(0) + BiCGStab"], ["ILU(0) + BiCGStab", "ILU(0) + GMRES"]),
    "momentum-3d": (["Jacobi + TFQMR", "RILUK(0) + BiCGStab"], ["ILU(0) + BiCGStab", "Jacobi + GMRES"]),
    "maxwell-step-3d": (["Gauss-Seidel + BiCGStab"], ["BiCGStab(2)", "RCM ILU(3) + GMRES", "single MUMPS"]),
    "supg-2d": (["ILUT(3) + BiCGStab", "RILUK(0) + BiCGStab", "RILUK(1) + TFQMR", "KLU2"],
                ["RCM ILU(3) + GMRES", "RCM ILU(6) + GMRES"]),
    "dg-upwind-2d": (["ILUT(3) + BiCGStab", "RILUK(1) + BiCGStab", "KLU2"],
                     ["RCM ILU(3) + GMRES", "RCM ILU(1) + GMRES", "RCM ILU(6) + GMRES"]),
    "supg-3d": (["Gauss-Seidel + BiCGStab", "Jacobi + TFQMR", "RILUK(0) + BiCGStab"],
                ["ILU(0) + GMRES", "ILU(0) + BiCGStab", "RCM ILU(1) + GMRES"]),
    "galerkin-p2-2d": (["KLU2"], ["BoomerAMG with ILU + GMRES", "single MUMPS", "MUMPS"]),
    "cavity-heat-3d": (["RILUK(0) + BiCGStab", "MueLu with ILU + BiCGStab"],
                       ["RCM ILU(1) + BiCGStab", "RCM ILU(1) + GMRES", "BoomerAMG with ILU + GMRES"]),
    "glazing 1000": (["MueLu with ILU + BiCGStab", "KLU2"], ["BoomerAMG with ILU + GMRES", "single MUMPS", "MUMPS"]),
    "euler-2d": (["ILUT(3) + BiCGStab", "RILUK(0) + BiCGStab"], ["single MUMPS", "MUMPS"]),
    "supg-2d-large": (["ILUT(3) + BiCGStab"], ["RCM ILU(3) + GMRES", "RCM ILU(6) + GMRES"]),
    "galerkin-p2-2d-large": (["KLU2"], ["BoomerAMG with ILU + GMRES", "single MUMPS"]),
    "galerkin-step-3d-large": (["Jacobi + TFQMR"], ["ILU(0) + BiCGStab", "RCM ILU(1) + GMRES"]),
    "maxwell-step-3d-large": (["Gauss-Seidel + BiCGStab"], ["BiCGStab(2)"]),
    "induction-3d": (["ILUT(3) + BiCGStab"], ["single MUMPS"]),
    "oseen-2d": (["KLU2"], ["single MUMPS", "MUMPS"]),
    "taylor-hood-3d": (["RILUK(0) + BiCGStab"], ["field split with ILU(0), no stored zeros",
                                                 "field split with ILU(1), no stored zeros", "single MUMPS"]),
    "stabilised-3d": (["RILUK(0) + BiCGStab"],
                      ["ILU(0) + BiCGStab", "field split with ILU(0)", "field split with ILU(1)"]),
    "damped-3d": (["RILUK(0) + BiCGStab"], ["single MUMPS LDLT"]),
    "eddy-3d": (["RILUK(0) + BiCGStab"], ["single MUMPS LDLT"]),
    "eddy-3d-gradient": (["RILUK(0) + BiCGStab"], ["single MUMPS LDLT"]),
    "wave 10": (["Gauss-Seidel + TFQMR"], ["RCM ILU(3) + GMRES", "RCM ILU(1) + BiCGStab", "SOR + TFQMR"]),
    "cd3d 1": (["TFQMR", "MueLu + BiCGStab"], ["BiCGStab", "ILU(0) + TFQMR"]),
    "abc 100": (["Gauss-Seidel + BiCGStab"], ["SOR + TFQMR", "ILU(0) + TFQMR"]),
    "cd3d 100": (["Gauss-Seidel + BiCGStab"], ["SOR + TFQMR", "ILU(0) + TFQMR"]),
}
USUAL_WINNERS = (["TFQMR"], ["BiCGStab(2)", "RCM ILU(1) + BiCGStab"])
# For a PETSc that lacks the first of a pair.
STAND_INS = {"single MUMPS": "MUMPS", "single MUMPS LDLT": "MUMPS LDLT",
             "BoomerAMG with ILU + GMRES": "RCM ILU(1) + BiCGStab"}


def joined(preconditioner: str, krylov: str) -> str:
    return f"{preconditioner} + {krylov}" if preconditioner else krylov


def under(krylov: str, preconditioner: Deck) -> Deck:
    return {"Solver Type": krylov, "Solver Settings": GMRES if krylov == "GMRES" else LONG, **preconditioner}


def belos(name: str, deck: Deck, family: str) -> Solver:
    return Solver(name, MEASURE, listed(deck), family=family)


def ksp(name: str, options: str, family: str, command: tuple[str, ...]) -> Solver:
    options += " -ksp_max_it 100000 -ksp_divtol 1e30"
    return Solver(name, command, lambda tolerance: f"{options} -ksp_rtol {tolerance}", family=family, library="PETSc")


def ordered(team: Team, likely_winners: list[str], only_those: bool) -> Team:
    by_name = {solver.name: solver for solver in team}
    likely = [by_name[name if name in by_name else STAND_INS[name]] for name in likely_winners]
    return list(dict.fromkeys(likely if only_those else likely + team))


def stock(case: Case, only_likely: bool = False) -> Team:
    """The most promising Krylov method of each preconditioner comes first."""
    team = [belos("KLU2", KLU2, "KLU2")] if case.is_planar else []
    for name in COMPLEX_PRECONDITIONERS if case.is_complex else PRECONDITIONERS:
        methods = ("TFQMR", "BiCGStab", "GMRES") if name in CHEAP else ("BiCGStab", "TFQMR", "GMRES")
        team += [belos(joined(name, krylov), under(krylov, PRECONDITIONERS[name]), name) for krylov in methods]
    if not case.is_complex:
        team.append(belos("GMRES polynomial", POLYNOMIAL, "polynomial"))
    return ordered(team, LIKELY_WINNERS.get(str(case), USUAL_WINNERS)[0], only_likely)


def petsc(case: Case, only_likely: bool = False) -> Team:
    """Likewise. It is empty where there is no PETSc."""
    if not (found := find_petsc(case.is_complex)):
        return []
    if case.size:
        check_model(case.problem)
    team = []
    for name in COMPLEX_PETSC_PRECONDITIONERS if case.is_complex else PETSC_PRECONDITIONERS:
        if name == "BoomerAMG with ILU" and not found.has_ilu_smoother:
            continue
        methods = (("GMRES", "BiCGStab") if name.startswith("BoomerAMG") or name in ("RCM ILU(3)", "RCM ILU(6)") else
                   ("BiCGStab(2)", "BiCGStab", "TFQMR", "GMRES") if name in CHEAP else tuple(PETSC_KRYLOV))
        for krylov in methods:
            # With a preconditioner on the right, the BiCGStab(2) of PETSc 3.18 returns a wrong solution.
            side = "left" if krylov == "BiCGStab(2)" and name else "right"
            options = f"-ksp_type {PETSC_KRYLOV[krylov]} -pc_type {PETSC_PRECONDITIONERS[name]} -ksp_pc_side {side}"
            team.append(ksp(joined(name, krylov), options, name, found.command))
    # The complex cases are all symmetric.
    others = {"MUMPS": f"{MUMPS} lu", **({"MUMPS LDLT": f"{MUMPS} cholesky"} if case.is_complex else {})}
    if found.has_single_mumps:
        others.update({f"single {name}": f"{options} -pc_precision single" for name, options in others.items()})
    if case.problem in PRESSURES:
        others.update({f"field split with ILU({k})":
                       f"{FIELD_SPLIT} -fieldsplit_0_pc_factor_levels {k} {PRESSURES[case.problem]}" for k in (0, 1)})
    if case.problem in MANY_STORED_ZEROS:
        others.update({f"{name}, no stored zeros": f"{options} -without_stored_zeros"
                       for name, options in others.items()})
    team += [ksp(name, options, name, found.command) for name, options in others.items()]
    return ordered(team, LIKELY_WINNERS.get(str(case), USUAL_WINNERS)[1], only_likely)


def shortlisted(team: Team, names: tuple[str, ...]) -> Team:
    return [solver for solver in team if solver.name in names]


def under_belos(preconditioner: str) -> Team:
    """Each is a family of its own, so that none is skipped."""
    return [belos(krylov, under(krylov, {"Prec Type": preconditioner}), krylov)
            for krylov in ("BiCGStab", "TFQMR", "GMRES")]
