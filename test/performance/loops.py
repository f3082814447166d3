"""Races whole runs: the time loops of time_loops.py, and many solves with one matrix."""
import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path

import peers
from cases import SYSTEMS, Case
from cells import lead, mean_lead, named, ratios, seconds
from contest import Entrant, median
from installations import find_petsc
from options import Options
from pages import merged, tabled
from programs import PROGRAMS, Process, ProgramError
from races import LEAD, TIMES
from runs import Result, stricter, to_result
from solvers import FIXED_METHODS, Deck, Solver, listed

TOLERANCE = 1e-8
CAP = 30
LOADING_SECONDS = 4
STEPS = 40
NEVER = 1_000_000
RENEWALS = {4: "lagged", NEVER: "kept", 1: "renewed"}
HSS_LOOP = (str(PROGRAMS / "hss-loop"),)


@dataclass(frozen=True)
class Work(Case):
    """`problem` names the loop."""
    varies: bool = True
    mode: str = "steps"
    count: int = STEPS

    def __str__(self) -> str:
        return self.problem + ("-arnoldi" if self.mode == "arnoldi" else
                               f"-{self.count}-{self.mode}" * (self.count != STEPS))

    @property
    def is_complex(self) -> bool:
        return self.problem in ("schroedinger-2d", "condensate-3d")


TUNED = [Work("level-set-3d"), Work("cavity-waves-3d", varies=False), Work("kinetic-2d"), Work("schroedinger-2d"),
         Work("phase-field-2d"), Work("sound-2d", varies=False)]
HELD_OUT = [Work("plume-2d"), Work("seismic-2d", varies=False), Work("tides-2d"), Work("dynamo-3d"),
            Work("condensate-3d")]
ONE_MATRIX = [Work("sound-2d", varies=False, count=200), Work("kinetic-2d", varies=False, mode="columns", count=64),
              Work("seismic-2d", varies=False, mode="arnoldi")]
WORKS = [*TUNED, *HELD_OUT, *ONE_MATRIX]


@dataclass(frozen=True)
class Runner:
    solver: Solver
    period: int = NEVER  # the steps between renewals of its preconditioner


def will_pass(cap: float, steps: list[Result], solves: int) -> bool:
    """Even if the other solves take a quarter less than the fastest four in a row so far."""
    times = [step.spent for step in steps]
    if len(times) < 12:
        return False
    fastest = min(sum(times[k:k + 4]) for k in range(len(times) - 3)) / 4
    return sum(times) + (solves - len(times)) * 0.75 * fastest > cap


def run(work: Work, runner: Runner, cap: float) -> Result:
    """The total of all solves, which is infinite if one fails or they pass the cap."""
    solver, solves = runner.solver, 1 if work.mode == "columns" else work.count
    asked: float | None = TOLERANCE
    while asked:
        process = Process([*solver.command, str(SYSTEMS / f"{work.problem}.loop.npz"), work.mode, str(work.count),
                           str(runner.period), str(cap), solver.options(asked)])
        steps: list[Result] = []
        deadline, is_capped = time.monotonic() + LOADING_SECONDS + 1.2 * cap + solves / 20, False
        try:
            while len(steps) < solves and not is_capped and (report := process.receive(deadline)):
                steps.append(to_result(report, TOLERANCE))
                is_capped = will_pass(cap, steps, solves)
        except TimeoutError:
            is_capped = True
        except ProgramError:  # it has given up
            pass
        finally:
            process.close()
        is_capped = is_capped or sum(step.spent for step in steps) > cap
        asked = None if is_capped else stricter(solver, asked, TOLERANCE, steps)
    total = sum(step.seconds for step in steps) if len(steps) == solves and not is_capped else math.inf
    result = Result(total, iterations=sum(step.iterations for step in steps), cap=cap if is_capped else math.inf,
                    method=", then ".join(dict.fromkeys(step.method for step in steps if step.method)))
    print(f"  {work}: {name_of(work, runner)}{solver.where}: {seconds(result)} ({result.iterations})", flush=True)
    return result


def name_of(work: Work, runner: Runner) -> str:
    is_peer = runner.solver.stops_on_estimate
    return runner.solver.name + f", {RENEWALS[runner.period]}" * (work.varies and is_peer)


def schisma(method: str) -> Runner:
    return Runner(Solver(method, HSS_LOOP, listed({"Solver Settings": {"Method": method}}), stops_on_estimate=False))


def with_renewals(work: Work, solvers: list[Solver]) -> list[Runner]:
    return [Runner(solver, period) for solver in solvers for period in (RENEWALS if work.varies else [NEVER])]


def stock(work: Work) -> list[Runner]:
    names = ["RILUK(0)", "RILUK(1)"] + ["ILUT(3)"] * (not work.is_complex)
    decks: dict[str, Deck] = {
        peers.joined(name, "BiCGStab"): peers.under("BiCGStab", peers.PRECONDITIONERS[name]) for name in names}
    if work.is_planar and not work.is_complex:
        under_gmres = peers.under("GMRES", {"Prec Type": peers.KLU2["Prec Type"]})
        decks = {"KLU2": under_gmres if work.varies else peers.KLU2, **decks}
    return with_renewals(work, [Solver(name, HSS_LOOP, listed(deck)) for name, deck in decks.items()])


def petsc(work: Work) -> list[Runner]:
    if not (found := find_petsc(work.is_complex)):
        return []
    gmres = "-ksp_type gmres -ksp_pc_side right -pc_type"
    options = {name: f"{gmres} {peers.PETSC_PRECONDITIONERS[name]}" for name in ("ILU(0)", "RCM ILU(1)", "RCM ILU(3)")}
    if work.is_planar:
        lu = f"{gmres if work.varies else '-ksp_type preonly -pc_type'} lu -pc_factor_mat_ordering_type nd"
        others = dict(reversed(options.items()))
        options = {**others, "LU": lu} if work.varies else {"LU": lu, **others}
    elif found.has_single_mumps and not work.varies:
        options = {"single MUMPS": f"{peers.MUMPS} lu -pc_precision single", **dict(reversed(options.items()))}
    command = (*found.command[:-1], str(Path(__file__).with_name("peer_loop.py")))
    return with_renewals(work, [peers.ksp(name, text, name, command) for name, text in options.items()])


def with_guess(runner: Runner) -> Runner:
    solver = runner.solver
    return replace(runner, solver=replace(
        solver, name=f"{solver.name} with pod",
        options=lambda tolerance: f"{solver.options(tolerance)} -ksp_guess_type pod -ksp_guess_pod_size 8"))


Ranking = list[tuple[Runner, Result]]


def ranked(work: Work, runners: list[Runner], to_beat: list[float]) -> Ranking:
    """Each runs once, and is ended when it is far behind the best of `to_beat`, which its time then joins."""
    results: Ranking = []
    for runner in runners:
        # Renewals do not help a solver that has not ended the first solve.
        if not any(other.solver == runner.solver and result.iterations == 0 for other, result in results):
            results.append((runner, run(work, runner, min(CAP, 1.3 * min(to_beat)))))
            to_beat.append(results[-1][1].seconds)
    return sorted(results, key=lambda pair: (pair[1].seconds, not pair[1].is_capped, pair[1].cap))


def best_of_petsc(work: Work, to_beat: list[float]) -> Ranking:
    """The leaders are tried again with PETSc's guess from old solutions."""
    plain = ranked(work, petsc(work), to_beat)
    if not plain or work.mode != "steps":
        return plain
    again = [with_guess(runner) for runner, result in plain[:2]
             if result.is_solved and "preonly" not in runner.solver.options(TOLERANCE)]
    return sorted(plain + ranked(work, again, to_beat), key=lambda pair: pair[1].seconds)


def cell_of(entrant: Entrant) -> str:
    return named([entrant]) if entrant[1].is_solved else seconds(entrant[1])


def loops(options: Options) -> str:
    header = ["run", "Auto ran", *TIMES, LEAD, "best fixed method", "Auto / that"]
    rows = []
    for work in options.chosen(WORKS):
        assert isinstance(work, Work)
        auto = schisma("Auto")
        first = run(work, auto, CAP)
        methods = [schisma(name) for name in (*FIXED_METHODS, "PMHSS")]
        of_peers = [math.inf]
        with ThreadPoolExecutor(2) as pool:  # a screening, whose leaders then run alone
            of_petsc = pool.submit(best_of_petsc, work, of_peers)
            fixed = pool.submit(ranked, work, methods, [1.2 * first.seconds])
            teams = [pool.submit(ranked, work, stock(work), of_peers).result(), of_petsc.result(), fixed.result()]
        leaders = [(auto, first), *(team[0] if team else (auto, Result(was_run=False)) for team in teams)]
        turns = [[run(work, runner, CAP) if screened.is_solved else screened for runner, screened in leaders]
                 for _ in range(options.repeats or 3)]
        entrants: list[Entrant] = [(name_of(work, runner), median(list(done)))
                                   for (runner, _), done in zip(leaders, zip(*turns))]
        (_, ours), *rivals, best_fixed = entrants
        better = min((result for _, result in rivals), key=attrgetter("seconds"))
        cells = [str(work), ours.method, seconds(ours), *map(cell_of, rivals), lead(better, ours, CAP),
                 cell_of(best_fixed), ratios([ours], [best_fixed[1]])]
        print(" | ".join(cells), flush=True)
        rows.append(dict(zip(header, cells)))
    if options.merge:
        rows = merged("loops", rows, WORKS)
    means = [f"{mean_lead(leads)} for {words}"
             for words, group in ((f"the loops of {STEPS} steps", TUNED + HELD_OUT), ("the held-out ones", HELD_OUT))
             if (leads := [row[LEAD] for row in rows if row["run"] in map(str, group)])]
    return tabled(header, rows) + f"\nAgainst the better peer, the geometric mean is {', and '.join(means) or '-'}.\n"
