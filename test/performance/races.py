"""The sections of the benchmark that race Schisma against its peers."""
import math
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

import peers
from manual import save, table
from runs import CHECKOUT, PROGRAMS, TOLERANCE, Case, Deck, Result, hss_solve, measure, median, start_up, to_xml

# With the ratio of best stock time to ours that each should reach.
SKEW_CASES = {Case("cd3d", 64, 1000): 3.0, Case("cd3d", 64, 10000): 3.0, Case("abc", 64, 1000): 3.0,
              Case("abc", 64, 10000): 3.0, Case("step", 64, 5000): 3.0, Case("wave", 300, 10): 3.0}
CASES = {**SKEW_CASES, Case("cd3d", 64, 1): 1.5, Case("abc", 64, 100): 1.0, Case("cd3d", 64, 100): 0.6,
         Case("fem", 450, 20): 2.0}

OURS = hss_solve({})
UNDER_GMRES = hss_solve({"Solver Type": "GMRES", "Prec Type": "HSS"})
MULTIGRID: Deck = {"Solver Type": "GMRES", "Prec Type": "HSS Multigrid"}

Entrant = tuple[str, Result]


def seconds(result: Result) -> str:
    return f"{result.seconds:.2f}" if math.isfinite(result.seconds) else "no"


def named(entrant: Entrant) -> str:
    return f"{seconds(entrant[1])} ({entrant[0]})" if math.isfinite(entrant[1].seconds) else "no"


def race(case: Case, teams: list[peers.Peers], rounds: int = 3) -> list[Entrant]:
    """The best of each team by its median. They take turns, so that a slow spell of the machine hits them all."""
    times: list[dict[str, list[Result]]] = [{name: [] for name in team} for team in teams]
    for _ in range(rounds):
        for team, results in zip(teams, times):
            for name, solver in team.items():
                results[name].append(solver(case, 120, TOLERANCE))
    return [min(((name, median(runs)) for name, runs in results.items()), key=lambda entrant: entrant[1].seconds,
                default=("", Result())) for results in times]


def draw(bars: dict[Case, list[Result]]) -> Any:
    figure = Figure(figsize=(10, 4.5))
    axes = figure.subplots()
    for k, label in enumerate(("Belos::HSSSolMgr", "Ifpack2::HSS + GMRES", "best stock Trilinos", "best PETSc")):
        places = [(place + 0.2 * k - 0.3, results[k].seconds) for place, results in enumerate(bars.values())
                  if math.isfinite(results[k].seconds)]
        axes.bar([x for x, _ in places], [height for _, height in places], 0.19, label=label)
    axes.set_xticks(range(len(bars)), [str(case) for case in bars], rotation=20)
    axes.set(ylabel="set-up and solve, seconds", ylim=(0, None))
    axes.grid(axis="y", alpha=0.3)
    axes.legend()
    return figure


def headline() -> str:
    rows, bars = [], {}
    for case, target in CASES.items():
        teams = [{"": OURS}, {"": UNDER_GMRES}, peers.finalists(peers.stock(case), case, 20),
                 peers.finalists(peers.petsc(), case, 10)]
        ours, under, stock, petsc = race(case, teams)
        old = peers.predecessor()
        bars[case] = [ours[1], under[1], stock[1], petsc[1]]
        rows.append([case, f"{seconds(ours[1])} ({ours[1].iterations})", seconds(under[1]), named(stock),
                     f"**{stock[1].seconds / ours[1].seconds:.1f}**", f"{target:g}",
                     named(petsc) if peers.petsc() else "-", seconds(measure(old, case, 1, 5)) if old else "-"])
        print(rows[-1], flush=True)
    mean = statistics.geometric_mean(bars[case][2].seconds / bars[case][0].seconds for case in SKEW_CASES)
    rows.insert(len(SKEW_CASES), ["geometric mean of these six", "", "", "", f"**{mean:.1f}**", "5", "", ""])
    save(draw(bars), CHECKOUT / "docs", "benchmark")
    return table(["case", "HSSSolMgr (iterations)", "Ifpack2::HSS + GMRES", "best stock", "ratio", "target",
                  "best PETSc", "Ifpack_IHSS"], rows)


def multigrid() -> str:
    rows = []
    for case in (Case("glazing", 384, 1000), Case("glazing", 384, 10000), Case("glazing", 1024, 26600),
                 Case("abc", 128, 1000)):
        is_small = case.size == 384
        rivals = {"KLU2": peers.KLU2} if case.size == 1024 else peers.finalists(peers.stock(case), case, 25)
        ours, stock = race(case, [{"": hss_solve(MULTIGRID)}, rivals], 3 if is_small else 1)
        one_level = measure(OURS, case, 1, 5 if case.problem == "glazing" else 60)
        rows.append([f"{case}, m = {case.size}", f"{seconds(ours[1])} ({ours[1].iterations})", seconds(one_level),
                     named(stock), f"**{stock[1].seconds / ours[1].seconds:.1f}**",
                     " / ".join(f"{peak / 1e6:.0f}"
                                for peak in (ours[1].peak_bytes, stock[1].peak_bytes, start_up(case)[1]))])
        print(rows[-1], flush=True)
    return table(["case", "HSS Multigrid (iterations)", "one-level", "best stock", "ratio",
                  "peak MB: multigrid / stock / no solver"], rows)


def refinement() -> str:
    sizes = (192, 384, 1024)
    return table(["wind", "theta h", "ranks", *(f"m = {m}" for m in sizes)], (
        [wind, theta_h, ranks, *(result.iterations if math.isfinite(result.seconds) else "no" for result in (
            measure(hss_solve(MULTIGRID, ranks), Case(wind, m, round(theta_h * (m + 1))), 1) for m in sizes))]
        for wind in ("glazing", "vortices") for theta_h in (2.6, 26) for ranks in (1, 2)))


def symmetric() -> str:
    solvers = {name: hss_solve({"Solver Settings": {"HSS": {"hss: splitting": name}}})
               for name in ("PMHSS", "MHSS", "HSS")}
    solvers.update({f"GMRES(30) + {name}": hss_solve(peers.under("GMRES", peers.PRECONDITIONERS[name]))
                    for name in ("RILUK(0)", "RILUK(1)")})
    return table(["case", *solvers], (
        [name, *(f"{seconds(result)} ({result.iterations})" for result in (
            measure(solver, Case(name, 256, 0), 3, 15) for solver in solvers.values()))] for name in ("P1", "P2")))


def run_burgers(deck: Path, cap: float) -> float:
    try:
        return float(subprocess.check_output([str(PROGRAMS / "burgers"), str(deck), "384"], timeout=cap + 1,
                                             text=True, stderr=subprocess.DEVNULL).split()[-1])
    except subprocess.SubprocessError:
        return math.inf


def burgers() -> str:
    ours = statistics.median(run_burgers(CHECKOUT / "example/burgers/hss.xml", 120) for _ in range(3))
    best = ("none", 40.0)
    for solver in ("BiCGStab", "TFQMR", "Pseudo Block GMRES"):
        for name in ("RILUK(1)", "RILUK(0)", "Gauss-Seidel", ""):
            chosen = peers.PRECONDITIONERS[name]
            settings = peers.GMRES if "GMRES" in solver else peers.LONG
            belos = {"Solver Type": solver, "Solver Types": {solver: settings}}
            deck = {"Linear Solver Type": "Belos", "Linear Solver Types": {"Belos": belos},
                    "Preconditioner Type": "Ifpack2" if name else "None", "Preconditioner Types": {"Ifpack2": {
                        "Prec Type": chosen.get("Prec Type", ""), "Ifpack2 Settings": chosen.get("Prec Settings", {})}}}
            with tempfile.NamedTemporaryFile("w") as file:
                print(to_xml(deck), file=file, flush=True)
                attempt = (f"{name} + {solver}" if name else solver, run_burgers(Path(file.name), best[1]))
            print(attempt, flush=True)
            best = min(best, attempt, key=lambda entrant: entrant[1])
    return table(["HSS", "best stock"], [[f"{ours:.2f}", f"{best[1]:.2f} ({best[0]})"]])
