"""The sections of the benchmark that compare ways to run Schisma."""
from dataclasses import replace

import peers
from cases import APPLICATIONS, FEM, MODERATE_GRIDS, TIME_STEPS, TRANSPORT, Case
from cells import both, counted, distinct, named, ratios
from contest import Rules, best, heat, race
from manual import table
from options import Options
from pages import Row, tabled
from runs import Bench, Run
from solvers import FIXED_METHODS, MEASURE, OURS, Solver, listed, one_level, schisma

RULES = Rules(cap=20, rounds=3)
DEFAULT_TOLERANCE = 1e-8


def iterations(run: Run) -> str:
    return " / ".join(str(result.iterations) if result.is_solved else "no" for result in run)


def steps() -> str:
    two_ranks = schisma("Schisma", {}, 2)
    precisions = [one_level(name, {"hss: precision": name}) for name in ("Mixed", "Full")]
    rows = []
    for case in (*TIME_STEPS, FEM):
        with Bench(case, 2) as bench:
            one, two = race(bench, [OURS, two_ranks], RULES).values()
            mixed, full = race(bench, precisions, RULES, DEFAULT_TOLERANCE).values()
        rows.append([case, ratios(one, two), ratios(full, mixed)])
    return table(["system", "speed-up on two ranks, first / next", "Full / Mixed, first / next"], rows)


def preconditioner(options: Options) -> str:
    rows, team = [], peers.under_belos("HSS Auto")
    for case in options.chosen(APPLICATIONS):
        rules = options.rules(RULES, case)
        with Bench(case) as bench:
            first = heat(bench, team, rules.cap)
            runs = race(bench, [OURS, *first], rules, first=first)
        winners = best(list(first), runs, 1)
        rows.append([case, named(winners), ratios([result for _, result in winners], runs[OURS])])
    return table(["system", "HSS Auto (under)", "over the solver"], rows)


def methods(options: Options) -> str:
    header = ["system", "ranks", "Auto chose", "Auto, first / next", *FIXED_METHODS, "Auto / best fixed"]
    usual = [*TIME_STEPS, *TRANSPORT, *MODERATE_GRIDS]
    rows: list[Row] = []
    for case in options.chosen(usual, APPLICATIONS):
        names, rules = list(FIXED_METHODS), options.rules(replace(RULES, rounds=1), case)
        cap = rules.cap
        with Bench(case, 2) as bench:
            for ranks in (1, 2):
                auto, = race(bench, [schisma("Auto", {}, ranks)], rules).values()
                if ranks == 1:
                    cap = min(cap, 3 * max(result.seconds for result in auto))
                fixed = {name: schisma(name, {"Method": name}, ranks) for name in names}
                runs = race(bench, list(fixed.values()), replace(rules, cap=cap))
                fastest = [result for _, result in best(list(runs), runs, 2)]
                cells = [str(case), str(ranks), distinct(result.method for result in auto), both(auto),
                         *(both(runs[fixed[name]]) if name in fixed else "-" for name in FIXED_METHODS),
                         ratios(auto, fastest)]
                print(" | ".join(cells), flush=True)
                rows.append(dict(zip(header, cells)))
                names = [name for name in names if not runs[fixed[name]][0].is_capped]
    return tabled(header, rows)


def growth() -> str:
    rows = []
    for name in ("taylor-hood-3d", "stabilised-3d", "damped-3d"):
        cases = [Case(f"{name}-{size}") for size in ("coarse", "fine")]
        results = []
        for case in cases:
            with Bench(case) as bench:
                results.append(bench.run(OURS, 60)[0])
        rows.append([name, " / ".join(f"{case.unknowns():,}" for case in cases),
                     distinct(result.method for result in results), iterations(results), both(results)])
    return table(["system, coarse / fine", "unknowns", "method", "iterations", "seconds"], rows)


def refinement() -> str:
    deck = listed({"Solver Type": "GMRES", "Prec Type": "HSS Multigrid"})

    def count(case: Case, ranks: int) -> str:
        with Bench(case) as bench:
            return iterations(bench.run(Solver("HSS Multigrid + GMRES", MEASURE, deck, ranks), 120))

    sizes = (192, 384, 1024)
    return table(["wind", "theta h", "ranks", *(f"m = {m}" for m in sizes)], (
        [wind, theta_h, ranks, *(count(Case(wind, m, round(theta_h * (m + 1))), ranks) for m in sizes)]
        for wind in ("glazing", "vortices") for theta_h in (2.6, 26) for ranks in (1, 2)))


def symmetric() -> str:
    solvers = [one_level(name, {"hss: splitting": name}) for name in ("PMHSS", "MHSS", "HSS")]
    solvers += [peers.belos(f"GMRES(30) + {name}", peers.under("GMRES", peers.PRECONDITIONERS[name]), name)
                for name in ("RILUK(0)", "RILUK(1)")]
    rows = []
    for name in ("P1", "P2"):
        with Bench(Case(name, 256)) as bench:
            rows.append([name, *(counted(run[0]) for run in race(bench, solvers, RULES).values())])
    return table(["case", *(solver.name for solver in solvers)], rows)
