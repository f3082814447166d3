"""The sections of the benchmark that race Schisma against its peers."""
import math
from operator import attrgetter

import peers
from cases import APPLICATIONS, GRIDS, SKEW_GRIDS, Case
from cells import counted, lead, mean_lead, named, seconds
from contest import Entrant, Rules, best, heat, race, screen
from installations import find_petsc
from manual import table
from options import Options
from pages import Row, case_of, merged, published, tabled
from programs import PROGRAMS, Process, ProgramError, is_built
from runs import Bench, Result, run_once
from solvers import OURS

APPLICATION_RULES = Rules(cap=8, rounds=5, slow=1, slow_rounds=3)
GRID_RULES = Rules(cap=20, rounds=3, slow=4, slow_rounds=1)
LONG_CAP = 90

TEAMS = ("Trilinos", "PETSc")
TIMES = ["Schisma", *(f"best {team}" for team in TEAMS)]
LEAD = "against the better peer"
# Each row says how it was raced, since rows of several runs can be merged.
CONDITIONS = ["PETSc", "peers", "cap", "runs"]
SHORTLIST = "shortlist"
SHORTLIST_NOTE = (f'Where "peers" says "{SHORTLIST}", only the likely winners for that system ran (`LIKELY_WINNERS` in '
                  "[peers.py](../test/performance/peers.py)), so another peer may be faster.\n")


def against(bench: Bench, teams: list[peers.Team], rules: Rules, is_short: bool) -> tuple[Result, list[Entrant]]:
    """Schisma's first solve, and each team's winner."""
    heats = [heat(bench, team, rules.cap) for team in teams] if is_short else []
    leaders = [list(runs) for runs in heats] or screen(bench, teams, rules.cap)
    runs = race(bench, [OURS, *(solver for team in leaders for solver in team)], rules,
                first={solver: run for runs in heats for solver, run in runs.items()})
    return runs[OURS][0], [best(team, runs, 1)[0] for team in leaders]


def conditions(case: Case, raced: str, rules: Rules) -> list[str]:
    petsc = find_petsc(case.is_complex)
    return [petsc.version if petsc else "-", raced, f"{rules.cap:g}",
            " or ".join(map(str, sorted({rules.slow_rounds, rules.rounds})))]


def notes(rows: list[Row]) -> str:
    return f"\n{SHORTLIST_NOTE}" if any(row["peers"] == SHORTLIST for row in rows) else ""


def ending(case: Case, result: Result, may_rerun: bool) -> str:
    """How a first solve that failed ends. It runs again, with more time, only if `result` was cut short."""
    if math.isinf(result.spent) and may_rerun and case.cap < LONG_CAP:
        with Bench(case) as bench:
            result = bench.run(OURS, LONG_CAP)[0]
    start = f"- {case}: Schisma's first solve"
    if math.isinf(result.spent):
        return f"{start} {f'has not ended after {result.cap:g} s' if result.is_capped else 'ends without a report'}."
    residual = f"{result.residual:.1e}" if math.isfinite(result.residual) else "not finite"
    return f"{start} ends after {result.spent:.1f} s ({result.method}: {result.reason}, residual {residual})."


def applications(options: Options) -> str:
    header = ["system", "method", *TIMES, LEAD, *CONDITIONS]
    rows, endings = [], []
    for case in options.chosen(APPLICATIONS):
        rules = options.rules(APPLICATION_RULES, case)
        teams = [peers.stock(case, options.shortlist), peers.petsc(case, options.shortlist)]
        with Bench(case) as bench:
            first, winners = against(bench, teams, rules, options.shortlist)
        better = min((result for _, result in winners), key=attrgetter("seconds"))
        cells = [str(case), first.method or "-", seconds(first),
                 *(named([winner]) if team else "-" for team, winner in zip(teams, winners)),
                 lead(better, first, rules.cap), *conditions(case, SHORTLIST if options.shortlist else "all", rules)]
        print(" | ".join(cells), flush=True)
        rows.append(dict(zip(header, cells)))
        if not first.is_solved:
            endings.append(ending(case, first, not options.shortlist))
    if options.merge:
        rerun = tuple(f"- {case_of(row)}:" for row in rows)
        endings += [line for line in published("applications") if line.startswith("- ") and not line.startswith(rerun)]
        rows = merged("applications", rows, APPLICATIONS)
    mean = f"\nThe geometric mean is {mean_lead([row[LEAD] for row in rows])}.\n"
    return (tabled(header, rows) + mean + notes(rows) + "\n" * bool(endings)
            + "".join(f"{line}\n" for line in sorted(endings)))


def grids(options: Options) -> str:
    leads = [f"{team} / Schisma" for team in TEAMS]
    header = ["case", "Schisma (iterations)", "Ifpack2::HSS (under)", "best Trilinos", leads[0], "best PETSc", leads[1],
              *CONDITIONS]
    raced = SHORTLIST if options.shortlist else "all" if options.all_peers else "usual"
    rows = []
    for case in options.chosen(GRIDS):
        rules = options.rules(GRID_RULES, case)
        stock, petsc = peers.stock(case, options.shortlist), peers.petsc(case, options.shortlist)
        if raced == "usual":
            stock = peers.shortlisted(stock, peers.STOCK_SHORTLIST)
            petsc = peers.shortlisted(petsc, peers.PETSC_SHORTLIST)
        with Bench(case) as bench:
            ours, (best_stock, under, best_petsc) = against(bench, [stock, peers.under_belos("HSS"), petsc], rules,
                                                            options.shortlist)
        cells = [str(case), counted(ours), named([under]), named([best_stock]), lead(best_stock[1], ours, rules.cap),
                 *([named([best_petsc]), lead(best_petsc[1], ours, rules.cap)] if petsc else ["-", "-"]),
                 *conditions(case, raced, rules)]
        print(" | ".join(cells), flush=True)
        rows.append(dict(zip(header, cells)))
    if options.merge:
        rows = merged("grids", rows, GRIDS)
    skew = rows[:len(SKEW_GRIDS)]
    if list(map(case_of, skew)) == list(map(str, SKEW_GRIDS)):
        rows.insert(len(skew), {**dict.fromkeys(header, ""), "case": "geometric mean of these six",
                                **{column: mean_lead([row[column] for row in skew]) for column in leads}})
    text = tabled(header, rows) + notes(rows)
    if any(row["peers"] == "usual" for row in rows):
        text += (f"\nThe usual peers of Trilinos are {', '.join(peers.STOCK_SHORTLIST)}.\n"
                 f"Those of PETSc, as far as its version has them, are {', '.join(peers.PETSC_SHORTLIST)}.\n")
    return text


def predecessor() -> str:
    if not is_built("peer-ihss"):
        raise ProgramError("peer-ihss is not built: it needs Ifpack and AztecOO")
    rows = []
    for case in GRIDS:
        result, = run_once(Process([str(PROGRAMS / "peer-ihss"), *case.arguments()]), steps=1, cap=5, loading=2)
        rows.append([str(case), seconds(result)])
        print(" | ".join(rows[-1]), flush=True)
    return table(["case", "Ifpack_IHSS + GMRES(30)"], rows)
