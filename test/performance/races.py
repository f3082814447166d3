"""The sections of the benchmark that race Schisma against its peers."""
import math
from typing import Optional

import peers
from bars import draw
from cases import CHECKOUT, GRIDS, HARD, SKEW_GRIDS, TIME_STEPS, TRANSPORT, Case
from cells import both, counted, distinct, lead, named, seconds
from contest import Entrant, Rules, best, race, screen
from manual import save, table
from programs import PROGRAMS, Process, ProgramError, is_built
from runs import Bench, Result, Run, run_once
from solvers import OURS

APPLICATION_RULES = Rules(cap=8, rounds=5, slow=1, slow_rounds=3)
GRID_RULES = Rules(cap=20, rounds=3, slow=4, slow_rounds=1)
LONG_CAP = 90


def against(bench: Bench, teams: list[peers.Team], rules: Rules) -> tuple[Run, list[list[Entrant]]]:
    """Schisma's run, and each team's winner of each step."""
    leaders = screen(bench, teams, rules.cap)
    runs = race(bench, [OURS, *(solver for team in leaders for solver in team)], rules)
    return runs[OURS], [best(team, runs, bench.steps) for team in leaders]


def ending(case: Case, result: Result) -> str:
    """How Schisma's first solve ends when it has time. It runs again only if `result` was cut short."""
    if math.isinf(result.spent):
        with Bench(case) as bench:
            result = bench.run(OURS, LONG_CAP)[0]
    if math.isinf(result.spent):
        return f"{case} {'has not ended' if result.is_capped else 'ends without a report'}"
    residual = f"{result.residual:.1e}" if math.isfinite(result.residual) else "not finite"
    return f"{case} ends after {result.spent:.1f} s ({result.method}: {result.reason}, residual {residual})"


def applications() -> str:
    rows, endings, cap = [], [], APPLICATION_RULES.cap
    bars: dict[Case, list[Optional[Run]]] = {}
    for case in (*TIME_STEPS, *TRANSPORT, *HARD):
        teams = [peers.stock(case), peers.petsc(case)]
        with Bench(case, 2) as bench:
            ours, winners = against(bench, teams, APPLICATION_RULES)
        theirs = [[result for _, result in won] if team else None for team, won in zip(teams, winners)]
        bars[case] = [ours, *theirs]
        rows.append([str(case), distinct(result.method for result in ours), both(ours),
                     *(named(won) if team else "-" for team, won in zip(teams, winners)),
                     *(lead([(run[step], ours[step])], cap) if run else "-" for step in (0, 1) for run in theirs)])
        print(" | ".join(rows[-1]), flush=True)
        if case in HARD:
            endings.append(ending(case, ours[0]))
    save(draw(bars, cap), CHECKOUT / "docs", "benchmark")
    header = ["system", "method", "Schisma, first / next", "best Trilinos, first / next", "best PETSc, first / next",
              *(f"{step}: {team} / Schisma" for step in ("first", "next") for team in ("Trilinos", "PETSc"))]
    return table(header, rows) + f"\nWith a cap of {LONG_CAP} s, Schisma's first solve of {'; '.join(endings)}.\n"


def grids(all_peers: bool = False) -> str:
    rows, cap = [], GRID_RULES.cap
    over_stock: list[tuple[Result, Result]] = []
    over_petsc: list[tuple[Result, Result]] = []
    for case in GRIDS:
        stock, petsc = peers.stock(case), peers.petsc(case)
        if not all_peers:
            stock = peers.shortlisted(stock, peers.STOCK_SHORTLIST)
            petsc = peers.shortlisted(petsc, peers.PETSC_SHORTLIST)
        with Bench(case) as bench:
            (ours,), (best_stock, under, best_petsc) = against(bench, [stock, peers.UNDER_BELOS, petsc], GRID_RULES)
        over_stock.append((best_stock[0][1], ours))
        over_petsc.append((best_petsc[0][1], ours))
        rows.append([str(case), counted(ours), named(under), named(best_stock), lead(over_stock[-1:], cap),
                     *([named(best_petsc), lead(over_petsc[-1:], cap)] if petsc else ["-", "-"])])
        print(" | ".join(rows[-1]), flush=True)
        if case == SKEW_GRIDS[-1]:
            rows.append(["geometric mean of these six", "", "", "", lead(over_stock, cap), "",
                         lead(over_petsc, cap) if petsc else "-"])
    text = table(["case", "Schisma (iterations)", "Ifpack2::HSS (under)", "best Trilinos", "ratio", "best PETSc",
                  "ratio"], rows)
    if all_peers:
        return text + "\nAll peers ran.\n"
    text += f"\nThe peers of Trilinos were {', '.join(peers.STOCK_SHORTLIST)}.\n"
    return text + (f"Those of PETSc were {', '.join(peers.PETSC_SHORTLIST)}.\n" if is_built("peer-petsc") else "")


def predecessor() -> str:
    if not is_built("peer-ihss"):
        raise ProgramError("peer-ihss is not built: it needs Ifpack and AztecOO")
    rows = []
    for case in GRIDS:
        result, = run_once(Process([str(PROGRAMS / "peer-ihss"), *case.arguments()]), steps=1, cap=5, loading=2)
        rows.append([str(case), seconds(result)])
        print(" | ".join(rows[-1]), flush=True)
    return table(["case", "Ifpack_IHSS + GMRES(30)"], rows)
