"""The solvers that Schisma is compared with, and the search for the best of them."""
import math
from concurrent.futures import ThreadPoolExecutor
from typing import Optional

from runs import PROGRAMS, TOLERANCE, Case, Deck, Result, Solver, hss_solve, launch, start_up

Peers = dict[str, Solver]

LONG = {"Maximum Iterations": 100000}
GMRES = {**LONG, "Num Blocks": 30, "Maximum Restarts": 100000}

PRECONDITIONERS: dict[str, Deck] = {
    "": {},
    "Gauss-Seidel": {"Prec Type": "RELAXATION", "Prec Settings": {"relaxation: type": "Symmetric Gauss-Seidel"}},
    "RILUK(1)": {"Prec Type": "RILUK", "Prec Settings": {"fact: iluk level-of-fill": 1}},
    "RILUK(0)": {"Prec Type": "RILUK", "Prec Settings": {"fact: iluk level-of-fill": 0}},
    "ILUT": {"Prec Type": "ILUT"},
    "MueLu": {"Prec Type": "MueLu"},
    "MueLu with ILU": {"Prec Type": "MueLu", "Prec Settings": {"smoother: type": "RILUK"}},
    "nonsymmetric MueLu with ILU": {"Prec Type": "MueLu", "Prec Settings": {
        "smoother: type": "RILUK", "problem: symmetric": False}},
}


def under(solver: str, preconditioner: Deck) -> Deck:
    return {"Solver Type": solver, "Solver Settings": GMRES if solver == "GMRES" else LONG, **preconditioner}


KLU2 = hss_solve({"Solver Type": "Fixed Point", "Solver Settings": {"Maximum Iterations": 3}, "Prec Type": "AMESOS2"})


def stock(case: Case) -> Peers:
    peers = {"KLU2": KLU2} if case.problem in ("glazing", "vortices", "wave", "fem") else {}
    for solver in ("TFQMR", "BiCGStab", "GMRES"):
        for name, deck in PRECONDITIONERS.items():
            peers[f"{name} + {solver}" if name else solver] = hss_solve(under(solver, deck))
    peers["GMRES polynomial"] = hss_solve({"Solver Type": "Hybrid Block GMRES", "Solver Settings": {
        "Outer Solver": "Block GMRES", "Maximum Degree": 25, "Polynomial Type": "Roots",
        "Outer Solver Params": {**GMRES, "Convergence Tolerance": TOLERANCE}}})
    return peers


def program(name: str, options: list[str]) -> Solver:
    def solve(case: Case, cap: float, tolerance: float) -> Result:
        return launch([str(PROGRAMS / name), *case.arguments(), *options, "-ksp_rtol", str(tolerance)],
                      cap + start_up(case)[0] + 0.3)
    return solve


def petsc() -> Peers:
    if not (PROGRAMS / "peer-petsc").exists():
        return {}
    solvers = {"BiCGStab(2)": ["bcgsl", "-ksp_bcgsl_ell", "2"], "TFQMR": ["tfqmr"], "GMRES": ["gmres"]}
    return {f"{side} + {name}" if side else name: program("peer-petsc", [
        "-ksp_type", *options, "-pc_type", side.lower() or "none", "-ksp_pc_side", "right",
        "-ksp_max_it", "100000", "-ksp_divtol", "1e30"])
        for name, options in solvers.items() for side in ("", "SOR", "ILU")}


def predecessor() -> Optional[Solver]:
    return program("peer-ihss", []) if (PROGRAMS / "peer-ihss").exists() else None


def asking_enough(solver: Solver) -> Solver:
    """A solver whose own estimate stops it just short of the true residual is asked for more, at no charge."""
    asked: dict[Case, float] = {}

    def solve(case: Case, cap: float, tolerance: float) -> Result:
        result = solver(case, cap, asked.get(case, tolerance))
        while tolerance < result.residual < 100 * tolerance and asked.get(case, tolerance) > tolerance / 100:
            asked[case] = asked.get(case, tolerance) * 0.7 * tolerance / result.residual
            result = solver(case, cap, asked[case])
        return result
    return solve


def finalists(peers: Peers, case: Case, cap: float) -> Peers:
    """Tries each peer once, two at a time and for a little longer than the best so far. Returns the leaders."""
    peers = {name: asking_enough(solver) for name, solver in peers.items()}
    seconds = {"": cap}

    def attempt(name: str) -> None:
        seconds[name] = peers[name](case, min(cap, 1.25 * min(seconds.values())), TOLERANCE).seconds
        print(f"  {case}: {name}: {seconds[name]:.2f} s", flush=True)

    start_up(case)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(attempt, peers))
    leaders = sorted((name for name in peers if math.isfinite(seconds[name])), key=lambda name: seconds[name])[:3]
    return {name: peers[name] for name in leaders if seconds[name] <= 1.25 * seconds[leaders[0]]}
